"""Long strings, whole values and covering windows, against answers from elsewhere."""

import csv
import io
import json

from harness import CPU, ToolTest, field


def stats(test, *words):
    return json.loads(test.output("ens-stats", *words, *CPU, "--format", "json"))


class LongStrings(ToolTest):
    def test_known_answers(self):
        six = stats(self, "coverage", "--length", 6, "--seeds", "0..16777215")
        self.assertEqual(six["covered"], 16_777_216)
        self.assertEqual(six["shorter"][0]["covered"], 16_777_075)
        words = ("--length", 5, "--seeds", "0..255", "--window", 100_000, "--memory", "64M")
        self.assertEqual(stats(self, "coverage", *words)["covered"], 25_599_696)

    def test_counts_have_all_their_digits(self):
        words = ("coverage", "--length", 8, "--seeds", "0..999", "--missing", 2, "--printable")
        counts = stats(self, *words)
        self.assertEqual(counts["total"], 2**64)
        self.assertEqual(counts["multiplicity"], {"0": 2**64 - 1000, "1": 1000})
        self.assertEqual(counts["degrees_of_freedom"], 2**64 - 1)
        self.assertEqual(counts["missing"], ["20" * 8, "20" * 7 + "21"])
        self.assertLessEqual(set(stats(self, *words[:2], 1, *words[3:5])), set(counts))
        self.assertIn(b"18,446,744,073,709,551,616", self.output("ens-stats", *words, *CPU))
        self.assertIn(
            b"total,,18446744073709551616,", self.output("ens-stats", *words, "--format", "csv")
        )

    def test_whole_values(self):
        words = ("coverage", "--of", "value", "--seeds", "0..1048575", "--missing", 3)
        one = stats(self, *words, "--length", 1, "--memory", "1G")
        self.assertEqual((one["covered"], one["missing"]), (1_048_444, [0, 1, 2]))
        two = stats(self, *words, "--length", 2)
        self.assertEqual(two["covered"], 1_048_576)
        for place in two["commonest"]["places"]:
            values = field(place["seed"])
            self.assertEqual([next(values), next(values)], place["value"])

    def test_what_cannot_fit_is_refused_at_once(self):
        for cause, words in {
            "at least": ("coverage", "--length", 8, "--memory", "1M"),
            "limit of 8": ("coverage", "--length", 9),
            "limit of 2": ("coverage", "--length", 3, "--of", "value"),
            "limit of 4": ("covering", "--length", 5),
            "512 MiB": ("covering", "--length", 4, "--memory", "100M"),
            "--window": ("covering", "--length", 1, "--window", 5),
        }.items():
            self.assert_refused(cause, "ens-stats", *words)
        words = ("coverage", "--length", 8, "--window", "1e6", *CPU)
        self.assertIn("spare memory", self.run_tool("ens-stats", *words, code=3).stderr)


class CoveringWindow(ToolTest):
    def test_known_answers(self):
        for length, seeds, window, string, seed in (
            (1, "0", 1567, "d1", 0),
            (2, "0", 846_057, "fe35", 0),
            (2, "0..255", 2886, "6c9d", 154),
        ):
            words = ("--length", length, "--seeds", seeds)
            found = stats(self, "covering", *words)
            self.assertEqual(found["window"], window)
            self.assertIn({"bytes": string, "seed": seed, "offset": window - 1}, found["last"])
            for point in found["growth"][:: len(found["growth"]) // 3]:
                counts = stats(self, "coverage", *words, "--window", point["window"])
                self.assertEqual(counts["covered"], point["covered"])

    def test_ample_seeds_need_no_skip(self):
        found = stats(self, "covering", "--length", 2)
        self.assertEqual((found["window"], found["last_count"]), (1, 65_536))
        self.assertEqual(found["last"][0]["bytes"], "0000")

    def test_the_table_the_csv_and_the_report_agree(self):
        words = ("covering", "--length", 2, "--seeds", "0..255", *CPU)
        self.assertIn(b"A window of 2,886", self.output("ens-stats", *words, "--report", "page"))
        self.assertRegex((self.folder / "page").read_text(), "(?s)2,886.*<svg.*still missing")
        rows = csv.DictReader(
            io.StringIO(self.output("ens-stats", *words, "--format", "csv").decode())
        )
        self.assertEqual(next(rows)["observed"], "2886")
