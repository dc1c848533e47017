"""Times a planner's own order of the jobs, and lists the rules that it breaks."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from duewindow.analysis.earliest import earliest_runs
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
from duewindow.schedule import lay_out, totals_of


def evaluate(instance: Instance, sequence: Sequence[str]) -> Evaluation:
    """The best timing of these job ids in this order.

    Raises InvalidInput unless each job is there once, and can run in the shifts at all.
    A broken order rule is listed and otherwise ignored, and a forbidden changeover takes no time.
    If no timing meets the deadlines and fixed starts, jobs run as early as they may.
    """
    limits = Limits(max_jobs=len(instance.jobs)) if isinstance(instance, Instance) else Limits()
    request = parse_evaluation({"instance": instance, "sequence": sequence}, limits)
    scaled, words = request.instance.scaled, Words(request.instance)
    index = {name: job for job, name in enumerate(scaled.ids)}
    order = [index[name] for name in request.sequence]
    if homeless := scaled.jobs_without_opening:
        raise InvalidInput(
            Fault(pointer=f"/sequence/{order.index(job)}", detail=words.no_opening(job)) for job in homeless
        )

    earliest = list(earliest_runs(scaled, order))
    misses = list(_missed_times(scaled, words, order, earliest))
    ends = [end for _, end in earliest] if misses else _best_ends(scaled, order)
    schedule = lay_out(request.instance, order, ends)
    return Evaluation(
        violations=[*_broken_order_rules(scaled, words, order), *misses],
        schedule=schedule.rows,
        **totals_of(request.instance, schedule),
    )


def _best_ends(scaled: Scaled, order: list[int]) -> list[int]:
    # Imported here because numba takes a second to load.
    from duewindow.solvers.problem import compile_problem
    from duewindow.solvers.timing import best_timing

    problem = compile_problem(
        replace(scaled, after=[], frozen=[], allowed=~np.eye(*scaled.allowed.shape, dtype=np.bool_))
    )
    timing = best_timing(problem, np.array(order, dtype=np.int64))
    if timing is None:
        raise RuntimeError("no timing was found for an order that meets its deadlines when run early")
    return problem.clock_ends(timing.ends)


def _broken_order_rules(scaled: Scaled, words: Words, order: list[int]) -> Iterator[Violation]:
    ids, place = scaled.ids, {job: k for k, job in enumerate(order)}
    for k, job in enumerate(scaled.frozen):
        if place[job] != k:
            detail = (
                f"Job {words.name(job)} is frozen at position {k + 1}, but runs at position {place[job] + 1}."
            )
            yield Violation(rule="frozen", jobs=[ids[job]], detail=detail)
    for earlier, later in scaled.after:
        if place[later] < place[earlier]:
            detail = f"Job {words.name(later)} must come after job {words.name(earlier)}, but runs before it."
            yield Violation(rule="after", jobs=[ids[later], ids[earlier]], detail=detail)
    for previous, job in pairwise([len(ids), *order]):
        if not scaled.allowed[previous, job]:
            detail = f"The order needs {words.changeover(previous, job)}, which is forbidden."
            yield Violation(rule="forbidden", jobs=[ids[job], *ids[previous : previous + 1]], detail=detail)


def _missed_times(
    scaled: Scaled, words: Words, order: list[int], runs: list[tuple[int, int]]
) -> Iterator[Violation]:
    for job, (start, end) in zip(order, runs, strict=True):
        if (fixed := scaled.fixed_start.get(job, start)) < start:
            detail = (
                f"Job {words.name(job)} starts at {words.moment(start)}, "
                f"{words.span(start - fixed)} after its fixed start, {words.moment(fixed)}."
            )
            yield Violation(rule="fixed_start", jobs=[scaled.ids[job]], detail=detail)
        if (deadline := scaled.deadline.get(job, end)) < end:
            detail = (
                f"Job {words.name(job)} ends at {words.moment(end)}, "
                f"{words.span(end - deadline)} after its deadline, {words.moment(deadline)}."
            )
            yield Violation(rule="deadline", jobs=[scaled.ids[job]], detail=detail)
