"""How early the rules let jobs run on a line."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from typing import NamedTuple

from duewindow.model import Scaled
from duewindow.model.integers.scaled import ScaledLine
from duewindow.solvers.compiler.job_rules import RESTRICTIONS


class FirstRun(NamedTuple):
    """No schedule runs the job sooner on this line."""

    start: int
    end: int
    waits_for: int | None  # the job that holds it back, through `after` or `frozen`


class _Rank(NamedTuple):
    overrun: int = 0  # of deadlines and fixed starts
    free: int = 0  # in open time
    cost: int = 0  # of the setups
    resets: int = 0


class _Placing(NamedTuple):
    """Of the resets among the first jobs of an order, with each job as early as it can run."""

    rank: _Rank
    wear: list[int]  # by limit
    resets: tuple[int, ...]  # positions


class Earliest:
    def __init__(self, scaled: Scaled, line: ScaledLine) -> None:
        self.scaled, self.line, self.calendar = scaled, line, line.calendar
        self.restrictions = {rule.__name__: rule(scaled, line) for rule in RESTRICTIONS}
        rules = self.restrictions.values()
        self._setup_from = _latest(rule.setup_from for rule in rules)
        self._start_from = _latest(rule.start_from for rule in rules)
        self._end_from = _latest(rule.end_from for rule in rules)
        self._start_by = [rule.start_by for rule in rules if rule.start_by]
        self._end_by = [rule.end_by for rule in rules if rule.end_by]

    def run(self, job: int, free: int = 0, setup: int = 0) -> tuple[int, int]:
        """The job's first possible start and end after its setup. The line is `free` at an open time."""
        open_time, duration = self.calendar.open_time, int(self.line.duration[job])
        set_up = max(free, open_time(self._setup_from.get(job, 0))) + setup
        ready = max(set_up, open_time(self._start_from.get(job, 0)))
        if job in self._end_from:
            ready = max(ready, open_time(self._end_from[job] - 1) + 1 - duration)
        return self.calendar.earliest_run(ready, duration, bool(self.scaled.pausable[job]))

    def runs(self, sequence: Sequence[int], resets: Sequence[bool] = ()) -> Iterator[tuple[int, int]]:
        """No timing of this order starts or ends any job sooner: with these resets, or else with any."""
        line, previous, free = self.line, self.line.opening_row, 0
        for k, job in enumerate(sequence):
            setup = line.setup(previous, job, resets[k])[0] if resets else line.quickest_setups(previous)[job]
            start, end = self.run(job, free, int(setup))
            yield start, end
            previous, free = job, self.calendar.open_time(end)

    def soonest_resets(self, sequence: Sequence[int]) -> list[bool]:
        """By position. They keep the limits, and the deadlines and fixed starts too if any resets can."""
        if (campaign := self.line.campaign) is None:
            return [False] * len(sequence)
        placings = [_Placing(_Rank(), [limit.used for limit in campaign.limits], ())]
        for k, (previous, job) in enumerate(pairwise([self.line.opening_row, *sequence])):
            renewed = _Placing(placings[-1].rank, [0] * len(campaign.limits), (*placings[-1].resets, k))
            older = placings if self.line.setups.allowed[previous, job] else []
            placings = []
            # A later reset leaves less wear, so a placing with an earlier one counts only if it is ahead.
            for before in [renewed, *older]:
                rank = self._rank_after(before.rank, previous, job, before is renewed)
                wear = [
                    limit.wear_after(its, previous, job)
                    for limit, its in zip(campaign.limits, before.wear, strict=True)
                ]
                fits = all(its <= limit.most for limit, its in zip(campaign.limits, wear, strict=True))
                if not placings or (fits and rank < placings[-1].rank):
                    placings.append(_Placing(rank, wear, before.resets))
        chosen = set(placings[-1].resets)
        return [k in chosen for k in range(len(sequence))]

    def _rank_after(self, rank: _Rank, previous: int, job: int, is_reset: bool) -> _Rank:
        time, cost = self.line.setup(previous, job, is_reset)
        start, end = self.run(job, rank.free, time)
        misses = [start - by.get(job, start) for by in self._start_by]
        misses += [end - by.get(job, end) for by in self._end_by]
        overrun = rank.overrun + max([0, *misses])
        return _Rank(overrun, self.calendar.open_time(end), rank.cost + cost, rank.resets + is_reset)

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
