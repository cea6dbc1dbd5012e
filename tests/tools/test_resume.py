"""Checkpoints, signals and time limits."""

import json
import random
import resource
import shutil
import signal
import time

from harness import CPU, ROOT, SANITIZED, ToolTest

SAVING = ("--output", "hits", "--checkpoint", "saved")
SCALE = 1 if SANITIZED else 20
ACROSS_2_31 = ("--seeds", f"2^31-{SCALE}e6..2^31+{SCALE}e6")
HUGE_WINDOW = ("--seeds", 7, "--offset", "2^64-1e6", "--window", f"{SCALE}e8")
ENDLESS = ("--target", "Hi", "--all", "--window", "1e12")


class Resume(ToolTest):
    def kill_until_done(self, *query):
        expected = self.search(*query)
        dice = random.Random(str(query))
        for name in ("hits", "saved"):
            (self.folder / name).unlink(missing_ok=True)
        positions = set()
        for _ in range(6):
            threads = ("--threads", dice.randint(1, 3))
            process = self.start(
                "ens-gpu-search", *CPU, *query, *SAVING, *threads, "--checkpoint-every", "1ms"
            )
            # A random moment after the checkpoint has moved, however slow this machine is.
            while process.poll() is None and self.position() in (None, "0", *positions):
                time.sleep(0.002)
            time.sleep(dice.uniform(0, 0.02) if positions else 0)
            process.kill()
            self.assertIn(process.wait(), (0, -signal.SIGKILL))
            positions.add(self.position())
        self.search(*query, *SAVING)
        self.assertGreater(len(positions), 1)
        self.assertEqual((self.folder / "hits").read_text(), expected)

    def position(self):
        path = self.folder / "saved"
        return json.loads(path.read_text())["position"] if path.exists() else None

    def test_each_format_across_seed_2_31(self):
        for form in ("table", "jsonl", "csv"):
            self.kill_until_done("--hex", "48 6?", *ACROSS_2_31, "--all", "--format", form)

    def test_a_limit_and_a_count(self):
        self.kill_until_done("--target", "Hi", *ACROSS_2_31, "--limit", 25 * SCALE)
        self.kill_until_done("--target", "Hi", *ACROSS_2_31, "--count")

    def test_within_one_seeds_window(self):
        self.kill_until_done("--hex", "48 69 2?", *HUGE_WINDOW, "--all")

    def test_many_targets(self):
        self.write("list", "a\nHi\nabc\nnot to be found\n")
        self.kill_until_done(
            "--targets-file", "list", *ACROSS_2_31, "--limit", 50, "--format", "csv"
        )
        self.kill_until_done("--targets-file", "list", *ACROSS_2_31, "--count")

    def test_a_call_across_seed_2_32(self):
        query = ("--call", "random.randint(1,6)", "--values", "6 6 6 1 1", "--all")
        self.kill_until_done(*query, "--seeds", f"2^32-{SCALE}e5..2^32+{SCALE}e5")

    def test_braintwist_to_the_last_seed(self):
        seeds = ("--seeds", f"2^64-{SCALE}e6..2^64-1")
        self.kill_until_done(
            "--lang", "braintwist", "--target", "+[-]", *seeds, "--all", "--format", "jsonl"
        )


class Checkpoints(ToolTest):
    def files(self):
        return {path.name: path.read_bytes() for path in self.folder.iterdir()}

    def stop_early(self):
        self.search(*ENDLESS, *SAVING, "--time-limit", "10ms", code=3)
        while not (self.folder / "hits").read_bytes():
            self.search(*ENDLESS, *SAVING, "--time-limit", "100ms", code=3)

    def assert_nothing_changes(self, cause, *words):
        before = self.files()
        self.assert_refused(cause, "ens-gpu-search", *CPU, *words)
        self.assertEqual(self.files(), before)

    def test_a_signal_saves_and_a_second_process_is_refused(self):
        for number, code in ((signal.SIGINT, 130), (signal.SIGTERM, 143)):
            process = self.start("ens-gpu-search", *CPU, *ENDLESS, *SAVING)
            self.assertIn(b"searching", process.stderr.readline())
            self.assert_refused("in use", "ens-gpu-search", *CPU, *ENDLESS, *SAVING)
            process.send_signal(number)
            self.assertEqual(process.wait(60), code)
            files = self.files()
            self.assertEqual(set(files), {"hits", "saved"})
            self.assertEqual(int(json.loads(files["saved"])["output_bytes"]), len(files["hits"]))

    def test_another_query_is_refused(self):
        self.stop_early()
        for cause, *change in (
            ("seeds", "--seeds", "0..9"),
            ("offset", "--offset", 1),
            ("shard", "--shard", "1/2"),
            ("pattern", "--ignore-case"),
            ("format", "--format", "csv"),
        ):
            self.assert_nothing_changes(f"its {cause} is", *ENDLESS, *SAVING, *change)
        self.assert_nothing_changes("its output is", *ENDLESS, "--checkpoint", "saved")
        self.assert_nothing_changes(
            "different names", *ENDLESS, "--checkpoint", "hits", "--output", "./hits"
        )

    def test_another_range_of_values_is_refused(self):
        endless = ("--all", "--window", "1e12", *SAVING)
        self.search("--values", "5..9", *endless, "--time-limit", "10ms", code=3)
        self.assert_nothing_changes("its pattern is", "--values", "5..10", *endless)

    def test_damage_is_refused(self):
        self.stop_early()
        good = self.files()
        for cause, name, contents in (
            ("damaged", "saved", b""),
            ("damaged", "saved", good["saved"][:100]),
            ("damaged", "saved", good["saved"].replace(b'"position": "', b'"position": "1')),
            ("newer", "saved", good["saved"].replace(b'"version": 1', b'"version": 2')),
            ("not a checkpoint", "saved", b"{}"),
            ("does not hold", "hits", good["hits"][:-1]),
            ("does not hold", "hits", good["hits"].replace(b"Hi", b"Ho")),
        ):
            self.write(name, contents)
            self.assert_nothing_changes(cause, *ENDLESS, *SAVING)
            self.write(name, good[name])

    def test_a_finished_search_is_not_run_again(self):
        self.search("--target", "Hi", *SAVING)
        before = self.files()
        done = self.run_tool("ens-gpu-search", "--target", "Hi", *SAVING, "--backend", "cuda")
        self.assertIn("finished, with 10 hits", done.stderr)
        self.assertEqual(self.files(), before)
        count = ("--target", "Hi", "--seeds", "0..2^20-1", "--count", "--checkpoint", "count")
        self.assertEqual([self.search(*count), self.search(*count)], ["15\n", "15\n"])

    def test_a_new_checkpoint_keeps_earlier_hits(self):
        self.write("hits", "days of work")
        self.search("--target", "Hi", *SAVING)
        self.assertEqual(self.files()["hits.~1~"], b"days of work")

    def test_a_disk_that_fills_up_loses_nothing(self):
        query = ("--target", "H", "--seeds", "0..1e6", "--all")
        self.assert_refused(
            "cannot write",
            "ens-gpu-search",
            *CPU,
            *query,
            *SAVING,
            "--checkpoint-every",
            "1ms",
            code=3,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (99_999, 99_999)),
        )
        self.search(*query, *SAVING)
        self.assertEqual(self.files()["hits"].decode(), self.search(*query))

    def test_files_of_format_version_1_still_open(self):
        query = ("--target", "Hi", "--seeds", "0..2^22", "--all")
        for form in ("table", "jsonl", "csv"):
            shutil.copy(
                ROOT / "tests" / "data" / "version-1" / f"hits.{form}", self.folder / "hits"
            )
            shutil.copy(
                ROOT / "tests" / "data" / "version-1" / f"checkpoint-{form}.json",
                self.folder / "saved",
            )
            self.assertIn(b"verified", self.output("ens-verify", "hits"))
            done = self.run_tool("ens-gpu-search", *CPU, *query, *SAVING, "--format", form)
            self.assertIn("resuming", done.stderr)
            self.assertEqual(self.files()["hits"].decode(), self.search(*query, "--format", form))
