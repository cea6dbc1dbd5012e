"""Several GPUs, lost GPUs and small GPUs, on the simulator."""

import fcntl
import os
import re
import signal
import string
import time

from harness import CPU, ToolTest

QUERY = ("--hex", "48 6?", "--seeds", "0..99999", "--all")
DEEP = ("--target", "Hi", "--seeds", 3, "--offset", "2^40", "--window", "1.5e6", "--all")


def lines_until(process, text):
    """Reads the messages of `process` up to the first that contains `text`, or to their end."""
    messages = b""
    while text not in messages and (line := process.stderr.readline()):
        messages += line
    return messages.decode()


def hold_back(process):
    """Lets `process` run a tenth of the time for 4 s, so that its job is long on any machine."""
    for _ in range(40):
        process.send_signal(signal.SIGSTOP)
        time.sleep(0.09)
        process.send_signal(signal.SIGCONT)
        time.sleep(0.01)


class SimulatedGpuFaults(ToolTest):
    def setUp(self):
        super().setUp()
        self.needs_simulator()

    def gpu(self, *words, code=0, **settings):
        """Names the GPUs, so that even a short search opens them."""
        env = {f"CUDASIM_{name.upper()}": value for name, value in settings.items()}
        if "--devices" not in words:
            words += ("--devices", ",".join(map(str, range(settings.get("devices", 1)))))
        return self.run_tool("ens-gpu-search", *words, code=code, env=env)

    def test_any_failed_launch_gives_the_right_answer_or_exit_3(self):
        for query in (QUERY, DEEP):
            expected = self.search(*query)
            launches = self.gpu(*query, trace=1).stderr.count("cudasim: device=")
            failures = 0
            for launch in range(1, launches + 2):
                saving = ("--output", f"hits{launch}", "--checkpoint", f"saved{launch}{len(query)}")
                done = self.gpu(
                    *query, *saving, "--backend", "cuda", code=(0, 3), fail_launch=launch
                )
                if done.returncode == 3:
                    failures += 1
                    self.assertIn("CUDA error 702", done.stderr)
                    self.search(*query, *saving)
                self.assertEqual((self.folder / f"hits{launch}").read_text(), expected)
            self.assertGreater(failures, 3)

    def test_others_carry_on_with_a_warning(self):
        expected = self.search(*QUERY).encode()
        for launch in (1, 4, 7):
            for backend, devices, heir in (("cuda", 2, "GPU"), ("auto", 1, "CPU")):
                done = self.gpu(*QUERY, "--backend", backend, devices=devices, fail_launch=launch)
                self.assertEqual(done.stdout, expected)
                self.assertRegex(done.stderr, f"warning: GPU .* carrying on with {heir}")

    def test_the_cpu_finishes_when_one_fault_takes_every_gpu(self):
        done = self.gpu(*QUERY, devices=3, fail_launch=5, fail_all=1)
        self.assertEqual(done.stdout.decode(), self.search(*QUERY))
        self.assertIn("carrying on with CPU", done.stderr)

    def test_a_card_that_is_too_old_is_named_as_the_cause(self):
        done = self.gpu(*QUERY, "--backend", "cuda", capability=61, code=3)
        self.assertRegex(done.stderr, "compute capability 6.1.*build with")

    def test_a_large_card_in_another_order(self):
        done = self.gpu(
            "--hex",
            "48 6?",
            "--seeds",
            "0..2999",
            "--window",
            400,
            "--all",
            multiprocessors=128,
            seed=5,
        )
        self.assertIn("128 SMs", done.stderr)
        self.assertEqual(
            done.stdout.decode(),
            self.search("--hex", "48 6?", "--seeds", "0..2999", "--window", 400, "--all"),
        )

    def test_too_little_memory(self):
        self.assert_refused(
            "out of device memory",
            "ens-gpu-search",
            *QUERY,
            "--backend",
            "cuda",
            code=3,
            env={"CUDASIM_MEMORY_MIB": 0},
        )
        for mebibytes in (0, 1):
            self.assertEqual(
                self.gpu(*QUERY, devices=3, memory_mib=mebibytes).stdout.decode(),
                self.search(*QUERY),
            )

    def test_a_count_whose_memory_is_taken_makes_more_passes(self):
        for line in (
            "coverage --length 3 --seeds 0..9999",
            "coverage --length 5 --seeds 0..199999",
            "bias --length 900 --seeds 0..63",
        ):
            words = ("ens-stats", *line.split(), "--format", "csv")
            done = self.run_tool(*words, "--backend", "cuda", env={"CUDASIM_TAKEN_MIB": 8192 - 3})
            self.assertEqual(done.stdout, self.output(*words, *CPU))
            if "coverage" in line:
                self.assertIn("takes more passes", done.stderr)
        done = self.run_tool(*words, "--backend", "cuda", code=3, env={"CUDASIM_TAKEN_MIB": 8192})
        self.assertIn("out of device memory", done.stderr)

    def test_the_tools_ask_for_two_connections_unless_the_user_has_chosen(self):
        search = ("ens-gpu-search", "--target", "Hi", "--seeds", 100713, "--backend", "cuda")
        library = ("ens-tests", "--gtest_filter=*TablesAreReducedInChunks/cuda")
        for words, chosen, connections in ((search, None, 2), (search, 5, 5), (library, None, 8)):
            setting = (
                f"CUDA_DEVICE_MAX_CONNECTIONS={chosen}"
                if chosen
                else "-uCUDA_DEVICE_MAX_CONNECTIONS"
            )
            done = self.run_tool(*words, launcher=("env", setting), env={"CUDASIM_TRACE": 1})
            self.assertIn(f"connections={connections}\n", done.stderr)

    def test_eight_devices(self):
        one = self.gpu("--target", "Hi", "--seeds", 100713, "--all", "--format", "jsonl", devices=8)
        self.assertEqual(one.stdout.count(b"100713"), 1)
        trace = self.gpu("--hex", "??", "--seeds", "1..1000", "--count", devices=8, trace=1)
        self.assertEqual(trace.stdout, b"1000\n")
        self.assertEqual(set(re.findall(r"device=(\d)", trace.stderr)), set("01234567"))
        chosen = self.gpu(*QUERY, "--devices", "5,2", devices=8, trace=1)
        self.assertEqual(set(re.findall(r"device=(\d)", chosen.stderr)), set("25"))
        self.assert_refused("no GPU 1", "ens-gpu-search", *QUERY, "--devices", 1)


class SimulatedFailedSorts(ToolTest):
    """A sort that does nothing, or only part of its work, must never become a result."""

    def setUp(self):
        super().setUp()
        self.needs_simulator()

    def assert_noticed(self, skipped, *words):
        env = {"CUDASIM_SKIP_KERNEL": skipped}
        done = self.run_tool(*words, "--backend", "cuda", code=3, env=env)
        self.assertIn("did not sort a list correctly", done.stderr)
        self.assertEqual(done.stdout, b"")
        done = self.run_tool(*words, "--devices", 0, env=env)
        self.assertRegex(done.stderr, "did not sort a list correctly.*carrying on with CPU")
        self.assertEqual(done.stdout, self.output(*words, *CPU))

    def test_a_key_list_that_is_left_unsorted(self):
        self.assert_noticed("Onesweep", "ens-stats", "coverage", "--length", 5, "--seeds", "1..2e4")

    def test_a_key_list_that_is_overwritten_with_equal_keys(self):
        """A short list is copied back from a second array, which then was never written."""
        self.assert_noticed(
            "SingleTile", "ens-stats", "coverage", "--length", 5, "--seeds", "1..99"
        )

    def test_a_candidate_list(self):
        self.write("bytes", "".join(f"{letter}\n" for letter in string.ascii_letters))
        words = ("--targets-file", "bytes", "--seeds", "0..9", "--window", "1e5", "--count")
        self.assert_noticed("Onesweep", "ens-gpu-search", *words)


class SimulatedExclusiveCard(ToolTest):
    """Card 0 is present, but another process holds it."""

    WORDS = ("ens-gpu-search", "--target", "Hi", "--seeds", 100713)
    LEFT_OUT = "warning: GPU 0 will not open, and is left out: .*CUDA error 46"

    def setUp(self):
        super().setUp()
        self.needs_simulator()
        card = (self.folder / "card0").open("w")
        self.addCleanup(card.close)
        fcntl.flock(card, fcntl.LOCK_EX)
        self.alone = {"CUDASIM_EXCLUSIVE": self.folder}
        self.of_eight = {**self.alone, "CUDASIM_DEVICES": 8}

    def test_it_is_named_as_the_cause(self):
        done = self.run_tool(*self.WORDS, "--backend", "cuda", code=3, env=self.alone)
        self.assertIn("CUDA error 46", done.stderr)
        done = self.run_tool(*self.WORDS, "--devices", 0, env=self.alone)
        self.assertRegex(done.stderr, "warning: the GPU will not open.*CUDA error 46")

    def test_the_others_are_taken_with_a_warning(self):
        done = self.run_tool(*self.WORDS, "--backend", "cuda", env=self.of_eight)
        self.assertRegex(done.stderr, f"(?s){self.LEFT_OUT}.*searching on GPU 1")
        late = self.start(
            *GpusOpenLate.ENDLESS,
            env={**os.environ, "CUDASIM_DEVICES": "2", "CUDASIM_EXCLUSIVE": self.folder},
        )
        self.assertRegex(lines_until(late, b"carrying on with GPU 1"), self.LEFT_OUT)

    def test_it_fails_the_gpu_tests_and_only_having_no_card_skips_them(self):
        words = ("ens-tests", "--gtest_filter=*TablesAreReducedInChunks/cuda")
        for env in (self.alone, self.of_eight):
            self.assertIn(b"CUDA error 46", self.output(*words, code=1, env=env))
        self.assertIn(b"SKIPPED", self.output(*words, env={"CUDASIM_DEVICES": 0}))


class GpusOpenLate(ToolTest):
    """The simulated GPU is far slower than the CPU, so one that takes over is made to fail."""

    ENDLESS = ("ens-gpu-search", "--target", "Hello there", "--window", "1e9", "--threads", 1)
    LONG = (
        ("ens-gpu-search", "--target", "Hi", "--seeds", "0..2^27", "--all", "--threads", 1),
        ("ens-stats", "coverage", "--length", 1, "--seeds", "0..2^27", "--threads", 1),
        ("ens-synth", "offset", "1=1", "2=2", "3=3", "4=7", "--threads", 1),
    )

    def setUp(self):
        super().setUp()
        self.needs_simulator()

    def test_a_short_search_opens_none(self):
        done = self.run_tool("ens-gpu-search", "--target", "Hi", env={"CUDASIM_TRACE": 1})
        self.assertIn("searching on CPU", done.stderr)
        self.assertNotIn("cudasim:", done.stderr)

    def test_nothing_waits_for_one_that_is_still_starting(self):
        done = self.run_tool(*self.LONG[0], env={"CUDASIM_START_MS": 10**9})
        self.assertEqual(done.stdout.decode(), self.search(*self.LONG[0][1:-2]))

    def test_a_library_call_waits_for_one_that_is_still_starting(self):
        words = ("ens-tests", "--gtest_filter=Library.LeavesNoThreadOpeningGpus")
        self.assertIn(b"PASSED  ] 1 test", self.output(*words, env={"CUDASIM_START_MS": 2500}))

    def test_they_take_over_long_work(self):
        for words in self.LONG:
            with self.subTest(words[0]):
                process = self.start(*words, env={**os.environ, "CUDASIM_FAIL_LAUNCH": "3"})
                hold_back(process)
                results, messages = process.communicate()
                self.assertRegex(messages.decode(), "(?s)on CPU.*carrying on with GPU 0.*with CPU")
                self.assertEqual(results, self.output(*words[:-2], *CPU))
