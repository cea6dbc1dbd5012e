"""Searches for normal variates, against the real Python, NumPy and R."""

import json
import math

from harness import CPU, ToolTest
from libraries import needs, run_lines
from test_libraries import agree_with

SEEDS = 5000


class AgainstLibrary:
    """`call` gives standard variates, and `code` prints the first four of each seed in full."""

    library: str
    call: str
    code: str

    def printed(self):
        needs(self, self.library)
        return [line.split() for line in run_lines(self.library, [self.code])]

    def seeds_of(self, values):
        query = ("--call", self.call, f"--values={values}", "--seeds", f"0..{SEEDS - 1}", "--all")
        rows = self.search(*query, "--format", "csv").splitlines()[1:]
        return [int(row.split(",")[0]) for row in rows]

    def test_the_digits_of_every_seed_verify(self):
        rows = [
            f'{seed},0,"{self.call}", {" ".join(row)}' for seed, row in enumerate(self.printed())
        ]
        hits = self.write("hits", "\n".join(["seed,offset,call,values", *rows]))
        self.assertEqual(self.output("ens-verify", hits), b"5,000 hits verified\n")

    def test_ranges_near_zero_and_in_the_tails_lose_no_seed(self):
        variates = [list(map(float, row)) for row in self.printed()]
        bands = [(-9, -2), (-2, -0.05), (-0.05, 0), (0, 0.05), (0.05, 2), (2, 9)]
        for lead in ("", "? ", "? ? "):
            start = lead.count("?")
            # The pairs of bands cover the plane, so each seed must be found once.
            for first, second in ((a, b) for a in bands for b in bands):
                expected = [
                    seed
                    for seed, row in enumerate(variates)
                    if first[0] <= row[start] <= first[1]
                    and second[0] <= row[start + 1] <= second[1]
                ]
                if expected:
                    values = lead + "{}..{} {}..{}".format(*first, *second)
                    self.assertEqual(self.seeds_of(values), expected, values)

    def test_the_most_extreme_seeds_are_found_at_any_rounding(self):
        printed = self.printed()
        for size in (lambda a, b: abs(a), lambda a, b: abs(b), math.hypot):
            order = sorted(range(SEEDS), key=lambda seed: size(*map(float, printed[seed][:2])))
            for seed in order[:2] + order[-2:]:
                for form in ("{!r}", "{:.8f}", "{:.2f}", "{:.3e}"):
                    values = " ".join(form.format(float(text)) for text in printed[seed][:3])
                    self.assertIn(seed, self.seeds_of(values), values)


class PythonNormals(AgainstLibrary, ToolTest):
    library, call = "random", "random.gauss(0,1)"
    code = (
        f"import random\nfor s in range({SEEDS}): random.seed(s); print(*[{call} for _ in '1234'])"
    )

    def test_parameters_windows_and_mixed_calls(self):
        calls = ["gauss(0,1)", "gauss(100,15)", "gauss(sigma=1e-3,mu=-2.5)", "gauss(1e9,2)"]
        calls += ["random()", "randint(1,6)", "shuffle(range(4))"]
        agree_with(self, "random", [f"random.{call}" for call in calls * 2], 2**64 - 1)


class NumpyNormals(AgainstLibrary, ToolTest):
    library, call = "numpy", "np.random.randn(4)"
    code = f"import numpy as np\nfor s in range({SEEDS}): np.random.seed(s); print(*{call})"

    def test_parameters_windows_and_mixed_calls(self):
        calls = ["randn()", "randn(3)", "randn(2,2)", "standard_normal()", "standard_normal((1,3))"]
        calls += ["normal()", "normal(100,15,5)", "normal(scale=1e-3,size=2)", "normal(-1e9)"]
        calls += ["rand()", "randint(1,7,3)", "permutation(4)"]
        agree_with(self, "numpy", [f"np.random.{call}" for call in calls * 2])


class RNormals(AgainstLibrary, ToolTest):
    library, call = "r", "rnorm(4)"
    code = f"for (s in 1:{SEEDS}) {{ set.seed(s - 1); cat(sprintf('%.17g', {call}), '\\n') }}"

    def test_parameters_windows_and_mixed_calls(self):
        calls = ["rnorm(1)", "rnorm(5)", "rnorm(2,100,15)", "rnorm(sd=1e-6,n=3)", "rnorm(2,m=-3)"]
        agree_with(self, "r", [*calls, "runif(2)", "sample(6,1)"] * 2)


class NormalSearches(ToolTest):
    def test_known_answers(self):
        for call, seed, values in (
            ("np.random.randn(3)", 1234, "[ 0.47143516 -1.19097569  1.43270697]"),
            (
                "random.gauss()",
                12345,
                "-0.12380079558885389 0.07152496347566478 0.3833691943171596",
            ),
            ("rnorm(3)", 6203, "[1]  1.0219067 -0.9320678 -0.4902718"),
        ):
            query = ("--call", call, f"--values={values}", "--seeds", "0..1e5")
            hit = json.loads(self.search(*query, "--format", "jsonl"))
            self.assertEqual(int(hit["seed"]), seed)
            words = ("--call", call, "--seed", seed, "--count", 3, "--format", "words")
            self.assertEqual(
                list(map(float, self.output("ens-field", *words).split())), hit["values"]
            )

    def test_results_that_start_with_a_kept_variate_get_the_advice_that_finds_them(self):
        query = ("ens-gpu-search", *CPU, "--call", "np.random.randn()", "--window", 20)
        kept, rest = "-1.19097569", "1.43270697 -0.3126519"
        after = self.run_tool(*query, f"--values={kept} {rest}", "--seeds", "0..2000", code=1)
        before = self.run_tool(*query, f"--values={kept} {rest}", "--time-limit", "0.01", code=3)
        for done in (before, after):
            self.assertIn("odd number before these", done.stderr)
        hits = self.output(*query, "--values", rest, "--seeds", "0..2000", "--format", "csv")
        self.assertRegex(hits, rb"\n1234,\d+,1.43270696")

    def test_the_forecast_owns_up_to_a_variate_without_its_partner(self):
        query = ("ens-gpu-search", *CPU, "--call", "np.random.randn()", "--time-limit", "0.01")
        for values, is_lone in (
            ("0.4714351637", True),
            ("? -1.190975 1.432706", True),
            ("0.4714351 -1.190975 1.432706", False),
            ("0.001 -0.002", False),
        ):
            done = self.run_tool(*query, "--values", values, code=3)
            self.assertEqual("without its partner" in done.stderr, is_lone, done.stderr)
        self.assertNotIn("replayed whole", done.stderr)
        rough = (
            "--call",
            "random.gauss(0,1)",
            "--values",
            "0.5 0.0",
            "--all",
            "--time-limit",
            "1e-9",
        )
        self.assertIn(
            "so few significant digits", self.run_tool("ens-gpu-search", *rough, code=3).stderr
        )
