"""The simulator itself, and what can be calculated of the kernels for real cards."""

import re
import string
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

from harness import BIN, CPU, ROOT, ToolTest

sys.path.insert(0, str(ROOT / "tests" / "cudasim"))
from fatbin import fatbins_in, ptx_by_architecture, ptx_for  # noqa: E402
from instructions import by_truth_table  # noqa: E402

# From the CUDA programming guide: resident warps, resident blocks, KiB of shared memory.
MULTIPROCESSORS = {
    61: (64, 32, 96),
    70: (64, 32, 96),
    75: (32, 16, 64),
    80: (64, 32, 164),
    86: (48, 16, 100),
    90: (64, 32, 228),
    100: (64, 32, 228),
    120: (48, 24, 100),
}
LEAST_WARPS = 14


def is_own(kernel):
    """Thrust's and CUB's kernels are in a module of their own, and are their makers' to tune."""
    return kernel.startswith("_ZN3ens")


def launches_in(trace, kernel):
    """The counts of each launch of a kernel."""
    lines = re.findall(rf"cudasim: device=.*{kernel}", trace)
    return [{name: int(n) for name, n in re.findall(r"(\w+)=(\d+)", line)} for line in lines]


def resident_warps(architecture, registers, threads, shared):
    most_warps, most_blocks, kibibytes = MULTIPROCESSORS[architecture]
    warps = threads // 32
    # Registers go in eights, from four files of 16,384; shared memory in units, with a reserve.
    by_registers = 4 * (16384 // (-(-registers // 8) * 8 * 32)) // warps
    unit, reserved = (256, 0) if architecture < 80 else (128, 1024)
    by_shared = kibibytes * 1024 // max(unit, -(-(shared + reserved) // unit) * unit)
    return warps * min(most_warps // warps, most_blocks, by_registers, by_shared)


class Simulator(ToolTest):
    def test_each_truth_table_becomes_an_expression_with_that_table(self):
        for table in range(256):
            expression = by_truth_table(table, {4: "0xF0", 2: "0xCC", 1: "0xAA"})
            self.assertEqual(eval(expression.replace("0u", "0")) & 255, table)

    def test_it_computes_rightly_and_notices_each_fault(self):
        self.needs_simulator()
        program = self.folder / "selftest"
        source = ROOT / "tests" / "cudasim" / "selftest.cu"
        subprocess.run(
            [
                "nvcc",
                "-std=c++20",
                "-cudart=shared",
                "-arch=sm_75",
                "-Werror=all-warnings",
                source,
                "-o",
                program,
            ],
            check=True,
        )
        self.assertEqual(self.output(program).count(b"ok: "), 6)
        trace = self.run_tool(program, env={"CUDASIM_TRACE": 1}).stderr
        (alone,) = launches_in(trace, "first_lane_alone")
        self.assertAlmostEqual(alone["in_step"] / alone["instructions"], 32, delta=0.5)
        self.assertEqual((alone["atomics"], alone["sectors"]), (20_000, 20_000))
        stores = [(one["requests"], one["sectors"]) for one in launches_in(trace, "store_apart")]
        self.assertEqual(stores, [(2, 2), (2, 8), (2, 16), (2, 64), (2, 64)])
        for fault, message in {
            "host": "host memory",
            "bounds": "out of bounds",
            "constant": "out of bounds",
            "lanes": "race",
            "warps": "race",
        }.items():
            self.assertIn(message, self.run_tool(program, fault).stderr)
        for fault, message in {
            "release-unselected": "selected no device opens GPU 0",
            "release-memory": "memory of GPU 1 is released on GPU 0",
            "release-stream": "a stream of GPU 1 is released on GPU 0",
            "release-event": "an event of GPU 1 is released on GPU 0",
        }.items():
            done = self.run_tool(program, fault, code=99, env={"CUDASIM_DEVICES": 2})
            self.assertIn(message, done.stderr)


class SimulatedLibraries(ToolTest):
    def setUp(self):
        super().setUp()
        self.needs_simulator()

    def trace(self, tool, *words):
        """Fails unless the GPU gives what the CPU does, and the host never spins meanwhile."""
        done = self.run_tool(tool, *words, "--backend", "cuda", env={"CUDASIM_TRACE": 1})
        self.assertEqual(done.stdout, self.output(tool, *words, *CPU))
        self.assertNotIn("spins", done.stderr)
        return done.stderr

    def test_the_lists_of_a_search_for_hits_are_sorted_on_the_host(self):
        words = ("--hex", "0?", "--seeds", "0..9", "--window", 100_000, "--all")
        self.assertNotIn("RadixSort", self.trace("ens-gpu-search", *words))

    def test_long_lists_are_sorted_on_the_card_ahead_of_scans_with_no_free_for_each_block(self):
        self.write("bytes", "".join(f"{letter}\n" for letter in string.ascii_letters))
        words = ("--targets-file", "bytes", "--seeds", "0..55", "--window", 100_000, "--count")
        trace = self.trace("ens-gpu-search", *words)
        sort_starts = [found.start() for found in re.finditer("RadixSortHistogram", trace)]
        self.assertGreater(len(sort_starts), 4)
        self.assertEqual(set(re.findall(r"priority=(\S+).*RadixSort", trace)), {"-5"})
        self.assertEqual(set(re.findall(r"priority=(\S+).*scan_", trace)), {"0"})
        # Each of the two workers may outgrow three buffers. A worker also frees all its buffers
        # when no block is left for it, which may be before the last sort, but not the one before.
        self.assertLessEqual(trace[: sort_starts[-2]].count("freed"), 6)

    def test_batches_of_states_suit_the_card_and_its_memory(self):
        words = (
            "--call",
            "random.randint(1,6)",
            "--values",
            "4,2,6,5,3,2,6,4",
            "--window",
            300,
            "--seeds",
            "1..3000",
        )
        for multiprocessors, mebibytes, states in ((1, 8192, 1024), (2, 8192, 2048), (2, 100, 512)):
            card = {"CUDASIM_MULTIPROCESSORS": multiprocessors, "CUDASIM_MEMORY_MIB": mebibytes}
            done = self.run_tool(
                "ens-gpu-search",
                *words,
                "--count",
                "--backend",
                "cuda",
                env={**card, "CUDASIM_TRACE": 1},
            )
            self.assertEqual(
                max(map(int, re.findall(r"allocating (\d+)", done.stderr))), states * 624 * 4
            )

    def test_one_more_sweep_names_the_seeds_of_the_commonest_strings(self):
        trace = self.trace(
            "ens-stats", "coverage", "--length", 8, "--seeds", "1..200000", "--format", "csv"
        )
        searches = launches_in(trace, "(?:PrefixSink|TermSink)")
        # A sweep takes about 1,400 instructions a seed, and its self-tests half as many again.
        self.assertIn(sum(one["instructions"] for one in searches) // 200_000, range(700, 2400))

    def test_tables_are_reduced_and_selected_from_on_the_card(self):
        words = ("coverage", "--length", 2, "--seeds", "0..65535", "--missing", 9, "--printable")
        trace = self.trace("ens-stats", *words)
        self.assertIn("DeviceReduce", trace)
        self.assertIn("DeviceSelect", trace)


class SimulatedNewerCards(ToolTest):
    def setUp(self):
        super().setUp()
        self.needs_simulator()
        self.modules = [
            ptx_by_architecture(one) for one in fatbins_in((BIN / "ens-tests").read_bytes())
        ]
        if 90 not in self.modules[0]:
            self.skipTest("needs a build with PTX for 9.0, as .ci/run makes")

    def test_only_9_0_does_every_third_shift_of_the_seeding_by_dot_products(self):
        for architecture in self.modules[0]:
            ptx = "".join(module[architecture] for module in self.modules)
            (kernel,) = re.findall(r"(?s)\.entry \w*sweep_seeds\w*TermSink.*?\n}\n", ptx)
            self.assertEqual(kernel.count("dp4a"), 2 * 133 if architecture == 90 else 0)
            self.assertNotIn("mul.hi", kernel)

    def test_each_method_works_from_the_ptx_of_each_newer_architecture(self):
        # Translating a kernel takes seconds, so each family of them runs once here.
        dice = "--call random.randint(1,6) --values 4,2,6"
        for line in (
            "ens-gpu-search --hex 4?6? --seeds 0..3e4 --all",
            "ens-gpu-search --values 2657703298,0..2^31 --seeds 1234560000..1234570000 --all",
            "ens-gpu-search --hex 4?6? --seeds 0..9999 --offset 1e9 --all",
            "ens-gpu-search --target Hi --seeds 0..299 --window 1e4 --all",
            "ens-gpu-search --hex 0? --seeds 7 --offset 2^100 --window 6e5 --all",
            f"ens-gpu-search {dice} --seeds 0..999 --all",
            f"ens-gpu-search {dice} --seeds 0..49 --window 1000 --all",
            "ens-stats coverage --length 2 --seeds 0..9999 --missing 9",
            "ens-stats coverage --length 5 --seeds 0..9999 --seeding r",
        ):
            expected = self.output(*line.split(), *CPU)
            for architecture in self.modules[0].keys() - {75}:
                card = {"CUDASIM_CAPABILITY": architecture}
                found = self.output(*line.split(), "--backend", "cuda", env=card)
                self.assertEqual(found, expected, f"{line} on {architecture}")


class GpuOccupancy(ToolTest):
    def assemble(self, architecture, ptx):
        """Each kernel's registers; none if this toolkit does not know the architecture."""
        words = ["ptxas", "-v", f"-arch=sm_{architecture}", "-o", "/dev/null", ptx]
        done = subprocess.run(words, capture_output=True, text=True)
        if re.search("not defined for option|higher than default SM version", done.stderr):
            return {}
        self.assertEqual(done.returncode, 0, done.stderr)
        spills = r"(\S+)\n.*\b[1-9]\d* bytes (?:stack frame|spill)"
        self.assertEqual(re.findall(spills, done.stderr), [], architecture)
        return dict(
            re.findall(r"(?s)Compiling entry function '(\S+)'.*?Used (\d+) reg", done.stderr)
        )

    def test_the_cross_check_runs_every_kernel_and_each_fills_a_multiprocessor(self):
        self.needs_simulator()
        # The cross-check's blocks grow with the card, so the smallest card halves its time.
        card = {"CUDASIM_TRACE": 2, "CUDASIM_MULTIPROCESSORS": 1}
        done = self.run_tool("ens-tests", "--gtest_filter=*CrossCheck/cuda", env=card)
        shapes = {}
        for threads, shared, name in re.findall(
            r"shape threads=(\d+) shared=(\d+) (\S+)", done.stderr
        ):
            shapes[name] = max(shapes.get(name, (0, 0)), (int(threads), int(shared)))
        fatbins = fatbins_in((BIN / "ens-tests").read_bytes())
        fatbins = [one for one in fatbins if is_own(ptx_for(one, 75).partition(".entry ")[2])]
        jobs = [
            (architecture, self.write(f"{i}-{architecture}.ptx", ptx_for(fatbin, architecture)))
            for architecture in MULTIPROCESSORS
            for i, fatbin in enumerate(fatbins)
        ]
        with ThreadPoolExecutor(2) as pool:
            results = list(pool.map(lambda job: self.assemble(*job), jobs))
        own = {name for kernels in results for name in kernels}
        self.assertEqual(own, set(filter(is_own, shapes)))
        for algorithm in ("RadixSort", "DeviceReduce", "DeviceSelect", "transform"):
            self.assertIn(algorithm, " ".join(shapes.keys() - own))
        for (architecture, _), kernels in zip(jobs, results, strict=True):
            for name, registers in kernels.items():
                warps = resident_warps(architecture, int(registers), *shapes[name])
                # Counting pairs trades warps for a table in shared memory, which is scarce on 7.5.
                least = 8 if "PairSink" in name and architecture == 75 else LEAST_WARPS
                self.assertGreaterEqual(warps, least, f"{name} on {architecture}")
