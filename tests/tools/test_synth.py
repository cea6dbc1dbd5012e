"""ens-synth, and the programs that it wrote in examples/."""

import codecs
import itertools
import random
import re

from harness import CPU, ROOT, ToolTest

EXAMPLES = ROOT / "examples"
BIT_STRINGS = [
    "".join(bits) for length in range(6) for bits in itertools.product("01", repeat=length)
]


class Examples(ToolTest):
    def run_example(self, name, text=""):
        return self.output("ens-run", EXAMPLES / name, stdin=text.encode()).decode()

    def check_on_bits(self, name, rule):
        for bits in BIT_STRINGS:
            self.assertEqual(self.run_example(name, bits), rule(bits), bits)

    def test_greetings(self):
        self.assertEqual(self.run_example("hello.ens"), "Hello, World!\n")
        self.assertEqual(self.run_example("hello.bt"), "Hello World!\n")

    def test_maps(self):
        self.check_on_bits("binary-cat.ens", lambda bits: bits)
        self.check_on_bits("inverter.ens", lambda bits: bits.translate(str.maketrans("01", "10")))

    def test_parity(self):
        self.check_on_bits(
            "parity.ens",
            lambda bits: "".join(str(bits[: i + 1].count("1") % 2) for i in range(len(bits))),
        )

    def test_run_doubler(self):
        self.assertEqual(self.run_example("run-doubler.ens", "10011"), "11000111")
        self.check_on_bits("run-doubler.ens", lambda bits: re.sub(r"((.)\2*)", r"\2\1", bits))

    def test_modulo_7(self):
        numbers = [*range(15), *(random.Random(i).getrandbits(60) for i in range(8))]
        printed = self.run_example("modulo-7.ens", "".join(f"{number}\n" for number in numbers))
        self.assertEqual(printed, "".join(f"{number % 7}\n" for number in numbers))

    def test_rot13(self):
        text = bytes(range(256))
        printed = self.output("ens-run", EXAMPLES / "rot13.ens", stdin=text)
        self.assertEqual(printed, codecs.encode(text.decode("latin-1"), "rot13").encode("latin-1"))

    def test_99_bottles_ignores_its_input(self):
        song = (EXAMPLES / "99-bottles.txt").read_text()
        self.assertEqual(self.run_example("99-bottles.ens", "unread"), song)

    def test_braintwist_filters(self):
        self.assertEqual(self.run_example("cat.bt", "Test 123"), "Test 123")
        self.assertEqual(self.run_example("reverse.bt", "stressed"), "desserts")


class ExamplesAreCurrent(ToolTest):
    def check(self, name, most_bytes, *words):
        self.needs_speed()
        program = self.output("ens-synth", *words, *CPU)
        self.assertEqual(program, (EXAMPLES / name).read_bytes(), "run examples/write.sh")
        self.assertLessEqual(len(program) - 1, most_bytes)

    def test_hello(self):
        self.check("hello.ens", 41, "print", "Hello, World!\n")
        self.check("hello.seed", 4078, "seed", EXAMPLES / "hello.b98")
        self.check("hello.bt", 152, "braintwist", EXAMPLES / "hello.bf")

    def test_99_bottles(self):
        self.check("99-bottles.ens", 3999, "print", "--file", EXAMPLES / "99-bottles.txt")

    def test_machines(self):
        for name, most in (
            ("binary-cat", 7),
            ("inverter", 8),
            ("parity", 33),
            ("run-doubler", 110),
            ("modulo-7", 1000),
            ("truth-machine", 17),
            ("powers-of-2", 100),
            ("collatz", 200),
            ("busy-beaver", 250),
            ("cyclic-tag", 600),
            ("rot13", 3300),
        ):
            self.check(f"{name}.ens", most, "fsm", EXAMPLES / f"{name}.csv")


class Synth(ToolTest):
    def behaviour(self, *words, stdin=b""):
        program = self.output("ens-synth", *words, "--effort", 1, *CPU)
        self.assertRegex(program, rb"\A[0-9#.?<>!-]+\n\Z")
        return self.output("ens-run", self.write("program.ens", program), stdin=stdin)

    def test_a_file_is_printed_as_it_is(self):
        data = "﻿a\r\n".encode("utf-16-le") + bytes(range(256))
        self.assertEqual(self.behaviour("print", "--file", self.write("data", data)), data)

    def test_a_map_with_escapes_and_ignored_bytes(self):
        rules = ("map", r"a=\x00\n", "b=", "===", r"\\=long text", "--ignore", r"\n\r")
        self.assertEqual(self.behaviour(*rules, stdin=b"ab\r\n=\\a"), b"\0\n=long text\0\n")

    def test_a_map_with_ranges(self):
        rules = ("map", "a-m=n-z", "n-z=a-m", r"other=\i", "--ignore", "!")
        self.assertEqual(self.behaviour(*rules, stdin=b"Hello, world!\xff"), b"Hryyb, jbeyq\xff")

    def test_two_states_over_all_bytes(self):
        rows = r"out,a-z,A-Z,in out,A-Z,\i,in out,other,\i,out in,a-z,\i,in in,A-Z,a-z,in"
        lines = ["state,input,output,next", *rows.split(), r"in,other,\i,out"]
        text = bytes(random.Random(1).choices(range(256), k=200)) + b" hELLO wORLD"
        table = self.write("title.csv", "\n".join(lines))
        self.assertEqual(self.behaviour("fsm", table, stdin=text), text.title())

    def test_offset(self):
        self.assertEqual(self.output("ens-synth", "offset", "48=0x30", "49=0x31", *CPU), b"86622\n")
        self.assertEqual(
            self.output("ens-synth", "offset", "48+22=48", "49+22=49", *CPU), b"86600\n"
        )

    def test_bad_input(self):
        table = self.write("m.csv", "state,input,output,next\na,0,0,a\n\na,0,1,a\n")
        self.assert_refused("line 4", "ens-synth", "fsm", table)
        self.assert_refused("2 bytes", "ens-synth", "map", "ab=c")
        self.assert_refused("one text", "ens-synth", "print")
        self.assert_refused("--effort", "ens-synth", "print", "x", "--effort", 10)
        self.assert_refused(
            "limit", "ens-synth", "print", "--file", self.write("big", bytes(2_000_001))
        )
        self.assert_refused(
            "line 2, column 1", "ens-synth", "braintwist", self.write("a.bf", "+\n]")
        )
        self.assert_refused("--max-skip", "ens-synth", "print", "Hello", "--max-skip", 5, code=3)


class Loops(ToolTest):
    def test_repeats_make_short_programs(self):
        self.needs_speed()
        line = "+---" * 8 + "+\n"
        board = (line + "|   " * 8 + "|\n") * 8 + line
        for text, limit in (("ha" * 500, 135), (board, 260)):
            program = self.output("ens-synth", "print", text, *CPU).decode().strip()
            self.assertLess(len(program), limit)
            self.assertEqual(self.output("ens-run", "-e", program, stdin=b"x").decode(), text)

    def test_a_budget_for_loops_is_suggested(self):
        words = ("ens-synth", "print", "ha" * 500, "--effort", 1, *CPU, "--max-skip")
        done = self.run_tool(*words, "4e5")
        self.assertGreater(len(done.stdout), 2000)
        (budget,) = re.findall(r"try --max-skip (\de\d+)", done.stderr)
        done = self.run_tool(*words, budget)
        self.assertLess(len(done.stdout), 500)
        self.assertNotIn("try", done.stderr)
