"""Searches for the first items of a shuffle, against the real libraries."""

import json

from harness import ToolTest
from libraries import needs, printed_by

SEEDS = 4000


class RealShuffleHeads(ToolTest):
    def check(self, library, call, items):
        """Each search must list exactly the seeds for which the library's shuffle starts so."""
        needs(self, library)
        heads = printed_by(library, [(call, seed, 0, 5) for seed in range(SEEDS)])
        # One item has many hits, whose shuffles between them meet long runs of rejections.
        wanted = [[str(item)] for item in range(0, items, 7)]
        wanted += [heads[1][:2], heads[2], ["?", "?", heads[3][2]], ["?", *heads[4][1:]]]
        for head in wanted:
            words = ("--call", call, "--values", " ".join(head), "--seeds", f"0..{SEEDS - 1}")
            done = self.run_tool("ens-gpu-search", *words, "--all", "--format", "jsonl")
            expected = [
                seed
                for seed, real in enumerate(heads)
                if all(one in ("?", other) for one, other in zip(head, real, strict=False))
            ]
            self.assertEqual(
                [int(json.loads(line)["seed"]) for line in done.stdout.splitlines()], expected
            )

    def test_numpy(self):
        self.check("numpy", "np.random.choice(52,5,replace=False)", 52)
        # Just past a power of two, half of the first draws are rejected.
        self.check("numpy", "np.random.permutation(65)", 65)
        self.check("numpy", "np.random.permutation(100)", 100)

    def test_python(self):
        self.check("random", "random.shuffle(list(range(64)))", 64)
        self.check("random", "random.shuffle(list(range(100)))", 100)

    def test_php(self):
        self.check("php", "shuffle(range(0,99))", 100)
