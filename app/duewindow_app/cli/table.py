"""Rows of jobs in aligned columns."""

import shutil
import sys

import typer
from rich.cells import cell_len

_LEFT_ALIGNED = {"job", "family", "setup for", "line", "finishes", "state", "name"}
_DISPENSABLE = (
    "due from",
    "family",
    "due by",
    "setup",
    "setup for",
)  # in this order, where the terminal is narrow
_COLOURS = {"early": "cyan", "late": "red", "on time": "green"}


def aligned(rows: list[dict[str, str]]) -> list[str]:
    """The headings, then a line for each row."""
    widths = _widths(rows)
    headings = "  ".join(_padded(name, name, width) for name, width in widths.items())
    lines = (
        "  ".join(_coloured(name, _padded(cells[name], name, width)) for name, width in widths.items())
        for cells in rows
    )
    return [typer.style(headings, bold=True), *lines]


def _widths(rows: list[dict[str, str]]) -> dict[str, int]:
    """The columns to show. A pipe gets them all."""
    widths = {
        name: max(len(name), *(cell_len(row[name]) for row in rows))
        for name in rows[0]
        if any(row[name] for row in rows)
    }
    for name in _DISPENSABLE:
        if (
            sys.stdout.isatty()
            and sum(widths.values()) + 2 * (len(widths) - 1) > shutil.get_terminal_size().columns
        ):
            widths.pop(name, None)
    return widths


def _padded(text: str, column: str, width: int) -> str:
    padding = " " * (width - cell_len(text))
    return text + padding if column in _LEFT_ALIGNED else padding + text


def _coloured(column: str, text: str) -> str:
    colour = next((colour for word, colour in _COLOURS.items() if word in text), None)
    return typer.style(text, fg=colour) if column == "finishes" else text
