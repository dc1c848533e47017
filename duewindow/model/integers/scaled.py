"""An instance as exact integers, on the real clock."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from duewindow.model.calendar.open_time import Calendar
from duewindow.model.limits import MAX_NUMBER
from duewindow.model.values.decimals import MILLION, Flags, Integers, Number, unscaled


@dataclass(frozen=True, eq=False)
class Setups:
    """The row is the previous job and the column the next. Row `jobs + l` is the opening of line `l`.

    The diagonal and forbidden pairs hold 0 and False. Lines with equal setups hold the same object.
    """

    time: Integers
    cost: Integers  # in units of the objective
    allowed: Flags

    @cached_property
    def forbids_any(self) -> bool:
        return bool(np.count_nonzero(self.allowed) < self.allowed.size - self.allowed.shape[1])

    @cached_property
    def shortest(self) -> Integers:
        """By job: the least that its setup can take when another job precedes it."""
        jobs = self.allowed.shape[1]
        shortest = self.time[:jobs].min(axis=0, where=self.allowed[:jobs], initial=MAX_NUMBER)
        return np.where(self.allowed[:jobs].any(axis=0), shortest, 0)


@dataclass(frozen=True, eq=False)
class ScaledLine:
    """Shifts are written out in `downtime` so far that the earliest best timing of every order ends
    before their last stop. Beyond it the line only seems to be open.
    """

    id: str | None  # None for the instance's plain `machine`
    duration: Integers  # by job; 0 where it may not run
    may_run: Flags  # also False for a job that cannot pause and fits no opening of the shifts
    machine_cost: Integers  # by job, in units of the objective
    setups: Setups
    opening_row: int  # of `setups`
    frozen: list[int]
    available_from: int
    downtime: list[tuple[int, int]]  # merged, sorted, and from available_from on
    longest_opening: int | None  # of the shifts, where it may be too short for a job
    setup_time_cost: int  # rates, like tardiness_cost
    finish_cost: int

    @cached_property
    def calendar(self) -> Calendar:
        return Calendar(self.available_from, self.downtime)


@dataclass(frozen=True, eq=False)
class Scaled:
    """A time t is `t * time_scale` here, and an objective z is `z * time_scale * cost_scale`.

    Jobs and lines are known by their position. The horizon (the largest point in time, and each job's
    longest duration and longest setup) is at most 10**15, and no schedule within it costs more than 2**60.
    """

    time_scale: int
    cost_scale: int
    rounds_costs: bool  # with `cost_per`, a cost need not be a decimal
    ids: list[str]
    lines: list[ScaledLine]
    has_window: Flags  # without one, a job's window, rates and fee are 0
    window_start: Integers
    window_end: Integers
    earliness_cost: Integers  # rates per time unit, times cost_scale
    tardiness_cost: Integers
    late_fee: Integers  # in units of the objective
    skip_cost: dict[int, int]  # in units of the objective
    pausable: Flags
    release: dict[int, int]
    setup_release: dict[int, int]
    deadline: dict[int, int]
    fixed_start: dict[int, int]
    after: list[tuple[int, int]]  # (earlier, later)
    planned_end: dict[int, int]
    move_cost: int  # a rate
    move_tolerance: int

    @cached_property
    def predecessors(self) -> list[list[int]]:
        """By job: those that its `after` names."""
        earlier: list[list[int]] = [[] for _ in self.ids]
        for first, second in self.after:
            earlier[second].append(first)
        return earlier

    def time(self, ticks: int | np.int64) -> Number:
        """A time in the user's unit."""
        return unscaled(int(ticks), self.time_scale)

    def cost(self, units: int | np.int64) -> Number:
        """An objective in the user's unit."""
        cost = self.shown_cost(units)
        return unscaled(cost.numerator, cost.denominator)

    def shown_cost(self, units: int | np.int64, *, round_down: bool = False) -> Fraction:
        """The exact value of the figure that the user reads."""
        cost = Fraction(int(units), self.time_scale * self.cost_scale)
        if not self.rounds_costs:
            return cost
        return Fraction(cost * MILLION // 1 if round_down else round(cost * MILLION), MILLION)
