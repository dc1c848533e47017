"""What has changed between two plans, as text."""

import typer

from duewindow.model import Changes
from duewindow.model.faults import listing
from duewindow.model.result import Move
from duewindow.revising import compare
from duewindow_app.cli.report import cells_of, print_fact, print_units
from duewindow_app.cli.saved import SavedSolve
from duewindow_app.cli.table import aligned
from duewindow_app.cli.terminal import figure, printable, say

_MOST_NAMED = 12


def print_changes(old: SavedSolve, new: SavedSolve, *, with_moves: bool = False) -> None:
    """`with_moves` adds a row for each job that moved, and names every job in the lists."""
    changes, instance = compare(*old, *new), new.request.instance
    before, after = _cells_by_id(old), _cells_by_id(new)
    if with_moves and changes.moved:
        for line in aligned([_move_cells(move, before[move.id], after[move.id]) for move in changes.moved]):
            say(line)
        say("")
        print_units(instance)

    def fate(job: str) -> str:
        return f"{job} ({after[job]['finishes'] if job in after else 'skipped'})"

    dearer = [f"{each.id} (+{figure(each.cost_change)})" for each in changes.worse if each.cost_change]
    slipped = [f"{each.id} ({'+' if each.by > 0 else ''}{figure(each.by)})" for each in changes.slipped]
    for name, lead, jobs, colour in (
        ("Added", "", [*map(fate, changes.added)], None),
        ("Gone", "done or removed: ", changes.removed, None),
        ("Slipped", "", slipped, "yellow"),
        ("Worse", "by cost: ", dearer, "red"),
        ("Worse", "now late: ", [*map(fate, changes.newly_late)], "red"),
        ("Worse", "now skipped: ", changes.newly_skipped, "red"),
        ("Better", "no longer late: ", changes.no_longer_late, "green"),
        ("Better", "no longer skipped: ", changes.no_longer_skipped, "green"),
    ):
        if jobs:
            named = listing(jobs, most=len(jobs) if with_moves else _MOST_NAMED)
            print_fact(name, typer.style(printable(lead + named), fg=colour))
    print_fact("Moved", _moves(changes.moved, len(before.keys() & after.keys()), instance.time_unit))
    print_fact("Change", _cost_change(changes))


def _cells_by_id(plan: SavedSolve) -> dict[str, dict[str, str]]:
    rows = plan.result.schedule
    return dict(zip((row.id for row in rows), cells_of(plan.request.instance, rows), strict=True))


def _move_cells(move: Move, before: dict[str, str], after: dict[str, str]) -> dict[str, str]:
    lines = dict.fromkeys(filter(None, (move.from_machine, move.to_machine)))
    return {
        "job": after["job"],
        "line": printable(" to ".join(lines)),
        "old end": before["end"],
        "new end": after["end"],
        "moved by": f"{'+' if move.by > 0 else ''}{figure(move.by)}",
        "finishes": after["finishes"],
    }


def _moves(moves: list[Move], of: int, unit: str | None) -> str:
    if not moves:
        return "no job"
    furthest = max(abs(move.by) for move in moves)
    in_units = f" {unit}{'' if furthest == 1 else 's'}" if unit else ""
    text = f"{len(moves):,} of {of:,} jobs, by up to {figure(furthest)}{in_units}"
    elsewhere = sum(len({move.from_machine, move.to_machine} - {None}) > 1 for move in moves)
    return f"{text}; {elsewhere:,} to another line" if elsewhere else text


def _cost_change(changes: Changes) -> str:
    subject, change = "the jobs in both plans cost", changes.cost_change
    if not change:
        return f"{subject} the same ({figure(changes.new_cost)})"
    amount = typer.style(f"{figure(abs(change))} {'more' if change > 0 else 'less'}", bold=True)
    return f"{subject} {amount} ({figure(changes.old_cost)} before, {figure(changes.new_cost)} now)"
