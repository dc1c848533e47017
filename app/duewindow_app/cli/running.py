"""Runs a solve here or at a service, with live progress, and hands over what comes of it."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple, NoReturn

import typer

from duewindow.model import Request, Result
from duewindow.model.standing import Standing
from duewindow.revising import whole_schedule
from duewindow_app.cli.answer import print_answer
from duewindow_app.cli.changes import print_changes
from duewindow_app.cli.interrupts import quit_on_interrupt, stop_on_interrupt
from duewindow_app.cli.options import SolveOptions
from duewindow_app.cli.outputs import write_files
from duewindow_app.cli.progress import ShowProgress, live_progress
from duewindow_app.cli.report import print_result, print_running
from duewindow_app.cli.saved import SavedSolve
from duewindow_app.cli.terminal import CommandError, Exit, tell

_EXIT_BY_STATUS = {"infeasible": Exit.INFEASIBLE, "unknown": Exit.NO_SCHEDULE}


class Outcome(NamedTuple):
    plan: SavedSolve
    was_interrupted: bool
    release: dict[str, Any] | None = None  # where the service was to release it
    parent: SavedSolve | None = None  # the version that it then followed
    standing: Standing | None = None


def run_request(request: Request, options: SolveOptions) -> Outcome:
    with live_progress() as show:
        if options.url:
            from duewindow_app.cli.remote import solve_remotely

            method: Callable[..., Result] = partial(solve_remotely, url=options.url, key=options.key)
        else:
            if request.callback_url:
                tell("callback_url is called only by a service; see --url", "warning", "yellow")
            method = partial(_load_solver(show), **options.resources())
        with stop_on_interrupt() as stop:
            return Outcome(SavedSolve(request, method(request, on_progress=show, stop=stop)), stop.is_set())


def run_revision_at(
    url: str, parent_id: str, revision: object, key: str | None, route: str = "revisions"
) -> Outcome:
    from duewindow_app.cli.remote import fetch_solve, fetch_standing, revise_remotely

    with live_progress() as show, stop_on_interrupt() as stop:
        plan, solve = revise_remotely(parent_id, revision, url, key, show, stop, route)
    release = solve.get("release")
    parent = fetch_solve(solve["parent"], url, key) if release else None
    return Outcome(plan, stop.is_set(), release, parent, fetch_standing(solve["id"], url, key))


def hand_over(outcome: Outcome, options: SolveOptions, earlier: SavedSolve | None = None) -> NoReturn:
    """Prints the result, writes the files and exits."""
    plan, result, earlier = outcome.plan, outcome.plan.result, outcome.parent or earlier
    try:
        if options.as_json:
            typer.echo(result.model_dump_json(indent=2).encode())
        elif result.answer:
            print_answer(plan.request.instance, result.schedule, result.answer)
        else:
            print_result(plan.request.instance, result)
            if plan.request.record and result.has_plan:
                print_running(plan.request.instance, whole_schedule(*plan))
            if earlier and result.has_plan:
                typer.echo()
                print_changes(earlier, plan)
    finally:  # a pipe that closes early must not cost the files
        write_files(options, plan, earlier, outcome.standing)
    code = Exit.INTERRUPTED if outcome.was_interrupted else _EXIT_BY_STATUS.get(result.status, Exit.OK)
    if outcome.release and outcome.release["version"]:
        tell(f"Version {outcome.release['version']} of {outcome.release['plan']} is in force.")
    elif outcome.release:
        raise CommandError(f"it was not released: {outcome.release['reason']}", code or Exit.FAILED)
    raise typer.Exit(code)


def _load_solver(show: ShowProgress) -> Callable[..., Result]:
    """Says why a run that must compile is slow."""
    with quit_on_interrupt():
        from duewindow import solving

        if not solving.is_compiled():
            tell("Compiling the solver, which takes a minute or two the first time on a machine.")
            show("compiling")
        solving.warm_up()
    return solving.solve
