"""Recomputes a result from the instance's own fields.

It shares no code with the solvers, nor with the scaling and the layout that feed and follow them,
so that one mistake cannot be made twice. Times are integers in millionths of the time unit, and
money is an exact fraction.
"""

from fractions import Fraction
from itertools import chain
from math import isclose

from duewindow.check.exact import MILLION, CheckFailed, fraction, millionths, require
from duewindow.check.line import Line
from duewindow.check.plant import Plant
from duewindow.check.rows import check_campaigns, line_costs
from duewindow.model import Instance, Result, Row

__all__ = ["CheckFailed", "check"]

_COSTS = ("earliness_penalty", "tardiness_penalty", "setup_cost")
_PLANT_COSTS = ("machine_cost", "skip_cost", "move_penalty", "finish_penalty")


def check(instance: Instance, result: Result) -> None:
    plant = Plant(instance)
    require((result.skipped is not None) == plant.has_totals, "skipped is wrong")
    resets = sum(row.reset is True for row in result.schedule) if plant.has_campaigns else None
    require(result.resets == resets, f"resets should be {resets}")
    if result.status in ("infeasible", "unknown"):
        figures = (*_COSTS, *_PLANT_COSTS, "objective", "lower_bound", "gap", "gap_over_bound")
        require(not result.schedule and not result.skipped, f"an {result.status} result has a schedule")
        require(all(getattr(result, name) is None for name in figures), "there are figures but no schedule")
        require(result.status == "unknown" or bool(result.reason), "an infeasible result has no reason")
        return
    totals = dict.fromkeys(_COSTS + _PLANT_COSTS, Fraction())
    totals["skip_cost"] = _cost_of_skipping(instance, result)
    lines = _rows_by_line(plant, result.schedule)
    for line, rows in lines.items():
        _check_order(plant, line, [row.id for row in rows])
        check_campaigns(plant, line, rows)
        for name, cost in line_costs(plant, line, rows):
            totals[name] += cost
    _check_grid(plant, list(lines), result.schedule)
    for name, total in {**totals, "objective": sum(totals.values(), Fraction())}.items():
        expected = plant.figure(total) if plant.has_totals or name not in _PLANT_COSTS else None
        require(getattr(result, name) == expected, f"{name} should be {expected}")
    _check_bound(result)


def _cost_of_skipping(instance: Instance, result: Result) -> Fraction:
    skipped = result.skipped or []
    named = sorted([*(row.id for row in result.schedule), *skipped])
    require(named == sorted(job.id for job in instance.jobs), "not every job runs or is skipped exactly once")
    costs = {job.id: fraction(job.skip_cost) for job in instance.jobs if job.skip_cost is not None}
    require(costs.keys() >= set(skipped), "a job that has no skip_cost is skipped")
    return sum((costs[name] for name in skipped), Fraction())


def _rows_by_line(plant: Plant, schedule: list[Row]) -> dict[Line, list[Row]]:
    lines = {}
    for given in plant.instance.machines or (None,):
        rows = [row for row in schedule if row.machine == (given and given.id)]
        lines[Line(plant, given, until=max((millionths(row.end) for row in rows), default=0))] = rows
    require(list(chain(*lines.values())) == schedule, "the rows do not come line by line")
    return lines


def _check_order(plant: Plant, line: Line, order: list[str]) -> None:
    require(order[: len(line.frozen)] == line.frozen, "the frozen jobs do not open the sequence")
    done: set[str] = set()
    for name in order:
        in_order = done.issuperset(plant.instance.jobs[plant.position[name]].after)
        require(in_order, f"job {name!r} does not follow, on its line, a job that it must come after")
        done.add(name)


def _check_grid(plant: Plant, lines: list[Line], schedule: list[Row]) -> None:
    """Some time in the instance must need as many decimals as the starts do."""
    step = MILLION
    for row in schedule:
        while millionths(row.start) % step:
            step //= 10
    times = chain(plant.times(), *(line.times() for line in lines), *(line.shift_times() for line in lines))
    on_grid = step == MILLION or any(time % (step * 10) for time in times)
    require(on_grid, "a job starts off the instance's grid")


def _check_bound(result: Result) -> None:
    objective, bound = result.objective, result.lower_bound
    if objective is None or bound is None or not 0 <= bound <= objective:
        raise CheckFailed(f"the lower bound {bound} is not between 0 and the objective {objective}")
    require(result.status == "feasible" or bound == objective, "optimal is claimed without a proof")
    for name, whole in (("gap", objective), ("gap_over_bound", bound)):
        expected = 0 if bound == objective else (objective - bound) / whole if whole else None
        given = getattr(result, name)
        close = None not in (given, expected) and isclose(given, expected or 0, abs_tol=1e-12)
        require(close or given is expected, f"{name} should be {expected}")
