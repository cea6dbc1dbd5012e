"""Every value arrives as it was typed, though CLI11 has meanings of its own for many."""

from harness import CPU, ToolTest

# Lists, CLI11's end of a subcommand, its escapes and empty values, and what looks like a flag.
AWKWARD = ("[a,b]", "[]", "++", "-[+]", "[[aabb]]", "{}", "%%", "-", "-5", "a=b", '"a"', "`a`", " ")


class CommandLines(ToolTest):
    def printed_by(self, *words):
        program = self.output("ens-synth", "--effort", 1, *CPU, *words)
        return self.output("ens-run", self.write("program", program)).decode()

    def test_operands(self):
        for text in (*AWKWARD, "", "print", "map"):
            self.assertEqual(self.printed_by("print", text), text)
        for text in ("-x", "--", "--all=1", "--quiet", "-q"):
            self.assertEqual(self.printed_by("print", "--", text), text)
            self.assertEqual(self.printed_by("--", "print", text), text)
        program = self.output("ens-synth", "map", "[=]", "--effort", 1, *CPU, "--", "-=x")
        self.assertEqual(self.output("ens-run", "-e", program.decode(), stdin=b"[-"), b"]x")

    def test_values_of_options(self):
        # The message about a number quotes the text that arrived.
        for text in (*AWKWARD, "--", "-x", "--count", "--a=b", "="):
            for words in (("--seed", text), (f"--seed={text}",)):
                self.assert_refused(f"--seed: '{text}' ", "ens-field", *words)
        for words in (("-e", "-[+]!"), ("-qe-[+]!",), ("--execute=-[+]!",)):
            self.run_tool("ens-run", *words, "--max-steps", 9, code=3)
        self.assert_refused("unexpected argument 'x'", "ens-gpu-search", "--target=", "x")

    def test_a_subcommands_options_may_stand_before_it(self):
        self.write("print", "ab")
        self.assertEqual(self.printed_by("--file", "print", "print"), "ab")
        self.assert_refused("--file is given twice", "ens-synth", "--file=a", "print", "--file=b")
        cause = "unknown option '--file'; see ens-synth map --help"
        self.assert_refused(cause, "ens-synth", "--file", "print", "map", "0=1")

    def test_each_fault_is_named(self):
        for cause, *words in (
            ("unknown option '--targ'", "ens-gpu-search", "--targ=Hi"),
            ("unknown option '-x'", "ens-run", "-x"),
            ("--all takes no value", "ens-gpu-search", "--all=0"),
            ("--all takes no value", "ens-gpu-search", "--all="),
            ("--hex is given twice", "ens-gpu-search", "--hex", "00", "--hex", "00"),
            ("--format: 'xml' is not one of table, jsonl, csv", "ens-gpu-search", "--format=xml"),
            ("--limit and --all do not go together", "ens-gpu-search", "--all", "--limit=1"),
            ("--target and --hex do not go together", "ens-verify", "--hex=00", "--target=a", 1),
            ("a command is missing", "ens-stats"),
            ("unknown command 'cover'", "ens-stats", "cover"),
            ("unknown command 'x'", "ens-synth", "x", "print"),
            ("--length is missing; give 1 to 8", "ens-stats", "coverage"),
            ("FILE is missing; see ens-synth fsm --help", "ens-synth", "fsm"),
            ("unexpected argument 'b'", "ens-synth", "print", "a", "b"),
        ):
            self.assert_refused(cause, *words)
        done = self.run_tool("ens-stats", "bias", "--length", code=2)
        self.assertIn("--length needs a value", done.stderr)

    def test_help_needs_nothing_else(self):
        for words in (("coverage", "--help"), ("-h", "coverage"), ("-qh", "coverage", "extra")):
            self.assertIn(b"Usage: ens-stats coverage", self.output("ens-stats", *words))
        self.assertIn(b"back ends", self.output("ens-verify", "--version", "-q", "-q"))
