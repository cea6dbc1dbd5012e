"""What --seeds warns of, and how early a list past its limit is refused."""

import contextlib

from harness import CPU, ToolTest


class ListOptions(ToolTest):
    def test_seeds_that_may_mean_others(self):
        for seeds, count, warning in (
            ("1,712,345,678", 4, "the commas in '1,712,345,678'"),
            ("1750000000.0..1750000001.0", 2, "whole seeds only"),
        ):
            query = ("--hex", "??", "--count", "--seeding", "python", "--seeds", seeds)
            done = self.run_tool("ens-gpu-search", *CPU, *query)
            self.assertEqual(int(done.stdout), count)
            self.assertIn(warning, done.stderr)

    def test_a_list_past_its_limit_is_not_read_to_its_end(self):
        seeds, values = ("--hex", "??", "--seeds-file", "-"), ("--values-file", "-")
        for query, piece, cause in (
            (seeds, b"1", "limit of 1,000,000 bytes"),
            (seeds, b"1,", "limit of 1,000,000 ranges"),
            (values, b"1", "limit of 1,000,000 bytes"),
            (values, b"1 ", "limit of 1,000,000 values"),
        ):
            process = self.start("ens-gpu-search", *CPU, *query, bufsize=0)
            megabytes = 0
            with contextlib.suppress(BrokenPipeError):
                while megabytes < 60:
                    process.stdin.write(piece * (10**6 // len(piece)))
                    megabytes += 1
            self.assertLess(megabytes, 12, cause)
            self.assertEqual(process.wait(), 2)
            self.assertIn(cause, process.stderr.read().decode())
