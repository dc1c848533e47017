"""The options that `solve` and `revise` share."""

import dataclasses
import functools
import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

from duewindow_app.cli.inputs import read_sequence
from duewindow_app.cli.terminal import CommandError, reporting_errors

Key = Annotated[
    str | None, typer.Option("--key", metavar="KEY", envvar="DUEWINDOW_API_KEY", help="The service's key.")
]
_OF_THE_REQUEST = ("formulation", "tighten", "time_limit", "gap_limit", "stall_limit", "seed")


@dataclasses.dataclass(frozen=True)
class SolveOptions:
    """Each field is a flag."""

    output: Annotated[
        list[Path] | None,
        typer.Option(
            "--output", "-o", metavar="FILE", help="Write a .csv, .xlsx, .svg or .json file. Repeatable."
        ),
    ] = None
    run_list: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write an .xlsx file with a run list to print.")
    ] = None
    board: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write an .svg file with a row for each line.")
    ] = None
    save: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Keep the plan in a .json file, to revise it later.")
    ] = None
    as_json: Annotated[bool, typer.Option("--json", help="Print the result as JSON, not as a table.")] = False
    formulation: Annotated[
        str | None,
        typer.Option("--formulation", "-f", metavar="NAME", help="auto (the default), G, BG or IT."),
    ] = None
    tighten: Annotated[
        bool | None, typer.Option(help="For G, BG and IT: reduced (the default), or as printed.")
    ] = None
    time_limit: Annotated[
        float | None, typer.Option("--time-limit", "-t", metavar="SECONDS", help="60 by default.")
    ] = None
    gap_limit: Annotated[
        float | None, typer.Option(metavar="FRACTION", help="Stop at this gap: 0.01 is 1%.")
    ] = None
    stall_limit: Annotated[
        float | None, typer.Option(metavar="SECONDS", help="Stop after this long without a better schedule.")
    ] = None
    seed: Annotated[int | None, typer.Option(metavar="N", help="For the search.")] = None
    initial_sequence: Annotated[
        str | None,
        typer.Option(metavar="IDS|FILE", help="Start from this order: A,B,C or an earlier schedule."),
    ] = None
    threads: Annotated[int | None, typer.Option(metavar="N", min=1, max=256, help="Threads to solve on.")] = (
        None
    )
    memory_mb: Annotated[
        int | None, typer.Option(metavar="MB", min=16, help="Memory budget, 2048 by default.")
    ] = None
    url: Annotated[
        str | None, typer.Option("--url", metavar="URL", help="Solve at this service, not here.")
    ] = None
    key: Key = None

    def request_fields(self) -> dict[str, Any]:
        """Those of the request's options that are given."""
        fields = {name: value for name in _OF_THE_REQUEST if (value := getattr(self, name)) is not None}
        if self.initial_sequence:
            fields["initial_sequence"] = read_sequence(self.initial_sequence)
        return fields

    def resources(self) -> dict[str, Any]:
        return {name: value for name in ("threads", "memory_mb") if (value := getattr(self, name))}


def with_solve_options(command: Callable[..., None]) -> Callable[..., None]:
    """Declares the fields of SolveOptions as flags of a command that takes them together as `options`."""
    flags = inspect.signature(SolveOptions).parameters

    @functools.wraps(command)
    def gathering(**arguments: Any) -> None:
        options = SolveOptions(**{name: arguments.pop(name) for name in flags})
        if options.url and options.resources():
            with reporting_errors():
                raise CommandError(
                    "--threads and --memory-mb are the service's to set; leave them out with --url"
                )
        command(options=options, **arguments)

    signature = inspect.signature(command)
    parameters = []
    for own in signature.parameters.values():
        parameters += (
            [flag.replace(kind=own.kind) for flag in flags.values()] if own.name == "options" else [own]
        )
    gathering.__signature__ = signature.replace(parameters=parameters)  # type: ignore[attr-defined]
    return gathering
