"""Finds the plan that an argument names: in a file, or at a service."""

from pathlib import Path

from duewindow_app.cli.plans import Plan, read_plan


def is_solve_id(name: str) -> bool:
    return name.isascii() and name.isalnum() and not Path(name).exists()


def find_plan(name: str, url: str | None, key: str | None) -> Plan:
    if not (url and is_solve_id(name)):
        return read_plan(Path(name))
    from duewindow_app.cli.remote import fetch_plan

    return fetch_plan(name, url, key)
