"""Times a planner's own order of the jobs, and lists the rules that it breaks."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

from duewindow.analysis.best_times import best_ends, steadied
from duewindow.analysis.earliest import Earliest
from duewindow.analysis.layout import lay_out, positions_of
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
    If no timing meets the deadlines and fixed starts of a line, its jobs run as early as they may.
    """
    limits = Limits(max_jobs=len(instance.jobs)) if isinstance(instance, Instance) else Limits()
    request = parse_evaluation({"instance": instance, "sequence": sequence}, limits)
    scaled, words = request.instance.scaled, Words(request.instance)
    plan = positions_of(request.instance, request.sequence)
    if faults := list(_without_opening(scaled, words, plan)):
        raise InvalidInput(faults)

    earliest = [Earliest(scaled, line) for line in scaled.lines]
    runs = [list(line.runs(order)) for line, order in zip(earliest, plan, strict=True)]
    misses = [list(_missed_times(words, *line)) for line in zip(earliest, plan, runs, strict=True)]
    ends = [[end for _, end in its] for its in runs]
    orders = {k: order for k, order in enumerate(plan) if order and not misses[k]}
    for line, best in steadied(request.instance, orders, dict(best_ends(scaled, orders))).items():
        ends[line] = best
    return Evaluation(
        violations=[*_broken_order_rules(scaled, words, plan), *(miss for its in misses for miss in its)],
        **lay_out(request.instance, plan, ends).figures(request.instance),
    )


def _without_opening(scaled: Scaled, words: Words, plan: _Plan) -> Iterator[Fault]:
    for index, (line, order) in enumerate(zip(scaled.lines, plan, strict=True)):
        path = ("sequence",) if line.id is None else ("sequence", line.id)
        unfit = {k: words.no_opening(job, [index]) for k, job in enumerate(order) if not line.may_run[job]}
        for k, (_, end) in enumerate(
            Earliest(scaled, line).runs(order if line.last_ends and not unfit else ())
        ):
            if end > (last := line.last_ends.get(order[k], end)):
                unfit[k] = (
                    f"Job {words.name(order[k])} is not pausable and fits only into the overtime up to "
                    f"{words.moment(last)}{words.on(index)}, which this order lets pass."
                )
        yield from (Fault(pointer=pointer_to((*path, k)), detail=detail) for k, detail in unfit.items())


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
