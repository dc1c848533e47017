"""Proofs that the jobs that must run between two moments need more than the open time."""

from collections.abc import Iterator

import numpy as np

from duewindow.analysis.conflicts.case import Case, Conflict
from duewindow.model.limits import MAX_NUMBER
from duewindow.model.values.decimals import Integers


def overloads(case: Case) -> Iterator[Conflict]:
    """On each line by itself, and then on all together."""
    scaled, lines = case.scaled, list(range(len(case.scaled.lines)))
    latest = case.binding(scaled.deadline)
    for job in case.binding(scaled.fixed_start):
        end = max(case.earliest[line].run(job)[1] for line in case.obligations.lines_of(job))
        latest[job] = min(end, latest.get(job, end))
    for job in (job for line in scaled.lines for job in line.frozen):
        latest.pop(job, None)
    for line in lines:
        bound = case.obligations.bound_to(line)
        yield from _overload(case, [line], {job: end for job, end in latest.items() if bound[job]})
    if len(lines) > 1:
        yield from _overload(case, lines, latest)


def _overload(case: Case, lines: list[int], latest: dict[int, int]) -> Iterator[Conflict]:
    """`latest` holds the last possible end of jobs that can run only on these lines."""
    if not latest:
        return
    scaled, words, group = case.scaled, case.words, [case.earliest[line] for line in lines]
    thawed = [max([its.line.available_from, *(end for _, end in its.runs(its.line.frozen))]) for its in group]
    jobs = np.array(sorted(latest, key=lambda job: (latest[job], job)), dtype=np.int64)
    not_before = (scaled.release, scaled.setup_release, scaled.fixed_start)
    begins = np.array([max(min(thawed), *(times.get(job, 0) for times in not_before)) for job in jobs])

    def open_time(moments: list[int]) -> Integers:
        """On all these lines together, once their frozen jobs are done."""
        by_line = [
            its.calendar.open_times(np.maximum(moments, free))
            for its, free in zip(group, thawed, strict=True)
        ]
        total: Integers = np.sum(by_line, axis=0)
        return total

    def least(by_line: list[Integers]) -> Integers:
        shortest: Integers = np.min(by_line, axis=0, where=case.obligations.places[lines], initial=MAX_NUMBER)
        return shortest[jobs]

    durations = least([its.line.duration for its in group])
    setups = least([its.line.shortest_setups for its in group])
    open_by, moments = open_time([latest[job] for job in jobs]), np.unique(begins)[::-1].tolist()
    for begin, passed in zip(moments, open_time(moments), strict=True):
        inside = begins >= begin
        # The setup of each line's first job may run before `begin`.
        spared = len(lines) * np.maximum.accumulate(setups[inside])
        work = np.cumsum(durations[inside]) + np.maximum(np.cumsum(setups[inside]) - spared, 0)
        room = open_by[inside] - passed
        if not (over := np.flatnonzero(work > room)).size:
            continue
        crowd = jobs[inside][: over[0] + 1].tolist()
        is_thaw = begin == min(thawed) and all(its.line.frozen for its in group)
        since = ", when the frozen jobs are done," if is_thaw else ""
        who = f"{words.machine(lines[0])} is" if len(lines) == 1 else "all lines together are"
        yield Conflict(
            f"The jobs {words.names(crowd)} must all run between {words.moment(begin)}{since} and "
            f"{words.moment(latest[crowd[-1]])}. With their shortest setups they take "
            f"{words.span(int(work[over[0]]))}, but {who} open for only {words.span(int(room[over[0]]))}. "
            f"Move a {_rules_on(case, crowd)}.",
            crowd,
        )


def _rules_on(case: Case, jobs: list[int]) -> str:
    names = ("release", "setup_release", "deadline", "fixed_start")
    involved = [name for name in names if not getattr(case.scaled, name).keys().isdisjoint(jobs)]
    return " or ".join(involved).replace("_", " ")
