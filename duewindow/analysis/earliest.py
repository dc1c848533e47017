"""How early the rules let jobs run on a line."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

from duewindow.model import Scaled
from duewindow.model.integers.scaled import ScaledLine
from duewindow.solvers.compiler.job_rules import RESTRICTIONS


class FirstRun(NamedTuple):
    """No schedule runs the job sooner on this line."""

    start: int
    end: int
    waits_for: int | None  # the job that holds it back, through `after` or `frozen`


class Earliest:
    def __init__(self, scaled: Scaled, line: ScaledLine) -> None:
        self.scaled, self.line, self.calendar = scaled, line, line.calendar
        self.restrictions = {rule.__name__: rule(scaled, line) for rule in RESTRICTIONS}
        rules = self.restrictions.values()
        self._setup_from = _latest(rule.setup_from for rule in rules)
        self._start_from = _latest(rule.start_from for rule in rules)
        self._end_from = _latest(rule.end_from for rule in rules)

    def run(self, job: int, free: int = 0, setup: int = 0) -> tuple[int, int]:
        """The job's first possible start and end after its setup. The line is `free` at an open time."""
        open_time, duration = self.calendar.open_time, int(self.line.duration[job])
        set_up = max(free, open_time(self._setup_from.get(job, 0))) + setup
        ready = max(set_up, open_time(self._start_from.get(job, 0)))
        if job in self._end_from:
            ready = max(ready, open_time(self._end_from[job] - 1) + 1 - duration)
        return self.calendar.earliest_run(ready, duration, bool(self.scaled.pausable[job]))

    def runs(self, sequence: Sequence[int]) -> Iterator[tuple[int, int]]:
        """No timing of this order starts or ends any of its jobs sooner."""
        previous, free = self.line.opening_row, 0
        for job in sequence:
            start, end = self.run(job, free, int(self.line.quickest_setups(previous)[job]))
            yield start, end
            previous, free = job, self.calendar.open_time(end)

    def first_runs(self, jobs: Iterable[int]) -> dict[int, FirstRun]:
        """Of these jobs and all that they wait for, those first. A job that can never run here has none."""
        line, earlier = self.line, self.scaled.predecessors
        frozen = zip(line.frozen, self.runs(line.frozen), [None, *line.frozen], strict=False)
        found = {job: FirstRun(start, end, previous) for job, (start, end), previous in frozen}
        first_setups, setups = line.quickest_setups(line.opening_row).tolist(), line.shortest_setups.tolist()
        shortest_job = min(line.duration[line.may_run].tolist(), default=0)
        for job in _in_order({job: earlier[job] for job in sorted(with_predecessors(self.scaled, jobs))}):
            if job in found or not line.may_run[job] or any(other not in found for other in earlier[job]):
                continue
            last = max([*line.frozen[-1:], *earlier[job]], key=lambda other: found[other].end, default=None)
            if last is None:
                run = min(self.run(job, 0, first_setups[job]), self.run(job, shortest_job, setups[job]))
            else:
                run = self.run(job, self.calendar.open_time(found[last].end), setups[job])
            found[job] = FirstRun(*run, None if last is None or run == self.run(job) else last)
        return found


def _latest(limits: Iterable[Mapping[int, int]]) -> dict[int, int]:
    latest: dict[int, int] = {}
    for limit in limits:
        latest |= {job: max(time, latest[job]) if job in latest else time for job, time in limit.items()}
    return latest


def with_predecessors(scaled: Scaled, jobs: Iterable[int]) -> set[int]:
    """These jobs and all that must run if they do."""
    found = set(jobs)
    frontier = set(found)
    while frontier := {other for job in frontier for other in scaled.predecessors[job]} - found:
        found |= frontier
    return found


def _in_order(earlier: dict[int, list[int]]) -> Iterator[int]:
    """Each job after its predecessors, and none that a cycle holds up."""
    sorter = TopologicalSorter(earlier)
    with suppress(CycleError):
        sorter.prepare()
    while ready := sorter.get_ready():
        yield from ready
        sorter.done(*ready)
