"""No input is lost, and a result that is written in one piece replaces a file atomically."""

import itertools
import os
import resource
import signal
import stat
import subprocess

from harness import CPU, ToolTest

SEARCH = ("ens-gpu-search", *CPU)
SHORT_SEARCH = (*SEARCH, "--target", "Hi", "--seeds", "0..2^20-1")
ENDLESS_SEARCH = (*SEARCH, "--target", "Hello, World!", "--window", "1e9")
BIAS = ("ens-stats", "bias", "--length", 1, *CPU)
SHORT_BIAS = (*BIAS, "--seeds", "0..99")
LONG_COUNT = ("ens-stats", "neighbours", "--length", 100, "--threads", 1)

# A command that ends with an input option, what that file holds, and the command's output options.
READERS = (
    ((*SEARCH, "--target", "Hi", "--seeds-file"), "100713\n", ("--output", "--checkpoint")),
    ((*SEARCH, "--seeds", 100713, "--targets-file"), "Hi\n", ("--output", "--checkpoint")),
    ((*SEARCH, "--seeds", 0, "--values-file"), "2357136044\n", ("--output", "--checkpoint")),
    ((*BIAS, "--seeds-file"), "100713\n", ("--output", "--report")),
)


def files_in(folder):
    return {path.name: path.read_text() for path in folder.iterdir() if path.is_file()}


def redirecting(redirection):
    return ("sh", "-c", f'exec "$@" {redirection}', "-")


class InputsAreKept(ToolTest):
    def test_an_output_may_not_be_an_input_under_any_name(self):
        os.link(self.write("input", ""), self.folder / "hard")
        (self.folder / "soft").symlink_to("input")
        for words, contents, options in READERS:
            self.write("input", contents)
            before = files_in(self.folder)
            for option, (read, written) in itertools.product(
                options, (("input", "./input"), ("input", "hard"), ("soft", "input"), ("-", "soft"))
            ):
                line = (*words, read, option, written)
                self.assert_refused("would overwrite", *line, launcher=redirecting("<input"))
                self.assertEqual(files_in(self.folder), before)

    def test_standard_output_may_not_be_an_input(self):
        path = self.write("input", "1")
        for words in (
            *(reader[0] for reader in READERS),
            ("ens-run",),
            ("ens-verify",),
            ("ens-verify", "program", "--machine"),
            ("ens-synth", "print", "--file"),
            *(("ens-synth", name) for name in ("fsm", "explain", "braintwist", "seed")),
        ):
            cause = "standard output would overwrite"
            self.assert_refused(cause, *words, "input", launcher=redirecting("1<>input"))
            self.assertEqual(path.read_text(), "1")

    def test_an_input_may_be_named_like_a_side_file(self):
        for (words, contents, options), name in itertools.product(
            READERS, ("run.tmp", "run.lock", "out.tmp", "out.~1~")
        ):
            self.write(name, contents)
            self.write("out", "old")
            self.run_tool(*words, name, options[0], "out", options[1], "run")
            files = files_in(self.folder)
            self.assertEqual(files[name], contents)
            self.assertLessEqual(set(files), {name, "out", "run", "out.~1~", "out.~2~"})
            for each in files:
                (self.folder / each).unlink()

    def test_two_outputs_may_not_be_one_file(self):
        (self.folder / "link").symlink_to("new")
        for words in (
            (*SHORT_BIAS, "--output", "link", "--report", "new"),
            (*SHORT_SEARCH, "--output", "new", "--checkpoint", "link"),
            (*SHORT_SEARCH, "--output", "new.lock", "--checkpoint", "link"),
        ):
            self.assert_refused("different names", *words)
            self.assertEqual(files_in(self.folder), {})
        self.assert_refused(
            "different names", *SHORT_BIAS, "--report", "new", launcher=redirecting(">new")
        )

    def test_a_backup_avoids_the_name_of_the_checkpoint(self):
        self.write("hits", "days of work")
        self.run_tool(*SHORT_SEARCH, "--output", "hits", "--checkpoint", "hits.~1~")
        self.assertEqual(files_in(self.folder)["hits.~2~"], "days of work")


class WholeResults(ToolTest):
    WRITERS = (
        (*SHORT_BIAS, "--output"),
        (*SHORT_BIAS, "--report"),
        (*SHORT_SEARCH, "--count", "--output"),
    )

    def test_an_interrupted_command_leaves_the_files_alone(self):
        self.write("old", "earlier results")
        for words, number in itertools.product(
            (
                (*LONG_COUNT, "--output", "old", "--report", "new"),
                (*LONG_COUNT, "--output", "new", "--report", "old"),
                (*ENDLESS_SEARCH, "--count", "--output", "old"),
                (*ENDLESS_SEARCH, "--best", "--format", "csv", "--output", "old"),
            ),
            (signal.SIGINT, signal.SIGKILL),
        ):
            process = self.start(*words)
            self.assertIn(b"ing on", process.stderr.readline())
            process.send_signal(number)
            self.assertEqual(process.wait(60), 130 if number == signal.SIGINT else -number)
            self.assertEqual(files_in(self.folder), {"old": "earlier results"})

    def test_a_full_disk_leaves_the_file_alone(self):
        def limit():
            resource.setrlimit(resource.RLIMIT_FSIZE, (1, 1))

        self.write("old", "earlier results")
        for words in self.WRITERS:
            done = self.run_tool(*words, "old", code=3, preexec_fn=limit)
            self.assertIn("cannot write 'old'", done.stderr)
            self.assertEqual(files_in(self.folder), {"old": "earlier results"})

    def test_a_finished_search_replaces_a_longer_file(self):
        for words, code in (
            ((*SHORT_SEARCH, "--count"), 0),
            ((*SHORT_SEARCH, "--best", "--count"), 0),
            ((*SHORT_SEARCH, "--best", "--format", "csv"), 0),
            ((*SEARCH, "--target", "Hi", "--seeds", 0, "--best", "--format", "csv"), 1),
        ):
            path = self.write("old", "earlier results\n" * 999)
            self.run_tool(*words, "--output", "old", code=code)
            self.assertEqual(path.read_bytes(), self.output(*words, code=code))

    def test_links_and_permissions_are_kept(self):
        link, path = self.folder / "link", self.folder / ("long" * 63)
        link.symlink_to(path.name)
        for words in self.WRITERS:
            self.run_tool(*words, "link", umask=0o027)
            self.assertEqual(stat.S_IMODE(path.stat().st_mode), 0o640)
            expected = path.read_text()
            path.write_text("old")
            path.chmod(0o604)
            self.run_tool(*words, "link")
            self.assertEqual((link.is_symlink(), path.read_text()), (True, expected))
            self.assertEqual(stat.S_IMODE(path.stat().st_mode), 0o604)
            path.unlink()

    def test_devices_and_pipes_are_written_in_place(self):
        pipe = self.folder / "pipe"
        for words in self.WRITERS:
            self.run_tool(*words, "pipe")
            expected = pipe.read_text()
            pipe.unlink()
            os.mkfifo(pipe)
            process = self.start(*words, "pipe")
            self.assertEqual((pipe.read_text(), process.wait(60)), (expected, 0))
            self.assertTrue(pipe.is_fifo())
            pipe.unlink()
            self.assertIn(expected[:100].encode(), self.output(*words, "/dev/stdout"))
        screen, terminal = os.openpty()
        for end in (screen, terminal):
            self.addCleanup(os.close, end)
        self.run_tool(*SHORT_SEARCH, "--count", "--output", os.ttyname(terminal))
        self.assertEqual(os.read(screen, 2), b"15")

    def test_the_output_of_a_running_search_is_not_replaced(self):
        search = self.start(*ENDLESS_SEARCH, "--threads", 1, "--output", "hits")
        self.assertIn(b"searching", search.stderr.readline())
        for words in self.WRITERS:
            self.assert_refused("'hits' is in use", *words, "hits")


class MountedOutput(ToolTest):
    def test_a_file_that_cannot_be_replaced_is_refused_before_the_work(self):
        self.write("outside", "earlier results")
        self.write("inside", "")
        mounting = ("unshare", "--user", "--map-root-user", "--mount", "sh", "-c")
        mounting += ('mount --bind outside inside && exec "$@"', "-")
        if subprocess.run([*mounting, "true"], cwd=self.folder, check=False).returncode != 0:
            self.skipTest("needs the right to make a mount namespace")
        self.assert_refused(
            "mount its folder", *SHORT_BIAS, "--output", "inside", launcher=mounting
        )
        self.assertEqual(files_in(self.folder), {"outside": "earlier results", "inside": ""})
