"""Proofs that releases, shifts, downtime and other jobs keep a job from its deadline or fixed start."""

from collections.abc import Callable, Iterator
from itertools import pairwise

from duewindow.analysis.conflicts.case import Case, Conflict
from duewindow.analysis.earliest import FirstRun
from duewindow.analysis.wording import for_each_line
from duewindow.model.limits import MAX_NUMBER


def time_conflicts(case: Case) -> Iterator[Conflict]:
    words, lines = case.words, range(len(case.scaled.lines))
    starts, deadlines = case.binding(case.scaled.fixed_start), case.binding(case.scaled.deadline)
    for job, fixed in starts.items():
        if why := _on_every_line(case, job, _against_start):
            yield Conflict(f"Job {words.name(job)} has a fixed start at {words.moment(fixed)}, {why}.", [job])
    for job, deadline in deadlines.items():
        if why := _on_every_line(case, job, _against_deadline):
            missed = f"Job {words.name(job)} cannot meet its deadline, {words.moment(deadline)}"
            yield Conflict(f"{missed}: {why}.", [job])
    for line in lines if starts or deadlines else ():
        bound = case.obligations.bound_to(line)
        yield from _crowded_starts(case, line, [job for job in starts if bound[job]])
        yield from _long_waits(case, line, [job for job in starts | deadlines if bound[job]])


def _on_every_line(case: Case, job: int, obstacle: Callable[[Case, int, int], str | None]) -> str | None:
    """What is in the job's way, unless one of its lines is clear."""
    reasons = []
    for line in case.obligations.lines_of(job):
        if (reason := obstacle(case, line, job)) is None:
            return None
        reasons.append(reason)
    return for_each_line(reasons)


def _against_start(case: Case, index: int, job: int) -> str | None:
    scaled, line, words = case.scaled, case.scaled.lines[index], case.words
    if case.earliest[index].run(job)[0] == (fixed := scaled.fixed_start[job]):
        return None
    if fixed < line.available_from:
        return f"before {words.machine(index)} is available, at {words.moment(line.available_from)}"
    for name, times in (("release", scaled.release), ("setup release", scaled.setup_release)):
        if fixed < times.get(job, fixed):
            return f"before its {name}, at {words.moment(times[job])}"
    stop = next(stop for stop in line.downtime if stop[1] > fixed)
    verb = "inside" if stop[0] <= fixed else "and is not pausable, but would run into"
    return f"{verb} the {words.downtime(index, stop)}{words.on(index)}"


def _against_deadline(case: Case, index: int, job: int) -> str | None:
    scaled, line, words, earliest = case.scaled, case.scaled.lines[index], case.words, case.earliest[index]
    end, duration, deadline = earliest.run(job)[1], int(line.duration[job]), scaled.deadline[job]
    if end <= deadline:
        return None
    begin, since = max(
        (line.available_from, "the machine's opening"),
        (scaled.release.get(job, -1), "its release"),
        (scaled.setup_release.get(job, -1), "its setup release"),
        (scaled.fixed_start.get(job, -1), "its fixed start"),
    )
    why = f"it takes {words.span(duration)}{words.on(index)}, "
    why += f"starting no earlier than {since} at {words.moment(begin)}"
    if earliest.calendar.open_time(deadline) - earliest.calendar.open_time(begin) >= duration:
        why += f", and is not pausable, but no gap that {words.stops(index)} leaves "
        why += "before the deadline is that long"
    elif begin + duration <= deadline:
        why += f", and {words.stops(index)} leaves less open time than that"
    return f"{why}, so it ends at {words.moment(end)} at the earliest"


def _crowded_starts(case: Case, index: int, jobs: list[int]) -> Iterator[Conflict]:
    line, words, earliest = case.scaled.lines[index], case.words, case.earliest[index]
    open_time = earliest.calendar.open_time
    for (start, first), (then, second) in pairwise(sorted((case.scaled.fixed_start[j], j) for j in jobs)):
        end = earliest.run(first)[1]
        gap = open_time(then) - open_time(end)
        # Going through another job may be quicker than the direct setup, or the only way.
        setups, allowed = line.quickest_setups(first), line.may_follow(first)
        onward = setups + line.duration + line.shortest_setups[second]
        onward[second] = setups[second]
        if gap >= onward.min(where=allowed & line.may_run, initial=2 * MAX_NUMBER):
            continue
        rules = "" if gap < 0 else words.why_forbidden(index, [first], [second])
        if gap < 0:
            why = "overlap"
        elif allowed[second]:
            work = "setup" if line.setups.allowed[first, second] else "reset"
            why = f"leave no room for the {work} of {words.span(int(onward[second]))} between them"
        else:
            why = "leave no room for a way around the forbidden changeover between them"
        yield Conflict(
            f"The fixed starts of the jobs {words.names([first, second])}{words.on(index)} {why}: the first "
            f"runs from {words.moment(start)} to {words.moment(end)}, and the second starts at "
            f"{words.moment(then)}.{rules}",
            [first, second],
        )


def _long_waits(case: Case, index: int, jobs: list[int]) -> Iterator[Conflict]:
    scaled, words = case.scaled, case.words
    first_runs = case.earliest[index].first_runs(jobs) if jobs else {}
    for job, run in first_runs.items():
        if run.start > scaled.fixed_start.get(job, run.start):
            rule = f"fixed start, {words.moment(scaled.fixed_start[job])}"
            outcome = f"starts at {words.moment(run.start)}"
        elif run.end > scaled.deadline.get(job, run.end):
            rule = f"deadline, {words.moment(scaled.deadline[job])}"
            outcome = f"ends at {words.moment(run.end)}"
        else:
            continue
        yield Conflict(
            f"Job {words.name(job)}{words.on(index)} cannot meet its {rule}: "
            f"{_wait(case, index, first_runs, job)}, so it {outcome} at the earliest.",
            [job],
        )


def _wait(case: Case, index: int, first_runs: dict[int, FirstRun], job: int) -> str:
    chain: list[int] = []
    while (other := first_runs[job].waits_for) is not None:
        chain.insert(0, job := other)
    if not chain:
        return "it needs a setup first"
    frozen = set(case.scaled.lines[index].frozen)
    names = {"frozen" if other in frozen else "after" for other in chain}
    return (
        f"it must come after {case.words.names(chain)} (by {' and '.join(sorted(names))}), "
        f"which cannot be done before {case.words.moment(first_runs[chain[-1]].end)}"
    )
