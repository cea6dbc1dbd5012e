"""Signals stop a tool that is the first process of a PID namespace, as in a container."""

import json
import os
import signal
import subprocess
from pathlib import Path

from harness import CPU, ToolTest, command

UNSHARE = ("unshare", "--user", "--map-root-user", "--pid", "--fork", "--kill-child")
EXIT_CODES = {signal.SIGINT: 130, signal.SIGTERM: 143}


class FirstProcess(ToolTest):
    def setUp(self):
        super().setUp()
        if subprocess.run([*UNSHARE, "true"], capture_output=True, check=False).returncode != 0:
            self.skipTest("needs the right to make a PID namespace")

    def start_first(self, *words):
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        process = subprocess.Popen([*UNSHARE, *command(*words)], cwd=self.folder, **pipes)
        self.addCleanup(process.__exit__, None, None, None)
        self.addCleanup(process.kill)
        return process

    def assert_stops(self, process, number):
        """Signals the tool, which is the only child of `process`."""
        os.kill(int(Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text()), number)
        self.assertEqual(process.wait(60), EXIT_CODES[number], process.args)

    def test_while_waiting_for_input(self):
        os.mkfifo(self.folder / "pipe")
        for words in (
            ("ens-run", "pipe"),
            ("ens-verify", "pipe"),
            ("ens-synth", "fsm", "pipe"),
            ("ens-gpu-search", "--targets-file", "pipe"),
            ("ens-stats", "bias", "--length", 1, "--seeds-file", "pipe"),
        ):
            for number in EXIT_CODES:
                process = self.start_first(*words)
                with open(self.folder / "pipe", "w"):  # Returns once the tool has opened it.
                    self.assert_stops(process, number)

    def test_while_working(self):
        for stream, *words in (
            ("stdout", "ens-field", "--count", "1e18"),
            ("stdout", "ens-run", "-e", "."),
            ("stderr", "ens-synth", "offset", *(f"{seed}=0" for seed in range(6)), *CPU),
            ("stderr", "ens-stats", "neighbours", "--length", 100),
        ):
            for number in EXIT_CODES:
                process = self.start_first(*words)
                self.assertTrue(getattr(process, stream).read(1))
                self.assert_stops(process, number)

    def test_a_search_still_saves_its_checkpoint(self):
        search = ("ens-gpu-search", *CPU, "--target", "Hello!!", "--window", "1e6")
        for number in EXIT_CODES:
            process = self.start_first(*search, "--checkpoint", "saved")
            self.assertIn(b"searching", process.stderr.readline())
            self.assert_stops(process, number)
            self.assertIn(b"the same command carries on", process.stderr.read())
            self.assertEqual(json.loads((self.folder / "saved").read_text())["finished"], "no")
