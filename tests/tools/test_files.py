"""Each kind of file that users bring, in each form that they save it in."""

import csv
import io

from harness import CPU, ROOT, ToolTest

EXAMPLES = ROOT / "examples"
TARGETS = "Hi\né\n=1\n<b\n"
SEARCH = ("ens-gpu-search", *CPU, "--seeds", "0..2e5")


def encodings(text):
    windows = text.replace("\n", "\r\n")
    return {
        "mark": text.encode("utf-8-sig"),
        "crlf": windows.encode(),
        "no final newline": text.rstrip("\n").encode(),
        "blank lines at the end": (text + "\n \n").encode(),
        "notepad": ("\ufeff" + windows).encode("utf-16-le"),
        "big-endian": ("\ufeff" + text).encode("utf-16-be"),
        "utf-16 with no mark": text.encode("utf-16-le"),
        "utf-32": text.encode("utf-32"),
    }


def layouts(text):
    header, *rows = csv.reader(io.StringIO(text))

    def saved(table, **dialect):
        out = io.StringIO()
        csv.writer(out, **dialect).writerows(table)
        return out.getvalue().encode()

    table = [header, *rows]
    gap = [""] * len(header)
    return {
        "semicolons": saved(table, delimiter=";"),
        "tabs": saved(table, delimiter="\t"),
        "quoted": saved(table, quoting=csv.QUOTE_ALL),
        "capitals": saved([[name.title() for name in header], *rows]),
        "reversed columns": saved([row[::-1] for row in table]),
        "another column": saved([["note", *header], *(["a, b", *row] for row in rows)]),
        "empty rows": saved([header, gap, rows[0], [], *rows[1:], gap]),
        "title": saved([["My table, December"], [], *table]),
    }


class SavedFiles(ToolTest):
    def check(self, name, text, forms, *words):
        expected = self.output(*words, self.write(name, text))
        self.assertNotEqual(expected, b"")
        for form, contents in forms.items():
            with self.subTest(form):
                self.assertEqual(self.output(*words, self.write(name, contents)), expected)

    def test_programs(self):
        for name in ("hello.ens", "hello.bt"):
            text = (EXAMPLES / name).read_text()
            self.check(name, text, encodings(text), "ens-run")
        self.assert_refused("the program is empty", "ens-run", self.write("none.ens", "\n"))

    def test_machine_tables(self):
        text = (EXAMPLES / "parity.csv").read_text()
        forms = encodings(text) | layouts(text)
        self.check("parity.csv", text, forms, "ens-synth", "fsm", *CPU, "--effort", 1)

    def test_slips_in_a_state_s_name(self):
        def table(first, second):
            rows = f"state,input,output,next\n{first},0,a,even\n{second},1,b,even\n"
            return "ens-synth", "fsm", *CPU, "--effort", 1, self.write("slip.csv", rows)

        self.assert_refused("line 2: the state 'Even' looks like a slip", *table("Even", "even"))
        self.assert_refused("line 3: the state 'even.' looks like a slip", *table("even", "even."))
        self.assertIn("'evne' is no row's next", self.run_tool(*table("even", "evne")).stderr)
        self.assertIn("no row for the input '0'", self.run_tool(*table("evne", "even")).stderr)
        self.assertNotIn("line", self.run_tool(*table("even", "even")).stderr)

    def test_target_lists(self):
        forms = encodings(TARGETS) | {"blank lines": TARGETS.replace("\n", "\n\n")}
        self.check("targets.txt", TARGETS, forms, *SEARCH, "--count", "--targets-file")
        padded = self.run_tool(*SEARCH, "--targets-file", self.write("padded.txt", "Hi\nA \n"))
        self.assertIn("line 2: the spaces around 'A ' are part of the target", padded.stderr)
        legacy = self.write("legacy.txt", TARGETS.encode("cp1252"))
        self.assert_refused("line 2 is not UTF-8", *SEARCH, "--targets-file", legacy)

    def test_hit_files(self):
        targets = self.write("targets.txt", TARGETS)
        for kind in ("table", "jsonl", "csv"):
            text = self.output(*SEARCH, "--targets-file", targets, "--format", kind).decode()
            forms = encodings(text) | (layouts(text) if kind == "csv" else {})
            self.check("hits", text, forms, "ens-verify")
