"""What people type or save means what they meant, or is refused with the cause."""

import itertools
import json
import random

from harness import CPU, ToolTest, field

FEW = ("--seeds", "0..9")


class Typing(ToolTest):
    def advice(self, *words):
        return self.run_tool("ens-gpu-search", *CPU, *words, code=1).stderr

    def test_numbers_that_mean_something_else(self):
        for seeds, cause in (
            ("0..1,000,000", "thousands"),
            ("1,000..2,000", "thousands"),
            ("0..1.000", "may mean 1 or 1000"),
            ("2026-12-01", "date"),
            ("0..2026-1-5", "date"),
            ("100-200", "100..200"),
            ("5,1e6-2e6", "1e6..2e6"),
        ):
            self.assert_refused(cause, "ens-gpu-search", "--target", "Hi", "--seeds", seeds)
        self.assert_refused("thousands", "ens-gpu-search", "--values", "2,357,136,044")
        self.assert_refused("thousands", "ens-run", "-i", "100,013", "-e", "#.!")
        self.assert_refused("date", "ens-field", "--seed", "2026-12-01")
        for seeds, count in (("0..1000-1", 1000), ("1,234,567", 3), ("007,010", 2), ("1, 000", 2)):
            self.assertEqual(self.search("--hex", "??", "--seeds", seeds, "--count"), f"{count}\n")

    def test_values_arrive_as_typed(self):
        for code in ("--", "[[]]", "[+,-]", "-+"):
            hit = self.search(
                "--lang", "braintwist", "--target", code, "--limit", 1, "--format", "jsonl"
            )
            self.assertEqual(bytes.fromhex(json.loads(hit)["bytes"]).decode(), code)
        self.assert_refused("cannot write ''", "ens-gpu-search", "--target", "Hi", "--output=")
        self.assertEqual(list(self.folder.iterdir()), [])
        self.write("map", "ab")
        program = self.write("program", self.output("ens-synth", "--file", "map", "print", *CPU))
        self.assertEqual(self.output("ens-run", program), b"ab")
        self.assert_refused("unknown option", "ens-gpu-search", "--targ", "Hi")

    def test_a_seed_that_a_language_would_wrap_is_named(self):
        search = ("ens-gpu-search", "--target", "Hi", "--seeds")
        for cause, *words in (
            ("modulo 2^32, so for them give 3487918203\n", *search, 1700000000123),
            ("give 3487918080..3488918080\n", *search, "1.7e12..1.7e12+1e6"),
            ("give 4294967291..4294967295,0..5\n", *search, "-5..5"),
            ("give 0..4294967295\n", *search, "1e12..2e12"),
            ("sign, so give 3..5\n", *search, "-5..-3", "--seeding", "python"),
            ("give 4294967295\n", "ens-field", "--seed", -1),
            ("give 1\n", "ens-verify", "--target", "Hi", 2**32 + 1),
        ):
            self.assert_refused(cause, *words)

    def test_messages_show_text_as_text(self):
        table = self.write("t.csv", "state,input,output,next\nДа,0,x,Нет\n")
        self.assert_refused("'Нет' is unknown", "ens-synth", "fsm", table)
        self.assert_refused("'é' is not a hex digit", "ens-gpu-search", "--hex", "4é")
        self.assert_refused("no character 'é'", "ens-gpu-search", "--lang=seed", "--target=é")
        self.assert_refused(r"'1\xe2\x80\x8b\x1b'", "ens-field", "--seed", "1\u200b\x1b")
        self.assert_refused(f"'{'Д' * 60}...'", "ens-field", "--seed", "Д" * 61)

    def test_hex_may_be_marked(self):
        for digits in ("0x4869", "0X48 0x69"):
            self.assertEqual(self.search("--hex", digits), self.search("--target", "Hi"))

    def test_advice_counts_the_seeds_and_names_the_likely_cause(self):
        self.assertIn("no hits in 10 seeds,", self.advice("--target", "Hi", *FEW))
        self.assertIn(
            "in 5 seeds at 3 offsets",
            self.advice("--target", "Hi", *FEW, "--window", 3, "--shard", "2/2"),
        )
        self.assertIn("no escapes", self.advice("--target", r"A\n", *FEW))
        later = self.output(
            "ens-field", "--seed", 7, "--offset", 806, "--count", 2, "--format", "words"
        )
        values = ("--values", ",".join(later.decode().split()), *FEW)
        self.assertIn("--window 1000", self.advice(*values))
        self.assertIn("806", self.search(*values, "--window", 1000))

    def seed_of(self, *query):
        return int(
            json.loads(self.search(*query, "--seeds", "0..1e6", "--format", "jsonl"))["seed"]
        )

    def test_bytes_are_little_endian_values(self):
        for call, data, seeding in (
            ("np.random.bytes(12)", bytes.fromhex("1630ead9bcbefc6a1e0e4d5c"), "std"),
            ("random.randbytes(12)", random.Random(731905).randbytes(12), "python"),
        ):
            words = ("ens-gpu-search", "--call", call, "--hex", data.hex())
            self.assert_refused("each four are one little-endian value", *words)
            values = " ".join("0x" + data[i : i + 4][::-1].hex() for i in (0, 4, 8))
            self.assertEqual(self.seed_of("--values", values, "--seeding", seeding), 731905)

    def test_a_quotient_is_given_as_ranges(self):
        words = ("ens-gpu-search", "--call", "mt19937()%300/20+50", "--values", "50")
        self.assert_refused("give 'mt19937()%300', and in place of each result the range", *words)
        quotients = [value % 300 // 20 for value in itertools.islice(field(808), 10)]
        ranges = " ".join(f"{20 * q}..{20 * q + 19}" for q in quotients)
        self.assertEqual(self.seed_of("--call", "mt19937()%300", "--values", ranges), 808)

    def test_groups_that_were_sorted(self):
        generator = random.Random(604211)
        drawn = [[generator.randint(1, 40) for _ in range(5)] for _ in range(3)]
        call = ("--call", "random.randint(1,40)", "--values")
        rows = "[[4,9,31,34,35],[9,14,24,26,40],[2,13,14,23,26]]"
        self.assertEqual(list(map(sorted, drawn)), json.loads(rows))
        self.assertIn("each group of 5 values looks sorted", self.advice(*call, rows, *FEW))
        for unsorted in (drawn, "3 9 1 20 5 6"):
            self.assertNotIn("sorted", self.advice(*call, unsorted, *FEW))
        self.assertEqual(self.seed_of(*call, drawn), 604211)


class Checking(ToolTest):
    def verify(self, text, code):
        return self.run_tool("ens-verify", "-", stdin=text.encode(), code=code)

    def test_wrong_hits_fail_though_the_reader_leaves(self):
        self.write("bad", "seed,offset,bytes\n" + "".join(f"{n},0,4869\n" for n in range(5000)))
        process = self.start("ens-verify", "bad")
        process.stdout.readline()
        process.stdout.close()
        self.assertEqual(process.wait(60), 1)

    def test_text_and_target_columns_are_read(self):
        table = self.search("--target", "Hi", "--limit", 1)
        self.verify(table, 0)
        self.verify(table.replace("Hi", "Ho"), 1)
        self.verify(table.replace("Hi", "hi"), 1)
        self.write("list", "a \n b\n")
        listed = ("--targets-file", "list", "--limit", 2)
        for more in ((), ("--ignore-case",), ("--format", "csv"), ("--format", "jsonl")):
            hits = self.search(*listed, *more)
            self.verify(hits, 0)
            self.verify(hits.replace("a )", "a)").replace('a "', 'a"').replace("a \n", "a\n"), 1)

    def test_a_row_above_the_header_is_no_title(self):
        hits = "seed,offset,bytes\n100713,0,4869\n"
        self.assertIn("line 1 looks like a row", self.verify("1,0,4869\n" + hits, 2).stderr)
        self.verify("Hits, by seed, 2026\n2026 hits,,\n" + hits, 0)
        table = "state,input,output,next\na,1,y,a\n"
        self.assert_refused(
            "line 2 looks like a row",
            "ens-synth",
            "fsm",
            self.write("t", "Title\na,0,x,a\n" + table),
        )

    def test_line_ends_in_quoted_cells(self):
        for end, quoted, printed in (
            ("\n", "\r", "\r"),
            ("\n", "\r\n", "\r\n"),
            ("\r\n", "\r", "\r"),
            ("\r\n", "\n", "\n"),
            ("\r\n", "\r\n", "\n"),
        ):
            table = self.write("t.csv", f'state,input,output,next{end}a,0,"x{quoted}y",a{end}')
            program = self.write("p", self.output("ens-synth", "fsm", table, "--effort", 1, *CPU))
            self.assertEqual(self.output("ens-run", program, stdin=b"0"), f"x{printed}y".encode())

    def test_few_places_get_no_verdict(self):
        words = ("ens-stats", "bias", "--length", 4096, "--seeds", "0..71", *CPU)
        self.assertIn(b"too few places", self.output(*words))
        self.assertIn("too few places", self.run_tool(*words, "--format", "csv").stderr)
