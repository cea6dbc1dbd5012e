"""Stacks, queues, and programs read back as machines."""

import random
import shutil
import subprocess
from itertools import islice

from harness import CPU, ROOT, ToolTest, field

EXAMPLES = ROOT / "examples"


class Machines(ToolTest):
    def example(self, name, stdin, *words, **options):
        return self.output("ens-run", EXAMPLES / f"{name}.ens", *words, stdin=stdin, **options)

    def explain(self, program, *words):
        return self.output("ens-synth", "explain", self.write("p.ens", program), *words).decode()

    def test_the_examples_do_what_they_say(self):
        self.assertEqual(self.example("truth-machine", b"01"), b"0")
        self.assertRegex(self.example("truth-machine", b"1", "--max-steps", 99, code=3), b"^1{9,}$")
        self.assertEqual(self.example("powers-of-2", b"90"), b"*" * 513)
        self.assertEqual(self.example("busy-beaver", b"\n"), b"a\n1c\nb1\nc11\na111\n1d11\n")
        for n, stdin, words in ((7, b"7", ()), (6, b"", ("--input", "97," * 6 + "36"))):
            numbers = [n]
            while n > 1:
                n = (3 * n + 1) // 2 if n % 2 else n // 2
                numbers.append(n)
            self.assertEqual(
                self.example("collatz", stdin, *words).split(), [b"1" * k for k in numbers]
            )

    def test_one_program_runs_any_cyclic_tag_system(self):
        dice = random.Random(1)
        for _ in range(6):
            word, *rules = ("".join(dice.choices("001", k=dice.randint(1, 3))) for _ in range(4))
            word = "11" + word
            queue = word + "|" + ".".join([*rules, "$"]).translate(str.maketrans("01", "ab"))
            words = ("--input", ",".join(map(str, queue.encode())), "--max-steps", 30_000)
            printed = self.example("cyclic-tag", b"", *words, code=(0, 3)).decode()
            for step, bit in enumerate(printed):
                self.assertEqual(bit, word[0])
                word = word[1:] + (rules[step % 3] if bit == "1" else "")
            self.assertTrue(word == "" or len(printed) >= 5, printed)

    def test_every_example_is_proved(self):
        for table in EXAMPLES.glob("*.csv"):
            proof = self.output("ens-verify", "--machine", table, table.with_suffix(".ens"))
            self.assertIn(b"proved", proof)

    def test_only_a_program_with_a_queue_is_said_to_need_more_than_the_specification(self):
        for column in ("push", "append"):
            table = self.write("t.csv", f"state,input,output,next,{column}\na,0,,a,1\na,1,x,a,\n")
            done = self.run_tool("ens-synth", "fsm", table, "--effort", 1, *CPU)
            self.assertEqual("uses >" in done.stderr, column == "append")

    def test_a_stray_byte_is_found_with_the_shortest_input(self):
        program = self.write("p.ens", "# copies two bits,\n86622.\n# and then slips\n86622..")
        self.assertEqual(
            self.output("ens-verify", "--machine", EXAMPLES / "binary-cat.csv", program, code=1),
            b"they differ on the input '00'\nthe program prints '00%s'\nthe machine prints '00'\n"
            % (b"\\x%02x" % (next(islice(field(48), 86623, None)) >> 24)),
        )

    def test_the_truth_machine_is_read_back(self):
        self.assertEqual(
            self.explain((EXAMPLES / "truth-machine.ens").read_text()),
            "state,input,output,next,push,note\ns0,0,0,halt,,\ns0,1,1,s0,1,never stops printing\n",
        )

    def test_rot13_is_read_back_as_five_rows(self):
        table = self.explain((EXAMPLES / "rot13.ens").read_text(), "--all-inputs")
        source = (
            (EXAMPLES / "rot13.csv").read_text().replace("\ns,", "\ns0,").replace(",s\n", ",s0\n")
        )
        self.assertCountEqual(table.splitlines(), source.splitlines())

    def test_explain_says_which_inputs_it_tried(self):
        for said, name, *words in (
            ("only the inputs '0' and '1' were tried", "modulo-7"),
            ("only the input '7' was tried", "modulo-7", "--inputs", "77", "--format", "dot"),
            (r"only the inputs '\n', '1' and '2' were", "modulo-7", "--inputs", r"21\n"),
            ("all 256 input bytes were tried", "rot13", "--all-inputs"),
        ):
            done = self.run_tool("ens-synth", "explain", EXAMPLES / f"{name}.ens", *words)
            self.assertIn(said, done.stderr)
        words = ("explain", EXAMPLES / "rot13.ens", "--all-inputs", "--inputs", "a")
        self.assert_refused("do not go together", "ens-synth", *words)

    def test_each_way_to_end(self):
        self.assertIn("s0,0,,s0,0,loops and prints nothing", self.explain("#<"))
        self.assertRegex(self.explain("#>"), r"s0,0,,s0,\S+,loops and prints nothing")
        self.assertIn("Before any input it prints '\\x8c', then halts", self.explain(".!"))
        self.assertIn("prints '\\x8c' for ever", self.explain("."))
        self.assertEqual(
            self.explain(";" * 70 + "!").splitlines()[-1].count("T"),
            self.output("ens-run", "-e", ";" * 70 + "!").count(b"T"),
        )
        words = ("explain", self.write("p.ens", "#.>>"), "--max-steps", 1000)
        self.assert_refused("on the input '0'", "ens-synth", *words, code=3)

    def test_text_stays_text_in_a_table_and_in_a_drawing(self):
        program = self.output("ens-synth", "map", '===1,"&lt;\\\\', "--effort", 1, *CPU)
        table = self.explain(program, "--inputs", "=")
        self.assertIn("s0,\\x3d,\\x3d1\\x2c\\x22&lt\\x3b\\\\,s0", table)
        self.output("ens-verify", "--machine", self.write("t.csv", table), "p.ens")
        drawing = self.explain(program, "--inputs", "=", "--format", "dot")
        self.assertIn(r'[label="= / =1,\"&amp;lt;\\\\"]', drawing)


class Proofs(ToolTest):
    def verify(self, table, program, code=0):
        files = (self.write("t.csv", table.replace(" / ", "\n")), self.write("p.ens", program))
        return self.output("ens-verify", "--machine", *files, code=code).decode()

    def test_a_byte_with_no_row_is_not_a_proof(self):
        for column in ("push", "append"):
            table = f"state,input,output,next,{column} / s,0,HELLO,s,x"
            self.assertIn("the machine prints 'HELLO', then reads", self.verify(table, "#!", 1))
            done = self.run_tool("ens-synth", "fsm", "t.csv", "--effort", 1, *CPU)
            gap = "not proved: what follows if the state 's' reads 'x'"
            self.assertIn(gap, done.stderr)
            self.assertNotIn(", proved", done.stderr)
            verdict = self.verify(table, done.stdout)
            self.assertIn(gap, verdict)
            self.assertNotIn("every input", verdict)

    def test_a_stack_is_not_a_queue(self):
        table = "state,input,output,next,append / s,a,,s,x / s,b,B,s, / s,x,X,s,"
        self.assertEqual(
            self.verify(table, "#91619?.1541?<", 1),
            "they differ when the buffer starts as 'ab' (--input 97,98)\n"
            "the program prints 'XB'\nthe machine prints 'BX'\n",
        )
        self.assertIn("every input", self.verify(table.replace("append", "push"), "#91619?.1541?<"))

    def test_no_column_is_dropped_in_silence(self):
        def table(name):
            return self.write("t.csv", f"state,input,output,next,{name}\ns,0,0,s,\ns,1,1,s,0\n")

        for name in ("psuh", "prepend", "Pushes", "apend", "push_front"):
            self.assert_refused(f"'{name.lower()}' is unknown", "ens-synth", "fsm", table(name))
        for name, warnings in (("colour", 1), ("", 1), ("Note", 0)):
            done = self.run_tool(
                "ens-verify", "--machine", table(name), EXAMPLES / "binary-cat.ens"
            )
            self.assertEqual(done.stderr.count("is unknown"), warnings)

    def test_an_explanation_verifies_and_is_rebuilt(self):
        for program, inputs in (
            (".#86622.", "01"),
            ((EXAMPLES / "hello.ens").read_text(), "01"),
            (".", "0"),
            ("<#.#", "0"),
            ((EXAMPLES / "collatz.ens").read_text(), "23"),
        ):
            self.write("p.ens", program)
            table = self.output("ens-synth", "explain", "p.ens", "--inputs", inputs).decode()
            self.assertRegex(self.verify(table, program), "^proved")
            self.write("q.ens", self.output("ens-synth", "fsm", "t.csv", "--effort", 1, *CPU))
            again = self.output("ens-synth", "explain", "q.ens", "--inputs", inputs)
            self.assertEqual(again.decode(), table)

    def test_a_shortened_explanation_verifies(self):
        for program in ("#", "#<", "#.?!", "#?<;", ".#?-.<", "#?#;", "#?!>#;"):
            words = ("explain", self.write("p.ens", program), "--all-inputs")
            table = self.output("ens-synth", *words).decode()
            self.assertRegex(self.verify(table, program), "^proved")
            if program == "#<":
                self.assertEqual(
                    table.splitlines()[1:], [r"s0,other,,s0,\i,loops and prints nothing"]
                )

    def test_one_wrong_byte_of_a_range_is_found(self):
        table = (EXAMPLES / "rot13.csv").read_text() + "s,q,q,s"
        verdict = self.verify(table, (EXAMPLES / "rot13.ens").read_text(), 1)
        self.assertIn("they differ on the input 'q'\nthe program prints 'd'", verdict)

    def test_explain_says_what_it_has_no_use_for(self):
        self.assert_refused("braintwist", "ens-synth", "explain", EXAMPLES / "cat.bt")
        words = ("--machine", EXAMPLES / "parity.csv", EXAMPLES / "hello.seed")
        self.assert_refused("a seed program", "ens-verify", *words)
        words = ("ens-synth", "explain", EXAMPLES / "parity.ens", "--threads")
        self.assertIn("--threads has no effect", self.run_tool(*words, 2).stderr)
        self.assert_refused("--threads", *words, "many")
        for command, is_listed in (("explain", False), ("fsm", True)):
            text = self.output("ens-synth", command, "--help").decode()
            self.assertEqual(["--effort" in text, "--threads" in text], [is_listed] * 2)


class Drawings(ToolTest):
    def test_graphviz_takes_every_byte(self):
        if not shutil.which("dot"):
            self.skipTest("needs Graphviz: apt install graphviz")
        inputs = "".join(f"\\x{byte:02x}" for byte in range(256))
        words = (self.write("p.ens", "#.?!"), "--inputs", inputs, "--format", "dot")
        drawing = self.output("ens-synth", "explain", *words)
        done = subprocess.run(["dot", "-Tsvg"], input=drawing, capture_output=True, check=True)
        self.assertEqual(done.stderr, b"")
        self.assertEqual(done.stdout.count(b" / "), 256)
