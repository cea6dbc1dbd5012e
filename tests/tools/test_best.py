"""The nearest miss: `--best` must write what a search for the longest start with any hit does."""

import json
import random
import re
import signal

from harness import CPU, SANITIZED, ToolTest, field


class NearestMiss(ToolTest):
    def best(self, *words, code=0):
        done = self.run_tool("ens-gpu-search", *CPU, "--best", *words, code=code)
        length, whole, items = re.search(r"the first (\d+) of (\d+) (\w+)", done.stderr).groups()
        return done.stdout.decode(), int(length), int(whole), items

    def check(self, option, items, joint, noun, *words):
        hits, length, whole, said = self.best(option, joint.join(items), *words)
        self.assertEqual((whole, said), (len(items), noun))
        self.assertEqual(hits, self.search(option, joint.join(items[:length]), *words))
        if length < whole:
            self.search(option, joint.join(items[: length + 1]), *words, code=1)
        return length

    def test_the_length_is_that_of_a_plain_loop(self):
        text = b"Hello"
        longest = 0
        for seed in range(40):
            values = field(seed)
            stream = bytes(next(values) >> 24 for _ in range(5000 + len(text)))
            found = [n for n in range(6) if text[:n] in stream[: 4999 + n]]
            longest = max(longest, *found)
        places = ("--seeds", "0..39", "--window", 5000)
        self.assertEqual(self.check("--target", "Hello", "", "bytes", *places), longest)

    def test_every_kind_of_pattern_with_every_kind_of_output(self):
        dice = random.Random(1)
        seeds = ("--seeds", f"5..9,100..{19_999 if SANITIZED else 199_999}")
        for words in ((), ("--all",), ("--count",), ("--limit", 1), ("--shard", "2/3")):
            words += (*seeds, "--format", dice.choice(["table", "csv", "jsonl"]))
            with self.subTest(words):
                self.check("--target", "Hello, World!", "", "bytes", *words)
                self.check("--hex", ["4?", "??", "6?", "00", "11", "22"], "", "bytes", *words)
                self.check("--parity", dice.choices("01", k=60), "", "parities", *words)
                self.check("--values", ["0..99999999", "7", "8"], " ", "values", *words)
                rolls = dice.choices("123456", k=20)
                self.check("--values", rolls, " ", "results", "--call", "mt_rand(1,6)", *words)
        self.check("--target", "+[-->-[>>+>", "", "characters", "--lang", "braintwist", *seeds)
        self.check("--target", "Hello", "", "characters", "--lang", "seed", *seeds)

    def test_a_pattern_that_matches_whole_is_an_ordinary_search(self):
        for words in ((), ("--all",), ("--count",)):
            self.assertEqual(
                self.check("--target", "H", "", "bytes", "--seeds", "0..2e6", *words), 1
            )

    def test_no_start_at_all_is_no_hit(self):
        self.assertEqual(self.best("--values", "42 1", "--seeds", "0..999", code=1)[:2], ("", 0))

    def test_it_carries_on_from_any_checkpoint(self):
        for items in ("Hello", "He"):
            seeds = "0..8e5" if SANITIZED else "0..8e6"
            words = ("--target", items, "--seeds", seeds, "--all", "--threads", 1)
            saving = ("--checkpoint", f"saved{items}", "--output", items)
            runs = 1
            while self.run_tool(
                "ens-gpu-search",
                *CPU,
                "--best",
                *words,
                *saving,
                "--time-limit",
                "0.06" if runs > 1 else "1e-9",
                code=(0, 3),
            ).returncode:
                runs += 1
            self.assertGreater(runs, 1)
            self.assertEqual((self.folder / items).read_text(), self.best(*words)[0])
            self.assertEqual(self.best(*words, *saving)[1], self.best(*words)[1])
            self.assertIn("best_length", json.loads((self.folder / f"saved{items}").read_text()))
            self.assert_refused("different search", "ens-gpu-search", *words, *saving)

    def test_stopping_early_tells_the_longest_start_so_far(self):
        # The first seed prints "Hi", and no seed of these prints the whole text.
        words = (*CPU, "--best", "--target", "Hi there", "--seeds", "100713..2^32-1", "--progress")
        process = self.start("ens-gpu-search", *words, "--threads", 1)
        while b"longest start" not in (line := process.stderr.readline()):
            self.assertTrue(line)
        process.send_signal(signal.SIGINT)
        hits, interrupted = process.communicate()
        self.assertEqual((process.returncode, hits), (130, b""))
        timed_out = self.run_tool("ens-gpu-search", *words, "--time-limit", 1, "-q", code=3).stderr
        for message in (interrupted.decode(), timed_out):
            found = re.search(r"so far is the first (\d) of 8 bytes, first at seed (\d+)", message)
            length, values = int(found[1]), field(int(found[2]))
            self.assertGreaterEqual(length, 2)
            self.assertEqual(bytes(next(values) >> 24 for _ in range(length)), b"Hi there"[:length])
            self.assertNotIn("0 hits so far", message)

    def test_a_whole_state_is_rewound_and_not_swept(self):
        values = field(4_000_000_000)
        self.write("values", "\n".join([str(next(values)) for _ in range(5700)][5000:]))
        words = ("--values-file", "values", "--window", "1e9", "--format", "csv")
        hits, length, _, _ = self.best(*words)
        self.assertIn("4000000000,5000,", hits)
        self.assertEqual(length, 700)

    def test_quiet_shards_can_be_told_apart(self):
        # Of these two seeds, only the second prints "Hi".
        words = ("--target", "Hi!", "--seeds", "100712..100713", "--count", "-q")
        self.assertEqual(self.best(*words, "--shard", "1/2", code=1)[1], 0)
        self.assertEqual(self.best(*words, "--shard", "2/2")[1], 2)
        self.assertEqual(self.run_tool("ens-gpu-search", *CPU, "--best", *words).stderr, "")

    def test_a_hopeless_search_suggests_it(self):
        for text, is_hopeless in (("Hello", True), ("Hi", False)):
            done = self.run_tool("ens-gpu-search", "--target", text, "--seeds", "0..9999", code=1)
            self.assertEqual("--best" in done.stderr, is_hopeless)

    def test_a_list_of_targets_is_refused(self):
        self.assert_refused(
            "--best", "ens-gpu-search", "--best", "--targets-file", self.write("t", "a")
        )
