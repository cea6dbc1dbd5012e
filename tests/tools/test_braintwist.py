"""ens-run on braintwist programs."""

from harness import ToolTest

BRAINTWIST = ("ens-run", "--lang", "braintwist")


class BraintwistConformance(ToolTest):
    def test_every_case(self):
        for case in self.conformance_cases("braintwist.jsonl"):
            with self.subTest(case["name"]):
                words = (self.write("program.bt", case["program"]), "--eof", case["eof"])
                printed = self.output(
                    "ens-run", *words, stdin=case["stdin"].encode(), code=case["exit"]
                )
                self.assertEqual(printed.hex(), case["output"])


class Braintwist(ToolTest):
    def compiled(self, code):
        source = self.write("source.bf", code)
        return self.write(
            "program.bt", self.output("ens-synth", "braintwist", source, "--effort", 1)
        )

    def test_decode(self):
        self.assertEqual(self.output(*BRAINTWIST, "-e", 848406, "--decode", 7), b",[.,]+]\n")
        self.assertEqual(self.output(*BRAINTWIST, "-e", "\n\n848406", "--decode", 4), b"++,[\n")
        self.assertEqual(self.output(*BRAINTWIST, "-e", "5 5", "--decode", 3), b"+++\n")

    def test_end_of_input(self):
        program = self.compiled(",.")
        for words, stored in (((), 0), (("--eof", 7), 7), (("--eof", -1), 255)):
            self.assertEqual(self.output("ens-run", program, *words), bytes([stored]))

    def test_a_cell_off_the_tape(self):
        program = self.compiled(">>+.")
        self.assertEqual(self.output("ens-run", program, "--mem-size", 3), b"\1")
        self.assert_refused("cell 2", "ens-run", program, "--mem-size", 2, code=1)

    def test_a_runaway(self):
        self.assert_refused("1,000 steps", *BRAINTWIST, "-e", "", "--max-steps", 1000, code=3)

    def test_a_seed_past_64_bits(self):
        self.assert_refused("line 2", *BRAINTWIST, "-e", f"1\n{2**64}")
        self.output(*BRAINTWIST, "-e", 2**64 - 1, "--decode", 1)

    def test_a_search_hit_is_a_program(self):
        found = self.search(
            "--lang", "braintwist", "--target", ",[.,]+]", "--limit", 1, "--format", "jsonl"
        )
        self.assertIn('"seed":"848406"', found)
        self.assertEqual(self.output(*BRAINTWIST, "-e", 848406, stdin=b"cat"), b"cat")
