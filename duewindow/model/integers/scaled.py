"""An instance as exact integers, on the real clock."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from duewindow.model.calendar.open_time import Calendar
from duewindow.model.limits import MAX_NUMBER
from duewindow.model.values.decimals import MILLION, Flags, Integers, Number, unscaled

ByJob = dict[int, int]  # of the jobs that give the field. In an array, the others have 0.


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
class ScaledLimit:
    """In whole units of its own. The sum starts again at a reset, and wherever the group changes."""

    wear: Integers  # by job; at most `most` for each job that may run on the line
    most: int
    used: int
    group: Integers  # by job, from 0: its value of `while_same`, or 0 for all
    opening_group: int  # that which `used` counts for; -1 for none

    def wear_after(self, before: int, previous: int, job: int) -> int:
        """The sum with this job, where no reset comes between. `previous` is a row of `Setups`."""
        group = self.group[previous] if previous < len(self.group) else self.opening_group
        return int(self.wear[job]) + (before if group == self.group[job] else 0)


@dataclass(frozen=True, eq=False)
class ScaledCampaign:
    reset_time: int
    reset_cost: int  # in units of the objective, without `setup_time_cost`
    limits: list[ScaledLimit]


@dataclass(frozen=True, eq=False)
class ScaledLine:
    """Shifts are written out in `downtime` so far that the earliest best timing of every order ends
    before their last stop. Beyond it the line only seems to be open.
    """

    id: str | None  # None for the instance's plain `machine`
    duration: Integers  # by job; 0 where it may not run
    may_run: Flags  # also False for a job that passes a limit alone, or cannot pause and fits no shift
    machine_cost: Integers  # by job, in units of the objective
    setups: Setups
    opening_row: int  # of `setups`
    frozen: list[int]
    downtime: list[tuple[int, int]]  # merged, sorted, and from available_from on
    longest_opening: int | None  # of the shifts, where it may be too short for a job
    last_ends: ByJob  # deadlines on this line, for jobs that only its overtime has room for

    # The numbers of `Machine`, filled in by their names.
    available_from: int
    setup_time_cost: int
    finish_cost: int

    campaign: ScaledCampaign | None = None

    @cached_property
    def calendar(self) -> Calendar:
        return Calendar(self.available_from, self.downtime)

    def setup(self, previous: int, job: int, is_reset: bool) -> tuple[int, int]:
        """Its time, and its cost with the `setup_time_cost`."""
        if is_reset and self.campaign:
            time, cost = self.campaign.reset_time, self.campaign.reset_cost
        else:
            time, cost = int(self.setups.time[previous, job]), int(self.setups.cost[previous, job])
        return time, cost + time * self.setup_time_cost

    # What holds wherever the resets go. A proof must ask these, and not `setups`.

    @property
    def forbids_any(self) -> bool:
        return self.campaign is None and self.setups.forbids_any

    def may_follow(self, previous: int) -> Flags:
        """By job: whether it can come directly after this row of `setups`."""
        allowed: Flags = self.setups.allowed[previous]
        return np.arange(len(allowed)) != previous if self.campaign else allowed

    def quickest_setups(self, previous: int) -> Integers:
        """By job: the least that its setup can take after this row of `setups`."""
        time: Integers = self.setups.time[previous]
        if self.campaign is None:
            return time
        reset = self.campaign.reset_time
        return np.where(self.setups.allowed[previous], np.minimum(time, reset), reset)

    @cached_property
    def shortest_setups(self) -> Integers:
        """By job: the least that its setup can take when any other job precedes it."""
        shortest = self.setups.shortest
        return np.minimum(shortest, self.campaign.reset_time) if self.campaign else shortest


@dataclass(frozen=True, eq=False)
class Scaled:
    """A time t is `t * time_scale` here, and an objective z is `z * time_scale * cost_scale`.

    An amount is in units of the objective, and a rate is in those for each unit of this time.
    Jobs and lines are known by their position. The horizon (the largest point in time, and each job's
    longest duration and longest setup or reset) is at most 10**15, and no schedule within it costs more
    than 2**60.
    """

    time_scale: int
    cost_scale: int
    rounds_costs: bool  # with `cost_per`, a cost need not be a decimal
    ids: list[str]
    lines: list[ScaledLine]
    has_window: Flags  # without one, a job's window, rates and fee are 0
    pausable: Flags
    after: list[tuple[int, int]]  # (earlier, later)

    # The numbers of `Job` and of the instance, filled in by their names.
    window_start: Integers
    window_end: Integers
    earliness_cost: Integers
    tardiness_cost: Integers
    late_fee: Integers
    skip_cost: ByJob
    release: ByJob
    setup_release: ByJob
    deadline: ByJob
    fixed_start: ByJob
    planned_end: ByJob
    move_cost: int
    move_tolerance: int
    resolution: int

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
