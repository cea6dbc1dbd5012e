# shellcheck shell=bash
# What the other scripts share: installing Debian or Ubuntu packages, and building in build/.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build=$root/build
# Thrust and CUB are not among them, since they come with the CUDA toolkit.
build_packages=(g++ cmake ninja-build libboost-dev libcli11-dev libfmt-dev libgmp-dev libhwy-dev
  nlohmann-json3-dev)
# shellcheck disable=SC2034  # for the scripts that source this
test_packages=(libgtest-dev python3)
card_options=()
built_for=""
# The tests set this, to put stand-ins for /usr and /dev in a folder of their own.
system=${ENS_SYSTEM_ROOT:-}

fail() {
  echo "ens: $*" >&2
  exit 3
}

# Installs those of the named packages that are missing, with sudo unless run as root.
install_packages() {
  if ! command -v apt-get > /dev/null; then
    echo "ens: there is no apt-get here, so the equivalents of these must be installed: $*" >&2
    return
  fi
  local package missing=() as_root=()
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${db:Status-Status}\n' "$package" 2> /dev/null) == installed* ]] ||
      missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0
  if ((EUID != 0)); then
    command -v sudo > /dev/null || fail "as root, run: apt-get install ${missing[*]}"
    as_root=(sudo)
  fi
  echo "ens: installing ${missing[*]}" >&2
  # One broken third-party source must not stop us; if it matters, the install says so.
  quietly "${as_root[@]}" apt-get update || true
  quietly "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y --no-install-recommends "${missing[@]}" ||
    fail "could not install ${missing[*]}; ens needs Debian 12, Ubuntu 24.04 or later"
}

# Shows a command's output only if it fails.
quietly() {
  local log
  log=$("$@" 2>&1 < /dev/null) || {
    echo "$log" >&2
    return 1
  }
}

# Prints the CUDA version of an nvcc, such as 12.4.
version_of() { "$1" --version 2> /dev/null | sed -nE 's/.*release ([0-9.]+).*/\1/p' || true; }

is_older() { [[ $1 != "$2" && $(printf '%s\n' "$1" "$2" | sort -V | head -n 1) == "$1" ]]; }

# NVIDIA's installer does not put its nvcc on the PATH. It goes before an older one there that is
# the distribution's, or too old for ens. Any other is the user's own choice, perhaps for an old card.
choose_nvcc() {
  local installed=$system/usr/local/cuda/bin found version
  if [[ -x ${CUDACXX:-} ]]; then
    PATH=$(dirname "$CUDACXX"):$PATH
  elif [[ ! -x $installed/nvcc ]]; then
    return
  elif ! found=$(command -v nvcc); then
    PATH=$PATH:$installed
  elif [[ ! $found -ef $installed/nvcc ]]; then
    version=$(version_of "$found")
    if [[ $found -ef $system/usr/bin/nvcc ]] || is_older "$version" 12; then
      ! is_older "$version" "$(version_of "$installed/nvcc")" || PATH=$installed:$PATH
    fi
  fi
}
choose_nvcc

# Under WSL the driver and its nvidia-smi come from Windows, and are often not on the PATH.
wsl_driver=$system/usr/lib/wsl/lib
[[ ! -d $wsl_driver ]] || PATH=$PATH:$wsl_driver

# Prints the architectures of the NVIDIA cards here, such as "75;89": nothing if there is no card,
# and "any" for cards that cannot be asked, or that the toolkit does not name.
cards_here() {
  local cards card
  cards=$(nvidia-smi --query-gpu=compute_cap --format=csv,noheader 2> /dev/null) || {
    # WSL has /dev/dxg for a card of any make, so there NVIDIA's driver must be present too.
    if [[ -e $system/dev/nvidia0 || (-e $system/dev/dxg && -e $wsl_driver/libcuda.so.1) ]]; then
      echo any
    fi
    return
  }
  cards=$(tr -d '. ' <<< "$cards" | sort -u)
  for card in $cards; do
    grep -qx "sm_$card" <(nvcc --list-gpu-code 2> /dev/null) || cards=any
  done
  paste -sd ';' <<< "$cards"
}

# Chooses CMake's options for the cards that are named, or for the "simulator".
choose_cards() {
  local cards=$1
  card_options=(-DENS_CUDA=ON "-DCMAKE_CUDA_ARCHITECTURES=$cards" -UCMAKE_CUDA_RUNTIME_LIBRARY)
  if [[ -z $cards ]]; then
    built_for="the CPU only, since there is no NVIDIA card"
    card_options=(-DENS_CUDA=OFF)
  elif ! command -v nvcc > /dev/null; then
    built_for="the CPU only; install the CUDA toolkit (nvcc) to use the NVIDIA card too"
    card_options=(-DENS_CUDA=OFF)
  elif [[ $cards == simulator ]]; then
    built_for="the CPU and the simulated GPU"
    card_options=(-DENS_CUDA=ON -DCMAKE_CUDA_ARCHITECTURES=75 -DCMAKE_CUDA_RUNTIME_LIBRARY=Shared)
  elif [[ $cards == any ]]; then
    built_for="the CPU and every NVIDIA card that the toolkit knows"
    card_options[1]=-UCMAKE_CUDA_ARCHITECTURES
  else
    built_for="the CPU and NVIDIA cards of architecture ${cards//;/ and }"
  fi
  if [[ ${ENS_CMAKE_OPTIONS:-} == *CUDA* ]]; then
    built_for="the CPU and the GPUs that ENS_CMAKE_OPTIONS asks for"
    card_options=(-DENS_CUDA=ON)
  fi
}

# Prints a variable of CMake's cache, or nothing.
cached() { sed -n "s/^$1:[A-Z]*=//p" "$build/CMakeCache.txt" 2> /dev/null || true; }

# Says what CMake has settled on, if the last build was for something else. A toolkit that cannot be
# used is named every time.
announce() {
  local fault
  fault=$(cached ENS_WHY_NO_CUDA)
  if [[ -n $fault && ${card_options[0]} == -DENS_CUDA=ON ]]; then
    built_for="the CPU only: $fault"
    [[ $(cached ENS_CUDA) != ON ]] || rm -f "$build/built-for"
  fi
  [[ $(cat "$build/built-for" 2> /dev/null) == "$built_for" ]] ||
    echo "ens: building for $built_for" >&2
  echo "$built_for" > "$build/built-for"
}

# Installs the compiler and the libraries, and configures build/. The words of ENS_CMAKE_OPTIONS go
# to CMake, and have the last say.
configure() {
  install_packages "${build_packages[@]}"
  local options last_nvcc
  read -rd "" -a options <<< "${ENS_CMAKE_OPTIONS:-}" || true
  # CMake keeps the first nvcc that it finds, so another one needs a new cache.
  last_nvcc=$(cached CMAKE_CUDA_COMPILER)
  if [[ $last_nvcc == /* && ${ENS_CMAKE_OPTIONS:-} != *CUDA* &&
    ! $last_nvcc -ef $(command -v nvcc || true) ]]; then
    rm -rf "$build/CMakeCache.txt" "$build/CMakeFiles"
  fi
  [[ -e $build/CMakeCache.txt ]] || options+=(-G Ninja)
  quietly cmake -S "$root" -B "$build" "${card_options[@]}" "${options[@]}" ||
    fail "CMake failed; docs/install.md lists what ens needs"
  announce
}

# Passes on a count of the steps done every few seconds, and all of the output if there is an error.
show_progress() {
  local line log="" shown=$SECONDS
  while IFS= read -r line; do
    log+=$line$'\n'
    if [[ $line =~ ^\[([0-9]+)/([0-9]+)\] ]] && ((SECONDS - shown >= 10)); then
      echo "ens: built ${BASH_REMATCH[1]} of ${BASH_REMATCH[2]} parts" >&2
      shown=$SECONDS
    fi
  done
  [[ $log != *$'\nfailed\n' ]] || printf '%s' "$log" >&2
}

# Builds one target, with no more compilers at once than there are cores.
compile() {
  local command=(cmake --build "$build" --parallel "$(nproc)" --target "$1")
  if [[ -t 2 ]]; then
    "${command[@]}" >&2 < /dev/null
  else
    { "${command[@]}" 2>&1 < /dev/null || ! echo failed; } | show_progress
  fi || fail "the build failed"
}
