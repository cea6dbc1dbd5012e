"""`ens-gpu-search --benchmark`. No test here asserts a speed."""

import json

from harness import CPU, ToolTest

BENCHMARK = ("ens-gpu-search", "--benchmark")


def assert_every_line_agrees(test, *words, **options):
    output = test.output(*BENCHMARK, "--format", "jsonl", *words, **options)
    lines = {line["name"]: line for line in map(json.loads, output.splitlines())}
    for name, line in lines.items():
        test.assertIs(line["agrees"], True, name)
    test.assertEqual(set(lines["R's seed 42"]), {"device", "name", "agrees"})
    for name in (
        "Python's dice",
        "coverage of 4 bytes",
        "listing every hit of H",
        "the sieve, for 2 seeds",
    ):
        test.assertGreater(min(lines[name]["rate"], lines[name]["forecast_rate"]), 0)
    return {line["device"][:3] for line in lines.values()}


class Benchmark(ToolTest):
    def test_every_line_agrees(self):
        self.assertEqual(assert_every_line_agrees(self, *CPU), {"CPU"})

    def test_only_some_lines(self):
        table = self.output(*BENCHMARK, *CPU, "--benchmark-only", "^Hi$|seed 42").decode()
        self.assertRegex(
            table,
            r"\nCPU .*\n  R's seed 42 +agrees with the known answer\n"
            r"  Hi +[\d.]+ \w? ?seeds/s +agrees with the reference\n$",
        )

    def test_each_line_comes_before_the_next_is_known(self):
        process = self.start(*BENCHMARK, *CPU, "--format", "jsonl")
        first = process.stdout.read1()
        self.assertIn(b"seed 0", first)
        self.assertNotIn(b"the sieve", first)

    def test_a_bad_choice_is_refused(self):
        self.assert_refused("not a regular expression", *BENCHMARK, "--benchmark-only", "(")
        self.assert_refused("no name matches", *BENCHMARK, "--benchmark-only", "poker")
        self.assert_refused("only to --benchmark", "ens-gpu-search", "--benchmark-only", "Hi")


class SimulatedBenchmark(ToolTest):
    def setUp(self):
        super().setUp()
        self.needs_simulator()

    def test_every_line_agrees(self):
        devices = assert_every_line_agrees(
            self, "--backend", "cuda", env={"CUDASIM_MEMORY_MIB": 400}
        )
        self.assertEqual(devices, {"GPU"})

    def test_a_kernel_that_finds_nothing_differs(self):
        words = (*BENCHMARK, "--backend", "cuda", "--benchmark-only", "^NumPy's dice$")
        output = self.output(*words, code=1, env={"CUDASIM_SKIP_KERNEL": "sweep_seeds"})
        self.assertIn(b"DIFFERS", output)
