"""ens-stats."""

import collections
import csv
import io
import itertools
import json
import os
import re
import signal
import statistics
from xml.etree import ElementTree

from harness import CPU, ToolTest, field

PAIRS = ("coverage", "--length", 2, "--seeds", "0..65535")


def stats_json(test, *words, **options):
    return json.loads(test.output("ens-stats", *words, "--format", "json", **options))


def chained_seeds(count):
    """Seeds of R, each of whose streams is that of the one before, one value on."""
    seeds = itertools.accumulate(range(count - 1), lambda s, _: (69069 * s + 1) % 2**32, initial=1)
    return ",".join(map(str, seeds))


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
        for words, plots in (
            (PAIRS, 2),
            ((*PAIRS, "--window", 2), 3),
            (("coverage", "--length", 5, "--seeds", 0), 2),
            (("covering", "--length", 1, "--seeds", "0..9999"), 0),
            (("covering", "--length", 1, "--seeds", "0..99"), 1),
            (("coverage", "--length", 8, "--seeds", 0), 3),
            (("coverage", "--length", 6, "--seeds", "0..99", "--window", 9), 4),
            (("bias", "--length", 200, "--seeds", "0..999"), 2),
            (("neighbours", "--length", 1, "--seeds", "0..1"), 2),
        ):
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
            ("Is a directory", "coverage", "--length", 1, "--report", "."),
            ("No such file", "coverage", "--length", 1, "--output", "absent/counts"),
            ("different names", "bias", "--length", 1, "--output", "a", "--report", "./a"),
            ("--missing need", "coverage", "--length", 3, "--missing", "1e6", "--memory", "16M"),
            ("4096", "neighbours", "--length", 4097),
            ("--window", "neighbours", "--length", 1, "--window", 2),
            ("--distance", "neighbours", "--length", 1, "--distance", 0),
            ("9 apart", "neighbours", "--length", 1, "--seeds", "1..9", "--distance", 9),
            ("too little", "neighbours", "--length", 4096, "--memory", "1M"),
        ):
            self.assert_refused(cause, "ens-stats", *words, *CPU)


class Verdicts(ToolTest):
    """Only R's seeding has known defects. The figures are from R and NumPy."""

    BIAS = ("bias", "--length", 227, "--seeds", "1..20000", *CPU)
    OVERLAPS = ("coverage", "--length", 8, "--seeds", "1..10000", "--window", 200, *CPU)
    NEIGHBOURS = ("neighbours", "--length", 200, "--seeds", "1..20000")

    def first_finding(self, *words):
        return self.output("ens-stats", *words).decode().splitlines()[3]

    def test_good_seedings_are_consistent(self):
        covering = ("covering", "--length", 2, "--seeds", "0..255", *CPU)
        for seeding, words in itertools.product(
            ("std", "python"), (self.BIAS, self.OVERLAPS, self.NEIGHBOURS, covering)
        ):
            found = stats_json(self, *words, "--seeding", seeding)
            self.assertEqual((found["verdict"], found.get("overlaps", [])), ("consistent", []))

    def test_small_counts_have_too_few_places(self):
        for name in ("coverage", "bias", "neighbours"):
            found = stats_json(self, name, "--length", 2, "--seeds", "0..49", *CPU)
            self.assertEqual((found["verdict"], found["approximate"]), ("too few places", True))

    def test_r_has_overlaps(self):
        words = (*self.OVERLAPS, "--seeding", "r")
        found = stats_json(self, *words)
        self.assertEqual((found["verdict"], found["repeats"]), ("differs", 125))
        members = ("seed", "offset", "other_seed", "other_offset", "length")
        self.assertEqual(
            [tuple(overlap[member] for member in members) for overlap in found["overlaps"]],
            [(8407, 0, 9968, 83, 117), (8784, 192, 9872, 0, 8)],
        )
        self.assertRegex(self.first_finding(*words), "8407.*9968.*117 places")
        self.assertRegex(self.output("ens-stats", *words).decode(), r"2 or more +125 +1.1e-07")

    def test_r_has_biased_positions_which_the_report_shows_first(self):
        words = (*self.BIAS, "--seeding", "r")
        found = stats_json(self, *words)
        self.assertEqual(found["verdict"], "differs")
        self.assertAlmostEqual(found["positions"][45]["chi_square"], 546.18, 2)
        self.assertRegex(self.first_finding(*words, "--report", "page"), r"^At positions 45\b")
        page = (self.folder / "page").read_text()
        self.assertLess(page.index("<td>225</td>"), page.index("<svg"))
        heat_map = ElementTree.fromstring(re.findall("<svg.*</svg>", page)[1])
        self.assertLessEqual({"45", "199", "225"}, set(heat_map.itertext()))

    def test_the_heat_map_leaves_out_positions_that_share_their_values(self):
        words = ("bias", "--length", 12, "--seeds", "1..4000", "--window", 5, "--report", "page")
        self.output("ens-stats", *words, *CPU)
        self.assertIn("3 of the 12 positions are shown", (self.folder / "page").read_text())

    def test_r_has_dependent_neighbours(self):
        words = (*self.NEIGHBOURS, "--seeding", "r")
        found, standard = stats_json(self, *words), stats_json(self, *self.NEIGHBOURS)
        self.assertEqual((found["verdict"], found["pairs"]), ("differs", 19_999))
        for position, correlation, high_bit, low_bit in (
            (found["positions"][0], -0.056649, 10_839, 9_891),
            (found["positions"][118], 0.193834, 7_232, 9_933),
            (standard["positions"][0], -0.006325, 10_054, 9_975),
        ):
            self.assertAlmostEqual(position["correlation"], correlation, 6)
            self.assertEqual(position["differing"][::31], [low_bit, high_bit])
        self.assertRegex(self.first_finding(*words), "^At positions .* not independent")

    def test_a_window_far_too_long_differs(self):
        words = ("covering", "--length", 1, "--seeding", "r", "--seeds", chained_seeds(300), *CPU)
        found = stats_json(self, *words)
        self.assertGreater(found["window"], 50 * found["expected_window"])
        self.assertEqual(found["verdict"], "differs")
        heading, _, finding = self.output("ens-stats", *words).decode().splitlines()[1:4]
        self.assertIn("(300 seeds)", heading)
        self.assertLess(len(heading), 120)
        self.assertIn("too long", finding)


class Summaries(ToolTest):
    def text(self, *words):
        return self.output("ens-stats", *words, *CPU).decode()

    def test_a_window_of_1_has_no_last_strings_but_in_json(self):
        words = ("covering", "--length", 1, "--seeds", "0..9999")
        self.assertIn("A window of 1 prints", self.text(*words))
        self.assertNotRegex(self.text(*words), "last|Growth")
        self.assertEqual(len(stats_json(self, *words, *CPU)["last"]), 100)

    def test_equal_counts_have_no_rarest_and_commonest_but_in_json(self):
        for length in (3, 8):
            words = ("coverage", "--length", length, "--seeds", "0..99")
            self.assertIn("100 of the", self.text(*words))
            self.assertNotRegex(self.text(*words), "rarest|commonest")
            self.assertEqual(stats_json(self, *words, *CPU)["rarest"]["times"], 1)
        self.assertRegex(self.text(*PAIRS), "(?s)rarest.*commonest")

    def test_each_position_has_one_row(self):
        for name, length in (("neighbours", 3), ("neighbours", 200), ("bias", 50)):
            text = self.text(name, "--length", length, "--seeding", "r", "--seeds", "1..20000")
            self.assertIn("that fail", text)
            positions = re.findall(r"(?m)^ +(\d+) ", text)
            self.assertEqual(sorted(map(int, positions)), list(range(length)))


class Neighbours(ToolTest):
    def test_json_and_csv_are_those_of_a_plain_loop(self):
        seeds = {*range(1, 60), *range(64, 90), 93}
        words = ("neighbours", "--length", 3, "--distance", 7, "--offset", 622)
        words += ("--seeds", "1..59,64..89,93", "--threads", 2)
        values = {seed: list(itertools.islice(field(seed), 622, 625)) for seed in seeds}
        lower = sorted(seed for seed in seeds if seed + 7 in seeds)
        found = stats_json(self, *words)
        text = self.output("ens-stats", *words, "--format", "csv").decode()
        self.assertEqual(found["pairs"], len(lower))
        for at, position, row in zip(
            range(3), found["positions"], csv.DictReader(io.StringIO(text)), strict=True
        ):
            x, y = ([values[seed + distance][at] for seed in lower] for distance in (0, 7))
            differing = [
                sum((a ^ b) >> bit & 1 for a, b in zip(x, y, strict=True)) for bit in range(32)
            ]
            self.assertEqual(position["differing"], differing)
            self.assertAlmostEqual(position["correlation"], statistics.correlation(x, y), 12)
            self.assertEqual(int(row["differing_31"]), differing[31])
            self.assertEqual(float(row["p_corrected"]), position["p_corrected"])

    def test_it_says_that_it_has_no_gpu_kernel(self):
        for words in (("--backend", "cuda"), ("--devices", 0)):
            self.assert_refused("no GPU kernel", "ens-stats", "neighbours", "--length", 1, *words)


class CountingSessions(ToolTest):
    # Each would take minutes.
    LONG_COUNTS = (
        ("coverage", "--length", 2),
        ("coverage", "--length", 8, "--seeds", "0..2^28", "--memory", "64M"),
        ("covering", "--length", 3, "--seeds", "0..2^26", "--offset", "1e9"),
        ("bias", "--length", 8),
        ("neighbours", "--length", 8),
    )

    def test_an_interrupted_count_says_how_far_it_came(self):
        for words in self.LONG_COUNTS:
            process = self.start("ens-stats", *words, *CPU, "--threads", 1)
            self.assertIn(b"counting on", process.stderr.readline())
            process.send_signal(signal.SIGINT)
            results, messages = process.communicate()
            self.assertEqual((process.returncode, results), (130, b""))
            self.assertRegex(messages.decode(), r"stopped at [\d.]+% .* do not resume")

    def test_a_closed_output_is_noticed_before_the_work(self):
        words = ("ens-stats", *self.LONG_COUNTS[0], *CPU, "--threads", 1)
        self.assert_refused("closed", *words, code=3, preexec_fn=lambda: os.close(1))
        reader, writer = os.pipe()
        os.close(reader)
        process = self.start(*words, stdout=writer)
        os.close(writer)
        self.assertEqual((process.communicate()[1], process.returncode), (b"", 0))

    def test_a_reader_that_leaves_stops_the_count(self):
        process = self.start("ens-stats", *self.LONG_COUNTS[0], *CPU, "--threads", 1)
        process.stderr.readline()
        process.stdout.close()
        self.assertEqual(process.wait(timeout=30), 0)

    def test_the_output_can_be_a_file(self):
        path = self.write("counts", "an older and much longer file " * 1000)
        self.assertEqual(self.output("ens-stats", *PAIRS, *CPU, "--output", "counts"), b"")
        self.assertEqual(path.read_bytes(), self.output("ens-stats", *PAIRS, *CPU))


class CountsInLittleMemory(ToolTest):
    def test_every_command_keeps_to_the_cap(self):
        self.needs_speed()
        for words in (
            ("bias", "--length", 4096, "--seeds", "0..2^14", "--format", "json"),
            ("neighbours", "--length", 4096, "--seeds", "0..2^14"),
            ("coverage", "--length", 3, "--seeds", "0..2^22"),
            ("coverage", "--length", 8, "--seeds", "0..2^15", "--window", 200),
            ("covering", "--length", 2, "--seeds", "0..2^12"),
        ):
            limits = ("--threads", 64, "--memory", "16M", "--output", "counts", "-q")
            process = self.start("ens-stats", *words, *CPU, *limits)
            _, status, usage = os.wait4(process.pid, 0)
            self.assertEqual(status, 0)
            self.assertLess(usage.ru_maxrss / 1024, 16 + 40, words)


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
