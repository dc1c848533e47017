"""MPLIM-IT (equations 16 to 23): a binary for each job and start time. It needs inequality 24."""

from bisect import bisect_left, bisect_right
from collections.abc import Mapping, Sequence
from itertools import chain, combinations, permutations

import numpy as np
from mip import BINARY, LinExpr, Model, Var

from duewindow.solvers.milp.formulation import (
    Built,
    keep_precedences,
    price_deviations,
    total,
    weighted_sum,
)
from duewindow.solvers.milp.plant_costs import price_other_hinges, price_the_finish
from duewindow.solvers.milp.space import Space


class Starts:
    """The variables x (equation 23), for the times that the plant rules and the reduction leave a job."""

    def __init__(self, model: Model, space: Space) -> None:
        self.space = space
        self.times: list[list[int]] = [space.start_times(i).tolist() for i in space.jobs]
        self.x = [[model.add_var(var_type=BINARY, obj=cost) for cost in self._costs(i)] for i in space.jobs]

    def _costs(self, i: int) -> list[int]:
        """Tightened, each start carries its own penalty, in place of equations 19 to 22."""
        times = self.space.start_times(i)
        return self.space.penalty(i, times).tolist() if self.space.tightened else [0] * len(times)

    def between(self, i: int, first: int, last: int) -> list[Var]:
        return self.x[i][bisect_left(self.times[i], first) : bisect_right(self.times[i], last)]

    def start(self, i: int) -> LinExpr:
        return weighted_sum(self.x[i], (self.space.start_times(i) - self.space.origin[i]).tolist())

    def end(self, i: int) -> LinExpr:
        """The paper's sum of h x[i,h] and P[i], with any downtime before each end added to its h."""
        space, duration = self.space, int(self.space.duration[i])
        clock_end = space.clock_end(space.start_times(i) + duration)
        return weighted_sum(self.x[i], (clock_end - duration - space.origin[i]).tolist()) + duration

    def built(self) -> Built:
        def start_of(i: int) -> float:
            return self.times[i][int(np.argmax([x.x for x in self.x[i]]))]

        def chosen_by(sequence: Sequence[int], starts: Sequence[int]) -> list[Var] | None:
            chosen = [x for i, h in zip(sequence, starts, strict=True) for x in self.between(i, h, h)]
            return chosen if len(chosen) == len(sequence) else None

        return Built(start_of, chosen_by)


def build(model: Model, space: Space) -> Built:
    starts = Starts(model, space)
    built = starts.built()
    _start_each_job_once(model, starts)
    _wait_for_initial_setups(model, starts)
    if space.tightened:
        _keep_pairs_apart(model, starts)
        _run_one_job_at_a_time(model, starts)
    else:
        _leave_room_for_setups(model, starts)
        ends = [starts.end(i) for i in space.jobs]
        price_deviations(model, space, ends)  # 16, 19 to 22
        built = price_other_hinges(model, space, ends, built)
    price_the_finish(model, space, starts.end)
    keep_precedences(model, space, starts.start)
    return built


def _leave_room_for_setups(model: Model, starts: Starts) -> None:
    """Equation 17: if i starts at h, then j does not start until i and the setup are done."""
    space = starts.space
    for i, j in permutations(space.jobs, 2):
        gap = int(space.duration[i] + space.setup[i, j])
        for h, x in zip(starts.times[i], starts.x[i], strict=True):
            if too_soon := starts.between(j, h, h + gap - 1):
                model += total([x, *too_soon]) <= 1


def _start_each_job_once(model: Model, starts: Starts) -> None:
    """Equation 18."""
    for choices in starts.x:
        model += total(choices) == 1


def _wait_for_initial_setups(model: Model, starts: Starts) -> None:
    """Not in the paper. By inequality 24, no job starts sooner than it could as the first."""
    for i, setup in enumerate(starts.space.setup[-1].tolist()):
        if too_soon := starts.between(i, 0, setup - 1):
            model += total(too_soon) == 0


def _keep_pairs_apart(model: Model, starts: Starts) -> None:
    """Equation 17, strengthened: each of two jobs holds the machine until it is set up for the other."""
    space = starts.space
    held = space.duration[:, None] + space.setup[:-1]
    may_delay = space.latest_start[:, None] + held > space.earliest_start
    for i, j in combinations(space.jobs, 2):
        if may_delay[i, j] and may_delay[j, i]:
            _forbid_overlaps(model, starts, {i: range(held[i, j]), j: range(held[j, i])})


def _run_one_job_at_a_time(model: Model, starts: Starts) -> None:
    """Capacity rows: a job holds the machine while it runs, and for the setups that it is sure of."""
    space = starts.space
    before, after = space.sure_setups
    _forbid_overlaps(model, starts, {i: range(-before[i], space.duration[i] + after[i]) for i in space.jobs})


def _forbid_overlaps(model: Model, starts: Starts, holds: Mapping[int, range]) -> None:
    """At most one of these jobs holds the machine at any time. Each hold counts from its job's start.

    A time needs a row only if a hold begins then, and one ends before the next begins.
    """
    begins = np.unique(np.concatenate([np.add(starts.times[i], hold.start) for i, hold in holds.items()]))
    ends = np.concatenate([np.add(starts.times[i], hold.stop) for i, hold in holds.items()])
    for time in np.unique(begins[np.searchsorted(begins, ends) - 1]).tolist():
        holders = [starts.between(i, time - hold[-1], time - hold[0]) for i, hold in holds.items()]
        if sum(map(bool, holders)) > 1:
            model += total(chain.from_iterable(holders)) <= 1
