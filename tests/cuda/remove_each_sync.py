#!/usr/bin/env python3
"""Takes out each barrier and each wait of the CUDA back end in turn, and says what notices.

Give it a build folder that the simulator can run. It edits cuda/ while it works, so that one build
serves for all: each site then asks CUDASIM_ENVREG whether it is the one to be left out.
"""

import os
import re
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BARRIER = r"__sync(?:threads|warp)\(\);"
WAIT = r"(?<![:\w])(?:[\w.]+\.)?wait\(\);|check\(cuda(?:Stream|Event)Synchronize\(.*;"
ON_DEVICE = 'if ([] { unsigned r; asm("mov.u32 %0, %%envreg1;" : "=r"(r)); return r; }() != '
ON_HOST = 'if (atoi(getenv("CUDASIM_ENVREG")) != '
TESTS = (
    "*Offsets.Long*cuda:*StatisticsAreTheSame*cuda:*PlanesGoOver*cuda:*APinned*cuda:"
    "*CrossCheck/cuda:*AddsUp*cuda"
)


def number_sites(path: Path, sites: list[str]) -> None:
    lines = path.read_text().splitlines()
    for i, line in enumerate(lines):
        for pattern, guard in ((BARRIER, ON_DEVICE), (WAIT, ON_HOST)):
            if re.fullmatch(pattern, line.strip()):
                sites.append(f"{path.name}:{i + 1} {line.strip()[:28]}")
                lines[i] = f"{guard}{len(sites)}) {line}"
    if lines != path.read_text().splitlines():
        path.write_text("\n".join(lines) + "\n")


def first_failure(build: Path, site: int) -> str | None:
    done = subprocess.run(
        [
            ROOT / "tests/cudasim/cudasim",
            build / "bin/ens-tests",
            f"--gtest_filter={TESTS}",
            "--gtest_fail_fast",
        ],
        env={**os.environ, "CUDASIM_ENVREG": str(site)},
        capture_output=True,
        text=True,
        check=False,
    )
    if done.returncode == 0:
        return None
    # A test that crashes is the last to start.
    failed = re.findall(r"FAILED +\] ([^\s,]+)", done.stdout)
    test = failed[0] if failed else re.findall(r"RUN +\] (\S+)", done.stdout)[-1]
    return str(test) + (", by a race" if "race on shared" in done.stderr else "")


def main() -> int:
    build = Path(sys.argv[1])
    originals = {path: path.read_text() for path in sorted((ROOT / "cuda").rglob("*.c*"))}
    sites: list[str] = []
    try:
        for path in originals:
            number_sites(path, sites)
        subprocess.run(["cmake", "--build", build, "--target", "ens-tests"], check=True)
    finally:
        for path, text in originals.items():
            if path.read_text() != text:
                path.write_text(text)
    if failure := first_failure(build, 0):
        sys.exit(f"with nothing taken out, {failure} fails")
    for number, site in enumerate(sites, 1):
        print(f"{site:52}{first_failure(build, number) or 'NOT NOTICED'}", flush=True)
    return 0


if __name__ == "__main__":
    sys.exit(main())
