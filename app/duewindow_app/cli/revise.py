"""`duewindow revise`."""

from contextlib import nullcontext
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from duewindow_app.cli.inputs import (
    Setups,
    input_files,
    limits,
    read_json_object,
    read_sequence,
    with_reading_options,
)
from duewindow_app.cli.options import SolveOptions, with_solve_options
from duewindow_app.cli.outputs import require_writable
from duewindow_app.cli.terminal import CommandError, reporting_errors, warn_of

if TYPE_CHECKING:
    from duewindow.model.values.timestamps import Clock

Plan = Annotated[
    str, typer.Argument(metavar="PLAN", help="A file from --save, or with --url a solve's id or plans/NAME.")
]
Now = Annotated[
    str | None,
    typer.Option(metavar="TIME", help="Jobs that start before it are done: '2026-03-03 06:00' or 480."),
]
FreezeUntil = Annotated[
    str | None, typer.Option(metavar="TIME", help="Jobs that start before it keep their places.")
]
KeepOrder = Annotated[
    bool | None, typer.Option(help="Keep the planned jobs on their lines and in their order.")
]
MoveCost = Annotated[
    float | None, typer.Option(metavar="COST", help="For moving a job's end, per unit of time.")
]


@with_reading_options
@with_solve_options
def revise(
    plan: Plan,
    file: Annotated[
        Path | None,
        typer.Argument(metavar="REVISION", help="What has changed, as JSON; - reads standard input."),
    ] = None,
    now: Now = None,
    freeze_until: FreezeUntil = None,
    keep_order: KeepOrder = None,
    sequence: Annotated[
        str | None, typer.Option(metavar="IDS|FILE", help="An order to take the place of the plan's.")
    ] = None,
    move_cost: MoveCost = None,
    move_tolerance: Annotated[
        float | None, typer.Option(metavar="TIME", help="How far a job may move at no cost.")
    ] = None,
    steady: Annotated[
        bool | None, typer.Option(help="Move a job only where that is clearly worth it.")
    ] = None,
    release: Annotated[
        bool, typer.Option("--release", help="For plans/NAME: the service puts the outcome in force.")
    ] = False,
    orders: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The whole book of open orders: CSV, xlsx or JSON.")
    ] = None,
    check: Annotated[
        bool, typer.Option("--check", help="Print what the orders change, and the warnings. Do not solve.")
    ] = False,
    like: Annotated[
        str | None, typer.Option(metavar="JSON", help="For each new order, the one whose setups it copies.")
    ] = None,
    time_zero: Annotated[
        str | None, typer.Option(metavar="TIME", help="Where the time 0 of --orders lies in the plan.")
    ] = None,
    ignore: Annotated[
        str | None,
        typer.Option(metavar="LIST", help="What to pass over: setups, shifts, downtime, lines or frozen."),
    ] = None,
    setups: Setups = None,
    *,
    options: SolveOptions,
    **reading_options: str | None,
) -> None:
    """Plan on from an earlier plan, and say what has changed.

    A flag wins over REVISION, and an option that neither gives is the plan's. Exit codes are those of solve.
    """
    from duewindow import revising
    from duewindow_app.cli.book import open_book, print_check
    from duewindow_app.cli.lookup import find_solve, is_solve_id
    from duewindow_app.cli.running import hand_over, run_request, run_revision_at

    with reporting_errors(pointed="/"):
        require_writable(options, [*input_files(Path(plan), setups, reading_options), file, orders])
        answers = {
            "like": like,
            "time_zero": time_zero,
            "ignore": ignore,
            "setups": setups,
            **reading_options,
        }
        if not orders and (given := [name for name, value in answers.items() if value is not None]):
            raise CommandError(
                f"--{given[0].replace('_', '-')} is for reading a file; name one with --orders"
            )
        if release and not (options.url and plan.startswith("plans/") and is_solve_id(plan)):
            raise CommandError("--release is for the version in force: give plans/NAME and --url")
        earlier = find_solve(plan, options.url, options.key)
        clock = earlier.request.instance.clock
        flags: dict[str, Any] = {
            "now": now and point_in("--now", now, clock),
            "freeze_until": freeze_until and point_in("--freeze-until", freeze_until, clock),
            "keep_order": keep_order,
            "sequence": sequence and read_sequence(sequence),
            "move_cost": move_cost,
            "move_tolerance": move_tolerance,
            "steady": steady,
        }
        revision = read_json_object(file) if file else {}
        revision |= {name: value for name, value in flags.items() if value is not None}
        revision |= options.request_fields()
        its_limits = limits(for_service=bool(options.url))
        book = open_book(orders, answers, earlier.request, revision, its_limits) if orders else None
        revision, service = book.revision if book else revision, is_solve_id(plan) and options.url
        if book or check or not service:
            with book.locating_faults() if book else nullcontext():
                revised = revising.preview(*earlier, revision, limits=its_limits)
            revised = revised._replace(warnings=book.all_warnings(revised)) if book else revised
            warn_of(revised.warnings)
        if check:
            print_check(revised, as_json=options.as_json)
            return
        if service:
            outcome = run_revision_at(
                service, plan, revision | ({"release": True} if release else {}), options.key
            )
        else:
            outcome = run_request(revised.request, options)
        hand_over(outcome, options, earlier)


def point_in(flag: str, text: str, clock: "Clock | None") -> float | str:
    """A number, or a date. One without an offset is on the clock that the schedule is printed in."""
    try:
        return float(text)
    except ValueError:
        pass
    try:
        moment = datetime.fromisoformat(text.upper())
    except ValueError:
        raise CommandError(
            f"{flag} must be a number or a time such as 2026-03-03 06:00, not {text}"
        ) from None
    if moment.tzinfo:
        return moment.isoformat()
    if clock is None:
        raise CommandError(f"this plan has no dates, so {flag} must be a number")
    first, second = (moment.replace(tzinfo=clock.zone or clock.origin.tzinfo, fold=fold) for fold in (0, 1))
    if first.utcoffset() != second.utcoffset():
        raise CommandError(f"the clocks change at {text}; give {flag} an offset, as in {first.isoformat()}")
    return first.isoformat()
