#!/usr/bin/env bash
# Writes each program in this folder from its source. ens-synth must be on the PATH.
set -euo pipefail
cd "$(dirname "$0")"

write() {
  local program
  program=$(ens-synth "${@:2}")
  printf '%s\n' "$program" >"$1"
}

for text in *.txt; do write "${text%.txt}.ens" print --file "$text"; done
for table in *.csv; do write "${table%.csv}.ens" fsm "$table"; done
for source in *.bf; do write "${source%.bf}.bt" braintwist "$source"; done
write hello.seed seed hello.b98
