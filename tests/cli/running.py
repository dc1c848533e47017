"""Runs the command: in this process where that shows enough, and else on a real terminal."""

import json
import os
import pty
import select
import subprocess
import sys
import time
from pathlib import Path

from typer.testing import CliRunner

from duewindow_app.cli import cli

ROOT = Path(__file__).parents[2]
EXAMPLES = ROOT / "examples"
PAIR = [EXAMPLES / "jobs.csv", "--setups", EXAMPLES / "setups.csv"]
COMMAND = [sys.executable, "-m", "duewindow_app"]
PATIENCE = 300  # a first run compiles


def run(*arguments, **options):
    return CliRunner().invoke(cli, list(map(str, arguments)), catch_exceptions=False, **options)


def jobs_json(*changes, **fields):
    """An instance with a plain job A, B and so on for each set of changes."""
    plain = {"processing_time": 10, "due_date": 15, "earliness_cost": 1, "tardiness_cost": 2}
    return json.dumps(
        {"jobs": [{"id": chr(65 + n)} | plain | change for n, change in enumerate(changes)]} | fields
    )


class Terminal:
    """The command with a terminal as its standard error, and its standard output in a file."""

    def __init__(self, folder, *arguments):
        self.stdout, self.shown = folder / "stdout", b""
        self._screen, device = pty.openpty()
        environment = {name: value for name, value in os.environ.items() if name != "NO_COLOR"} | {
            "TERM": "xterm"
        }
        with self.stdout.open("wb") as stdout:
            self.process = subprocess.Popen(
                [*COMMAND, *map(str, arguments)], stdout=stdout, stderr=device, env=environment, cwd=ROOT
            )
        os.close(device)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()
        os.close(self._screen)

    def wait_for(self, words):
        deadline = time.monotonic() + PATIENCE
        while words.encode() not in self.shown:
            assert time.monotonic() < deadline and self._read(), self.shown

    def exit_code(self):
        deadline = time.monotonic() + PATIENCE
        while self.process.poll() is None and self._read():
            assert time.monotonic() < deadline, self.shown
        return self.process.wait(PATIENCE)

    def _read(self):
        try:
            if select.select([self._screen], [], [], 0.2)[0]:
                self.shown += os.read(self._screen, 65536)
        except OSError:  # the command has closed its terminal
            return False
        return True
