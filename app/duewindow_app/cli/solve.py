"""`duewindow solve`."""

import json
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from duewindow_app.cli.inputs import (
    File,
    Setups,
    input_files,
    read_request,
    read_sequence,
    with_reading_options,
)
from duewindow_app.cli.interrupts import quit_on_interrupt, stop_on_interrupt
from duewindow_app.cli.outputs import export, require_writable
from duewindow_app.cli.terminal import CommandError, Exit, reporting_errors, tell

if TYPE_CHECKING:
    from duewindow.model import Result
    from duewindow.reading import Reading
    from duewindow_app.cli.progress import ShowProgress

_EXIT_BY_STATUS = {"infeasible": Exit.INFEASIBLE, "unknown": Exit.NO_SCHEDULE}


@with_reading_options
def solve(
    file: File,
    setups: Setups = None,
    output: Annotated[
        list[Path] | None,
        typer.Option(
            "--output", "-o", metavar="FILE", help="Write a .csv, .xlsx, .svg or .json file. Repeatable."
        ),
    ] = None,
    as_json: Annotated[
        bool, typer.Option("--json", help="Print the result as JSON, not as a table.")
    ] = False,
    formulation: Annotated[
        str | None,
        typer.Option("--formulation", "-f", metavar="NAME", help="auto (the default), G, BG or IT."),
    ] = None,
    tighten: Annotated[
        bool | None, typer.Option(help="For G, BG and IT: reduced (the default), or as printed.")
    ] = None,
    time_limit: Annotated[
        float | None, typer.Option("--time-limit", "-t", metavar="SECONDS", help="60 by default.")
    ] = None,
    gap_limit: Annotated[
        float | None, typer.Option(metavar="FRACTION", help="Stop at this gap: 0.01 is 1%.")
    ] = None,
    stall_limit: Annotated[
        float | None, typer.Option(metavar="SECONDS", help="Stop after this long without a better schedule.")
    ] = None,
    seed: Annotated[int | None, typer.Option(metavar="N", help="For the search.")] = None,
    initial_sequence: Annotated[
        str | None,
        typer.Option(metavar="IDS|FILE", help="Start from this order: A,B,C or an earlier schedule."),
    ] = None,
    threads: Annotated[
        int | None, typer.Option(metavar="N", min=1, max=256, help="Threads to solve on.")
    ] = None,
    memory_mb: Annotated[
        int | None, typer.Option(metavar="MB", min=16, help="Memory budget, 2048 by default.")
    ] = None,
    url: Annotated[
        str | None, typer.Option("--url", metavar="URL", help="Solve at this service, not here.")
    ] = None,
    key: Annotated[
        str | None,
        typer.Option("--key", metavar="KEY", envvar="DUEWINDOW_API_KEY", help="The service's key."),
    ] = None,
    **reading_options: str | None,
) -> None:
    """Find the cheapest schedule. Ctrl-C stops early and keeps the best so far.

    Exit codes: 0 a schedule, 1 a failure, 2 bad input, 3 infeasible, 4 no schedule in time, 130 stopped.
    """
    from duewindow_app.cli.report import print_result

    resources = {name: value for name, value in (("threads", threads), ("memory_mb", memory_mb)) if value}
    with reporting_errors():
        if url and resources:
            raise CommandError(
                "--threads and --memory-mb are the service's to set; leave them out with --url"
            )
        require_writable(output or [], input_files(file, setups, reading_options))
        fields = {
            "formulation": formulation,
            "tighten": tighten,
            "time_limit": time_limit,
            "gap_limit": gap_limit,
            "stall_limit": stall_limit,
            "seed": seed,
            "initial_sequence": initial_sequence and json.dumps(read_sequence(initial_sequence)),
        }
        reading = read_request(file, setups, {**fields, **reading_options}, for_service=bool(url))
        result, interrupted = _run(reading, url, key, resources)
        try:
            if as_json:
                typer.echo(result.model_dump_json(indent=2).encode())
            else:
                print_result(reading.request.instance, result)
        finally:  # a pipe that closes early must not cost the files
            export(output or [], reading.request.instance, result)
    raise typer.Exit(Exit.INTERRUPTED if interrupted else _EXIT_BY_STATUS.get(result.status, Exit.OK))


def _run(
    reading: "Reading", url: str | None, key: str | None, resources: dict[str, Any]
) -> tuple["Result", bool]:
    """The result, and whether Ctrl-C cut it short."""
    from duewindow.model import InvalidInput
    from duewindow_app.cli.progress import live_progress

    with live_progress() as show:
        if url:
            from duewindow_app.cli.remote import solve_remotely

            method: Callable[..., Result] = partial(solve_remotely, url=url, key=key)
        else:
            if reading.request.callback_url:
                tell("callback_url is called only by a service; see --url", "warning", "yellow")
            method = partial(_load_solver(show), **resources)
        try:
            with stop_on_interrupt() as stop:
                return method(reading.request, on_progress=show, stop=stop), stop.is_set()
        except InvalidInput as error:
            raise InvalidInput(map(reading.locate, error.faults)) from None


def _load_solver(show: "ShowProgress") -> Callable[..., "Result"]:
    """Says why a run that must compile is slow."""
    with quit_on_interrupt():
        from duewindow import solving

        if not solving.is_compiled():
            tell("Compiling the solver, which takes a minute or two the first time on a machine.")
            show("compiling")
        solving.warm_up()
    return solving.solve
