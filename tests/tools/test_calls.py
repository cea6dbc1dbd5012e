"""Searches for the results of calls: known answers, files, advice and refusals."""

import json
import random

from harness import CPU, ToolTest

DICE = ("--call", "random.randint(1,6)")
MIXED = "random.randint(1,6);random.random()"
ROLLS = "4 2 6 5 3 2 6 4 6 3 5 2"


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
            ("random.choice(['z','f','n','b'])", 23977775, "n n f n b f n n"),
            ("random.choices('abcdef',k=8)", 808, "c d e c f b c c"),
            ("random.sample(range(1,50),6)", 808, "24 29 42 19 9 48"),
            ("random.sample(range(10),6)", 808, "5 7 4 9 1 3"),
            ("random.shuffle(list(range(12)))", 808, "9 0 11 3 8 1 6 10 2 4 7 5"),
            ("int(random.random()*10)+1", 42, "7 1 3 3 8"),
            (MIXED, 808, "3 0.4527878958729131 3 0.7207274372093261"),
            ("np.random.permutation(12)", 808, "2 10 0 9 1 3 8 7 4 11 6 5"),
            ("np.random.permutation(100)", 1993, "68 56 78 8 23 84 90 65 74 76"),
            ("np.random.choice(20,5,replace=False)", 808, "2 9 7 15 0"),
            ("shuffle(range(0,9))", 42, "1 3 9 7 6 0 8 4 5 2"),
            ("mt19937()%100", 808, "6 89 98 13 73 56"),
            ("std::uniform_int_distribution<int>(1,6)", 808, "6 3 2 5 1 5 4 4 5 6 4 1"),
            ("Random.rand(1..21)", 808, "15 7 21 21 15 6 14 7"),
            ("runif(3)", 42, "0.914806 0.9370754 0.2861395"),
            ("sample(1:6,12,replace=TRUE)", 42, "1 5 1 1 2 4 2 2 1 4 1 5"),
            ("sample(10)", 42, "1 5 10 8 2 4 6 9 7 3"),
        ):
            seeds = f"{max(0, seed - 2000)}..{seed + 2000}"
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
            (("--call", MIXED, "--values", "3 0.45278"), "808", "809"),
            (("--call", "sample(letters,4)", "--target", "qeaj"), "42", "43"),
            (("--seeding", "r", "--values", 3929062039), "42", "43"),
            (("--lang", "seed", "--target", "@"), "186", "187"),
        ):
            for form in ("table", "jsonl", "csv"):
                hits = self.search(*query, "--seeds", "0..3000", "--format", form)
                self.assertIn(b"verified", self.output("ens-verify", self.write("hits", hits)))
                self.run_tool("ens-verify", self.write("hits", hits.replace(right, wrong)), code=1)

    def test_any_string_of_a_list_survives_each_format(self):
        items = ["=1+1", "a b", "", "?", "1..2", "it's", "7", "é,;", -2.5, None]
        wanted = random.Random(3).sample(items, len(items))
        query = ("--call", f"random.sample({items},10)", "--values", wanted, "--seeds", "0..9")
        hit = json.loads(self.search(*query, "--format", "jsonl"))
        self.assertEqual(hit["values"], ["None" if item is None else item for item in wanted])
        for form in ("table", "jsonl", "csv"):
            self.write("hits", self.search(*query, "--format", form))
            self.assertIn(b"verified", self.output("ens-verify", "hits"))

    def test_a_checkpoint_belongs_to_its_calls_and_results(self):
        query = ("--seeds", "0..3000", "--count", "--checkpoint", "saved")
        call = ("--call", "random.choice([1,2,3,4,2,3]);random.sample('abc',2)")
        first = self.search(*call, "--values", "2..3 a", *query)
        self.assertEqual(self.search(*call, "--values", "2..3 a", *query), first)
        self.assert_refused("pattern", "ens-gpu-search", *CPU, *call, "--values", "2..4 a", *query)

    def test_a_long_shuffle_is_replayed_with_a_warning_and_one_forecast(self):
        query = ("--call", "np.random.permutation(200)", "--values", "168 136 51 9 183 101", *CPU)
        done = self.run_tool("ens-gpu-search", *query, "--limit", 1)
        self.assertIn("100% of the places are replayed whole", done.stderr)
        self.assertIn(b"1993", done.stdout)
        endless = self.start("ens-gpu-search", *query, "--all", "--threads", 1)
        while b"roughly" not in (line := endless.stderr.readline()):
            self.assertTrue(line)
        self.assertIn(b"this should take roughly", line)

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
            ("mt_rand(a,b)", ("--call", "mt_random()", "--values", 1)),
            ("string seed", (*DICE, "--values", 1, "--seeds", "hello")),
            ("give 4294967291", ("--call", "runif(1)", "--values", 0.5, "--seeds=-5")),
            ("1 to 6", (*DICE, "--values", "1 2 7")),
            ("seeding", (*DICE, "--values", 1, "--seeding", "std")),
            ("4294967295", ("--call", "mt_rand()", "--values", 1, "--seeds", "2^32")),
        ):
            self.assert_refused(cause, "ens-gpu-search", *words)
