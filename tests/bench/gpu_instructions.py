#!/usr/bin/env python3
"""Counts the PTX instructions, memory sectors and atomics of each kind of search.

Run it under a simulator that honours CUDASIM_TRACE, with the folder of the built benchmarks as its
argument, and if you like a part of the names of the cases that you want.
Each figure is of all the launches for one block that fills the device several times.
Calls are held to bytes with the same seeding, counting the time that a warp waits for its slowest.
"""

import math
import os
import random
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


TRACE = re.compile(r"local=(\d+) \w+=(\d+) in_step=(\d+) \S+ sectors=(\d+) atomics=(\d+)")
TARGETS = "--targets-file targets"
CASES = [
    Case("Hi, a seed", "--target Hi", 2**17, target=1260),
    Case("10,000 targets, a seed", TARGETS, 65_536),
    Case("Hi in Python, a seed", "--target Hi --seeding python", 2**16, target=9500),
    Case(
        "dice in R, a seed", "--call sample(6,9,TRUE) --values 4,2,6,5,3,2,6,4,6", 2**17, target=250
    ),
    Case("braintwist, a seed", "--lang braintwist --target ,[.,]+]", 65_536),
    Case("window of 200, a value", "--target Hi!", 16_384, 200),
    Case("window of 1,000, a value", "--target Hi!", 2240, 1000),
    Case("window of 10,000, a value", "--target Hi!", 896, 10_000, 12),
    Case("the same, two bytes", "--target Hi", 896, 10_000),
    Case("the same, parities", f"--parity {'10' * 12}", 896, 10_000),
    Case("the same, 10,000 targets", TARGETS, 896, 10_000),
    Case("the same, 10,000 texts", "--targets-file texts", 896, 10_000),
    Case("the same, pairs counted", "--length 2", 896, 10_000),
    Case("window of 1,000 in Python, a value", "--target Hi! --seeding python", 2240, 1000),
    Case("window of 100,000, a value", "--target Hi!", 224, 100_000, 12),
    Case("Hi at 10^9, a seed", "--target Hi --offset 1e9", 2**17, target=6000),
    Case("Hi at 2^128, a seed", "--target Hi --offset 2^128", 2**17, target=6000),
    Case("a pinned value, a seed", "--values 5,0..2^24-1", 2**20, target=126),
    # A quarter of the instructions of Hi.
    Case("a byte 8 after a pinned value", "--values 5,?,?,?,?,?,?,?,0..2^24-1", 2**20, target=310),
    Case("a byte 8 before it", "--values 0..2^24-1,?,?,?,?,?,?,?,5", 2**20, target=310),
    Case("mt_rand() 8 apart", "--call mt_rand() --values 5,?,?,?,?,?,?,?,7", 2**20, target=310),
    Case("a jump to 2^40", "--target Hi! --offset 2^40 --window 5000", 8),
]

DICE = "4,2,6,5,3,2,6,4,6,3,5,2"
COINS = ",".join("011010001101110100111010011100")
CALLS = {
    "random.randint(1,6)": DICE,
    "random.randrange(2)": COINS,
    "random.randrange(26)": "7,4,11,11,14,22,14",
    "random.random()": "0.0122,0.1123",
    "np.random.randint(1,7)": DICE,
    "np.random.randint(0,2)": COINS,
    "np.random.randint(0,10**10)": "5,77",
    "np.random.randint(0,10**12)": "5,77",
    "mt_rand(1,6)": DICE,
    "mt_rand(1000,10000)": "4709,1268,2563",
    "random.shuffle(range(12))": "9,0,11,3,8,1,6,10,2,4,7,5",
    "np.random.permutation(12)": "2,10,0,9,1,3,8,7,4,11,6,5",
    "mt19937()%100": "6,89,98,13,73,56",
    "std::uniform_int_distribution<int>(1,6)": DICE,
    "Random.rand(36**8)": "1234567890123",
}
MOST_AT_OFFSET_0 = 1.2
MOST_FOR_DICE_IN_A_WINDOW = 2.5


class Count(NamedTuple):
    """The counts for each seed or value, and the most local memory of any launch."""

    executed: float
    in_step: float
    sectors: float
    atomics: float
    local: int


def count(tools: Path, case: Case, folder: str) -> Count:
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
    launches = TRACE.findall(done.stderr)
    if done.returncode != 0 or not launches:
        sys.exit(f"no launches were traced for {case.name}: {done.stderr}")
    local, *columns = (list(map(int, column)) for column in zip(*launches, strict=True))
    executed, in_step, sectors, atomics = (sum(c) / (case.seeds * case.window) for c in columns)
    return Count(executed, in_step, sectors, atomics, max(local))


def report(name: str, figure: str, is_met: bool) -> bool:
    print(f"{name:48}{figure}{'' if is_met else '  MISSED'}", flush=True)
    return is_met


def check_case(tools: Path, case: Case, folder: str) -> bool:
    each = count(tools, case, folder)
    is_met = each.local == 0 and (case.target is None or each.executed <= case.target)
    memory = f"{each.sectors:10,.3f} sectors, {each.atomics:6.3f} atomics"
    return report(case.name, f"{each.executed:14,.1f} instructions, {memory}", is_met)


def shapes(is_python: bool) -> list[Case]:
    """Where threads do not share work, each has one seed, so that its warp's waiting shows."""
    return [
        Case("offset 0", "", 8192 if is_python else 2**19),
        Case("window of 100", "", 4096, 100),
        Case("window of 1,000", "", 2240, 1000),
        Case("window of 10,000", "", 896, 10_000),
        Case("offset 10^9", "--offset 1e9", 4096),
    ]


def target_for(call: str, shape: Case) -> float:
    if shape.name == "offset 0":
        return MOST_AT_OFFSET_0
    are_dice = "randint(1," in call
    return MOST_FOR_DICE_IN_A_WINDOW if are_dice and 1 < shape.window <= 1000 else math.inf


def check_calls(tools: Path, is_python: bool, folder: str, wanted: str) -> list[bool]:
    def cost(shape: Case, options: str) -> Count:
        return count(tools, shape._replace(options=f"{shape.options} {options}"), folder)

    verdicts = []
    for shape in shapes(is_python):
        if wanted not in f"calls, {shape.name}":
            continue
        baseline = cost(shape, f"--target Hi! --seeding {'python' if is_python else 'std'}")
        for call, values in CALLS.items():
            if call.startswith("random") == is_python:
                each = cost(shape, f"--call {call} --values {values}")
                ratio = each.in_step / baseline.in_step
                is_met = each.local == 0 and ratio <= target_for(call, shape)
                verdicts.append(report(f"{call}, {shape.name}", f"{ratio:14.2f} of bytes", is_met))
    return verdicts


def main() -> int:
    tools = Path(sys.argv[1]).resolve()
    wanted = " ".join(sys.argv[2:])
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "targets").write_text("".join(f"{n:04}\n" for n in range(10_000)))
        printable = [bytes(random.Random(n).choices(range(48, 123), k=4)) for n in range(10_000)]
        Path(folder, "texts").write_bytes(b"\n".join(printable).replace(b"\\", b"/"))
        verdicts = [check_case(tools, case, folder) for case in CASES if wanted in case.name]
        for is_python in (True, False):
            verdicts += check_calls(tools, is_python, folder, wanted)
    return int(not all(verdicts))


if __name__ == "__main__":
    sys.exit(main())
