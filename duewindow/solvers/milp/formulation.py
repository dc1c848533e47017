"""What G, BG and IT have in common: the deviation variables, and how a built model is used."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from mip import LinExpr, Model, Var

from duewindow.solvers.milp.space import Space


class Built(NamedTuple):
    start_of: Callable[[int], float]  # a job's start in CBC's solution
    chosen_by: Callable[[Sequence[int], Sequence[int]], list[Var] | None]  # a schedule's binaries at 1


def weighted_sum(variables: Iterable[Var], weights: Iterable[int]) -> LinExpr:
    """Five times quicker to build than mip's `xsum`."""
    return LinExpr(list(variables), list(weights))


def total(variables: Iterable[Var]) -> LinExpr:
    listed = list(variables)
    return LinExpr(listed, [1] * len(listed))


def price_deviations(model: Model, space: Space, end: Sequence[LinExpr]) -> None:
    """Equations 1 and 16 with their domains (8, 9, 21, 22). `end` is each job's end, less its origin."""
    earliness = [model.add_var(lb=0, obj=cost) for cost in space.earliness_cost.tolist()]
    tardiness = [model.add_var(lb=0, obj=cost) for cost in space.tardiness_cost.tolist()]
    _measure_earliness(model, space, end, earliness)
    _measure_tardiness(model, space, end, tardiness)


def _measure_earliness(model: Model, space: Space, end: Sequence[LinExpr], earliness: list[Var]) -> None:
    """Equations 5 and 19."""
    for i in space.jobs:
        model += end[i] + earliness[i] >= int(space.window_start[i] - space.origin[i])


def _measure_tardiness(model: Model, space: Space, end: Sequence[LinExpr], tardiness: list[Var]) -> None:
    """Equations 6 and 20."""
    for i in space.jobs:
        model += end[i] - tardiness[i] <= int(space.window_end[i] - space.origin[i])


def keep_precedences(model: Model, space: Space, start_of: Callable[[int], LinExpr | Var]) -> None:
    """Not in the paper: a job starts once those that it comes after have ended."""
    for i, j in space.precedences:
        if space.latest_start[i] + space.duration[i] > space.earliest_start[j]:
            model += start_of(j) - start_of(i) >= int(space.origin[i] + space.duration[i] - space.origin[j])
