"""Warns of what is legal in an instance, but probably a mistake."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from duewindow.analysis import attribute_advice, line_advice
from duewindow.analysis.conflicts import plain_conflict
from duewindow.analysis.conflicts.case import Case
from duewindow.analysis.earliest import FirstRun
from duewindow.analysis.line_advice import A_FEW, Advice
from duewindow.analysis.wording import for_each_line
from duewindow.model import Fault, Instance
from duewindow.model.faults import MAX_FAULTS, pointer_to, quoted
from duewindow.model.limits import MAX_NUMBER


def warnings_for(instance: Instance) -> list[Fault]:
    """Pointers lead into a request, so they start with /instance. Each kind of warning has a cap."""
    if not instance.jobs:
        return []
    case, conflict = Case(instance), plain_conflict(instance)
    kinds: list[Iterator[Advice]] = [
        iter([((), f"No schedule is possible. {conflict}")]) if conflict else _hopeless_jobs(case),
        _too_much_work(case),
        iter(()) if conflict else line_advice.short_lists_of_stops(case),
        line_advice.waits_for_a_clock_change(case),
        _after_shares_a_line(case),
        line_advice.idle_changeovers(instance),
        line_advice.idle_setups(instance),
        attribute_advice.idle_setup_rules(instance),
        attribute_advice.numbers_as_text(instance),
        attribute_advice.idle_attributes(case),
        attribute_advice.idle_campaigns(case),
        line_advice.empty_stops(case),
        line_advice.idle_lines(case),
        _free_jobs(instance),
        _idle_moves(instance),
    ]
    return [
        Fault(pointer=pointer_to(("instance", *path)), detail=detail)
        for kind in kinds
        for path, detail in islice(kind, MAX_FAULTS)
    ]


def _hopeless_jobs(case: Case) -> Iterator[Advice]:
    """Those that no line can run at all, or none inside their window."""
    scaled, words = case.scaled, case.words
    misses: dict[int, list[str]] = {job: [] for job in range(len(scaled.ids))}
    for line, earliest in enumerate(case.earliest):
        suspects = [job for job in misses if case.obligations.places[line, job]]
        first_runs = earliest.first_runs(suspects) if suspects else {}
        for job in (
            job for job in suspects if job in first_runs and _keeps_its_times(case, job, first_runs[job])
        ):
            if why := _against_window(case, line, job, first_runs[job]):
                misses[job].append(why + words.on(line))
            else:
                del misses[job]
    held_up = [job for job, reasons in misses.items() if reasons and scaled.predecessors[job]]
    if len(held_up) > A_FEW:  # as where a revision keeps the order of a plan that has late jobs
        yield (
            ("jobs", held_up[0], "after"),
            f"{len(held_up):,} jobs that must come after others cannot end inside their windows: "
            f"{words.names(held_up)}.",
        )
        for job in held_up:
            del misses[job]
    for job, reasons in misses.items():
        if reasons:
            field = "window_end" if case.instance.jobs[job].due_date is None else "due_date"
            yield (
                ("jobs", job, field),
                f"Job {words.name(job)} cannot end inside its window: {for_each_line(reasons)}.",
            )
        elif not case.obligations.must_run[job]:
            yield ("jobs", job, "skip_cost"), _why_skipped(case, job)


def _why_skipped(case: Case, job: int) -> str:
    skipped, lines = f"Job {case.words.name(job)} will be skipped", case.instance.lines
    own = [index for index, line in enumerate(lines) if job in line.jobs]
    if all(lines[index].limit_passed_by(job) for index in own):
        return f"{skipped}. {case.words.cannot_run(job, own)}"
    return f"{skipped}, as its deadline, fixed start, after or the shifts leave no way to run it."


def _keeps_its_times(case: Case, job: int, run: FirstRun) -> bool:
    in_time = run.end <= case.scaled.deadline.get(job, run.end)
    return in_time and run.start == case.scaled.fixed_start.get(job, run.start)


def _against_window(case: Case, line: int, job: int, run: FirstRun) -> str | None:
    scaled, words, earliest = case.scaled, case.words, case.earliest[line]
    if not scaled.has_window[job]:
        return None
    opens, closes = int(scaled.window_start[job]), int(scaled.window_end[job])
    if run.end > closes:
        return f"it ends at {words.moment(run.end)} at the earliest, {words.span(run.end - closes)} late"
    if not scaled.earliness_cost[job]:
        return None  # it can end early, and that is free
    if job in scaled.fixed_start and run.end < opens:
        return f"its fixed start makes it end {words.span(opens - run.end)} early"
    if scaled.deadline.get(job, opens) < opens:
        return f"its deadline, {words.moment(scaled.deadline[job])}, comes before the window"
    ready = earliest.calendar.open_time(opens - 1) + 1 - int(earliest.line.duration[job])
    first_not_early = max(run.end, earliest.run(job, ready)[1])
    if first_not_early > min(closes, scaled.deadline.get(job, closes)):
        return f"{words.stops(line)} is in the way"
    return None


def _too_much_work(case: Case) -> Iterator[Advice]:
    scaled, words, places = case.scaled, case.words, case.obligations.places
    if not (due := scaled.has_window & case.obligations.must_run & places.any(axis=0)).any():
        return
    shortest = np.min([line.duration for line in scaled.lines], axis=0, where=places, initial=MAX_NUMBER)
    last, work = int(scaled.window_end[due].max()), int(shortest[due].sum())
    if work > (open_time := sum(earliest.calendar.open_time(last) for earliest in case.earliest)):
        who = f"{words.machine(0)} is" if len(scaled.lines) == 1 else "all lines together are"
        yield (
            ("jobs",),
            f"There is more work than open time: the jobs take {words.span(work)} without setups, and {who} "
            f"open for {words.span(open_time)} before the last window ends, at {words.moment(last)}.",
        )


def _after_shares_a_line(case: Case) -> Iterator[Advice]:
    """Planners also use "after" for stages on different lines, which this is not."""
    places = np.array([line.may_run for line in case.scaled.lines])
    telling = (link for link in case.scaled.after if places[:, link].any(axis=1).sum() > 1)
    for earlier, later in islice(telling, 1):
        yield (
            ("jobs", later, "after"),
            "A job shares its line with the jobs in its after, because after means earlier in the same "
            f"sequence. So the jobs {case.words.names([earlier, later])} run on the same line.",
        )


def _free_jobs(instance: Instance) -> Iterator[Advice]:
    for j, job in enumerate(instance.jobs):
        if job.has_window and not (job.earliness_cost or job.tardiness_cost or job.late_fee):
            detail = f"Job {quoted(job.id)} has no earliness or tardiness costs, so its window has no effect."
            yield ("jobs", j, "tardiness_cost"), detail


def _idle_moves(instance: Instance) -> Iterator[Advice]:
    if instance.move_cost and not instance.scaled.planned_end:
        yield ("move_cost",), "No job has a planned_end, so move_cost has no effect."
    if instance.move_cost is None and instance.scaled.planned_end:
        yield ("move_cost",), "There is no move_cost, so the jobs' planned_end has no effect."
