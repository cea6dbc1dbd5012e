#!/usr/bin/env python3
"""Holds each tool's first forecast to the time that it then takes, for many shapes of work.

Its argument is the folder of the tools. Each shape takes five to ten seconds on two slow cores; a
second argument multiplies the seeds, for a faster machine.
"""

import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

FACTOR = 1.5
COUNT = "ens-gpu-search --count "
DICE = "--call random.randint(1,6) --values 4,2,6,5,3,2,6,4,6,3,5,2"

# Each command, and its number of seeds or, if it has {} for it, its window.
SHAPES = [
    (COUNT + "--target Hi", 3e8),
    (COUNT + "--target Hi --offset 1e9", 5e7),
    (COUNT + "--target Hi --offset 2^19000", 5e7),
    (COUNT + "--target Hi --offset 1e9 --window 300", 1.6e5),
    (COUNT + "--target Hi! --window 200", 6e7),
    (COUNT + "--target Hi! --window 10000", 3.5e6),
    (COUNT + "--target Hi! --offset 2^64 --window 10000", 3.5e4),
    (COUNT + "--target Hi! --offset 2^19000 --window 1e6", 1.5e4),
    (COUNT + "--target Hi! --seeds 0 --window {}", 6e10),
    (COUNT + "--values 5,0..2^24-1 --offset 100", 9e8),
    (COUNT + "--target Hi --seeding python", 5e7),
    (COUNT + DICE + " --window 1000", 1e7),
    (COUNT + "--lang braintwist --target ,[.,]+]", 3e8),
    (COUNT + "--targets-file targets", 3e8),
    (COUNT + "--targets-file targets --window 1e6", 2.5e4),
    ("ens-gpu-search --all --hex 4?", 3e7),
    ("ens-gpu-search --all --target H --offset 1e9", 3e7),
    ("ens-gpu-search --target Hi --seeds 0..2^32-1 --limit {}", 4500),
    ("ens-gpu-search --targets-file pairs --seeds 0..2^32-1 --limit {}", 4000),
    ("ens-stats coverage --length 2", 3e8),
    ("ens-stats coverage --length 2 --window 1000", 4e6),
    ("ens-stats coverage --length 2 --window 16", 1e8),
    ("ens-stats coverage --length 3 --window 100", 8e6),
    ("ens-stats coverage --length 3 --window 1e6", 1000),
    ("ens-stats coverage --length 3 --memory 4M", 6e7),
    ("ens-stats coverage --length 4", 8e7),
    ("ens-stats bias --length 100", 4e7),
    ("ens-stats bias --length 8 --window 1000", 5e6),
    ("ens-stats bias --length 8 --window 50", 5e7),
]


def forecast_and_time(tools: Path, command: str, folder: str) -> tuple[float | None, float]:
    tool, *words = command.split()
    start = time.monotonic()
    done = subprocess.run(
        [str(tools / tool), *words, "--backend", "cpu"],
        cwd=folder,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
        check=False,
    )
    seconds = time.monotonic() - start
    if done.returncode > 1:
        sys.exit(f"{command} failed: {done.stderr}")
    said = re.search(r"should take roughly ([\d.]+) (s|min)", done.stderr)
    return (float(said[1]) * (60 if said[2] == "min" else 1) if said else None), seconds


def main() -> int:
    tools = Path(sys.argv[1]).resolve()
    scale = float(sys.argv[2]) if len(sys.argv) > 2 else 1
    missed = False
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "targets").write_text("".join(f"{n:04}\n" for n in range(10_000)))
        Path(folder, "pairs").write_text("".join(f"{n:02}\n" for n in range(20)))
        for shape, size in SHAPES:
            command = (shape if "{}" in shape else shape + " --seeds 1..{}").format(
                round(size * scale)
            )
            forecast, seconds = forecast_and_time(tools, command, folder)
            is_met = forecast is not None and 1 / FACTOR <= forecast / seconds <= FACTOR
            missed |= not is_met
            verdict = "" if is_met else "  MISSED"
            print(f"said {forecast} s, took {seconds:4.1f} s: {command}{verdict}", flush=True)
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
