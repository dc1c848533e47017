"""The cheapest resets and end times for given orders of jobs. Lines are known by their position."""

from dataclasses import replace

import numpy as np

from duewindow.analysis.layout import Timed, line_cost
from duewindow.model import Instance, Scaled


def best_times(scaled: Scaled, orders: dict[int, list[int]]) -> dict[int, Timed]:
    """Each order must be able to meet its deadlines and fixed starts."""
    if not orders:
        return {}
    # Imported here because numba takes a second to load.
    from duewindow.solvers.compiler import compile_problem
    from duewindow.solvers.timing import best_timing

    problem = compile_problem(
        replace(scaled, after=[], lines=[replace(line, frozen=[]) for line in scaled.lines])
    )
    sequences = [np.array(orders.get(line, []), np.int64) for line in range(len(problem.lines))]
    if (timing := best_timing(problem, sequences)) is None:
        raise RuntimeError("no timing was found for an order that meets its deadlines when run early")
    return {
        line: Timed(order, problem.clock_ends(line, timing.ends[line]), timing.resets[line].tolist())
        for line, order in orders.items()
    }


def steadied(instance: Instance, best: dict[int, Timed]) -> dict[int, Timed]:
    """These best times, or on each line where it costs no more, those that keep closer to `planned_end`.

    Of several cheapest timings the solvers take the earliest. Within a `move_tolerance`, jobs would then
    creep forward from one revision to the next, at no gain.
    """
    scaled = instance.scaled
    if not (scaled.move_cost and scaled.move_tolerance):
        return best
    adrift = {
        line: list(jobs)
        for line, (jobs, ends, _) in best.items()
        if any(end < scaled.planned_end.get(job, end) for job, end in zip(jobs, ends, strict=True))
    }

    def cost(line: int, timed: Timed) -> int:
        return line_cost(instance, scaled.lines[line], timed)

    closer = best_times(replace(scaled, move_tolerance=0), adrift)
    return best | {line: its for line, its in closer.items() if cost(line, its) == cost(line, best[line])}
