"""Jobs, times and rules in a planner's words, for warnings, violations and conflicts."""

from collections.abc import Iterable

from duewindow.model import Instance
from duewindow.model.decimals import MILLION, Number
from duewindow.model.faults import listing, quoted
from duewindow.model.timestamps import point_millionths


class Words:
    """Takes jobs by position, and times in the units of `Scaled`."""

    def __init__(self, instance: Instance) -> None:
        self._instance, self._scaled = instance, instance.scaled
        self.stops = "closed time" if instance.machine.shifts else "downtime"

    def name(self, job: int) -> str:
        return quoted(self._scaled.ids[job])

    def names(self, jobs: Iterable[int]) -> str:
        return listing([self.name(job) for job in jobs])

    def moment(self, time: int) -> str:
        return self._instance.moment(time)

    def point(self, given: Number | str) -> str:
        """A point in time as the instance gives it."""
        return self.moment(point_millionths(given, self._instance.clock) * self._scaled.time_scale // MILLION)

    def span(self, time: int) -> str:
        length, unit = self._scaled.time(time), self._instance.time_unit or "time unit"
        return f"{length} {unit}{'' if length == 1 else 's'}"

    def downtime(self, stop: tuple[int, int]) -> str:
        return f"{self.stops} from {self.moment(stop[0])} to {self.moment(stop[1])}"

    def no_opening(self, job: int) -> str:
        duration, longest = int(self._scaled.duration[job]), self._scaled.longest_opening or 0
        return (
            f"Job {self.name(job)} takes {self.span(duration)} and is not pausable, but the shifts never "
            f"keep the line open for more than {self.span(longest)}. Make it pausable, split it, or "
            "lengthen a shift."
        )

    def changeover(self, previous: int, job: int) -> str:
        """`previous` is one past the last job for the machine's initial state."""
        jobs = self._instance.jobs
        if previous == len(jobs):
            source = f"the machine's initial family {quoted(self._instance.machine.initial_family)}"
        else:
            source = self._with_family(previous)
        return f"the changeover from {source} to {self._with_family(job)}"

    def _with_family(self, job: int) -> str:
        if self._instance.changeovers is None:
            return f"job {self.name(job)}"
        return f"job {self.name(job)} (family {quoted(self._instance.jobs[job].family)})"
