"""Runs the job scripts of docs/long-searches.md on smaller searches, with stand-ins for Slurm."""

import os
import re
import signal
import subprocess

from harness import BIN, ROOT, ToolTest
from test_mpi import SETTINGS, need_mpi

BLOCKS = re.findall(r"(?s)```sh\n(.*?)```", (ROOT / "docs" / "long-searches.md").read_text())
HITS = "--target Hi --seeds 0..2^18"
NO_HITS = "--target Hello --seeds 0..99"
ENDLESS = "--target Hello --window 1e12"

# Runs three tasks of an array in turn, and a dependent job only if each of them exited 0.
SBATCH = """#!/bin/bash
if [ "$1" = --parsable ]; then
  for task in 1 2 3; do SLURM_ARRAY_TASK_ID=$task bash "$2"; echo $?; done >codes
  echo '77;cluster'
elif [ "$1" = --dependency=afterok:77 ] && ! grep -qv '^0$' codes; then
  sh -c "${@: -1}"
fi
"""
SRUN = """#!/bin/bash
while [[ $1 == -* ]]; do shift; done
echo $$ >launcher
exec mpirun -n 2 "$@"
"""


def block_with(text):
    (block,) = (block for block in BLOCKS if text in block)
    return block


def job_script(text, query, time_limit):
    """Returns the manual's script that contains `text`, with another query and time limit."""
    script = block_with(text).replace("--target 'Hello!' --window 1e6", f"{query} --backend cpu")
    return re.sub(r"--time-limit \w+", f"--time-limit {time_limit}", script)


def start_script(test, script):
    for name, text in (("sbatch", SBATCH), ("srun", SRUN)):
        test.write(name, text).chmod(0o755)
    path = f"{test.folder}:{BIN}:{os.environ['PATH']}"
    env = {**os.environ, **SETTINGS, "PATH": path}
    return subprocess.Popen(
        ["bash", "-c", script], cwd=test.folder, env=env, stderr=subprocess.PIPE
    )


def run_script(test, script):
    """Returns the exit code."""
    with start_script(test, script) as process:
        process.communicate()
    return process.returncode


class ArrayRecipe(ToolTest):
    def submit(self, query, time_limit="1h"):
        """Returns the exit codes of the tasks."""
        self.write("array.sh", job_script("--array", query, time_limit).replace("/64", "/3"))
        self.assertEqual(run_script(self, block_with("afterok")), 0)
        return (self.folder / "codes").read_text().split()

    def test_the_merge_follows_finished_shards_even_if_one_is_empty(self):
        self.assertEqual(self.submit(HITS), ["0"] * 3)
        self.assertEqual((self.folder / "hits-01.jsonl").read_text(), "")
        expected = self.search(*HITS.split(), "--all", "--format", "jsonl")
        self.assertIn("100713", expected)
        self.assertEqual((self.folder / "hits.jsonl").read_text(), expected)

    def test_no_merge_follows_unfinished_or_refused_shards(self):
        self.assertEqual(self.submit(ENDLESS, "1ms"), ["3"] * 3)
        self.assertEqual(self.submit(HITS), ["2"] * 3)
        self.assertFalse((self.folder / "hits.jsonl").exists())


class MpiRecipe(ToolTest):
    def setUp(self):
        super().setUp()
        need_mpi(self)

    def test_a_search_with_no_hit_is_finished_but_not_for_another_query(self):
        self.assertEqual(run_script(self, job_script("srun", NO_HITS, "1h")), 0)
        self.assertEqual(run_script(self, job_script("srun", HITS, "1h")), 2)

    def test_a_search_with_hits_is_finished(self):
        self.assertEqual(run_script(self, job_script("srun", HITS, "1h")), 0)
        self.assertEqual(
            (self.folder / "hits.txt").read_text(), self.search(*HITS.split(), "--all")
        )

    def test_a_stopped_search_is_not_finished(self):
        self.assertEqual(run_script(self, job_script("srun", ENDLESS, "1ms")), 3)
        with start_script(self, job_script("srun", ENDLESS, "5m")) as job:
            self.assertTrue(any(b"resuming" in line for line in job.stderr))
            os.kill(int((self.folder / "launcher").read_text()), signal.SIGTERM)
            job.communicate()
        self.assertEqual(job.returncode, 3)
