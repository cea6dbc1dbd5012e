"""ens-stats."""

import collections
import csv
import io
import itertools
import json
import re
from xml.etree import ElementTree

from harness import CPU, ToolTest, field

PAIRS = ("coverage", "--length", 2, "--seeds", "0..65535")


def stats_json(test, *words, **options):
    return json.loads(test.output("ens-stats", *words, "--format", "json", **options))


class Stats(ToolTest):
    def test_coverage_as_json(self):
        found = stats_json(self, *PAIRS, *CPU)
        self.assertEqual((found["covered"], found["total"]), (41225, 65536))
        self.assertAlmostEqual(found["expected"], 41426.65, 2)
        self.assertEqual(sum(found["multiplicity"].values()), 65536)
        self.assertEqual(sum(int(times) * n for times, n in found["multiplicity"].items()), 65536)
        self.assertEqual(stats_json(self, *PAIRS, *CPU, "--memory", "10K", "--threads", 3), found)
        self.assertIn(b"41,225 of the 65,536", self.output("ens-stats", *PAIRS, *CPU))

    def test_bias_as_json_and_csv(self):
        words = ("bias", "--length", 3, "--seeds", "1..40,77", "--offset", 620, "--window", 9, *CPU)
        fields = [list(itertools.islice(field(seed), 620, 640)) for seed in (*range(1, 41), 77)]
        rows = list(
            csv.DictReader(
                io.StringIO(self.output("ens-stats", *words, "--format", "csv").decode())
            )
        )
        for at, position in zip(range(3), stats_json(self, *words)["positions"], strict=True):
            values = [value for each in fields for value in each[at : at + 9]]
            counts = collections.Counter(value >> 24 for value in values)
            mean = len(values) / 256
            self.assertEqual(position["counts"], [counts[byte] for byte in range(256)])
            self.assertEqual(position["odd"], sum(value & 1 for value in values))
            self.assertAlmostEqual(
                position["chi_square"], sum((counts[b] - mean) ** 2 / mean for b in range(256))
            )
            self.assertEqual(float(rows[at]["p_value"]), position["p_value"])
            self.assertEqual(int(rows[at]["count_ff"]), counts[255])

    def test_strings_stay_text(self):
        words = ("coverage", "--length", 2, "--seeds", 0, "--missing", 4000, "--printable", *CPU)
        text = self.output("ens-stats", *words, "--format", "csv", "--report", "<b>.html").decode()
        cells = {row["hex"]: row["string"] for row in csv.DictReader(io.StringIO(text))}
        self.assertEqual((cells["3d31"], cells["2c22"]), ("'=1", ',"'))
        page = (self.folder / "<b>.html").read_text()
        self.assertNotIn("<b", page.replace("<body", ""))
        self.assertIn("--report '&lt;b&gt;.html'", page)

    def test_reports_stand_alone(self):
        for words, plots in ((PAIRS, 3), (("bias", "--length", 200, "--seeds", "0..999"), 2)):
            self.output("ens-stats", *words, *CPU, "--report", "report.html")
            page = (self.folder / "report.html").read_text()
            self.assertEqual(
                len([ElementTree.fromstring(svg) for svg in re.findall("<svg.*</svg>", page)]),
                plots,
            )
            self.assertNotRegex(page, r"src=|href=|url\(|<script|\bnan\b|\binf\b")

    def test_bad_input(self):
        for cause, *words in (
            ("8", "coverage", "--length", 9),
            ("64", "coverage", "--length", 65, "--of", "parity"),
            ("4096", "bias", "--length", 4097),
            ("--length is missing", "bias"),
            ("at least 4 MiB", "coverage", "--length", 4, "--memory", "1M"),
            ("need 32 KiB", "bias", "--length", 8, "--memory", "1K"),
            ("--printable", "coverage", "--length", 1, "--printable"),
            ("No such file", "coverage", "--length", 1, "--report", "absent/report.html"),
            ("ordinary file", "coverage", "--length", 1, "--report", "."),
        ):
            self.assert_refused(cause, "ens-stats", *words, *CPU)


class LargeCoverage(ToolTest):
    def test_known_answers(self):
        self.needs_speed()
        for length, covered in ((3, 10603142), (4, 16744711)):
            words = ("coverage", "--length", length, "--seeds", "0..2^24-1", "--memory", "1G", *CPU)
            self.assertEqual(stats_json(self, *words)["covered"], covered)


class SimulatedGpuStats(ToolTest):
    WORDS = (
        "coverage",
        "--of",
        "parity",
        "--length",
        20,
        "--seeds",
        "7..20000",
        "--window",
        2,
        "--missing",
        9,
    )

    def setUp(self):
        super().setUp()
        self.needs_simulator()
        self.expected = self.output("ens-stats", *self.WORDS, *CPU)

    def test_a_small_gpu_takes_more_passes(self):
        done = self.run_tool(
            "ens-stats", *self.WORDS, "--backend", "cuda", env={"CUDASIM_MEMORY_MIB": 1}
        )
        self.assertEqual(done.stdout, self.expected)
        self.assertRegex(done.stderr, r"takes \d+ passes")

    def test_a_lost_gpu_gives_the_right_answer_or_exit_3(self):
        for launch, (backend, devices) in itertools.product(
            (1, 3, 6), (("cuda", 1), ("cuda", 3), ("auto", 1))
        ):
            env = {"CUDASIM_FAIL_LAUNCH": launch, "CUDASIM_DEVICES": devices}
            is_fatal = (backend, devices) == ("cuda", 1)
            at_once = ("--backend", backend, "--devices", ",".join(map(str, range(devices))))
            printed = self.output(
                "ens-stats", *self.WORDS, *at_once, env=env, code=3 if is_fatal else 0
            )
            self.assertEqual(printed, b"" if is_fatal else self.expected)
