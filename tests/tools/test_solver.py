"""Whole values that give their seed with no sweep. A sweep of these seeds would take hours."""

import itertools
import random
import re
import signal

from harness import CPU, ToolTest, field
from libraries import needs, run_lines

ALL_PYTHON_SEEDS = ("--seeds", "0..2^64-1")


def python_values(seed, count=232, offset=0):
    generator = random.Random(seed)
    generator.randbytes(4 * offset)
    return " ".join(str(generator.getrandbits(32)) for _ in range(count))


def standard_values(seed, count, offset):
    return " ".join(map(str, itertools.islice(field(seed), offset, offset + count)))


class Solving:
    def positions(self, *words, **options):
        rows = self.search(*words, "--format", "csv", **options).splitlines()[1:]
        return [tuple(map(int, row.split(",")[:2])) for row in rows]


class SolvedSeeds(Solving, ToolTest):
    def test_two_of_phps_results_227_apart_at_an_unknown_offset(self):
        query = ("--call", "mt_rand()", "--values", "654555783 ?*226 1077578475")
        self.assertIn((7340033, 0), self.positions(*query, "--window", 391))

    def test_pythons_seeds_of_64_bits_as_values_and_as_a_call(self):
        for seed in (0x1234567800004321, 2**64 - 1, 1700000000123):
            for kind in (("--seeding", "python"), ("--call", "random.getrandbits(32)")):
                query = (*kind, "--values", python_values(seed), *ALL_PYTHON_SEEDS)
                self.assertEqual(self.positions(*query), [(seed, 0)])

    def test_a_seed_past_the_default_range_gets_advice(self):
        query = ("ens-gpu-search", *CPU, "--seeding", "python", "--values", python_values(2**40))
        self.assertIn("try --seeds 0..2^64-1", self.run_tool(*query, code=1).stderr)
        done = self.run_tool(*query, "--offset", 1, *ALL_PYTHON_SEEDS, code=1)
        self.assertNotIn("--seeds", done.stderr)

    def test_a_checkpoint_records_the_finished_search(self):
        query = ("--seeding", "python", "--values", python_values(2**40), *ALL_PYTHON_SEEDS)
        words = ("ens-gpu-search", *CPU, *query, "--output", "hits", "--checkpoint", "saved")
        self.run_tool(*words)
        self.assertIn("finished, with 1 hit", self.run_tool(*words).stderr)
        self.output("ens-verify", "hits")


class RewoundStates(Solving, ToolTest):
    def reason(self, values, *words):
        done = self.run_tool("ens-gpu-search", *CPU, "--values", values, *words, code=1)
        (line,) = (line for line in done.stderr.splitlines() if "no hits" in line)
        self.assertNotIn("--best", line)
        return line

    def test_the_known_answer(self):
        values = standard_values(20261225, 624, 100_000)
        self.assertRegex(values, "^3389624386 2450344115 3969392901 .* 3608015780$")
        for kind in ((), ("--call", "mt19937()"), ("--call", "np.random.randint(0,2**32)")):
            query = (*kind, "--values", values, "--window", "2^64-1")
            self.assertEqual(self.positions(*query), [(20261225, 100_000)])

    def test_pythons_seeds_of_64_bits(self):
        seed = 0x1234567800004321
        query = ("--window", "1e6", *ALL_PYTHON_SEEDS, "--values")
        values = python_values(seed, 700, 54_321)
        self.assertEqual(self.positions("--seeding", "python", *query, values), [(seed, 54_321)])
        halves = list(map(int, values.split()))
        wide = [low | high << 32 for low, high in zip(halves[::2], halves[1::2], strict=True)]
        call = ("--call", "random.getrandbits(64)")
        self.assertEqual(self.positions(*call, *query, wide), [(seed, 54_321)])

    def test_rs_fractions_with_all_their_digits(self):
        needs(self, "r")
        line = "set.seed(-5); x <- runif(9000); cat(sprintf('%.15f', runif(624)))"
        query = ("--call", "runif(1)", "--values", *run_lines("r", [line]), "--window", "1e9")
        self.assertEqual(self.positions(*query), [(2**32 - 5, 9000)])

    def test_values_that_no_state_gives_get_no_advice_to_search_on(self):
        right = standard_values(7, 700, 5000).split()
        for values, cause in (
            ([*right[:650], "12345", *right[651:]], "value 651 does not fit values 1 to 624"),
            (right[:100] + right[101:], "no state gives values 1 to 624"),
            (["?", *right[::-1]], "no state gives values 2 to 625"),
            (["0"] * 624, "no state gives"),
            ([str(int(value) >> 1) for value in right], "mt_rand()"),
        ):
            reason = self.reason(" ".join(values), "--window", "1e15")
            self.assertIn("not MT19937's output", reason)
            self.assertIn(cause, reason)
            self.assertNotIn("--", reason)

    def test_a_seed_that_was_not_asked_for_is_named_with_the_flags_that_find_it(self):
        standard, of_python = standard_values(7, 624, 5000), python_values(2**40, 624, 5000)
        for values, words, flags, seed in (
            (standard, {}, "--offset 5000", 7),
            (standard, {"--offset": 5001, "--window": 99}, "--offset 5000", 7),
            (standard, {"--window": 5001, "--seeds": "8..99"}, "--seeds 7", 7),
            (standard, {"--window": 5001, "--seeding": "r"}, "--seeding std", 7),
            (of_python, {"--window": 5001, "--seeding": "python"}, f"--seeds {2**40}", 2**40),
            (of_python, {}, f"--seeding python --seeds {2**40} --offset 5000", 2**40),
        ):
            reason = self.reason(values, *itertools.chain(*words.items()))
            self.assertIn(f"seed {seed} gives them at offset 5000, so give {flags}", reason)
            self.assertEqual("no seeding lies within the window" in reason, "--offset" in flags)
            advised = words | dict(re.findall(r"(--\w+) (\w+)", flags))
            query = ("--values", values, *itertools.chain(*advised.items()))
            self.assertEqual(self.positions(*query), [(seed, 5000)])

    def test_other_causes_of_an_unlisted_seed(self):
        values = python_values(7, 5000)
        self.assertIn("not the seeding of", self.reason(values, "--call", "mt19937()"))
        call = ("--call", "random.getrandbits(32)")
        self.assertIn("another shard", self.reason(values, *call, "--shard", "2/2"))
        self.assertIn("result 5001 differs", self.reason(values + " 1", *call))

    def test_a_state_with_no_seeding_in_reach(self):
        reason = self.reason(python_values("a string", 700), "--window", 1000)
        self.assertIn("are MT19937's output, but no seeding lies within the window", reason)
        self.assertNotIn("--seeds", reason)

    def test_a_long_window_shows_progress_and_stops_cleanly(self):
        query = ("--values", python_values("a string", 700), "--offset", 5, "--window", "1e18")
        process = self.start("ens-gpu-search", *CPU, *query, "--progress")
        next(line for line in process.stderr if b"offsets/s" in line)
        process.send_signal(signal.SIGINT)
        self.assertEqual(process.wait(60), 130)
        rest = re.search(rb"--offset (\d+) --window (\d+) carries on", process.stderr.read())
        assert rest
        self.assertGreater(int(rest[1]), 5)
        self.assertEqual(int(rest[1]) + int(rest[2]), 10**18 + 5)
