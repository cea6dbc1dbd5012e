"""Searches for what Python, NumPy and PHP print, against the real ones."""

import json
import random
import subprocess
import sys

from harness import CPU, ToolTest
from libraries import interpreter, printing_line, run_lines

DICE = ("--call", "random.randint(1,6)")
ROLLS = "4 2 6 5 3 2 6 4 6 3 5 2"


def awkward_counts(dice, most_bits):
    powers = [2**k for k in (dice.randint(2, 30), 31, 32, dice.randint(33, 62)) if k <= most_bits]
    counts = [1, 2, dice.randint(3, 1000), *(n + step for n in powers for step in (-1, 0, 1))]
    return [n for n in counts if n <= 2**most_bits]


def agree_with(test, library, calls, last_seed):
    """Near a seed, the search finds just the places where the library prints the results."""
    if not interpreter(library):
        test.skipTest(f"needs {library}: apt install python3-numpy php-cli")
    dice = random.Random(library)
    edges = [seed for seed in (0, 2**32 - 1, 2**32, 2**64 - 1) if seed <= last_seed]
    cases = []
    for i, call in enumerate(calls):
        seed = edges[i % 5] if i % 5 < len(edges) else dice.randint(0, last_seed)
        offset = dice.choice((0, 0, dice.randint(1, 230), dice.randint(600, 700)))
        seeds = range(max(0, seed - 3), min(last_seed, seed + 3) + 1)
        window = dice.choice((1, 1, 3))

        places = [(s, offset + k) for s in seeds for k in range(window)]
        cases.append((call, dice.randint(1, 4), (seed, offset), window, places))
    lines = [printing_line(library, c, *place, n) for c, n, _, _, all_ in cases for place in all_]
    printed = iter(run_lines(library, lines))
    programs = {}
    for call, _, planted, window, places in cases:
        results = {place: next(printed) for place in places}
        wanted = results[planted]
        where = ("--seeds", f"{places[0][0]}..{places[-1][0]}", "--offset", planted[1])
        query = ("--call", call, f"--values={wanted}", *where, "--window", window, "--all")
        hits = list(map(json.loads, test.search(*query, "--format", "jsonl").splitlines()))
        found = [(int(hit["seed"]), int(hit["offset"])) for hit in hits]
        test.assertEqual(found, [place for place in places if results[place] == wanted], query)
        programs[hits[-1]["program"]] = wanted
    test.assertEqual(run_lines(library, programs), list(programs.values()))


class RealPython(ToolTest):
    def test_each_call(self):
        dice = random.Random(1)
        calls = [f"random.getrandbits({k})" for k in (1, 8, 31, 32, 33, 64, 100)]
        for n in [*awkward_counts(dice, 63), 2**64 - 1, 2**64, 2**64 + 1, 2**128, 10**50]:
            low = dice.randint(-50, 50)
            forms = (
                f"randrange({n})",
                f"randrange({low},{low + n})",
                f"randint({low},{low + n - 1})",
            )
            calls += [f"random.{form}" for form in dice.sample(forms, 2)]
        agree_with(self, "random", calls + ["random.random()"] * 5, 2**64 - 1)

    def test_choice_gives_text(self):
        for letters in ("a", "abca", " ,'\"=é😀\\"):
            generator = random.Random(2**40 + 5)
            text = "".join(generator.choice(letters) for _ in range(24))
            query = ("--call", f"random.choice({letters!r})", "--target", text)
            query += ("--seeds", "2^40+5..2^40+99", "--limit", 1)
            hit = json.loads(self.search(*query, "--format", "jsonl"))
            self.assertEqual((hit["seed"], hit["values"]), (str(2**40 + 5), list(text)))
            self.assertEqual(run_lines("random", [hit["program"]]), [text])
            for form in ("table", "jsonl", "csv"):
                self.write("hits", self.search(*query, "--format", form))
                self.assertIn(b"verified", self.output("ens-verify", "hits"))

    def test_choice_takes_the_escapes_that_python_writes(self):
        call = f"random.choice({'é€😀'!a})"
        shown = self.output("ens-field", "--call", call, "--seed", 5, "--format", "words")
        expected = run_lines("random", [printing_line("random", call, 5, 0, 10)])
        self.assertEqual(shown.decode().split(), expected[0].split())

    def test_a_program_survives_the_shells_double_quotes(self):
        text = "$a`!`$"
        query = ("--call", 'random.choice("a$`!")', "--target", text, "--limit", 1)
        program = json.loads(self.search(*query, "--format", "jsonl"))["program"]
        line = f'set -H -o history\n{sys.executable} -c "{program}"'
        self.assertEqual(subprocess.check_output(["bash"], input=line, text=True), text + "\n")

    def test_the_field_of_a_seed_of_any_size(self):
        for seed in (0, -7, 2**32, 2**64, 3**700, 2**20000 + 1):
            generator = random.Random(seed)
            words = ("--seeding", "python", f"--seed={seed:#x}", "--count", 3, "--format", "words")
            self.assertEqual(
                self.output("ens-field", *words).split(),
                [b"%d" % generator.getrandbits(32) for _ in range(3)],
            )


class RealNumpy(ToolTest):
    def test_each_call(self):
        calls = [f"numpy.random.randint(-5,{n - 5})" for n in awkward_counts(random.Random(2), 63)]
        calls.append("numpy.random.randint(-2**63,2**63)")
        agree_with(self, "numpy", calls + ["numpy.random.rand()"] * 4, 2**32 - 1)

    def test_a_far_offset_is_skipped_in_pieces(self):
        if not interpreter("numpy"):
            self.skipTest("needs numpy: apt install python3-numpy")
        query = ("--call", "np.random.randint(0,9**9)", "--values", "?,?", "--offset", 20_000_003)
        hit = json.loads(self.search(*query, "--limit", 1, "--format", "jsonl"))
        self.assertIn("10**7", hit["program"])
        self.assertEqual(run_lines("numpy", [hit["program"]]), ["{} {}".format(*hit["values"])])


class RealPhp(ToolTest):
    def test_each_call(self):
        calls = [f"mt_rand(-5,{n - 6})" for n in awkward_counts(random.Random(3), 32)]
        agree_with(self, "php", calls + ["mt_rand()"] * 5 + ["mt_rand(0,3000000000)"], 2**32 - 1)


class CallSearches(ToolTest):
    def seeds_of(self, *query):
        lines = self.search(*query, "--format", "jsonl").splitlines()
        return [int(json.loads(line)["seed"]) for line in lines]

    def test_known_answers(self):
        for call, seed, values in (
            ("random.getrandbits(32)", 4294967301, "675479763 2085189291 1213270837"),
            ("random.randint(1,1000)", 1700000000123, "383 717 439 10 863 825"),
            ("random.randrange(5)", 77, "2 2 1 1 1 0 2 3 4 4 1 1 4 4"),
            ("random.randrange(8)", 2024, "7 2 4 3 6 4 3 7 5 6"),
            ("random.random()", 31, "0.01227824739797545 0.11239886108023578"),
            ("np.random.randint(1,22)", 4321, "3 19 18 12 8 12 6 10 19"),
            ("np.random.rand()", 4321, "0.07080287595563761 0.8150640110845127"),
            ("mt_rand(0000,0777);", 42, "102 435 348 270"),
            ("random.choice('abcdefg,')", 4, "d e b g , c b b"),
            ("mt_rand()", 987654, "396045854 1011212978"),
            ("mt_rand(1000,10000)", 987654, "4709 1268 2563 1379"),
        ):
            seeds = f"{max(0, seed - 20_000)}..{seed + 20_000}"
            query = ("--call", call, "--values", values, "--seeds", seeds)
            self.assertEqual(self.seeds_of(*query), [seed], call)
            words = ("--call", call, "--seed", seed, "--count", len(values.split()))
            shown = self.output("ens-field", *words, "--format", "words")
            self.assertEqual(shown.decode().split(), values.split())

    def test_hits_verify_with_no_flags_and_wrong_ones_do_not(self):
        for query, right, wrong in (
            ((*DICE, "--values", ROLLS), "2024", "2025"),
            (("--seeding", "python", "--values", 3626764237, "--window", 2), "d8", "d9"),
            (("--call", "mt_rand(-9,-1)", "--values=-2,?,-7..-3", "--offset", 5), "-2", "-1"),
            (("--call", "random.random()", "--values", "0.0122782"), "31", "32"),
            (("--lang", "seed", "--target", "@"), "186", "187"),
        ):
            for form in ("table", "jsonl", "csv"):
                hits = self.search(*query, "--seeds", "0..3000", "--format", form)
                self.assertIn(b"verified", self.output("ens-verify", self.write("hits", hits)))
                self.run_tool("ens-verify", self.write("hits", hits.replace(right, wrong)), code=1)

    def test_a_chosen_space_counts_when_a_spreadsheet_has_dropped_its_quotes(self):
        query = ("--call", "random.choice('a ')", "--target", " a ", "--format", "csv")
        hits = self.search(*query)
        self.assertIn('" a "', hits)
        self.output("ens-verify", self.write("hits", hits.replace('" a "', " a ")))

    def test_a_long_file_of_values_in_any_encoding(self):
        generator = random.Random(4242)
        rolls = [generator.randint(1, 6) for _ in range(20_000)]
        for text, encoding in ((str(rolls), "utf-8-sig"), ("\r\n".join(map(str, rolls)), "utf-16")):
            path = self.write("values", text.encode(encoding))
            self.assertEqual(
                self.seeds_of(*DICE, "--values-file", path, "--seeds", "0..5e3"), [4242]
            )

    def test_a_million_values_and_no_more(self):
        self.needs_speed()
        generator = random.Random(9)
        values = " ".join(str(generator.getrandbits(32)) for _ in range(10**6))
        query = ("--values-file", "values", "--seeds", "0..99", "--seeding", "python")
        self.write("values", values)
        self.assertEqual(self.search(*query, "--count"), "1\n")
        self.write("values", values + " 1")
        self.assert_refused("1,000,000", "ens-gpu-search", *query)

    def test_whole_values_that_are_not_found_get_advice(self):
        query = ("--values", "3626764237,1654615998", "--seeds", "0..99", *CPU)
        advice = self.run_tool("ens-gpu-search", *query, code=1).stderr
        self.assertIn("--seeding python", advice)
        self.assertIn("--call", advice)

    def test_a_call_that_finds_nothing_says_what_was_assumed(self):
        for said, *query in (
            ("PHP 7.2 and later", "--call", "mt_rand(1,99)", "--values", "1 2 3 4 5"),
            ("Python 3.2 and later", *DICE, "--values", "1 1 1 1"),
            ("XOR", "--call", "mt_rand(0,2^32-1)", "--values", 5),
            ("thousands", "--call", "random.getrandbits(32)", "--values", "2,746,317,213"),
            ("thousands", "--values", "2,357,136,144"),
        ):
            done = self.run_tool("ens-gpu-search", *query, "--seeds", "0..9", *CPU, code=1)
            self.assertIn(said, done.stderr)

    def test_refusals(self):
        for cause, words in (
            ("mt_rand(a,b)", ("--call", "lcg_value()", "--values", 1)),
            ("1 to 6", (*DICE, "--values", "1 2 7")),
            ("seeding", (*DICE, "--values", 1, "--seeding", "std")),
            ("4294967295", ("--call", "mt_rand()", "--values", 1, "--seeds", "2^32")),
        ):
            self.assert_refused(cause, "ens-gpu-search", *words)
