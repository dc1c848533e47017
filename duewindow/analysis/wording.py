"""Jobs, times and rules in a planner's words, for warnings, violations and conflicts."""

from collections.abc import Iterable

from duewindow.analysis.prohibitions import Prohibitions
from duewindow.model import CampaignLimit, Instance
from duewindow.model.faults import listing, quoted
from duewindow.model.values.decimals import MILLION, Number
from duewindow.model.values.timestamps import point_millionths


class Words:
    """Takes jobs and lines by position, and times in the units of `Scaled`."""

    def __init__(self, instance: Instance) -> None:
        self._instance, self._scaled = instance, instance.scaled
        self._prohibitions: dict[int, Prohibitions] = {}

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

    def cannot_run(self, job: int, lines: Iterable[int]) -> str:
        """Why the job cannot run on these lines, although its `machines` allow them."""
        reasons, remedies = zip(*(self._obstacle(job, line) for line in lines), strict=True)
        problem = f"Job {self.name(job)} {for_each_line(list(reasons), '. It ')}."
        return " ".join([problem, *dict.fromkeys(remedies)])

    def _obstacle(self, job: int, line: int) -> tuple[str, str]:
        given, on = self._instance.lines[line], self.on(line)
        if limit := given.limit_passed_by(job):
            own, most = (self._amount(limit, amount) for amount in (given.wear(limit, job), limit.max))
            return (
                f"counts {own} by itself, but a campaign{on} may have at most {most}",
                "Split it, or raise the limit.",
            )
        return (
            f"takes {self._length(given.processing_time(job))}{on} and is not pausable, but the shifts never "
            f"keep the line open for more than {self.span(self._scaled.lines[line].longest_opening or 0)}",
            "Make it pausable, split it, or lengthen a shift.",
        )

    def limit(self, line: int, limit: CampaignLimit) -> str:
        same = f" in a row with the same {limit.while_same}" if limit.while_same else ""
        used = f", with {limit.used} used at first" if limit.used else ""
        return f"a campaign{self.on(line)} may have at most {self._amount(limit, limit.max)}{same}{used}"

    def _amount(self, limit: CampaignLimit, amount: Number) -> str:
        if limit.of == "processing_time":
            return f"{self._length(amount)} of work"
        return "1 job" if (amount, limit.of) == (1, "jobs") else f"{amount} {limit.of}"

    def why_forbidden(self, line: int, sources: Iterable[int], targets: Iterable[int]) -> str:
        """Sentences to add, on the setup rules between these jobs. A source may be the line's opening."""
        if line not in self._prohibitions:
            self._prohibitions[line] = Prohibitions(self._instance.lines[line])
        jobs = [job if job < len(self._scaled.ids) else None for job in sources]
        return "".join(f" {sentence}" for sentence in self._prohibitions[line].between(jobs, list(targets)))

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
        elif given.setups.changeovers and given.machine.initial_family:
            source = f"the machine's initial family {quoted(given.machine.initial_family)}"
        else:
            source = "the machine's initial state"
        return f"the changeover from {source} to {with_family(job)}{self.on(line)}"


def for_each_line(reasons: list[str], joint: str = "; ", most: int = 3) -> str:
    """Joins a reason for each of several lines, and counts those that would be too many to read."""
    reasons = list(dict.fromkeys(reasons))
    rest = f", and so on for {len(reasons) - most} more of its lines" if len(reasons) > most else ""
    return joint.join(reasons[:most]) + rest
