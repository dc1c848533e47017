"""`compare`: how a new plan differs from an old one."""

from datetime import timedelta
from fractions import Fraction

from duewindow.model import Changes, Fault, InvalidInput, Request, Result
from duewindow.model.result import Move
from duewindow.model.values.decimals import MILLION, Number, millionths, unscaled
from duewindow.model.values.timestamps import SECONDS_IN
from duewindow.revising.solved import Data, Solved


def compare(
    old_request: Request | Data,
    old_result: Result | Data,
    new_request: Request | Data,
    new_result: Result | Data,
) -> Changes:
    """Jobs are matched by their ids. Each argument is an object or its JSON data.

    Raises InvalidInput where a result has no schedule, or only one of the instances has an origin.
    """
    old, new = Solved(old_request, old_result), Solved(new_request, new_result)
    if (old.clock is None) != (new.clock is None):
        detail = "Only one of the two plans has an origin, so their times cannot be compared."
        raise InvalidInput([Fault(pointer="", detail=detail)])
    both = [name for name in new.jobs if name in old.jobs]
    was_late, is_late = ({row.id for row in plan.rows.values() if row.tardiness} for plan in (old, new))
    old_cost, new_cost = _cost(old, new), _cost(new, old)
    return Changes(
        added=[name for name in new.jobs if name not in old.jobs],
        removed=[name for name in old.jobs if name not in new.jobs],
        newly_skipped=[name for name in both if name in old.rows and name not in new.rows],
        no_longer_skipped=[name for name in both if name in new.rows and name not in old.rows],
        newly_late=[name for name in both if name in is_late and name not in was_late],
        no_longer_late=[
            name for name in both if name in was_late and name in new.rows and name not in is_late
        ],
        moved=_moves(old, new),
        cost_change=_figure(new_cost - old_cost),
        old_cost=_figure(old_cost),
        new_cost=_figure(new_cost),
    )


def _moves(old: Solved, new: Solved) -> list[Move]:
    moves = []
    for row in new.rows.values():
        if before := old.rows.get(row.id):
            by = millionths(row.end) - _on_the_clock_of(new, old, before.end)
            if by or (before.machine and row.machine and before.machine != row.machine):
                lines = {"from_machine": before.machine, "to_machine": row.machine}
                moves.append(Move(id=row.id, by=unscaled(by, MILLION), **lines))
    return moves


def _on_the_clock_of(plan: Solved, other: Solved, time: Number) -> int:
    """A time of the other plan, in millionths of this one's unit. Without a unit, they have the same."""
    unit, other_unit = plan.instance.time_unit, other.instance.time_unit
    if unit is None or other_unit is None:
        return millionths(time)
    microseconds = millionths(time) * SECONDS_IN[other_unit]
    if plan.clock and other.clock:
        microseconds += (other.clock.origin - plan.clock.origin) // timedelta(microseconds=1)
    return round(Fraction(microseconds, SECONDS_IN[unit]))


def _cost(plan: Solved, other: Solved) -> Fraction:
    """Of the jobs that the other plan has too."""
    costs, begun = [], _begun_setups(plan, other)
    for name in plan.jobs.keys() & other.jobs.keys():
        if row := plan.rows.get(name):
            costs += [row.earliness_penalty, row.tardiness_penalty, row.machine_cost or 0]
            costs.append(0 if name in begun else row.setup_cost)
        else:
            costs.append(plan.jobs[name].skip_cost or 0)
    return sum((Fraction(str(cost)) for cost in costs), Fraction())


def _begun_setups(plan: Solved, later: Solved) -> set[str]:
    """The jobs whose setup lies behind the later plan. It has not saved their cost, but paid it already."""
    begun = set()
    for given, line in zip(later.instance.lines, later.instance.scaled.lines, strict=True):
        row = next((row for row in plan.rows_by_line.get(line.id, ()) if row.id in later.jobs), None)
        if row and row.setup_end is not None:
            is_over = _on_the_clock_of(later, plan, row.setup_end) <= later.time(given.machine.available_from)
            first = line.opening_row, later.position[row.id]
            if (
                is_over
                and line.setups.allowed[first]
                and not (line.setups.time[first] or line.setups.cost[first])
            ):
                begun.add(row.id)
    return begun


def _figure(cost: Fraction) -> Number:
    return unscaled(*cost.as_integer_ratio())
