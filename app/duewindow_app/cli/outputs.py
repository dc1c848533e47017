"""Writes results to files, in the format that each one's name asks for."""

import os
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from duewindow_app.cli.options import SolveOptions
from duewindow_app.cli.terminal import CommandError, Exit, tell

if TYPE_CHECKING:
    from duewindow.model.standing import Standing
    from duewindow_app.cli.saved import SavedSolve

_SUFFIXES = (".csv", ".xlsx", ".svg", ".json")


def require_writable(options: SolveOptions, inputs: Iterable[Path | None]) -> None:
    """A slip in a file's name should show before a long solve, not after it."""
    sources, outputs = [source for source in inputs if source and source.exists()], options.output or []
    taken = {path.resolve() for path in outputs}
    for flag, path, suffix in (
        ("--run-list", options.run_list, ".xlsx"),
        ("--board", options.board, ".svg"),
        ("--save", options.save, ".json"),
    ):
        if path and path.suffix.lower() != suffix:
            raise CommandError(f"{flag} writes a {suffix} file; end {path} in {suffix}")
        if path and path.resolve() in taken:
            raise CommandError(f"{flag} and --output would both write {path}; choose another name")
    for path in filter(None, (*outputs, options.run_list, options.board, options.save)):
        if path.suffix.lower() not in _SUFFIXES:
            raise CommandError(f"cannot tell the format of {path}; end its name in {', '.join(_SUFFIXES)}")
        if not path.parent.is_dir():
            raise CommandError(f"cannot write {path}: there is no folder {path.parent}")
        if path.is_dir() or not os.access(path if path.exists() else path.parent, os.W_OK):
            raise CommandError(f"cannot write {path}: it is a folder, or read-only")
        if path.exists() and any(map(path.samefile, sources)):
            raise CommandError(f"{path} is an input, and would be overwritten; choose another name")


def write_files(
    options: SolveOptions, plan: "SavedSolve", earlier: "SavedSolve | None", standing: "Standing | None"
) -> None:
    """The charts show where the `earlier` plan had the jobs."""
    from duewindow import writing

    result, export = plan.result, partial(writing.export, *plan, standing=standing)
    chart = partial(writing.chart, *plan, earlier=earlier, standing=standing)
    by_suffix: dict[str, Callable[[], bytes]] = {
        ".csv": lambda: export("schedule.csv"),
        ".xlsx": lambda: export("schedule.xlsx"),
        ".svg": lambda: chart().encode(),
    }

    def write_schedule(path: Path, content: Callable[[], bytes]) -> None:
        if result.has_plan:
            write(path, content())
        else:
            tell(f"there is no schedule, so {path} is not written", "warning", "yellow")

    if options.save:
        write_schedule(options.save, plan.to_json)
    for path in options.output or ():
        if path.suffix.lower() == ".json":
            write(path, result.model_dump_json(indent=2).encode() + b"\n")
        else:
            write_schedule(path, by_suffix[path.suffix.lower()])
    if options.run_list:
        write_schedule(options.run_list, lambda: export("run-list.xlsx"))
    if options.board:
        write_schedule(options.board, lambda: chart(view="board").encode())


def write(path: Path, content: bytes) -> None:
    try:
        path.write_bytes(content)
    except OSError as error:
        raise CommandError(f"cannot write {path}: {error.strerror}", Exit.FAILED) from None
    tell(f"Wrote {path}")
