"""ens-gpu-search and ens-verify."""

import csv
import io
import json

from harness import CPU, SIMULATED, ToolTest

FIRST_HIT = '{"seed":100713,"offset":0,"bytes":"4869","parity":"00","program":"#..!"}\n'
FORMATS = ("table", "jsonl", "csv")


class SearchOutput(ToolTest):
    def test_the_default_is_a_table_of_ten(self):
        rows = [line.split() for line in self.search("--target", "Hi").splitlines()]
        self.assertEqual(len(rows), 11)
        self.assertEqual(rows[1], ["100713", "0", "4869", "00", "#..!", "Hi"])

    def test_jsonl_csv_and_a_file(self):
        first = ("--target", "Hi", "--limit", 1)
        self.assertEqual(self.search(*first, "--format", "jsonl"), FIRST_HIT)
        self.write("hits.csv", "older and longer contents" * 9)
        self.assertEqual(self.search(*first, "--format", "csv", "--output", "hits.csv"), "")
        expected = "seed,offset,bytes,parity,program\n100713,0,4869,00,#..!\n"
        self.assertEqual((self.folder / "hits.csv").read_text(), expected)

    def test_each_hits_program_prints_its_bytes(self):
        words = ("--target", "hI", "--ignore-case", "--offset", "2^70", "--window", "1e6")
        hits = [json.loads(line) for line in self.search(*words, "--format", "jsonl").splitlines()]
        self.assertGreater(len({hit["bytes"] for hit in hits}), 1)
        for hit in hits:
            self.assertGreaterEqual(hit["offset"], 2**70)
            self.assertEqual(
                self.output("ens-run", "-i", hit["seed"], "-e", hit["program"]).lower(), b"hi"
            )

    def test_seed_lists_are_sorted_and_merged(self):
        table = self.search("--hex", "??", "--seeds", "9,0x2..4,3,2^32-1", "--all")
        self.assertEqual(
            [r.split()[0] for r in table.splitlines()[1:]], ["2", "3", "4", "9", "4294967295"]
        )

    def test_no_hits_says_what_to_try(self):
        words = ("ens-gpu-search", *CPU, "--target", "Hi!", "--seeds", "0..99")
        done = self.run_tool(*words, code=1)
        self.assertEqual(done.stdout, b"")
        window = done.stderr.split("--window ")[1].split(",")[0]
        self.assertIn(b"Hi!", self.output(*words, "--window", window))
        self.assertEqual(self.output(*words, "--count", code=1), b"0\n")

    def test_a_long_search_says_so_first(self):
        done = self.run_tool(
            "ens-gpu-search",
            *CPU,
            "--target",
            "Hi",
            "--count",
            "--window",
            "1e9",
            "--threads",
            1,
            "--time-limit",
            "1ms",
            code=3,
        )
        self.assertIn("expect about 6.6e+13 hits", done.stderr)
        self.assertIn("days", done.stderr)
        self.assertEqual(done.stdout, b"")

    def test_progress_and_quiet(self):
        words = ("ens-gpu-search", *CPU, "--target", "Hi", "--seeds", "0..2^20-1", "--all")
        self.assertRegex(self.run_tool(*words, "--progress").stderr, r"100.0% .* seeds/s  15 hits")
        self.assertNotIn("%", self.run_tool(*words).stderr)
        self.assertEqual(self.run_tool(*words, "--quiet").stderr, "")

    def test_many_targets(self):
        self.write("list.txt", "Hi\r\n\r\n=1\r\nHi\r\na,\r\nno such text\r\n".encode("utf-16"))
        seeds = ("--seeds", "0..2^20-1")
        lines = self.search("--targets-file", "list.txt", *seeds, "--count").splitlines()
        alone = [
            [t, self.search("--target", t, *seeds, "--count", code=(0, 1)).strip()]
            for t in ("Hi", "=1", "a,", "no such text")
        ]
        self.assertEqual([line.rsplit(maxsplit=1) for line in lines], alone)
        saved = self.search("--targets-file", "list.txt", *seeds, "--limit", 2, "--format", "csv")
        targets = sorted(row["target"] for row in csv.DictReader(io.StringIO(saved)))
        self.assertEqual(targets, ["'=1", "'=1", "Hi", "Hi", "a,", "a,"])
        self.assertEqual(self.output("ens-verify", "-", stdin=saved.encode()), b"6 hits verified\n")

    def test_bad_input_leaves_the_output_alone(self):
        kept = self.write("kept", "hits")
        self.write("long.txt", "ok\n" + "x" * 4097)
        for cause, *words in (
            ("empty", "--target", ""),
            ("odd number", "--hex", "486"),
            ("reversed", "--target", "Hi", "--seeds", "9..1"),
            ("2^32-1", "--target", "Hi", "--seeds", "0..2^32"),
            ("No such file", "--targets-file", "absent"),
            ("line 2", "--targets-file", "long.txt"),
            ("overwrite the targets", "--targets-file", "./kept"),
            ("nothing to find",),
            ("do not go together", "--target", "a", "--hex", "61"),
            ("do not go together", "--target", "a", "--all", "--count"),
            ("--window", "--target", "a", "--window", 0),
            ("--threads", "--target", "a", "--threads", 0),
            ("given twice", "--target", "a", "--target", "b"),
            ("unknown option", "--tagret", "a"),
            ("unexpected argument", "--target", "Hello", "World"),
            ("offset 0", "--lang", "braintwist", "--target", "+", "--window", 2),
        ):
            self.assert_refused(cause, "ens-gpu-search", *words, "--output", kept)
        self.assertEqual(kept.read_text(), "hits")
        self.assert_refused(
            "cannot write", "ens-gpu-search", "--target", "a", "--output", "no/such/folder"
        )

    def test_a_full_disk_is_a_failure(self):
        self.assert_refused(
            "No space left",
            "ens-gpu-search",
            *CPU,
            "--target",
            "Hi",
            "--output",
            "/dev/full",
            code=3,
        )

    def test_a_closed_pipe_ends_even_a_search_with_no_hits(self):
        process = self.start(
            "ens-gpu-search", *CPU, "-q", "--target", "no such text", "--window", "1e12"
        )
        process.stdout.close()
        self.assertEqual(process.wait(60), 0)
        self.assertEqual(process.stderr.read(), b"")


class WithoutGpu(ToolTest):
    def test_cuda_says_why_and_auto_goes_on(self):
        hidden = {"CUDA_VISIBLE_DEVICES": "-1", "CUDASIM_DEVICES": 0}
        cause = "no CUDA device" if SIMULATED else "driver"
        cause = cause if self.is_built_with("cuda") else "no CUDA back end"
        words = ("ens-gpu-search", "--target", "Hi", "--limit", 1, "--format", "jsonl")
        self.assert_refused(cause, *words, "--backend", "cuda", code=3, env=hidden)
        done = self.run_tool(*words, env=hidden)
        self.assertEqual(done.stdout.decode(), FIRST_HIT)
        self.assertIn("searching on CPU", done.stderr)
        self.assertIn(b"CPU (", self.output("ens-gpu-search", "--list-devices", env=hidden))


class Streaming(ToolTest):
    def test_dense_hits_wait_for_a_slow_reader_in_bounded_memory(self):
        self.needs_speed()
        process = self.start("ens-gpu-search", *CPU, "--parity", 1, "--all", "--threads", 32)
        for _ in range(60):
            self.assertEqual(len(process.stdout.read(1_000_000)), 1_000_000)
        self.assertLess(self.peak_megabytes(process), 200)


class Verify(ToolTest):
    def test_every_format_reads_back(self):
        for form in FORMATS:
            for query in (
                ("--target", "Hi"),
                ("--hex", "20 0a", "--offset", "2^1100", "--window", "1e6"),
                ("--lang", "braintwist", "--target", "+-", "--seeds", "2^64-9999..2^64-1"),
            ):
                saved = self.search(*query, "--format", form)
                for text in (saved.encode(), saved.replace("\n", "\r\n\r\n").encode("utf-16")):
                    self.assertEqual(
                        self.output("ens-verify", "-", stdin=text), b"10 hits verified\n"
                    )
                self.assertEqual(
                    self.output("ens-verify", "-", stdin=saved.encode() * 2), b"20 hits verified\n"
                )

    def test_each_wrong_hit_is_named(self):
        changes = (
            ("100713", "100714"),
            ('"00"', '"01"'),
            ("#..!", "#1..!"),
            ("}", ',"target":"Ho"}'),
        )
        self.write(
            "hits.jsonl", FIRST_HIT + "".join(FIRST_HIT.replace(*change) for change in changes)
        )
        lines = self.output("ens-verify", "hits.jsonl", code=1).decode().splitlines()
        for number, word in enumerate(("bytes", "parity", "program", "target")):
            self.assertRegex(lines[number], f"line {number + 2}: seed .* wrong: .*{word}")
        self.assertEqual(lines[4], "4 of 5 hits wrong")

    def test_bare_seeds(self):
        self.assertEqual(
            self.output("ens-verify", "--target", "Hi", "--offset", 226, 37945), b"1 hit verified\n"
        )
        named = self.output("ens-verify", "--target", "Hi", "--parity", 10, 100713, 106650, code=1)
        self.assertIn(b"seed 100713 ", named)
        self.assertNotIn(b"106650", named)

    def test_what_is_not_a_hit_is_refused(self):
        for cause, text in (
            ("line 2", FIRST_HIT + FIRST_HIT[:30]),
            ("no seed", '{"offset":0}'),
            ("no header", "just words"),
            ("spreadsheet", "seed,offset,bytes,parity\n1,0,4869,0"),
        ):
            self.assert_refused(cause, "ens-verify", "-", stdin=text.encode())
        self.assert_refused("No such file", "ens-verify", "absent")
        self.assertEqual(self.output("ens-verify", "-", code=1), b"")
