"""Writes results to files, in the format that each one's name asks for."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from duewindow_app.cli.terminal import CommandError, Exit, tell

if TYPE_CHECKING:
    from duewindow.model import Instance, Result

_SUFFIXES = (".csv", ".xlsx", ".svg", ".json")


def require_writable(outputs: Iterable[Path], inputs: Iterable[Path | None]) -> None:
    """A slip in a file's name should show before a long solve, not after it."""
    sources = [source for source in inputs if source and source.exists()]
    for path in outputs:
        if path.suffix.lower() not in _SUFFIXES:
            raise CommandError(f"cannot tell the format of {path}; end its name in {', '.join(_SUFFIXES)}")
        if not path.parent.is_dir():
            raise CommandError(f"cannot write {path}: there is no folder {path.parent}")
        if path.is_dir() or not os.access(path if path.exists() else path.parent, os.W_OK):
            raise CommandError(f"cannot write {path}: it is a folder, or read-only")
        if path.exists() and any(map(path.samefile, sources)):
            raise CommandError(f"{path} is an input, and would be overwritten; choose another name")


def export(outputs: Iterable[Path], instance: "Instance", result: "Result") -> None:
    from duewindow.writing.exports import schedule_csv, schedule_xlsx
    from duewindow.writing.gantt import gantt_svg

    for path in outputs:
        suffix = path.suffix.lower()
        if suffix == ".json":
            write(path, result.model_dump_json(indent=2).encode() + b"\n")
        elif not result.has_plan:
            tell(f"there is no schedule, so {path} is not written", "warning", "yellow")
        elif suffix == ".svg":
            write(path, gantt_svg(instance, result).encode())
        else:
            write(path, (schedule_csv if suffix == ".csv" else schedule_xlsx)(instance, result))


def write(path: Path, content: bytes) -> None:
    try:
        path.write_bytes(content)
    except OSError as error:
        raise CommandError(f"cannot write {path}: {error.strerror}", Exit.FAILED) from None
    tell(f"Wrote {path}")
