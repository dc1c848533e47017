"""Jobs, times and rules in a planner's words, for warnings, violations and conflicts."""

from collections.abc import Iterable

from duewindow.model import Instance
from duewindow.model.faults import listing, quoted
from duewindow.model.values.decimals import MILLION, Number
from duewindow.model.values.timestamps import point_millionths


class Words:
    """Takes jobs and lines by position, and times in the units of `Scaled`."""

    def __init__(self, instance: Instance) -> None:
        self._instance, self._scaled = instance, instance.scaled

    def name(self, job: int) -> str:
        return quoted(self._scaled.ids[job])

    def names(self, jobs: Iterable[int]) -> str:
        return listing([self.name(job) for job in jobs])

    def machine(self, line: int) -> str:
        name = self._scaled.lines[line].id
        return "the machine" if name is None else f"line {quoted(name)}"

    def on(self, line: int) -> str:
        """To add to a phrase. It is empty for the plain machine, which needs no mention."""
        return "" if self._scaled.lines[line].id is None else f" on {self.machine(line)}"

    def moment(self, time: int) -> str:
        return self._instance.moment(time)

    def point(self, given: Number | str) -> str:
        """A point in time as the instance gives it."""
        return self.moment(point_millionths(given, self._instance.clock) * self._scaled.time_scale // MILLION)

    def span(self, time: int) -> str:
        return self._length(self._scaled.time(time))

    def _length(self, length: Number) -> str:
        return f"{length} {self._instance.time_unit or 'time unit'}{'' if length == 1 else 's'}"

    def stops(self, line: int) -> str:
        return "closed time" if self._instance.lines[line].machine.shifts else "downtime"

    def downtime(self, line: int, stop: tuple[int, int]) -> str:
        return f"{self.stops(line)} from {self.moment(stop[0])} to {self.moment(stop[1])}"

    def no_opening(self, job: int, lines: Iterable[int]) -> str:
        """Why the job cannot run on these lines, although its `machines` allow them."""
        reasons = [
            f"takes {self._length(self._instance.lines[line].processing_time(job))}{self.on(line)} and is "
            "not pausable, but the shifts never keep the line open for more than "
            f"{self.span(self._scaled.lines[line].longest_opening or 0)}"
            for line in lines
        ]
        return (
            f"Job {self.name(job)} {for_each_line(reasons, '. It ')}. Make it pausable, split it, or "
            "lengthen a shift."
        )

    def changeover(self, line: int, previous: int, job: int) -> str:
        """`previous` is past the last job for the line's initial state."""
        given = self._instance.lines[line]

        def with_family(job: int) -> str:
            family = (
                f" (family {quoted(self._instance.jobs[job].family)})" if given.setups.changeovers else ""
            )
            return f"job {self.name(job)}{family}"

        if previous < len(self._scaled.ids):
            source = with_family(previous)
        elif given.setups.changeovers:
            source = f"the machine's initial family {quoted(given.machine.initial_family)}"
        else:
            source = "the machine's initial state"
        return f"the changeover from {source} to {with_family(job)}{self.on(line)}"


def for_each_line(reasons: list[str], joint: str = "; ", most: int = 3) -> str:
    """Joins a reason for each of several lines, and counts those that would be too many to read."""
    reasons = list(dict.fromkeys(reasons))
    rest = f", and so on for {len(reasons) - most} more of its lines" if len(reasons) > most else ""
    return joint.join(reasons[:most]) + rest
