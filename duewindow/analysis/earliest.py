"""How early the rules let jobs run."""

from collections.abc import Iterator, Sequence
from graphlib import TopologicalSorter
from typing import NamedTuple

import numpy as np

from duewindow.model import Scaled
from duewindow.model.calendar import Calendar
from duewindow.model.limits import MAX_NUMBER
from duewindow.model.scaled import Integers


class Head(NamedTuple):
    """No schedule runs the job sooner."""

    start: int
    end: int
    waits_for: int | None  # the job that holds it back, through `after` or `frozen`


def earliest_run(scaled: Scaled, calendar: Calendar, job: int, ready: int = 0) -> tuple[int, int]:
    """The job's first possible start and end, if the machine is set up at the open time `ready`."""
    not_before = max(scaled.release.get(job, 0), scaled.fixed_start.get(job, 0))
    ready = max(ready, calendar.open_time(not_before))
    return calendar.earliest_run(ready, int(scaled.duration[job]), bool(scaled.pausable[job]))


def earliest_runs(scaled: Scaled, sequence: Sequence[int]) -> Iterator[tuple[int, int]]:
    """No timing of this order starts or ends any of its jobs sooner."""
    calendar, previous, free = Calendar(scaled), len(scaled.ids), 0
    for job in sequence:
        start, end = earliest_run(scaled, calendar, job, free + int(scaled.setup_time[previous, job]))
        yield start, end
        previous, free = job, calendar.open_time(end)


def shortest_setups(scaled: Scaled) -> Integers:
    """For each job, the least that its setup can take when another job precedes it."""
    allowed = scaled.allowed[:-1]
    shortest = scaled.setup_time[:-1].min(axis=0, where=allowed, initial=MAX_NUMBER)
    return np.where(allowed.any(axis=0), shortest, 0)


def predecessors(scaled: Scaled) -> dict[int, list[int]]:
    """The jobs that each job's `after` names."""
    earlier: dict[int, list[int]] = {job: [] for job in range(len(scaled.ids))}
    for first, second in scaled.after:
        earlier[second].append(first)
    return earlier


def heads(scaled: Scaled) -> dict[int, Head]:
    """Each job's head, after those of the jobs that it waits for. `after` must have no cycle."""
    calendar, setups, earlier = Calendar(scaled), shortest_setups(scaled).tolist(), predecessors(scaled)
    frozen = zip(scaled.frozen, earliest_runs(scaled, scaled.frozen), [None, *scaled.frozen], strict=False)
    found = {job: Head(start, end, previous) for job, (start, end), previous in frozen}
    shortest_job = int(scaled.duration.min())
    for job in TopologicalSorter(earlier).static_order():
        if job in found:
            continue
        last = max([*scaled.frozen[-1:], *earlier[job]], key=lambda other: found[other].end, default=None)
        if last is None:
            ready = min(int(scaled.setup_time[-1, job]), shortest_job + setups[job])
        else:
            ready = calendar.open_time(found[last].end) + setups[job]
        run = earliest_run(scaled, calendar, job, ready)
        found[job] = Head(*run, None if run == earliest_run(scaled, calendar, job) else last)
    return found
