"""Proofs that releases, deadlines, fixed starts, shifts and downtime leave no room for the jobs."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from duewindow.analysis.earliest import Head, earliest_run, earliest_runs, heads, shortest_setups
from duewindow.analysis.wording import Words
from duewindow.model import Scaled
from duewindow.model.calendar import Calendar
from duewindow.model.limits import MAX_NUMBER


def time_conflicts(scaled: Scaled, words: Words) -> Iterator[str]:
    yield from map(words.no_opening, scaled.jobs_without_opening)
    if not scaled.deadline and not scaled.fixed_start:
        return
    calendar = Calendar(scaled)
    yield from _impossible_starts(scaled, calendar, words)
    yield from _impossible_deadlines(scaled, calendar, words)
    yield from _crowded_starts(scaled, calendar, words)
    yield from _long_waits(scaled, words)
    yield from _overloads(scaled, calendar, words)


def _impossible_starts(scaled: Scaled, calendar: Calendar, words: Words) -> Iterator[str]:
    for job, fixed in scaled.fixed_start.items():
        if earliest_run(scaled, calendar, job)[0] == fixed:
            continue
        if fixed < scaled.available_from:
            why = f"before the machine is available, at {words.moment(scaled.available_from)}"
        elif fixed < scaled.release.get(job, fixed):
            why = f"before its release, at {words.moment(scaled.release[job])}"
        else:
            stop = next(stop for stop in scaled.downtime if stop[1] > fixed)
            verb = "inside" if stop[0] <= fixed else "and is not pausable, but would run into"
            why = f"{verb} the {words.downtime(stop)}"
        yield f"Job {words.name(job)} has a fixed start at {words.moment(fixed)}, {why}."


def _impossible_deadlines(scaled: Scaled, calendar: Calendar, words: Words) -> Iterator[str]:
    for job, deadline in scaled.deadline.items():
        end, duration = earliest_run(scaled, calendar, job)[1], int(scaled.duration[job])
        if end <= deadline:
            continue
        begin, since = max(
            (scaled.available_from, "the machine's opening"),
            (scaled.release.get(job, -1), "its release"),
            (scaled.fixed_start.get(job, -1), "its fixed start"),
        )
        why = f"it takes {words.span(duration)}, starting no earlier than {since} at {words.moment(begin)}"
        if calendar.open_time(deadline) - calendar.open_time(begin) >= duration:
            why += f", and is not pausable, but no gap that {words.stops} leaves "
            why += "before the deadline is that long"
        elif begin + duration <= deadline:
            why += f", and {words.stops} leaves less open time than that"
        yield (
            f"Job {words.name(job)} cannot meet its deadline, {words.moment(deadline)}: {why}. "
            f"It ends at {words.moment(end)} at the earliest."
        )


def _crowded_starts(scaled: Scaled, calendar: Calendar, words: Words) -> Iterator[str]:
    setups = shortest_setups(scaled)
    for (start, first), (then, second) in pairwise(sorted((t, job) for job, t in scaled.fixed_start.items())):
        end = earliest_run(scaled, calendar, first)[1]
        gap = calendar.open_time(then) - calendar.open_time(end)
        # Going through another job may be quicker than the direct setup, or the only way.
        onward = scaled.setup_time[first] + scaled.duration + setups[second]
        onward[second] = scaled.setup_time[first, second]
        if gap >= onward.min(where=scaled.allowed[first], initial=2 * MAX_NUMBER):
            continue
        if gap < 0:
            why = "overlap"
        elif scaled.allowed[first, second]:
            why = f"leave no room for the setup of {words.span(int(onward[second]))} between them"
        else:
            why = "leave no room for a way around the forbidden changeover between them"
        yield (
            f"The fixed starts of the jobs {words.names([first, second])} {why}: the first runs from "
            f"{words.moment(start)} to {words.moment(end)}, and the second starts at {words.moment(then)}."
        )


def _long_waits(scaled: Scaled, words: Words) -> Iterator[str]:
    earliest = heads(scaled)
    for job, head in earliest.items():
        if head.start > scaled.fixed_start.get(job, head.start):
            rule = f"fixed start, {words.moment(scaled.fixed_start[job])}"
            outcome = f"starts at {words.moment(head.start)}"
        elif head.end > scaled.deadline.get(job, head.end):
            rule = f"deadline, {words.moment(scaled.deadline[job])}"
            outcome = f"ends at {words.moment(head.end)}"
        else:
            continue
        wait = _wait(scaled, words, earliest, job)
        yield f"Job {words.name(job)} cannot meet its {rule}: {wait}, so it {outcome} at the earliest."


def _wait(scaled: Scaled, words: Words, earliest: dict[int, Head], job: int) -> str:
    chain: list[int] = []
    while (other := earliest[job].waits_for) is not None:
        chain.insert(0, job := other)
    if not chain:
        return "it needs a setup first"
    frozen = set(scaled.frozen)
    names = {"frozen" if other in frozen else "after" for other in chain}
    return (
        f"it must come after {words.names(chain)} (by {' and '.join(sorted(names))}), "
        f"which cannot be done before {words.moment(earliest[chain[-1]].end)}"
    )


def _overloads(scaled: Scaled, calendar: Calendar, words: Words) -> Iterator[str]:
    """Between two moments, the jobs that must run there need more than the open time."""
    thawed = max((end for _, end in earliest_runs(scaled, scaled.frozen)), default=scaled.available_from)
    latest = scaled.deadline | {job: earliest_run(scaled, calendar, job)[1] for job in scaled.fixed_start}
    jobs = np.array(sorted(latest.keys() - scaled.frozen, key=lambda job: (latest[job], job)), dtype=np.int64)
    begins = np.array([max(thawed, scaled.release.get(j, 0), scaled.fixed_start.get(j, 0)) for j in jobs])
    open_by = np.array([calendar.open_time(latest[job]) for job in jobs])
    durations, setups = scaled.duration[jobs], shortest_setups(scaled)[jobs]

    for begin in np.unique(begins)[::-1].tolist():
        inside = begins >= begin
        # The first job's setup may run before `begin`.
        work = np.cumsum((durations + setups)[inside]) - np.maximum.accumulate(setups[inside])
        room = open_by[inside] - calendar.open_time(begin)
        if (over := np.flatnonzero(work > room)).size:
            crowd = jobs[inside][: over[0] + 1].tolist()
            since = ", when the frozen jobs are done," if scaled.frozen and begin == thawed else ""
            rules = {
                "release": scaled.release,
                "deadline": scaled.deadline,
                "fixed start": scaled.fixed_start,
            }
            involved = " or ".join(
                rule for rule, times in rules.items() if not times.keys().isdisjoint(crowd)
            )
            yield (
                f"The jobs {words.names(crowd)} must all run between {words.moment(begin)}{since} and "
                f"{words.moment(latest[crowd[-1]])}. With their shortest setups they take "
                f"{words.span(int(work[over[0]]))}, but the machine is open for only "
                f"{words.span(int(room[over[0]]))}. Move a {involved}."
            )
