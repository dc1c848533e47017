"""The answer to a question, as text."""

import typer

from duewindow.model import Answer, Instance, Row
from duewindow.model.faults import listing
from duewindow.model.values.decimals import Number
from duewindow_app.cli.report import cells_of, print_fact, print_units
from duewindow_app.cli.terminal import figure, printable

_FAILURES = {
    "impossible": "it cannot be done (proved)",
    "plan_fails": "there is no schedule, even without this (proved)",
    "not_found": "no way was found",
}


def print_answer(instance: Instance, rows: list[Row], answer: Answer) -> None:
    if answer.outcome != "found":
        print_fact("Answer", typer.style(_FAILURES[answer.outcome], fg="red", bold=True))
        print_fact("Reason", printable(answer.reason or ""))
        return
    cells = dict(zip((row.id for row in rows), cells_of(instance, rows), strict=True))
    own = cells[answer.order]
    headline = f"{own['job']} can end at {own['end']} ({own['finishes']})"
    print_fact("Answer", typer.style(headline, fg="yellow" if answer.tardiness else "green", bold=True))
    place = f"after {answer.follows}" if answer.follows else "first"
    print_fact("Runs", printable(f"{place} on {answer.machine}" if answer.machine else place))
    print_units(instance)
    if answer.others_cost is None:
        print_fact("Cost", "no schedule was found without it, so there is no cost to compare")
    else:
        others, itself = _more_or_less(answer.others_cost), _more_or_less(answer.own_cost or 0)
        print_fact("Cost", f"the other jobs and the setups cost {others}, and {own['job']} itself {itself}")
        print_fact("Moved", f"{len(answer.moved or ()):,} of the other jobs")
    if worse := [each.id for each in answer.worse or ()]:
        fates = [f"{job} ({cells[job]['finishes'] if job in cells else 'skipped'})" for job in worse]
        print_fact("Worse", typer.style(printable(listing(fates)), fg="red"))
    if answer.let_go:
        print_fact("Note", "no way was found with the other jobs in their order, so they were let go")
    if not answer.proved:
        print_fact("Note", "this is the best that the search found, so a better way may exist")


def _more_or_less(change: Number) -> str:
    return f"{figure(abs(change))} {'more' if change > 0 else 'less'}" if change else "the same"
