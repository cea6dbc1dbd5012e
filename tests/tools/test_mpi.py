"""Real ranks on this machine."""

import json
import os
import re
import shutil
import signal
import subprocess
import time
from pathlib import Path

from harness import CPU, ToolTest, command

# Open MPI's consent to containers, where one is root and has few cores.
SETTINGS = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",
}
SAVING = ("--output", "hits", "--checkpoint", "saved", "--checkpoint-every", "10ms")


def need_mpi(test):
    if not test.is_built_with("mpi: yes") or not shutil.which("mpirun"):
        test.skipTest("needs MPI: apt install libopenmpi-dev openmpi-bin")


def on_ranks(test, ranks, tool, *words, env=None, **options):
    launcher = ("mpirun", "-n", str(ranks))
    return test.run_tool(
        tool, *words, "--mpi", launcher=launcher, env={**SETTINGS, **(env or {})}, **options
    )


class Mpi(ToolTest):
    def setUp(self):
        super().setUp()
        need_mpi(self)

    def test_the_output_is_that_of_one_process(self):
        self.write("list", "a\nHi\nabc\n")
        for query in (
            ("--target", "Hi", "--seeds", "0..2e7", "--all", "--format", "csv"),
            ("--target", "Hi!", "--seeds", 0, "--offset", "2^70", "--window", "3e8", "--count"),
            ("--targets-file", "list", "--seeds", "0..2e7", "--limit", 20),
            ("--call", "random.randrange(90)", "--values", "7 7", "--seeds", "0..2e6", "--all"),
            ("--call", "mt_rand(1,99)", "--values", "1 2 3", "--seeds", "0..2e7", "--all"),
            ("--lang", "braintwist", "--target", "+[-]>", "--seeds", "2^64-1e6..2^64-1", "--all"),
        ):
            done = on_ranks(self, 3, "ens-gpu-search", *query, *CPU)
            self.assertEqual(done.stdout.decode(), self.search(*query))
            self.assertIn("rank 2 CPU", done.stderr)

    def test_one_seed_on_eight_ranks_is_found_once(self):
        query = ("--target", "Hi", "--seeds", 100713, "--count", *CPU)
        self.assertEqual(on_ranks(self, 8, "ens-gpu-search", *query).stdout, b"1\n")

    def test_statistics_are_added_up(self):
        for words in (
            (
                "coverage",
                "--length",
                3,
                "--seeds",
                "0..3e6",
                "--window",
                3,
                "--memory",
                "9M",
                "--missing",
                4,
            ),
            ("bias", "--length", 5, "--seeds", "0..1e5", "--window", 300, "--format", "json"),
        ):
            self.assertEqual(
                on_ranks(self, 3, "ens-stats", *words, *CPU).stdout,
                self.output("ens-stats", *words, *CPU),
            )

    def test_exit_codes_and_one_message(self):
        on_ranks(self, 2, "ens-gpu-search", "--target", "Hello", "--seeds", "0..9", *CPU, code=1)
        self.assertEqual(
            on_ranks(self, 3, "ens-gpu-search", "--hex", "4", code=2).stderr.count(
                "ens-gpu-search:"
            ),
            1,
        )

    def test_a_killed_rank_loses_nothing(self):
        query = ("--hex", "48 69 2?", "--seeds", "0..3e8", "--all", "--threads", 1)
        for victim in (2, 0):
            job = subprocess.Popen(
                [
                    "mpirun",
                    "-n",
                    "3",
                    *command("ens-gpu-search", *query, *SAVING, *CPU, "--mpi", "--quiet"),
                ],
                cwd=self.folder,
                env={**os.environ, **SETTINGS},
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
            )
            self.addCleanup(job.terminate)
            start = self.position()
            while job.poll() is None and self.position() == start:
                time.sleep(0.002)
            ranks = sorted(
                map(int, Path(f"/proc/{job.pid}/task/{job.pid}/children").read_text().split())
            )
            os.kill(ranks[victim], signal.SIGKILL)
            self.assertNotEqual(job.wait(60), 0)
        on_ranks(self, 2, "ens-gpu-search", *query, *SAVING, *CPU)
        self.assertEqual((self.folder / "hits").read_text(), self.search(*query))

    def position(self):
        path = self.folder / "saved"
        return json.loads(path.read_text())["position"] if path.exists() else "0"


class ResearchOverMpi(ToolTest):
    def test_ranks_give_what_one_process_does(self):
        need_mpi(self)
        for words in (
            ("ens-stats", "coverage", "--length", 5, "--seeds", "0..3e6", "--memory", "10M"),
            ("ens-stats", "covering", "--length", 2, "--seeds", "0..999"),
            ("ens-stats", "covering", "--length", 22, "--of", "parity", "--seeds", "0..999"),
            ("ens-gpu-search", "--target", "Hello", "--seeds", "0..4e6", "--best", "--all"),
        ):
            done = on_ranks(self, 2, *words, *CPU)
            self.assertEqual(done.stdout, self.output(*words, *CPU))


class SimulatedGpuRanks(ToolTest):
    def test_ranks_share_out_the_gpus(self):
        self.needs_simulator()
        need_mpi(self)
        query = ("--hex", "48 6?", "--seeds", "0..99999", "--all")
        for gpus, owners in ((3, [("", "0"), ("", "2"), ("1", "1")]), (1, [("", "0"), ("1", "0")])):
            done = on_ranks(self, 2, "ens-gpu-search", *query, env={"CUDASIM_DEVICES": gpus})
            self.assertEqual(done.stdout.decode(), self.search(*query))
            self.assertEqual(re.findall(r"(?:rank (\d) )?GPU (\d)", done.stderr), owners)

    def test_each_rank_opens_only_its_own_so_exclusive_cards_work(self):
        self.needs_simulator()
        need_mpi(self)
        query = ("--target", "Hi", "--seeds", 100713, "--backend", "cuda")
        for naming, count in (((), 4), (("--devices", "1,3"), 2)):
            cards = {"CUDASIM_DEVICES": 4, "CUDASIM_EXCLUSIVE": self.folder}
            done = on_ranks(self, 2, "ens-gpu-search", *query, *naming, env=cards)
            self.assertEqual(len(set(re.findall(r"GPU \d", done.stderr))), count, done.stderr)

    def test_any_thread_of_a_rank_releases_resources_on_their_own_gpu(self):
        """Rank 0 holds only GPU 0, so it is rank 1 that would fail the simulator's checks."""
        self.needs_simulator()
        need_mpi(self)
        launcher = (
            *("mpirun", "-n", "2", "sh", "-c"),
            'CUDASIM_DEVICES=$((1 + 3 * OMPI_COMM_WORLD_RANK)) exec "$@"',
            "-",
        )
        for line in (
            "ens-gpu-search --hex 486? --seeds 0..99999 --all",
            "ens-stats coverage --length 2 --seeds 0..9999",
            "ens-stats coverage --length 5 --seeds 0..39999 --memory 500K",
        ):
            words = (*line.split(), "--mpi", "--backend", "cuda")
            done = self.run_tool(*words, launcher=launcher, env=SETTINGS)
            self.assertIn("rank 1 GPU 3", done.stderr)
            self.assertEqual(done.stdout, self.output(*line.split(), *CPU), line)

    def test_ranks_with_gpus_of_their_own_use_them_all(self):
        self.needs_simulator()
        need_mpi(self)
        own = ("sh", "-c", 'CUDASIM_FIRST_CARD=$((2 * OMPI_COMM_WORLD_RANK)) exec "$@"', "-")
        done = self.run_tool(
            "ens-gpu-search",
            "--mpi",
            "--target",
            "Hi",
            "--seeds",
            100713,
            launcher=("mpirun", "-n", "2", *own),
            env={**SETTINGS, "CUDASIM_DEVICES": 2},
        )
        self.assertEqual(len(re.findall(r"GPU \d", done.stderr)), 4)


class Launchers(ToolTest):
    WORDS = ("ens-gpu-search", *CPU, "--mpi", "--target", "Hi", "--limit", 1)

    def setUp(self):
        super().setUp()
        need_mpi(self)

    def test_lone_ranks_are_refused_but_a_batch_script_is_not(self):
        batch = {**SETTINGS, "SLURM_NTASKS": 4, "SLURM_PROCID": 0}
        self.assertIn(b"100713", self.output(*self.WORDS, env=batch))
        for advice in ("--mpi=pmix", "--mpi=pmi2"):
            self.assert_refused(advice, *self.WORDS, env={**batch, "SLURM_STEP_NUM_TASKS": 4})

    def test_idle_cores_are_pointed_out(self):
        cores = sorted(os.sched_getaffinity(0))
        done = self.run_tool(*self.WORDS, env=SETTINGS, launcher=("taskset", "-c", str(cores[0])))
        self.assertEqual("--bind-to none" in done.stderr, os.cpu_count() > 1)
