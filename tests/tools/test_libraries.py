"""Searches for what the libraries print, against the real ones."""

import json
import random
import subprocess
import sys

from harness import ToolTest
from libraries import needs, printed_by, run_code, run_lines


def awkward_counts(dice, most_bits):
    powers = [2**k for k in (dice.randint(2, 30), 31, 32, dice.randint(33, 62)) if k <= most_bits]
    counts = [1, 2, dice.randint(3, 1000), *(n + step for n in powers for step in (-1, 0, 1))]
    return [n for n in counts if n <= 2**most_bits]


def with_mixtures(dice, calls):
    """The calls alone, then in twos and threes, to show that each takes the right values."""
    return calls + [";".join([call, *dice.sample(calls, dice.randint(1, 2))]) for call in calls]


def loosened(dice, result):
    """An item for --values, and the test that it stands for."""
    if dice.random() < 0.2:
        return "?", lambda other: True
    if dice.random() < 0.2 and result.isdigit() and int(result) > 9:
        low, high = int(result) // 2, int(result) + 1
        return f"{low}..{high}", lambda other: other.isdigit() and low <= int(other) <= high
    return result, result.__eq__


def agree_with(test, library, calls, last_seed=2**32 - 1):
    """Near a seed, the search finds just the places where the library prints the results."""
    needs(test, library)
    dice = random.Random(library)
    edges = [seed for seed in (0, 2**32 - 1, 2**32, 2**64 - 1) if seed <= last_seed]
    reach = 1 if library == "c++" else 6  # Each place is a statement, to be compiled.
    cases = []
    for i, call in enumerate(with_mixtures(dice, calls)):
        seed = edges[i % 5] if i % 5 < len(edges) else dice.randint(0, last_seed)
        offset = dice.choice((0, 0, dice.randint(1, 230), dice.randint(600, 700)))
        seeds = range(max(0, seed - reach), min(last_seed, seed + reach) + 1)
        window = dice.choice((1, 1, 3))
        places = [(s, offset + k) for s in seeds for k in range(window)]
        count = dice.randint(1, 30 if ";" in call else dice.choice((2, 12)))
        cases.append((call, count, (seed, offset), window, places))
    printed = iter(printed_by(library, [(c, *at, n) for c, n, _, _, all_ in cases for at in all_]))
    programs = {}
    for call, _, planted, window, places in cases:
        results = {place: next(printed) for place in places}
        items, tests = zip(*(loosened(dice, result) for result in results[planted]), strict=True)
        where = ("--seeds", f"{places[0][0]}..{places[-1][0]}", "--offset", planted[1])
        query = ("--call", call, "--values=" + " ".join(items), *where, "--window", window, "--all")
        lines = test.search(*query, "--format", "jsonl")
        hits = [json.loads(line, parse_float=str, parse_int=str) for line in lines.splitlines()]
        passing = [
            place
            for place in places
            if all(passes(result) for passes, result in zip(tests, results[place], strict=True))
        ]
        test.assertEqual([(int(hit["seed"]), int(hit["offset"])) for hit in hits], passing, query)
        test.assertEqual(hits[-1]["values"], results[passing[-1]], query)
        programs[hits[-1]["program"]] = hits[-1]["values"]
        form = dice.choice(("table", "csv", "jsonl"))
        test.output("ens-verify", test.write("hits", test.search(*query, "--format", form)))
    for (program, values), line in zip(programs.items(), run_lines(library, programs), strict=True):
        test.assertIn(line, (" ".join(values), "".join(values)), program)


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

    def test_lists_and_arithmetic(self):
        calls = ["int(random.random()*6)+1", "int(10**15*random.random())-7"]
        calls += [f"random.getrandbits({k})%{n}" for k, n in ((8, 6), (32, 16), (64, 10), (70, 8))]
        calls += [f"random.uniform({ends})" for ends in ("-1,1", "1e-3,b=-2.5", "0,10**20")]
        calls += ["random.randrange(5,500,7)", "random.randrange(start=9,stop=-9,step=-4)"]
        for items in ("'hello'", "string.ascii_letters", "[3,-1.5,'ab',True]", "range(50,0,-3)"):
            forms = ("choice({})", "choices({},k=3)", "sample({},k=4)", "shuffle({})")
            calls += ["random." + form.format(items) for form in forms]
        # These are on both sides of each size at which sample() changes its algorithm.
        sizes = ((21, 5), (22, 5), (85, 6), (86, 6), (86, 21), (277, 22), (278, 22), (10**18, 2))
        calls += [f"random.sample(range({n}),{k})" for n, k in sizes]
        agree_with(self, "random", calls, 2**64 - 1)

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
        self.assertEqual([shown.decode().split()], printed_by("random", [(call, 5, 0, 10)]))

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
        calls = [f"np.random.randint(-5,{n - 5})" for n in awkward_counts(random.Random(2), 63)]
        calls.append("np.random.randint(-2**63,2**63)")
        agree_with(self, "numpy", calls + ["np.random.rand()"] * 4)

    def test_lists_and_arithmetic(self):
        calls = ["randint(1,7,3)", "randint(10**12,size=(2,2))", "rand(2,2)", "random_sample()"]
        calls += ["random(size=3)", "uniform(-5,5)", "uniform(high=1e-3,size=2)", "choice(7)"]
        for items in ("1", "9", "40", "[4,2.5,4]", "['x','yz']", "range(3,30,5)", "list('hello')"):
            forms = ("choice({},3)", "choice({},1,False)", "permutation({})")
            calls += [form.format(items) for form in forms]
        calls += ["choice(9,size=4,replace=False)", "shuffle(list(range(9)))", "shuffle([1,2.5])"]
        calls = [f"np.random.{call}" for call in calls]
        agree_with(self, "numpy", [*calls, "int(np.random.rand()*100)+1"])

    def test_sums_wrap_round_as_their_dtype_does(self):
        calls = [
            "0,2**31,size=4,dtype=np.int32)+2**30",
            "-2**31,2**31,3,'intc')-7",
            "2**63,size=3)+2**62",
        ]
        calls += ["0,9,4,np.uint32)-5", "3,size=2,dtype='uint32')-5", "0,9,4,np.uint64)-5"]
        calls += ["0,2**64,2,np.uint64)+2**63", "1,7,3,np.int32)-9"]
        agree_with(self, "numpy", [f"np.random.randint({call}" for call in calls * 2])

    def test_a_far_offset_is_skipped_in_pieces(self):
        needs(self, "numpy")
        query = ("--call", "np.random.randint(0,9**9)", "--values", "?,?", "--offset", 20_000_003)
        hit = json.loads(self.search(*query, "--limit", 1, "--format", "jsonl"))
        self.assertIn("10**7", hit["program"])
        self.assertEqual(run_lines("numpy", [hit["program"]]), ["{} {}".format(*hit["values"])])


class RealPhp(ToolTest):
    def test_each_call(self):
        calls = [f"mt_rand(-5,{n - 6})" for n in awkward_counts(random.Random(3), 32)]
        calls += ["mt_rand()", "mt_rand(0,3000000000)", "rand()", "rand(1,6)", "rand(60,-1)"]
        calls += ["mt_rand()%100", "rand()%64-1", "mt_rand()%3000000000", "mt_rand()>>20"]
        calls += [f"shuffle(range({ends}))" for ends in ("1,1", "0,9", "20,4")]
        agree_with(self, "php", [*calls, "str_shuffle('hello')", r"str_shuffle('a\b$\\')"])


class RealCpp(ToolTest):
    def test_each_call(self):
        counts = [*awkward_counts(random.Random(4), 32), 3 * 10**9]
        calls = [f"std::uniform_int_distribution<long>(-5,{n - 6})" for n in counts]
        calls += ["std::uniform_int_distribution<int>(1,6)", "mt19937()", "mt19937()>>24"]
        agree_with(self, "c++", calls + [f"mt19937()%{n}" for n in (1, 100, "6+1", "256-128")])


class RealRuby(ToolTest):
    def test_each_call(self):
        dice = random.Random(5)
        calls = ["Random.rand", "Random.rand()", "Random.rand(6)+1"]
        for n in [*awkward_counts(dice, 63), 10**10, 3 * 2**32, 2**64, 2**64 + 1, 10**50]:
            calls.append(f"Random.rand({dice.choice((n, f'-5..{n - 6}', f'7...{n + 7}'))})")
        agree_with(self, "ruby", calls)

    def test_the_advice_for_a_bound_that_is_a_float(self):
        needs(self, "ruby")
        for call, ends, form in (("2*1e3", "0,2000", "%s"), ("1..1e3+1", "1,1001", "%.3f")):
            line = f"srand(7); puts Array.new(3) {{ '{form}' % Random.rand({call}) }} * ' '"
            values = ("--values", *run_lines("ruby", [line]), "--seeds", "0..99")
            refused = ("ens-gpu-search", "--call", f"Random.rand({call})", *values)
            self.assert_refused("numpy.random.uniform(a,b)", *refused)
            hit = self.search("--call", f"np.random.uniform({ends})", *values, "--format", "jsonl")
            self.assertEqual(json.loads(hit)["seed"], 7)

    def test_a_small_fraction_has_a_point_before_its_exponent(self):
        needs(self, "ruby")
        query = ("--call", "Random.rand", "--values", "0..0.00001", "--limit", 1)
        hit = json.loads(self.search(*query, "--format", "jsonl"), parse_float=str)
        self.assertEqual(run_lines("ruby", [hit["program"]]), hit["values"])


class RealR(ToolTest):
    def test_each_call(self):
        calls = ["runif(1)", "runif(4)", "runif(2,-1e9,1e9)", "runif(3,max=1e-4)", "runif(2,5,7)"]
        for items in ("1", "10", "-3:4", "9:2", "4:4", "letters", "LETTERS"):
            calls += [f"sample({items})", f"sample({items},3,replace=TRUE)"]
        # These are on both sides of each size at which sample() takes its bits in another way.
        for n in (64, 2**15, 2**15 + 1, 2**16, 2**16 + 1, 10**7 + 1, 2**31 - 1):
            calls += [f"sample({n},size=3)", f"sample({n},2,TRUE)"]
        agree_with(self, "r", calls)

    def test_a_pool_is_kept_for_up_to_ten_million_items(self):
        needs(self, "r")
        for call in ("sample(1e7,9000)", "sample(1e7+1,9000)"):
            shown = self.output("ens-field", "--call", call, "--count", 9000, "--format", "words")
            self.assertEqual([shown.decode().split()], printed_by("r", [(call, 0, 0, 9000)]))

    def test_the_program_for_bytes_at_any_seed_and_offset(self):
        needs(self, "r")
        programs, wanted = [], b""
        for seed, offset in ((42, 0), (2**31, 3), (2**32 - 1, 2_000_005)):
            query = ("--seeding", "r", "--hex", "??????", "--seeds", seed, "--offset", offset)
            hit = json.loads(self.search(*query, "--format", "jsonl"))
            programs.append(hit["program"])
            wanted += bytes.fromhex(hit["bytes"])
        self.assertEqual(run_code("r", programs), wanted)
