"""ens-run and ens-field."""

import itertools
import select

from harness import ToolTest, field


class EnsemencerConformance(ToolTest):
    def test_every_case_with_each_exact_rewind(self):
        for case in self.conformance_cases("ensemencer.jsonl"):
            program = self.write("program.ens", case["program"])
            buffer = ["-i", ",".join(map(str, case["input"]))] if case["input"] else []
            for rewind in ("restore", "jump"):
                with self.subTest(case["name"], rewind=rewind):
                    words = (program, "--rewind", rewind, *buffer)
                    printed = self.output("ens-run", *words, stdin=case["stdin"].encode())
                    self.assertEqual(printed.hex(), case["output"])


class Run(ToolTest):
    def test_a_prompt_shows_before_a_read_blocks(self):
        process = self.start("ens-run", "-i", 100713, "-e", "#..#86622.!")
        self.assertTrue(select.select([process.stdout], [], [], 60)[0])
        self.assertEqual(process.stdout.read(2), b"Hi")
        self.assertEqual(process.communicate(b"1")[0], b"1")

    def test_an_endless_program_ends_quietly_with_its_reader(self):
        for program in (".", "#.<"):
            process = self.start("ens-run", "-i", "1,2", "-e", program)
            self.assertEqual(len(process.stdout.read(100)), 100)
            process.stdout.close()
            self.assertEqual(process.wait(60), 0)
            self.assertEqual(process.stderr.read(), b"")

    def test_max_steps_keeps_what_was_printed(self):
        done = self.run_tool("ens-run", "-e", ".", "--max-steps", 5, code=3)
        self.assertEqual(done.stdout, b"\x8c" * 3)
        self.assertIn("5 steps", done.stderr)
        self.assertEqual(self.output("ens-run", "-e", ".!", "--max-steps", 2), b"\x8c")

    def test_unicode(self):
        expected = chr(next(field(0x20AC)) >> 24).encode()
        self.assertEqual(
            self.output("ens-run", "--unicode", "-e", "#.", stdin="€".encode()), expected
        )
        self.assertEqual(self.output("ens-run", "--unicode", "-e", ".!"), b"\xc2\x8c")
        self.assert_refused("not UTF-8", "ens-run", "--unicode", "-e", "#.", stdin=b"\xff")

    def test_debug_traces_on_standard_error(self):
        done = self.run_tool("ens-run", "-d", "-e", "2.!")
        self.assertEqual(done.stdout, b"\xb7")
        self.assertIn("read 3071714933 (byte b7, odd)", done.stderr.splitlines()[1])

    def trace(self, program, *words, stdin=b""):
        done = self.run_tool("ens-run", "-d", "-e", program, *words, stdin=stdin)
        return [" ".join(line.split()) for line in done.stderr.splitlines()]

    def test_debug_shows_the_buffer_when_it_changes(self):
        head, tail = (value >> 24 for value in itertools.islice(field(7), 2))
        lines = self.trace("#<>.!", "-i", "7,300")
        self.assertEqual(
            [line.partition("buffer ")[2] for line in lines],
            ["7,300", "300", f"{head},300", f"{head},300,{tail}", "", ""],
        )
        self.assertTrue(self.trace("#!", "-i", 7)[1].endswith("buffer empty"))
        (start, _) = self.trace("!", "-i", ",".join(map(str, range(1000))))
        self.assertRegex(start, r"^start buffer 0,1,[\d,]*,11,\.\.\.,988,[\d,]*,999 \(1,000 values")

    def test_debug_shows_what_was_skipped(self):
        # Seed 0's value 0 is even, and its values 1, 2 and 4 to 10 are odd.
        lines = self.trace("??.?12?5?\n!")
        self.assertEqual(
            [(line.split()[1], line.partition("skips ")[2]) for line in lines],
            [
                ("?", ""),
                ("?", "'.'"),
                ("?", "'1'"),
                ("2", ""),
                ("?", "'5'"),
                ("?", r"'\n'"),
                ("!", ""),
            ],
        )
        self.assertTrue(self.trace("#?", "-i", 7)[2].endswith("skips nothing"))

    def test_debug_says_why_the_program_halted(self):
        self.assertTrue(self.trace("!")[-1].endswith("halts: the instruction is !"))
        first, _, last = self.trace("#", stdin=b"a")
        self.assertEqual(first, "0 # seed 97 offset 0 from standard input")
        self.assertTrue(last.endswith("halts: no input is left"))
        self.assertNotIn("standard input", self.trace("x!", "--extensions")[0])

    def test_a_program_in_any_encoding(self):
        for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"):
            program = self.write("cat.ens", "#café\r\n86622.\r\n".encode(encoding))
            self.assertEqual(self.output("ens-run", program, stdin=b"0110"), b"0110", encoding)

    def test_bad_usage(self):
        self.assert_refused("No such file", "ens-run", "absent.ens")
        self.assert_refused("Is a directory", "ens-run", ".")
        self.assert_refused("one program", "ens-run")
        self.assert_refused("2^64-1", "ens-run", "-e", "#", "-i", "2^64")
        self.assert_refused("restore, jump, off", "ens-run", "-e", "!", "--rewind", "fast")
        self.assert_refused("does not apply", "ens-run", "-e", "!", "--eof", 1)


class Field(ToolTest):
    def test_formats(self):
        values = list(itertools.islice(field(7), 600, 1300))
        stretch = ("ens-field", "--seed", 7, "--offset", 600, "--count", 700)
        self.assertEqual(list(map(int, self.output(*stretch, "--format", "words").split())), values)
        self.assertEqual(self.output(*stretch, "--format", "raw"), bytes(v >> 24 for v in values))
        rows = [line.split() for line in self.output(*stretch).splitlines()[1:]]
        self.assertEqual(
            [(int(r[0]), int(r[1]), int(r[2], 16), int(r[4])) for r in rows],
            [(600 + i, v, v >> 24, v & 1) for i, v in enumerate(values)],
        )

    def test_far_offsets_and_the_wide_generator(self):
        words = ("ens-field", "--format", "words", "--count", 1)
        self.assertEqual(self.output(*words, "--offset", "2^19937-2"), b"1199274797\n")
        wide = ("--generator", "mt19937-64", "--seed", 5489, "--offset", "2^19937+9998")
        self.assertEqual(self.output(*words, *wide), b"9981545732273789042\n")
        self.assert_refused("2^32-1", "ens-field", "--seed", "2^32")
