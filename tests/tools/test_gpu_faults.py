"""Several GPUs, lost GPUs and small GPUs, on the simulator."""

import re

from harness import ToolTest

QUERY = ("--hex", "48 6?", "--seeds", "0..99999", "--all")
DEEP = ("--target", "Hi", "--seeds", 3, "--offset", "2^40", "--window", "1.5e6", "--all")


class SimulatedGpuFaults(ToolTest):
    def setUp(self):
        super().setUp()
        self.needs_simulator()

    def gpu(self, *words, code=0, **settings):
        env = {f"CUDASIM_{name.upper()}": value for name, value in settings.items()}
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

    def test_eight_devices(self):
        one = self.gpu("--target", "Hi", "--seeds", 100713, "--all", "--format", "jsonl", devices=8)
        self.assertEqual(one.stdout.count(b"100713"), 1)
        trace = self.gpu("--hex", "??", "--seeds", "1..1000", "--count", devices=8, trace=1)
        self.assertEqual(trace.stdout, b"1000\n")
        self.assertEqual(set(re.findall(r"device=(\d)", trace.stderr)), set("01234567"))
        chosen = self.gpu(*QUERY, "--devices", "5,2", devices=8, trace=1)
        self.assertEqual(set(re.findall(r"device=(\d)", chosen.stderr)), set("25"))
        self.assert_refused("no GPU 1", "ens-gpu-search", *QUERY, "--devices", 1)
