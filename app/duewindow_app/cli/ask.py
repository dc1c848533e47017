"""`duewindow ask`."""

import json
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import typer

from duewindow_app.cli.inputs import limits, read_json_object
from duewindow_app.cli.options import SolveOptions, with_solve_options
from duewindow_app.cli.outputs import require_writable, write
from duewindow_app.cli.revise import FreezeUntil, KeepOrder, MoveCost, Now, Plan, point_in
from duewindow_app.cli.terminal import CommandError, reporting_errors, tell


@with_solve_options
def ask(
    plan: Plan,
    file: Annotated[
        Path | None,
        typer.Argument(metavar="QUESTION", help="JSON with ready or on_time; - reads standard input."),
    ] = None,
    on_time: Annotated[
        str | None, typer.Option(metavar="ID", help="What would it take for this job to be on time?")
    ] = None,
    now: Now = None,
    freeze_until: FreezeUntil = None,
    keep_order: KeepOrder = None,
    move_cost: MoveCost = None,
    save_revision: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the revision that takes the answer, as .json.")
    ] = None,
    *,
    options: SolveOptions,
) -> None:
    """Ask when a new job could be ready, or what it would take for one to be on time.

    The plan stays as it is. A flag wins over QUESTION, and the time limit is 5 seconds unless one is given.
    Exit codes are those of solve.
    """
    from duewindow import questions
    from duewindow_app.cli.lookup import find_solve, is_solve_id
    from duewindow_app.cli.running import hand_over, run_request, run_revision_at

    with reporting_errors(pointed="/"):
        _require_writable(options, save_revision, [Path(plan), file])
        earlier = find_solve(plan, options.url, options.key)
        clock = earlier.request.instance.clock
        flags: dict[str, Any] = {
            "on_time": on_time,
            "now": now and point_in("--now", now, clock),
            "freeze_until": freeze_until and point_in("--freeze-until", freeze_until, clock),
            "keep_order": keep_order,
            "move_cost": move_cost,
        }
        question = read_json_object(file) if file else {}
        question |= {name: value for name, value in flags.items() if value is not None}
        question |= options.request_fields()
        if options.url and is_solve_id(plan):
            outcome = run_revision_at(options.url, plan, question, options.key, route="questions")
        else:
            request = questions.ask(*earlier, question, limits=limits(for_service=bool(options.url)))
            outcome = run_request(request, options)
        answer = outcome.plan.result.answer
        if save_revision and answer and answer.revision:
            write(save_revision, json.dumps(answer.revision, indent=2).encode() + b"\n")
        elif save_revision:
            tell(f"there is no answer to take, so {save_revision} is not written", "warning", "yellow")
        hand_over(outcome, options, earlier)


def _require_writable(options: SolveOptions, revision: Path | None, inputs: list[Path | None]) -> None:
    if options.save:
        raise CommandError("a question makes no plan to --save; use --save-revision, and revise with that")
    require_writable(options, inputs)
    if revision is None:
        return
    if revision.suffix.lower() != ".json":
        raise CommandError(f"--save-revision writes a .json file; end {revision} in .json")
    if revision.resolve() in {path.resolve() for path in options.output or ()}:
        raise CommandError(f"--save-revision and --output would both write {revision}; choose another name")
    require_writable(replace(options, output=[revision]), inputs)
