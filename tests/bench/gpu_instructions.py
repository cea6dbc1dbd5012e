#!/usr/bin/env python3
"""Counts the PTX instructions of the searches that have a target for them.

Run it under the simulator, with the folder of the built benchmarks as its argument, and if you like
a part of the names of the cases that you want. A count shows how much work a kernel does, which a
change of algorithm should lower. It does not predict a card's speed, so never tune by it.
"""

import os
import re
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple


class Case(NamedTuple):
    name: str
    options: str
    max_instructions: float  # for each seed


SEEDS = 2**17
DICE = "4,2,6,5,3,2,6,4,6,3,5,2"
# The instructions of `Hi` with each seeding, to which the calls are held.
STANDARD, PYTHON, R = 1260, 9500, 36
CASES = [
    Case("Hi", "--target Hi", STANDARD),
    Case("Hi in Python", "--target Hi --seeding python", PYTHON),
    Case("Hi at 10^9", "--target Hi --offset 1e9", 6000),
    Case("a byte 8 after a pinned value", "--values 5,?,?,?,?,?,?,?,0..2^24-1", STANDARD / 4),
    Case("NumPy's dice", f"--call np.random.randint(1,7) --values {DICE}", 1.2 * STANDARD),
    Case("Python's dice", f"--call random.randint(1,6) --values {DICE}", 1.2 * PYTHON),
    Case("NumPy's normals", "--call np.random.randn() --values 0.4714,-1.1910", 2 * STANDARD),
    Case("Python's normals", "--call random.gauss(0,1) --values 0.1238,0.0715", 2 * PYTHON),
    Case("Hi in R", "--target Hi --seeding r", R),
    Case("R's normals", "--call rnorm(2) --values 1.0219,-0.9321", 2 * R),
    Case("R's dice", f"--call sample(6,12,TRUE) --values {DICE}", 250),
    Case(
        "5 cards of 52", "--call np.random.choice(52,5,False) --values 7,33,2,48,19", 4 * STANDARD
    ),
]


def instructions_per_seed(tools: Path, case: Case) -> tuple[float, float]:
    """Returns those that ran, and those if every lane were as busy as the busiest of its warp."""
    done = subprocess.run(
        [str(tools / "ens-one-block"), *case.options.split(), "--seeds", f"1..{SEEDS}"],
        env={**os.environ, "CUDASIM_TRACE": "1", "CUDASIM_MULTIPROCESSORS": "1"},
        capture_output=True,
        text=True,
        check=False,
    )
    launches = re.findall(r"instructions=(\d+) in_step=(\d+)", done.stderr)
    if done.returncode != 0 or not launches:
        sys.exit(f"no launches were traced for {case.name}: {done.stderr}")
    executed, in_step = (sum(map(int, column)) / SEEDS for column in zip(*launches, strict=True))
    return executed, in_step


def main() -> int:
    has_missed = False
    for case in CASES:
        if " ".join(sys.argv[2:]) in case.name:
            executed, in_step = instructions_per_seed(Path(sys.argv[1]), case)
            is_missed = executed > case.max_instructions
            has_missed |= is_missed
            verdict = "  MISSED" if is_missed else ""
            print(
                f"{case.name:32}{executed:8,.0f}, or {in_step:6,.0f} in step{verdict}", flush=True
            )
    return int(has_missed)


if __name__ == "__main__":
    sys.exit(main())
