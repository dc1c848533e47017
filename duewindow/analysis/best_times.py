"""The cheapest end times for given orders of jobs. Lines are known by their position."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from duewindow.analysis.layout import line_cost
from duewindow.model import Instance, Scaled

_ByLine = dict[int, list[int]]


def best_ends(scaled: Scaled, orders: _ByLine) -> Iterator[tuple[int, list[int]]]:
    """Each order must be able to meet its deadlines and fixed starts."""
    if not orders:
        return
    # Imported here because numba takes a second to load.
    from duewindow.solvers.compiler import compile_problem
    from duewindow.solvers.timing import best_timing

    problem = compile_problem(
        replace(scaled, after=[], lines=[replace(line, frozen=[]) for line in scaled.lines])
    )
    sequences = [np.array(orders.get(line, []), np.int64) for line in range(len(problem.lines))]
    if (timing := best_timing(problem, sequences)) is None:
        raise RuntimeError("no timing was found for an order that meets its deadlines when run early")
    for line in orders:
        yield line, problem.clock_ends(line, timing.lines[line].ends)


def steadied(instance: Instance, orders: _ByLine, ends: _ByLine) -> _ByLine:
    """These best ends, or on each line where it costs no more, those that keep closer to `planned_end`.

    Of several cheapest timings the solvers take the earliest. Within a `move_tolerance`, jobs would then
    creep forward from one revision to the next, at no gain.
    """
    scaled = instance.scaled
    if not (scaled.move_cost and scaled.move_tolerance):
        return ends
    adrift = {
        line: order
        for line, order in orders.items()
        if any(end < scaled.planned_end.get(job, end) for job, end in zip(order, ends[line], strict=True))
    }

    def cost(line: int, times: list[int]) -> int:
        return line_cost(instance, scaled.lines[line], orders[line], times, [False] * len(times))

    closer = best_ends(replace(scaled, move_tolerance=0), adrift)
    return ends | {line: times for line, times in closer if cost(line, times) == cost(line, ends[line])}
