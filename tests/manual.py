"""Reads the manual's pages, and runs their code blocks as a reader would."""

import contextlib
import io
import os
import re
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[1]
ADDRESS = "http://127.0.0.1:8000"


def text(page):
    return (ROOT / page).read_text("utf-8")


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", text(page), re.DOTALL)


def run_page(page, folder, url=ADDRESS):
    """Runs the `sh` blocks as one script, then the `python` blocks as one program. Returns what they print.

    They run in `folder`, which gets the `examples`, and the service at `url` stands in for the manual's.
    """
    script, program = ("".join(blocks(page, each)).replace(ADDRESS, url) for each in ("sh", "python"))
    (folder / "examples").symlink_to(ROOT / "examples")
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    environment = os.environ | {"no_proxy": "127.0.0.1", "PATH": path}
    printed = subprocess.check_output(["sh", "-ec", script], cwd=folder, env=environment, text=True)
    with contextlib.chdir(folder), contextlib.redirect_stdout(io.StringIO()) as output:
        exec(compile(program, str(page), "exec"), {"__name__": "__main__"})
    return printed + output.getvalue()
