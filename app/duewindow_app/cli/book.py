"""`duewindow revise --orders` and `--check`: reading the book, and saying what it would do."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import typer

from duewindow.books import Book, read_book
from duewindow.model import Limits, Request
from duewindow.model.result import BookDifference
from duewindow.revising.next_request import Revised
from duewindow_app.cli.inputs import open_tables, showing_refused_tables
from duewindow_app.cli.interpretation import print_interpretation
from duewindow_app.cli.report import print_fact
from duewindow_app.cli.terminal import printable, say


def open_book(
    path: Path, options: Mapping[str, object], plan: Request, revision: dict[str, Any], limits: Limits
) -> Book:
    """Reads the files as the service would, and tells how they were understood."""
    files, texts = open_tables({"orders": path}, options)
    with showing_refused_tables():
        book = read_book(files, texts, plan, limits, revision)
    print_interpretation(book.interpretation)
    return book


def print_check(revised: Revised, *, as_json: bool) -> None:
    if as_json:
        found = {"warnings": [warning.model_dump() for warning in revised.warnings]}
        difference = {"orders": revised.difference.model_dump()} if revised.difference else {}
        typer.echo(json.dumps(difference | found, indent=2, ensure_ascii=False).encode())
        return
    if revised.difference:
        _print_difference(revised.difference)
    say(f"Jobs to plan: {len(revised.request.instance.jobs):,}. Nothing was solved.")


def _print_difference(difference: BookDifference) -> None:
    for id, fields in difference.changed.items():
        values = (f"{name} {json.dumps(value, ensure_ascii=False)}" for name, value in fields.items())
        print_fact("Changed", printable(f"{id}: {', '.join(values)}"))
    for left in difference.progress:
        print_fact(
            "Running", printable(f"{left.id}: the book has {left.remaining} left, which progress can say")
        )
    for name, lead, ids in (
        ("New", "", difference.added),
        ("Gone", "", difference.removed),
        ("Kept", "pinned or added, though not in the book: ", difference.kept),
        ("Started", "not planned again: ", difference.started),
    ):
        if ids:
            print_fact(name, printable(lead + ", ".join(ids)))
