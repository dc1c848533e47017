"""Warns of what is probably a mistake in the lines: their changeovers and their stops."""

from collections.abc import Iterator

import numpy as np

from duewindow.analysis.conflicts.case import Case
from duewindow.analysis.regular_stops import end_of_regular_stops
from duewindow.model import Instance
from duewindow.model.faults import Path, listing, quoted
from duewindow.model.plant.changeovers import ANY_FAMILY
from duewindow.model.plant.line import SETUP_FIELDS, GivenLine, rule_table
from duewindow.model.values.timestamps import SECONDS_IN

Advice = tuple[Path, str]  # a place in the instance, and a sentence

A_FEW = 5  # more warnings than this with one cause become one


def short_lists_of_stops(case: Case) -> Iterator[Advice]:
    """Where it is plain before solving. A result has a note of its own."""
    scaled, words = case.scaled, case.words
    for index, earliest in enumerate(case.earliest):
        if (list_end := end_of_regular_stops(case.instance, index)) is None:
            continue
        bound, missing_stop = case.obligations.bound_to(index), list_end.missing_stop
        ends = {job: run.end for job, run in earliest.first_runs(np.flatnonzero(bound).tolist()).items()}
        slowest = max(ends, key=ends.__getitem__, default=None)
        is_due_later = (scaled.earliness_cost > 0) & (scaled.window_start > missing_stop)
        waiting = np.flatnonzero(is_due_later & case.obligations.places[index])
        if slowest is not None and ends[slowest] > missing_stop:
            why = f"job {words.name(slowest)} cannot end before {words.moment(ends[slowest])}"
        elif earliest.line.duration[bound].sum() > earliest.calendar.open_time(missing_stop):
            why = "the jobs take longer than that"
        elif waiting.size:
            why = f"job {words.name(waiting[0])} is due later"
        else:
            continue
        yield (*case.instance.lines[index].path, "downtime"), list_end.warning(case.instance, why)


def waits_for_a_clock_change(case: Case) -> Iterator[Advice]:
    """Jobs that fit the usual openings on none of their lines."""
    instance, scaled, words = case.instance, case.scaled, case.words
    usual, fits_usually = {}, scaled.pausable.copy()
    for index, line in enumerate(scaled.lines):
        fits = line.may_run
        if (
            line.longest_opening
            and instance.clock
            and (shifts := instance.hours(instance.lines[index].machine).shifts)
        ):
            usual[index] = shifts.usual_longest_opening * scaled.time_scale // SECONDS_IN[instance.clock.unit]
            fits = fits & (line.duration <= usual[index])
        fits_usually |= fits
        fits_usually[list(line.last_ends)] = True  # in overtime
    for job in np.flatnonzero(~fits_usually).tolist():
        for index in case.obligations.lines_of(job)[:1]:
            yield (
                ("jobs", job, "processing_time"),
                f"Job {words.name(job)} is not pausable and takes more than the {words.span(usual[index])} "
                f"for which the shifts keep the line open, so it must wait{words.on(index)} for a clock "
                "change that lengthens them.",
            )


def idle_changeovers(instance: Instance) -> Iterator[Advice]:
    for sharers in instance.lines_by_setups.values():
        yield from _idle_changeovers([instance.lines[line] for line in sharers])


def _idle_changeovers(lines: list[GivenLine]) -> Iterator[Advice]:
    """Of lines that take their setups from the same fields."""
    setups = lines[0].setups
    if not setups.changeovers:
        return
    table = rule_table(lines)
    used, families = set(table.used_rules()), {name for line in lines for name in line.families.of_jobs}
    of_line = f" of line {quoted(lines[0].id)}" if setups.path else ""
    no_job = "no job" if lines[0].id is None else "no job that could take it"
    idle = {k: rule for k, rule in enumerate(setups.changeovers) if k not in used}
    absent = {k: rule.to for k, rule in idle.items() if rule.to != ANY_FAMILY and rule.to not in families}
    absent |= {k: r.from_ for k, r in idle.items() if r.from_ != ANY_FAMILY and r.from_ not in table.index}
    if len(absent) > A_FEW:  # as where most of a plan is done
        names = listing([quoted(name) for name in dict.fromkeys(absent.values())])
        detail = f"{len(absent):,} changeovers{of_line} never match, as {no_job} has their families: {names}."
        yield (*setups.path, "changeovers"), detail
        idle = {k: rule for k, rule in idle.items() if k not in absent}
    for k, rule in idle.items():
        if k in absent:
            why = f"{no_job} has the family {quoted(absent[k])}"
        elif (
            ANY_FAMILY in (rule.from_, rule.to) or table.occurs[table.index[rule.from_], table.index[rule.to]]
        ):
            why = "no two jobs are left for it, as the first rule that matches wins"
        else:
            why = "only one job has that family" if rule.from_ == rule.to else "they never share a line"
        sides = f"from {quoted(rule.from_)} to {quoted(rule.to)}"
        yield (*setups.path, "changeovers", k), f"Changeover {k + 1}{of_line}, {sides}, never matches: {why}."


def idle_setups(instance: Instance) -> Iterator[Advice]:
    if () not in instance.lines_by_setups:
        given = (name for name in SETUP_FIELDS if getattr(instance, name) is not None)
        for name in (name for name in given if name != "setup_time_mode"):
            yield (name,), f"Every line has setups of its own, so the instance's {name} have no effect."
        return
    lines = [instance.lines[line] for line in instance.lines_by_setups[()]]
    has_setups = lines[0].setups.are_rules or instance.setup_times or instance.setup_costs
    unlimited = [line for line in lines if all(limit.while_same != "family" for limit in line.limits)]
    if not has_setups and any(len(set(line.families.of_jobs)) > 1 for line in unlimited):
        where = "" if len(lines) == len(instance.lines) else " on the lines that have none of their own"
        yield ("changeovers",), f"The jobs have families but no changeovers, so setups take no time{where}."


def empty_stops(case: Case) -> Iterator[Advice]:
    for index, line in enumerate(case.instance.lines):
        for k, stop in enumerate(line.machine.downtime):
            if stop.start == stop.end:
                detail = f"Downtime {k + 1}{case.words.on(index)} ends as it starts, so it stops nothing."
                yield (*line.path, "downtime", k), detail
        if line.machine.overtime and not line.machine.shifts:
            detail = f"Overtime{case.words.on(index)} has no effect, as a line without shifts is always open."
            yield (*line.path, "overtime"), detail


def idle_lines(case: Case) -> Iterator[Advice]:
    for line in case.instance.lines:
        if not line.jobs:
            yield line.path, f"Line {quoted(line.id)} stays empty, as no job names it in its machines."
