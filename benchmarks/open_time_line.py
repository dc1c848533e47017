"""One line with plant rules, on a clock that stands still during stops.

On that clock a setup or a pausable job has a fixed length, which is what a constraint model needs.
"""

from itertools import permutations

import numpy as np

from duewindow.model import Instance
from duewindow.model.values.decimals import Flags


class UnmodelledRuleError(ValueError):
    pass


class OpenTimeLine:
    """Times are open time, and costs are scaled. Row `depot` of the setups is the line's opening."""

    def __init__(self, instance: Instance) -> None:
        _refuse_other_rules(instance)
        self.scaled = scaled = instance.scaled
        (line,) = scaled.lines
        self.calendar = line.calendar
        self.depot = len(scaled.ids)
        self.jobs = range(self.depot)
        self.duration: list[int] = line.duration.tolist()
        self.setup_time: list[list[int]] = line.setups.time.tolist()
        self.setup_cost: list[list[int]] = line.setups.cost.tolist()
        self.allowed: list[list[bool]] = line.setups.allowed.tolist()
        self.opening = line.available_from
        # Each stop's place in open time, and its length on the real clock.
        self.stops = [(self.calendar.open_time(start), end - start) for start, end in line.downtime]

        open_time = self.calendar.open_time
        # From here on nothing is gained by waiting.
        calm = max(*scaled.window_start.tolist(), *scaled.release.values(), *(e for _, e in line.downtime), 0)
        horizon = open_time(calm) + sum(self.duration) + int(line.setups.time.max(axis=0).sum())
        self.earliest_start = [open_time(scaled.release.get(job, 0)) for job in self.jobs]
        self.latest_end = [
            min(open_time(scaled.deadline[job]), horizon) if job in scaled.deadline else horizon
            for job in self.jobs
        ]
        self.precedes = self._forced_order()

    def penalty(self, job: int, start: int) -> int:
        scaled, end = self.scaled, self.calendar.end_at(start + self.duration[job])
        early, late = int(scaled.window_start[job]) - end, end - int(scaled.window_end[job])
        return max(int(scaled.earliness_cost[job]) * early, int(scaled.tardiness_cost[job]) * late, 0)

    def next_start(self, job: int, ready: int) -> int:
        """The first start from `ready` on that the release and the stops allow."""
        ready = max(ready, self.earliest_start[job])
        start, _ = self.calendar.earliest_run(ready, self.duration[job], bool(self.scaled.pausable[job]))
        return self.calendar.open_time(start)

    def _forced_order(self) -> Flags:
        """Whether the row's job must run before the column's, by `after`, hard windows or a chain of them."""
        precedes = np.zeros((self.depot, self.depot), dtype=bool)
        for i, j in permutations(self.jobs, 2):
            precedes[i, j] = self.earliest_start[j] + self.duration[j] + self.duration[i] > self.latest_end[i]
        for i, j in self.scaled.after:
            precedes[i, j] = True
        for via in self.jobs:
            precedes |= np.outer(precedes[:, via], precedes[via])
        return precedes


def _refuse_other_rules(instance: Instance) -> None:
    rules = {
        "several lines, cost_per or the other costs": instance.has_plant_totals,
        "shifts": instance.machine.shifts,
        "frozen": instance.frozen,
        "fixed_start": instance.scaled.fixed_start,
    }
    if used := [name for name, is_used in rules.items() if is_used]:
        raise UnmodelledRuleError(f"The CP-SAT model does not take {'; '.join(used)}.")
