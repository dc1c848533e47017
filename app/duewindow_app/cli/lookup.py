"""Finds the plan that an argument names: in a file, or at a service."""

import re
from pathlib import Path

from duewindow_app.cli.saved import SavedSolve, read_solve


def is_solve_id(name: str) -> bool:
    """Or plans/NAME, which stands for the solve in force."""
    return bool(re.fullmatch(r"[A-Za-z0-9]+|plans/[\w-]+", name, re.ASCII)) and not Path(name).exists()


def find_solve(name: str, url: str | None, key: str | None) -> SavedSolve:
    if not (url and is_solve_id(name)):
        return read_solve(Path(name))
    from duewindow_app.cli.remote import fetch_solve

    return fetch_solve(name, url, key)
