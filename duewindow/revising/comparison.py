"""`compare`: how a new plan differs from an old one."""

from datetime import timedelta
from fractions import Fraction
from typing import NamedTuple

from duewindow.analysis.layout import window_figures
from duewindow.model import Changes, Instance, Request, Result
from duewindow.model.limits import MAX_DECIMALS
from duewindow.model.result import Move, Setback
from duewindow.model.values.decimals import MILLION, Number, millionths, unscaled
from duewindow.model.values.timestamps import SECONDS_IN
from duewindow.revising.solved import Data, Solved, refusal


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
    _require_like_clocks(old, new)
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
        slipped=_slips(old, new),
        worse=_setbacks(old, new),
        cost_change=_figure(new_cost - old_cost),
        old_cost=_figure(old_cost),
        new_cost=_figure(new_cost),
    )


class Place(NamedTuple):
    machine: str | None
    start: Number
    end: Number


def old_places(old: Solved, new: Solved) -> dict[str, Place | None]:
    """Where the old plan had each job, on the new plan's clock. None for one that it skipped."""
    _require_like_clocks(old, new)

    def converted(time: Number) -> Number:
        return unscaled(_on_the_clock_of(new, old, millionths(time)), MILLION)

    places = {
        name: Place(row.machine, converted(row.start), converted(row.end)) for name, row in old.rows.items()
    }
    return dict.fromkeys(old.jobs) | places


def _require_like_clocks(old: Solved, new: Solved) -> None:
    if (old.clock is None) != (new.clock is None):
        raise refusal("Only one of the two plans has an origin, so their times cannot be compared.")


def _moves(old: Solved, new: Solved) -> list[Move]:
    moves = []
    for row in new.rows.values():
        if before := old.rows.get(row.id):
            by = millionths(row.end) - _on_the_clock_of(new, old, millionths(before.end))
            if by or (before.machine and row.machine and before.machine != row.machine):
                lines = {"from_machine": before.machine, "to_machine": row.machine}
                moves.append(Move(id=row.id, by=unscaled(by, MILLION), **lines))
    return moves


def _slips(old: Solved, new: Solved) -> list[Move]:
    before = {name: (run.line, run.work.end) for name, run in old.runs.items()}
    before |= {name: (row.machine, millionths(row.end)) for name, row in old.rows.items()}
    slips = []
    for run in (run for run in new.runs.values() if run.id in before and _is_one_job(old, new, run.id)):
        line, end = before[run.id]
        if by := run.work.end - _on_the_clock_of(new, old, end):
            slips.append(Move(id=run.id, by=unscaled(by, MILLION), from_machine=line, to_machine=run.line))
    return slips


def _is_one_job(old: Solved, new: Solved, name: str) -> bool:
    """Not if a new job has taken the id of a done one in between."""
    return old.reused.get(name) == new.reused.get(name)


class _Outcome(NamedTuple):
    cost: Fraction  # of its own earliness, tardiness or being skipped
    tardiness: int | None  # in millionths; None if it is skipped


def _setbacks(old: Solved, new: Solved) -> list[Setback]:
    zero, ranked = _on_the_clock_of(new, old, 0), []
    for name in (name for name in (*new.runs, *new.jobs) if _may_differ(old, new, name)):
        (old_cost, was), (new_cost, now) = _outcome(old, name), _outcome(new, name)
        change = new_cost - old_cost
        was = None if was is None else _on_the_clock_of(new, old, was) - zero
        is_later = was is not None and (now is None or now > was)
        if change > 0 or (is_later and not change):
            was_late, is_late = (None if time is None else unscaled(time, MILLION) for time in (was, now))
            setback = Setback(
                id=name, cost_change=_figure(change), old_tardiness=was_late, new_tardiness=is_late
            )
            ranked.append(((-change, (was or 0) - (now or 0)), setback))
    return [setback for _, setback in sorted(ranked, key=lambda pair: pair[0])]


def _may_differ(old: Solved, new: Solved, name: str) -> bool:
    """A job that ended long ago has lost its costs."""
    runs = [plan.runs[name] for plan in (old, new) if name in plan.runs]
    if len(runs) == 2 and runs[0].work.end == runs[1].work.end and runs[0].job == runs[1].job:
        return False
    return old.knows(name) and _is_one_job(old, new, name) and all(run.job for run in runs)


def _outcome(plan: Solved, name: str) -> _Outcome:
    """A started job has left the instance, so it is priced in one of its own."""
    if run := plan.runs.get(name):
        clock = plan.instance.model_dump(include={"origin", "time_unit", "cost_per"}, exclude_none=True)
        job = {field: value for field, value in (run.job or {}).items() if field not in ("machines", "after")}
        scaled, position, end = Instance.model_validate(clock | {"jobs": [job]}).scaled, 0, run.work.end
    elif row := plan.rows.get(name):
        scaled, position, end = plan.instance.scaled, plan.position[name], millionths(row.end)
    else:
        return _Outcome(Fraction(str(plan.jobs[name].skip_cost)), None)
    lengths, costs = window_figures(scaled, position, Fraction(end * scaled.time_scale, MILLION))
    cost = Fraction(sum(costs.values()), scaled.time_scale * scaled.cost_scale)
    late = lengths["tardiness"] * MILLION // scaled.time_scale
    return _Outcome(round(cost, MAX_DECIMALS) if scaled.rounds_costs else cost, late)


def _on_the_clock_of(plan: Solved, other: Solved, time: int) -> int:
    """A time of the other plan in this one's unit, both in millionths. Without a unit, they have the same."""
    unit, other_unit = plan.instance.time_unit, other.instance.time_unit
    if unit is None or other_unit is None:
        return time
    microseconds = time * SECONDS_IN[other_unit]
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
    if later.now is not None:
        is_later = plan.now is None or _on_the_clock_of(later, plan, plan.now) <= later.now
        known = {
            (run.line, _on_the_clock_of(later, plan, run.work.start)) for run in plan.setups_as_begun.values()
        }
        setups = later.setups_as_begun.values() if is_later else ()
        return {run.id for run in setups if (run.line, run.work.start) not in known}
    # Without a record, a line shows it by opening after that setup, with none left to do.
    begun = set()
    for given, line in zip(later.instance.lines, later.instance.scaled.lines, strict=True):
        row = next((row for row in plan.rows_by_line.get(line.id, ()) if row.id in later.jobs), None)
        if row and row.setup_end is not None:
            is_over = _on_the_clock_of(later, plan, millionths(row.setup_end)) <= later.time(
                given.machine.available_from
            )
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
