"""Finds the plan that an argument names: in a file, or at a service."""

from pathlib import Path

from duewindow_app.cli.saved import SavedSolve, read_solve


def is_solve_id(name: str) -> bool:
    return name.isascii() and name.isalnum() and not Path(name).exists()


def find_solve(name: str, url: str | None, key: str | None) -> SavedSolve:
    if not (url and is_solve_id(name)):
        return read_solve(Path(name))
    from duewindow_app.cli.remote import fetch_solve

    return fetch_solve(name, url, key)
