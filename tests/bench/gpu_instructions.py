#!/usr/bin/env python3
"""Counts the PTX instructions that each kind of search executes for a seed or a value.

Run it under a simulator that honours CUDASIM_TRACE, with the folder of the built benchmarks as its
argument. Each figure is of all the launches for one block that fills the device several times.
"""

import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple


class Case(NamedTuple):
    name: str
    options: str
    seeds: int
    window: int = 1
    target: float | None = None


DICE = "--call np.random.randint(1,7) --values 1,2,3,4,5,6,1,2"
COINS = f"--call random.randrange(2) --values {','.join('011010001101110100111010')}"
PHP_DICE = "--call mt_rand(1,6) --values 4,2,6,5,3,2,6,4,6,3,5,2"
ODD_RANGE = "--call mt_rand(1000,10000) --values 4709,1268,2563"
TARGETS = "--targets-file targets"
CASES = [
    Case("Hi, a seed", "--target Hi", 2**17, target=1260),
    Case("10,000 targets, a seed", TARGETS, 65_536),
    Case("Hi in Python, a seed", "--target Hi --seeding python", 16_384),
    Case("NumPy's dice, a seed", DICE, 2**17),
    Case("braintwist, a seed", "--lang braintwist --target ,[.,]+]", 65_536),
    Case("window of 200, a value", "--target Hi!", 16_384, 200),
    Case("window of 1,000, a value", "--target Hi!", 2240, 1000),
    Case("window of 10,000, a value", "--target Hi!", 896, 10_000, 12),
    Case("the same, two bytes", "--target Hi", 896, 10_000),
    Case("the same, parities", f"--parity {'10' * 12}", 896, 10_000),
    Case("the same, 10,000 targets", TARGETS, 896, 10_000),
    Case("the same, pairs counted", "--length 2", 896, 10_000),
    Case("window of 100,000, a value", "--target Hi!", 224, 100_000, 12),
    Case("dice in a window of 200", DICE, 16_384, 200),
    Case("dice in a window of 10,000", DICE, 896, 10_000),
    Case("the same, Python's coins", COINS, 896, 10_000),
    Case("the same, PHP's dice", PHP_DICE, 896, 10_000),
    Case("the same, PHP's odd range", ODD_RANGE, 224, 10_000),
    Case("Hi at 10^9, a seed", "--target Hi --offset 1e9", 16_384, target=12_000),
    Case("Hi at 2^128, a seed", "--target Hi --offset 2^128", 16_384, target=12_000),
    Case("a pinned value, a seed", "--values 5,0..2^24-1", 2**20, target=126),
    Case("a jump to 2^40", "--target Hi! --offset 2^40 --window 5000", 8),
]


def executed(tools: Path, case: Case, folder: str) -> tuple[int, int]:
    """The instructions of all launches, and the most local memory of any."""
    window = f"--window {case.window}" if case.window > 1 else ""
    words = f"{case.options} {window} --seeds 1..{case.seeds} ".split()
    done = subprocess.run(
        [str(tools / "ens-one-block"), *words],
        env={**os.environ, "CUDASIM_TRACE": "1"},
        cwd=folder,
        capture_output=True,
        text=True,
        check=False,
    )
    launches = re.findall(r"local=(\d+) instructions=(\d+)", done.stderr)
    if done.returncode != 0 or not launches:
        sys.exit(f"no launches were traced for {case.name}: {done.stderr}")
    return sum(int(count) for _, count in launches), max(int(local) for local, _ in launches)


def main() -> int:
    tools = Path(sys.argv[1]).resolve()
    missed = False
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "targets").write_text("".join(f"{n:04}\n" for n in range(10_000)))
        for case in CASES:
            instructions, local = executed(tools, case, folder)
            each = instructions / (case.seeds * case.window)
            is_met = local == 0 and (case.target is None or each <= case.target)
            missed |= not is_met
            verdict = "" if is_met else "  MISSED"
            print(f"{case.name:32}{each:14,.1f} instructions, {local} local bytes{verdict}")
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
