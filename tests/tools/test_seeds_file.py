"""--seeds-file: its forms, its limit, and its use with checkpoints and shards."""

import json
import signal

from harness import CPU, ToolTest
from test_files import encodings

EVERY_SEED = ("--hex", "??", "--all", "--format", "csv")
FROM_FILE = ("--seeds-file", "seeds")


def lines_of(items):
    return "".join(f"{item}\n" for item in items)


def crc64(text):
    """CRC-64/XZ, which checkpoints use."""
    crc = 2**64 - 1
    for byte in text.encode():
        crc ^= byte
        for _ in range(8):
            crc = crc >> 1 ^ (0xC96C5795D7870F42 if crc & 1 else 0)
    return f"{crc ^ 2**64 - 1:016x}"


class SeedsFile(ToolTest):
    def test_each_saved_form_gives_the_same_seeds(self):
        text = "900..905,7\n\n0x10\n2^20..2^20+1, 903..907,\n"
        expected = self.search(*EVERY_SEED, "--seeds", "7,16,900..907,2^20..2^20+1")
        spreadsheet = 'My seeds,,\n""\nseed,,\n"7",,\n,,\n16;;\n900..907\t\n"2^20..2^20+1"\n'
        for name, contents in {**encodings(text), "spreadsheet": spreadsheet}.items():
            self.write("seeds", contents)
            self.assertEqual(self.search(*EVERY_SEED, *FROM_FILE), expected, name)
        self.assertEqual(
            self.search(*EVERY_SEED, "--seeds-file", "-", stdin=text.encode()), expected
        )

    def test_refusals(self):
        search = ("ens-gpu-search", "--target", "Hi", *FROM_FILE)
        for cause, text in (
            ("holds no seeds", ""),
            ("holds no seeds", "seed\n\n"),
            ("line 3: 'x' is not a number", "1\n2\nx\n"),
            ("line 2: 'NaN' is not a number", "seed\nNaN\n5\n"),
            ("line 2: '７' is not a number", "seed\n７\n5\n"),
            ("line 1: '−5' is not a number", "−5\n6\n"),
            ("line 1001: 'word' is not a number", "word\n" * 2000),
            ("line 2: this seems to be a table", "seed,score\n5,3\n"),
            ("line 1: this seems to be a table", ",0\n0,5\n"),
            ("with commas between them", "1 2 3\n"),
            ("thousands", "1,000,000\n"),
            ("not a number", '"1,234"\n'),
            ("modulo 2^32", "5\n4294967296\n"),
        ):
            self.write("seeds", text)
            self.assert_refused(cause, *search)
        self.assert_refused("do not go together", *search, "--seeds", 1)
        self.assert_refused("overwrite the seeds", *search, "--output", "seeds")
        self.assert_refused("both be", "ens-gpu-search", "--values-file=-", "--seeds-file=-")

    def messages(self, *words):
        return self.run_tool("ens-gpu-search", *CPU, "--hex", "??", "--count", *words).stderr

    def test_commas_that_may_group_thousands_get_one_warning(self):
        for text in ("100,713", "5\n1,712,345,678\n2,500\n", "7, 1,500", "0..100,713"):
            self.write("seeds", text)
            self.assertEqual(self.messages(*FROM_FILE).count("if they group thousands"), 1, text)
        for text in ("100, 713", "5,7,100,713,42", "1000,713", "1..200,300..400", "100,\n713"):
            self.write("seeds", text)
            self.assertNotIn("warning", self.messages(*FROM_FILE), text)

    def test_float_seeds_of_python(self):
        python = ("--seeding", "python", *FROM_FILE)
        self.write("seeds", "1750000000.0..1750000001.0")
        self.assertIn("give the hash() of each", self.messages(*python))
        self.assertNotIn("warning", self.messages(*FROM_FILE))
        self.write("seeds", "1.75e9..1.75e9+1")
        self.assertNotIn("warning", self.messages(*python))
        self.write("seeds", "1750000000.25..1750000000.5")
        self.assert_refused("give the hash() of each", "ens-gpu-search", "--hex", "??", *python)
        self.write("seeds", lines_of(hash(1750000000 + i / 8) for i in range(9)))
        query = ("--call", "random.randint(1,1000000)", "--values", "239137 315 660497")
        hit = json.loads(self.search(*query, *FROM_FILE, "--format", "jsonl"))
        self.assertEqual(int(hit["seed"]), hash(1750000000.375))

    def test_short_ranges_give_the_hits_of_a_whole_sweep_in_any_shards(self):
        seeds = {seed for seed in range(6000) if seed % 3 == 0 or seed % 500 < 40}
        self.write("seeds", lines_of(seeds))
        for window in (1, 7):
            query = ("--hex", "4?", "--window", window, "--all", "--format", "jsonl")
            swept = self.search(*query, "--seeds", "0..5999").splitlines()
            expected = [line for line in swept if json.loads(line)["seed"] in seeds]
            shards = (self.search(*query, *FROM_FILE, "--shard", f"{i}/3") for i in (1, 2, 3))
            self.assertEqual("".join(shards).splitlines(), expected)

    def test_an_interrupted_search_resumes_only_with_the_same_seeds(self):
        self.write("seeds", lines_of(range(0, 40_000, 2)))
        query = (*EVERY_SEED, *FROM_FILE, "--checkpoint", "saved")
        process = self.start("ens-gpu-search", *CPU, *query)
        first = process.stdout.read(1000)  # The rest fills the pipe, so the search cannot end.
        process.send_signal(signal.SIGTERM)
        first += process.stdout.read()
        self.assertEqual(process.wait(), 143)
        self.assertLess((self.folder / "saved").stat().st_size, 1000)
        self.write("other", lines_of([*range(0, 39_998, 2), 39_999]))
        other = (*EVERY_SEED, "--seeds-file", "other", "--checkpoint", "saved")
        self.assert_refused("its seeds is '20000 ranges", "ens-gpu-search", *CPU, *other)
        self.assertEqual(first.decode() + self.search(*query), self.search(*EVERY_SEED, *FROM_FILE))

    def test_a_checkpoint_may_list_many_ranges_in_full(self):
        seeds = range(0, 2002, 2)
        self.write("seeds", lines_of(seeds))
        query = ("--hex", "??", "--count", *FROM_FILE, "--checkpoint", "saved")
        self.search(*query)
        members = json.loads((self.folder / "saved").read_text())
        del members["checksum"]
        members["seeds"] = ",".join(f"{seed}..{seed}" for seed in seeds)
        members["checksum"] = crc64(lines_of(f"{name}={members[name]}" for name in sorted(members)))
        self.write("saved", json.dumps(members))
        self.assertIn("shows this search finished", self.run_tool("ens-gpu-search", *query).stderr)

    def test_a_million_ranges_and_no_more(self):
        self.needs_speed()
        ranges = [f"{n}..{n + 1}" for n in range(10**12, 10**12 + 3 * 10**6, 3)]
        query = ("--seeding", "python", "--hex", "??", *FROM_FILE, "--count", "--shard", "7/1000")
        for separator in ("\n", ","):
            self.write("seeds", separator.join(ranges))
            self.assertEqual(self.search(*query), "2000\n")
            self.write("seeds", separator.join([*ranges, "1"]))
            self.assert_refused("limit of 1,000,000 ranges", "ens-gpu-search", *query)
