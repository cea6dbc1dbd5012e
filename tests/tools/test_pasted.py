"""Whatever people paste gives its seed, or a message with the cause and a way forward.

The pastes are what the real libraries printed, after the seed 12345 unless another is named.
"""

import json
import random
from itertools import islice

from harness import CPU, ToolTest, field
from libraries import needs, printed_by, run_lines

SEED = 12345
NEARBY = ("--seeds", "12000..13000")


class Pasting:
    """Helpers for a ToolTest."""

    def hits(self, *query):
        lines = self.search(*query, "--format", "jsonl").splitlines()
        return [json.loads(line) for line in lines]

    def assert_finds(self, call, values, seed=SEED):
        query = ("--call", call, f"--values={values}", "--seeds", f"{seed - 500}..{seed + 500}")
        self.assertEqual([int(hit["seed"]) for hit in self.hits(*query)], [seed], values)

    def miss(self, *query):
        """The messages of a search that finds nothing."""
        return self.run_tool("ens-gpu-search", *CPU, *query, code=1).stderr

    def assert_explained(self, call, values, *phrases):
        said = self.miss("--call", call, f"--values={values}", *NEARBY)
        for phrase in phrases:
            self.assertIn(phrase, said)

    def assert_call_refused(self, call, cause, values="1"):
        self.assert_refused(cause, "ens-gpu-search", "--call", call, "--values", values)


class Readings(ToolTest):
    def messages(self, *query, code=1, **options):
        return self.run_tool("ens-gpu-search", *CPU, *NEARBY, *query, code=code, **options).stderr

    def test_a_search_that_finds_nothing_shows_what_it_read(self):
        for values, shown in (
            ("7", "read 1 value: 7\n"),
            ("[0x10, 2^5, 1e3, 4, 5..6, ?, 7]", "read 7 values: 16 32 1000 4 5..6 ? ...\n"),
            ("9 ?*226 8", "read 228 values: 9 ?*226 8\n"),
        ):
            self.assertIn(shown, self.messages("--values", values))
            self.assertIn(shown, self.messages("--values", values, "--call", "mt_rand()"))
            self.assertIn(shown, self.messages("--values-file", "-", stdin=values.encode()))
            self.assertIn(shown, self.run_tool("ens-verify", "--values", values, 1, code=1).stderr)

    def test_a_finished_checkpoint_shows_it_again(self):
        for _ in range(2):
            self.assertIn("read 2 values", self.messages("--values", "9 8", "--checkpoint", "c"))

    def test_nothing_is_shown_with_a_hit_or_when_quiet(self):
        self.assertNotIn("read 1", self.messages("--values", next(field(SEED)), code=0))
        self.assertEqual(self.messages("--values", "9 8", "--quiet"), "")

    def test_only_several_columns_get_the_note(self):
        self.assertIn("after another: 9 7 8 6\n", self.messages("--values", "9 8\n7 6"))
        self.assertIn("after another\n", self.messages("--values", "9 8 1\n7 6"))
        for values in ("9 8 7 6", "9\n8\n7", "Array\n(\n [0] => 9\n [1] => 8\n)"):
            self.assertNotIn("column", self.messages("--values", values))

    def test_an_error_names_its_line(self):
        for line, text in (
            ("line 5: '\"\"' is not a number", 'My values\n""\nroll\n4\n""\n5\n'),
            ("line 2: '\"\"' is not a number", 'roll\n""\n4\n5\n'),
            ("line 2: a value is missing", "a,b\n,4\n5,6\n"),
            ("line 2: 'Run' is not a number", "\nRun 7\n4\n5\n"),
            ("line 4: a value is missing", "a,b,c\n1,2,3\n\n4,,6\n"),
        ):
            for call in ((), ("--call", "random.randint(1,9)")):
                path = self.write("values", text)
                self.assert_refused(line, "ens-gpu-search", *call, "--values-file", path)


class LostSeeds(Pasting, ToolTest):
    def test_a_data_frame(self):
        frame = "          x         y\n1 0.7209039 0.7609823\n2 0.8757732 0.8861246"
        by_columns = "0.7209039 0.8757732 0.7609823 0.8861246"
        self.assert_explained("runif(2)", frame, "warning: the table has several", by_columns)
        self.assert_finds("runif(2)", by_columns)

    def test_an_r_list(self):
        for first, second in (("[[1]]", "[[2]]"), ("$a", "$b.2"), ("[[1]]\n[[1]][[1]]", "$x")):
            self.assert_finds("sample(100,3)", f"{first}\n[1] 14 51 80\n\n{second}\n[1] 90 92 24\n")

    def test_the_column_names_of_pandas(self):
        call, rows = "np.random.randint(0,100)", "98,29,1,36\n41,34,29,1"
        phrases = ("pandas gave the columns, take it out", "read 12 values: 0 1 2 3 98 29 ...")
        self.assert_explained(call, "0,1,2,3\n" + rows, *phrases)
        self.assert_finds(call, rows)
        self.assert_finds(call, "    0   1   2   3\n0  98  29   1  36\n1  41  34  29   1")

    def test_strings_of_several_words(self):
        cities = ["New York", "Paris", "Rome"]
        generator = random.Random(2058)
        drawn = [generator.choice(cities) for _ in range(12)]
        for form in ('"{}"', "{}"):
            lines = "\n".join(map(form.format, drawn))
            self.assert_finds(f"random.choice({cities})", lines, seed=2058)

    def test_decimal_commas(self):
        call, values = "random.uniform(0,100)", "47,01\n72,83\n30,38\n88,73"
        self.assert_call_refused(call, "'47,01' has a decimal comma", values)
        self.assert_finds(call, values.replace(",", "."), seed=2024)

    def test_labels_that_are_numbers(self):
        fractions = "0.47009071843107064\n0.7282642914232076"
        self.assert_explained("random.random()", "0\n" + fractions, "warning: the first line, '0'")
        self.assert_finds("random.random()", fractions, seed=2024)
        call, generator = "random.randint(0,9)", random.Random(2024)
        digits = [generator.randint(0, 9) for _ in range(12)]
        numbered = [f"{row}. {digit}" for row, digit in enumerate(digits, 1)]
        self.assert_explained(call, "\n".join(numbered[:4]), "warning: the first column")
        self.assert_call_refused(call, "if it is an index, take it out", "\n".join(numbered))
        table = "\t0\n" + "".join(f"{row}\t{digit}\n" for row, digit in enumerate(digits))
        self.assert_finds(call, table, seed=2024)

    def test_a_set_or_a_sorted_list(self):
        call = "random.sample(range(100),5)"
        self.assert_explained(call, "{1, 38, 47, 53, 93}", "set, which has lost the order")
        self.assert_explained(call, "[1, 38, 47, 53, 93]", "if they were sorted")
        self.assert_finds(call, random.Random(SEED).sample(range(100), 5))

    def test_zeros_that_pad(self):
        for values in ("0.7210 0.8760 0.7610", "0.7210 0.8758 0.7610"):
            self.assert_explained("runif(3)", values, "padded with zeros", "as in '0.721'")
        self.assert_finds("runif(3)", "0.721 0.876 0.761")

    def test_a_list_that_was_shuffled_twice(self):
        call, first, second = "random.shuffle({})", "[3,1,7,4,2,0,5,6]", "[0,2,6,4,3,7,1,5]"
        fresh = call.format("list(range(8))")
        self.assert_explained(fresh, f"{first} {second}", "starts afresh", "only its first order")
        self.assert_finds(fresh, first)
        self.assert_finds(f"{fresh};{call.format(first)}", f"{first} {second}")

    def test_rounded_items_of_a_list(self):
        generator = random.Random(SEED)
        drawn = [generator.choice([0.5, 0.54, 0.7]) for _ in range(24)]
        call, rounded = "random.choice([0.5,0.54,0.7])", str([round(x, 1) for x in drawn])
        self.assert_explained(call, rounded, "if the results were rounded, write 0.5..0.54")
        self.assert_finds(call, rounded.replace("0.5", "0.5..0.54"))
        exact = self.run_tool("ens-gpu-search", *CPU, "--call", call, "--values", drawn, *NEARBY)
        self.assertNotIn("rounded", exact.stderr)


class OrdinaryInput(Pasting, ToolTest):
    def test_printed_values(self):
        dice = [value % 6 + 1 for value in islice(field(SEED), 10)]
        self.assert_finds("mt19937()%6+1", f"tensor({dice}, device='cpu', dtype=torch.int32)")
        self.assert_finds("mt19937()%6+1", " ".join(f"{roll:+}" for roll in dice))
        self.assert_finds("sample(100,3)", "c(14L, 51L, 80L)")
        self.assert_finds("random.getrandbits(32)", "1789368711L")
        self.assert_finds("np.random.rand()", "ans =\n\n    0.9296\n\nans =\n\n    0.3164\n")
        wide = "x =\n\n  Columns 1 through 2\n\n  0.9296  0.3164\n\n  Column 3\n\n  0.1839\n"
        self.assert_finds("np.random.rand()", wide)
        self.assert_call_refused("mt_rand()", "'seed' is not a number", "seed = 42")

    def test_booleans_of_numpy(self):
        flips = ["np.False_" if value & 1 else "np.True_" for value in islice(field(SEED), 24)]
        for values in (f"[{', '.join(flips)}]", "\n".join(flips)):
            self.assert_finds("np.random.choice([True,False])", values)

    def test_title_rows(self):
        values = "\n".join(map(str, islice(field(SEED), 3)))
        path = self.write("values.csv", f'My values\n""\nvalue\n{values}\n""\n')
        self.assertEqual([hit["seed"] for hit in self.hits("--values-file", path, *NEARBY)], [SEED])

    def test_the_name_of_r(self):
        query = ("--target", "H", *NEARBY)
        self.assertEqual(self.hits(*query, "--seeding", "R"), self.hits(*query, "--seeding", "r"))

    def agrees_with(self, library, *calls):
        """Each call finds the seed of the library's results, and its program prints them."""
        needs(self, library)
        printed = printed_by(library, [(call, SEED, 0, 24) for call in calls])
        programs = []
        for call, results in zip(calls, printed, strict=True):
            query = ("--call", call, "--values=" + " ".join(results), *NEARBY)
            (hit,) = self.hits(*query)
            self.assertEqual(int(hit["seed"]), SEED, call)
            self.output("ens-verify", self.write("hits", self.search(*query)))
            programs.append(hit["program"])
        for line, results in zip(run_lines(library, programs), printed, strict=True):
            self.assertEqual(list(map(float, line.split())), list(map(float, results)))
            self.assertNotIn("e+", line)

    def test_calls_of_python(self):
        bounds = ("1<<20", "(2**8)-1", "int(1e6)", "1<<3+2*(4-1)", "-2**2+(-3)**2*+9")
        calls = (f"random.randint(0,{bound})" for bound in bounds)
        self.agrees_with("random", *calls, "random.choice([-1,+1])", "random.choice([1,2,3])+1")

    def test_calls_of_numpy(self):
        calls = ("randint(0,2**64,dtype=np.uint64)", "randint(2**63,2**63+9,3,'uint64')")
        calls += ("randint(0,100,dtype=np.int_)", "randint(0,6,4)+1", "permutation(9)-1")
        calls += ("choice(int(1e6))", "choice((2**8)-1,2)", "choice([5,7,9],2,False)+1")
        self.agrees_with("numpy", *(f"np.random.{call}" for call in calls))

    def test_calls_of_php(self):
        self.agrees_with("php", "mt_rand(0,mt_getrandmax())", "rand(1,getrandmax()-(1<<4))")

    def test_calls_of_ruby(self):
        self.agrees_with("ruby", "Random.rand(1<<20)", "Random.rand(-1..(2**8)-1)")

    def test_calls_of_r(self):
        calls = ("sample(60,1)-1", "sample(3,5,replace=TRUE)+99998", "sample((2^8)-1,2)-1L")
        self.agrees_with("r", *calls)


class WaysForward(Pasting, ToolTest):
    def test_sample_before_r_3_6(self):
        values = "3 1 40 21 41 12 23 12"
        recipe = "--call 'runif(8,1,51)', and each result r as the range r..r+1"
        self.assert_explained("sample(1:50,8,replace=TRUE)", values, recipe)
        ranges = " ".join(f"{r}..{int(r) + 1}" for r in values.split())
        self.assert_finds("runif(8,1,51)", ranges, seed=4471)

    def test_matrices(self):
        matrix = "          [,1]      [,2]\n[1,] 0.7209039 0.7609823\n[2,] 0.8757732 0.8861246"
        self.assert_call_refused("runif(4)", "fills column by column; give what cat(m)", matrix)
        for call in ("rand(3)", "rand", "randi(6,3)"):
            self.assert_call_refused(call, "column by column")
        self.assert_explained("np.random.rand()", "0.9296 0.1839\n0.3164 0.2046", "0.9296 0.3164")

    def test_fractions_from_rand(self):
        for call in ("rand(1,5)", "rand()"):
            for cause in ("is read as PHP's", "give numpy.random.rand()"):
                self.assert_call_refused(call, cause, "0.9296 0.3164")

    def test_the_call_that_works_is_named(self):
        for call, cause in (
            ("torch.rand()", "needs all the digits, and torch prints only four"),
            ("random.random()*100", "give random.uniform(0,100)"),
            ("2.5 * np.random.random()", "give numpy.random.uniform(0,2.5)"),
            ("random.random()*100+5", "give random.uniform(a,b)"),
            ("runif(1)*6", "give runif(1,0,6)"),
            ("np.random.RandomState(n).rand()", "give numpy.random.rand()"),
            ("random.Random(seed).randint(1,6)", "give random.randint(1,6)"),
            ("Random.new(42).rand(6)", "give Random.rand(6)"),
        ):
            self.assert_call_refused(call, cause)
        self.assert_finds("random.uniform(0,100)", random.Random(SEED).random() * 100)

    def test_seeds_of_python_beyond_the_default(self):
        sliver = ("--shard", "1/1e6")
        value = random.Random(407.25).random()
        for query in (("--call", "random.random()", "--values", value), ("--target", "Hello")):
            said = self.miss(*query, "--seeding", "python", *sliver)
            self.assertIn("larger seeds", said)
            self.assertIn(f"hash(): 407.25 is {hash(407.25)}", said)
        self.assert_finds("random.random()", value, seed=hash(407.25))
        for seed in (407.25, 0.1, 1700000000.123456):
            query = ("--call", "random.random()", "--values", value, "--seeds", seed)
            self.assert_refused(f"hash(), so give {hash(seed)}\n", "ens-gpu-search", *query)
