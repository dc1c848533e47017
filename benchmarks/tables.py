"""Prints Markdown tables a row at a time."""

from collections.abc import Iterable, Sequence


def print_row(cells: Iterable[object]) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def print_header(titles: Sequence[str]) -> None:
    print_row(titles)
    print_row(["---:"] * len(titles))
