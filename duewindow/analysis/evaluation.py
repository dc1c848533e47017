"""Times a planner's own order of the jobs, and lists the rules that it breaks."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

from duewindow.analysis.best_times import best_times, steadied
from duewindow.analysis.earliest import Earliest
from duewindow.analysis.layout import Timed, lay_out, positions_of
from duewindow.analysis.wording import Words
from duewindow.model import (
    Evaluation,
    Fault,
    Instance,
    InvalidInput,
    Limits,
    Scaled,
    Violation,
    parse_evaluation,
)
from duewindow.model.faults import pointer_to

_Plan = list[list[int]]


def evaluate(instance: Instance, sequence: Sequence[str] | Mapping[str, Sequence[str]]) -> Evaluation:
    """The best timing of these job ids in this order. With `machines`, each line's id has an order.

    Raises InvalidInput unless each job is there once, on a line that can run it, or has a `skip_cost`.
    A broken order rule is listed and otherwise ignored, and a forbidden changeover takes no time.
    A line with a campaign is reset where that costs least, and wherever a limit or a prohibition needs it.
    If no timing meets the deadlines and fixed starts of a line, its jobs run as early as they may.
    """
    limits = Limits(max_jobs=len(instance.jobs)) if isinstance(instance, Instance) else Limits()
    request = parse_evaluation({"instance": instance, "sequence": sequence}, limits)
    scaled, words = request.instance.scaled, Words(request.instance)
    plan = positions_of(request.instance, request.sequence)
    if faults := list(_misplaced(scaled, words, plan)):
        raise InvalidInput(faults)

    timed, on_time, misses = {}, {}, []
    for index, (line, order) in enumerate(zip(scaled.lines, plan, strict=True)):
        earliest = Earliest(scaled, line)
        resets = earliest.soonest_resets(order)
        runs = list(earliest.runs(order, resets))
        timed[index] = Timed(order, [end for _, end in runs], resets)
        if too_late := list(_after_overtime(scaled, words, index, timed[index])):
            faults += too_late
        elif missed := list(_missed_times(words, earliest, order, runs)):
            misses += missed
        elif order:
            on_time[index] = order
    if faults:
        raise InvalidInput(faults)
    timed |= steadied(request.instance, best_times(scaled, on_time))
    return Evaluation(
        violations=[*_broken_order_rules(scaled, words, plan), *misses],
        **lay_out(request.instance, list(timed.values())).figures(request.instance),
    )


def _misplaced(scaled: Scaled, words: Words, plan: _Plan) -> Iterator[Fault]:
    for index, (line, order) in enumerate(zip(scaled.lines, plan, strict=True)):
        for k, job in enumerate(order):
            if not line.may_run[job]:
                yield _fault_at(line.id, k, words.cannot_run(job, [index]))


def _after_overtime(scaled: Scaled, words: Words, index: int, timed: Timed) -> Iterator[Fault]:
    line = scaled.lines[index]
    for k, (job, end) in enumerate(zip(timed.jobs, timed.ends, strict=True)):
        if end > (last := line.last_ends.get(job, end)):
            detail = (
                f"Job {words.name(job)} is not pausable and fits only into the overtime up to "
                f"{words.moment(last)}{words.on(index)}, which this order lets pass."
            )
            yield _fault_at(line.id, k, detail)


def _fault_at(line: str | None, position: int, detail: str) -> Fault:
    path = ("sequence", position) if line is None else ("sequence", line, position)
    return Fault(pointer=pointer_to(path), detail=detail)


def _broken_order_rules(scaled: Scaled, words: Words, plan: _Plan) -> Iterator[Violation]:
    ids = scaled.ids
    place = {job: (line, k) for line, order in enumerate(plan) for k, job in enumerate(order)}
    for index, line in enumerate(scaled.lines):
        for k, job in enumerate(line.frozen):
            if place.get(job) != (index, k):
                fate = (
                    f"runs at position {place[job][1] + 1}{words.on(place[job][0])}"
                    if job in place
                    else "is skipped"
                )
                detail = f"Job {words.name(job)} is frozen at position {k + 1}{words.on(index)}, but {fate}."
                yield Violation(rule="frozen", jobs=[ids[job]], detail=detail)
    for earlier, later in scaled.after:
        if later in place and (fault := _against_after(words, place.get(earlier), place[later])):
            detail = f"Job {words.name(later)} must come after job {words.name(earlier)}, but {fault}."
            yield Violation(rule="after", jobs=[ids[later], ids[earlier]], detail=detail)
    for index, (line, order) in enumerate(zip(scaled.lines, plan, strict=True)):
        for previous, job in pairwise([line.opening_row, *order]):
            if not line.may_follow(previous)[job]:
                detail = f"The order needs {words.changeover(index, previous, job)}, which is forbidden."
                detail += words.why_forbidden(index, [previous], [job])
                yield Violation(
                    rule="forbidden", jobs=[ids[job], *ids[previous : previous + 1]], detail=detail
                )


def _against_after(words: Words, earlier: tuple[int, int] | None, later: tuple[int, int]) -> str | None:
    """Takes each job's line and position, or None for one that is skipped."""
    if earlier is None:
        return "that job is skipped"
    if earlier[0] != later[0]:
        return f"runs{words.on(later[0])}, and that job{words.on(earlier[0])}"
    return "runs before it" if later < earlier else None


def _missed_times(
    words: Words, earliest: Earliest, order: list[int], runs: list[tuple[int, int]]
) -> Iterator[Violation]:
    for job, (start, end) in zip(order, runs, strict=True):
        limits = [(name, "starts", start, rule.start_by) for name, rule in earliest.restrictions.items()]
        limits += [(name, "ends", end, rule.end_by) for name, rule in earliest.restrictions.items()]
        for name, verb, time, by_job in limits:
            if (limit := by_job.get(job, time)) < time:
                detail = (
                    f"Job {words.name(job)} {verb} at {words.moment(time)}, {words.span(time - limit)} after "
                    f"its {name.replace('_', ' ')}, {words.moment(limit)}."
                )
                yield Violation.model_validate(
                    {"rule": name, "jobs": [earliest.scaled.ids[job]], "detail": detail}
                )
