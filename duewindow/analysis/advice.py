"""Warns of what is legal in an instance, but probably a mistake."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from duewindow.analysis.conflicts import plain_conflict
from duewindow.analysis.earliest import earliest_run, heads
from duewindow.analysis.wording import Words
from duewindow.model import Fault, Instance
from duewindow.model.calendar import Calendar
from duewindow.model.changeovers import ANY_FAMILY
from duewindow.model.faults import MAX_FAULTS, quoted
from duewindow.model.regular_stops import end_of_regular_stops
from duewindow.model.timestamps import SECONDS_IN


def warnings_for(instance: Instance) -> list[Fault]:
    """Pointers lead into a request, so they start with /instance. Each kind of warning has a cap."""
    conflict = plain_conflict(instance)
    kinds = [
        iter([_warning("", f"No schedule is possible. {conflict}")])
        if conflict
        else _missed_windows(instance),
        _too_much_work(instance),
        iter(()) if conflict else _short_list_of_stops(instance),
        _waits_for_a_clock_change(instance),
        _idle_changeovers(instance),
        _idle_families(instance),
        _empty_stops(instance),
        _free_jobs(instance),
    ]
    return [warning for kind in kinds for warning in islice(kind, MAX_FAULTS)]


def _warning(pointer: str, detail: str) -> Fault:
    return Fault(pointer=f"/instance{pointer}", detail=detail)


def _missed_windows(instance: Instance) -> Iterator[Fault]:
    scaled, words, calendar = instance.scaled, Words(instance), Calendar(instance.scaled)
    for job, head in sorted(heads(scaled).items()):
        if not scaled.has_window[job]:
            continue
        opens, closes = int(scaled.window_start[job]), int(scaled.window_end[job])
        ready = calendar.open_time(opens - 1) + 1 - int(scaled.duration[job])
        first_not_early = max(head.end, earliest_run(scaled, calendar, job, ready)[1])
        if head.end > closes:
            why = f"it ends at {words.moment(head.end)} at the earliest, {words.span(head.end - closes)} late"
        elif not scaled.earliness_cost[job]:
            continue  # it can end early, and that is free
        elif job in scaled.fixed_start and head.end < opens:
            why = f"its fixed start makes it end {words.span(opens - head.end)} early"
        elif scaled.deadline.get(job, opens) < opens:
            why = f"its deadline, {words.moment(scaled.deadline[job])}, comes before the window"
        elif first_not_early > min(closes, scaled.deadline.get(job, closes)):
            why = f"{words.stops} is in the way"
        else:
            continue
        field = "window_end" if instance.jobs[job].due_date is None else "due_date"
        yield _warning(f"/jobs/{job}/{field}", f"Job {words.name(job)} cannot end inside its window: {why}.")


def _too_much_work(instance: Instance) -> Iterator[Fault]:
    scaled, words = instance.scaled, Words(instance)
    if not scaled.has_window.any():
        return
    last, work = (
        int(scaled.window_end[scaled.has_window].max()),
        int(scaled.duration[scaled.has_window].sum()),
    )
    if work > (open_time := Calendar(scaled).open_time(last)):
        yield _warning(
            "/jobs",
            f"There is more work than open time: the jobs take {words.span(work)} without setups, and the "
            f"machine is open for {words.span(open_time)} before the last window ends, "
            f"at {words.moment(last)}.",
        )


def _short_list_of_stops(instance: Instance) -> Iterator[Fault]:
    """Where it is plain before solving. A result has a note of its own."""
    if (list_end := end_of_regular_stops(instance)) is None:
        return
    scaled, words, earliest = instance.scaled, Words(instance), heads(instance.scaled)
    slowest = max(earliest, key=lambda job: earliest[job].end)
    waiting = np.flatnonzero((scaled.earliness_cost > 0) & (scaled.window_start > list_end.missing_stop))
    if earliest[slowest].end > list_end.missing_stop:
        why = f"job {words.name(slowest)} cannot end before {words.moment(earliest[slowest].end)}"
    elif scaled.duration.sum() > Calendar(scaled).open_time(list_end.missing_stop):
        why = "the jobs take longer than that"
    elif waiting.size:
        why = f"job {words.name(waiting[0])} is due later"
    else:
        return
    yield _warning("/machine/downtime", list_end.warning(instance, why))


def _waits_for_a_clock_change(instance: Instance) -> Iterator[Fault]:
    scaled, shifts, clock = instance.scaled, instance.weekly_shifts, instance.clock
    if not (shifts and clock and scaled.longest_opening):
        return
    usual = shifts.usual_longest_opening * scaled.time_scale // SECONDS_IN[clock.unit]
    words, fits_rarely = (
        Words(instance),
        (scaled.duration > usual) & (scaled.duration <= scaled.longest_opening),
    )
    for job in np.flatnonzero(fits_rarely & ~scaled.pausable).tolist():
        yield _warning(
            f"/jobs/{job}/processing_time",
            f"Job {words.name(job)} is not pausable and takes more than the {words.span(usual)} for "
            "which the shifts keep the line open, so it must wait for a clock change that lengthens them.",
        )


def _idle_changeovers(instance: Instance) -> Iterator[Fault]:
    if not instance.changeovers:
        return
    table = instance.rule_table()
    used, families = set(table.used_rules()), {job.family for job in instance.jobs}
    for k, rule in enumerate(instance.changeovers):
        if k in used:
            continue
        if rule.from_ not in {ANY_FAMILY, instance.machine.initial_family} and rule.from_ not in families:
            why = f"no job has the family {quoted(rule.from_)}"
        elif rule.to != ANY_FAMILY and rule.to not in families:
            why = f"no job has the family {quoted(rule.to)}"
        elif rule.from_ == rule.to != ANY_FAMILY and not table.occurs.diagonal()[table.index[rule.to]]:
            why = "only one job has that family"
        else:
            why = "no two jobs are left for it, as the first rule that matches wins"
        sides = f"from {quoted(rule.from_)} to {quoted(rule.to)}"
        yield _warning(f"/changeovers/{k}", f"Changeover {k + 1}, {sides}, never matches: {why}.")


def _idle_families(instance: Instance) -> Iterator[Fault]:
    has_setups = instance.changeovers is not None or instance.setup_times or instance.setup_costs
    if not has_setups and len({job.family for job in instance.jobs} - {None}) > 1:
        yield _warning("/changeovers", "The jobs have families but no changeovers, so setups take no time.")


def _empty_stops(instance: Instance) -> Iterator[Fault]:
    for k, stop in enumerate(instance.machine.downtime):
        if stop.start == stop.end:
            yield _warning(
                f"/machine/downtime/{k}", f"Downtime {k + 1} ends as it starts, so it stops nothing."
            )


def _free_jobs(instance: Instance) -> Iterator[Fault]:
    for j, job in enumerate(instance.jobs):
        if job.has_window and job.earliness_cost == job.tardiness_cost == 0:
            detail = f"Job {quoted(job.id)} has no earliness or tardiness costs, so its window has no effect."
            yield _warning(f"/jobs/{j}/tardiness_cost", detail)
