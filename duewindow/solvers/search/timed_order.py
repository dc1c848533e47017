"""The order that the search is working on, with its timing and the price of time along it.

Slot 0 is the machine's start and the last slot is its end; both hold the job number n.
"""

from typing import NamedTuple

import numpy as np

from duewindow.solvers.costs import cost_at, next_possible_end, stops_before
from duewindow.solvers.kernels import inlined, routine
from duewindow.solvers.problem import Ints, Problem, Records
from duewindow.solvers.timing import best_end, extend_curve

CURVE_PIECES = 12  # curves are cut to the pieces around the present timing, so a step takes constant time
WALL = 1e30  # the slope of a cost where a job cannot move

SLOT = np.dtype(
    [
        ("job", np.int64),
        ("end", np.int64),
        ("pieces", np.int64),
        ("cost_so_far", np.int64),  # up to and including this job
        ("job_cost", np.int64),
        ("idle_so_far", np.int64),
        ("setup_time", np.float64),
        ("setup_cost", np.float64),
        ("price", np.float64),  # what one more unit of setup before this job would cost
        ("highest_price", np.float64),
        ("slope", np.float64),
    ]
)


class Tour(NamedTuple):
    slots: Records
    curves: Ints  # by slot
    slot_of: Ints  # by job


def empty_tour(size: int) -> Tour:
    slots = np.zeros(size + 2, SLOT).view(np.recarray)
    slots.job, slots.pieces = size, 1
    return Tour(slots, np.zeros((size + 1, CURVE_PIECES, 3), np.int64), np.zeros(size + 1, np.int64))


@inlined
def tour_cost(tour: Tour) -> int:
    cost: int = tour.slots[-2].cost_so_far
    return cost


@routine
def retime(problem: Problem, tour: Tour, changed_from: int, overrun_cost: int) -> None:
    """Bring everything up to date with the slots' jobs. Their `end` says roughly where each belongs."""
    slots, curves = tour.slots, tour.curves
    last = len(slots) - 2
    for slot in range(changed_from, last + 1):
        before, here = slots[slot - 1], slots[slot]
        here.pieces = extend_curve(
            problem,
            before.job,
            here.job,
            curves[slot - 1],
            before.pieces,
            curves[slot],
            overrun_cost,
            here.end,
        )
        here.setup_time = problem.setup_time[before.job, here.job]
        here.setup_cost = problem.setup_cost[before.job, here.job]
        tour.slot_of[here.job] = slot

    limit = curves[last, slots[last].pieces - 1, 0]
    for slot in range(last, 0, -1):
        here = slots[slot]
        here.end = best_end(curves[slot], here.pieces, limit)
        limit = here.end - problem.jobs[here.job].duration - int(here.setup_time)
        last_idle = slots[slot + 1].idle_so_far if slot < last else 0
        here.idle_so_far = limit  # for now, the latest that the job before may end
        _bracket_price(problem, tour, slot, last_idle > here.end, overrun_cost)

    price = 0.0
    for slot in range(1, last + 1):
        before, here = slots[slot - 1], slots[slot]
        idle = here.idle_so_far - before.end
        here.idle_so_far = before.idle_so_far + idle
        here.cost_so_far = before.cost_so_far + here.job_cost + int(here.setup_cost)
        here.price = 0.0 if idle else min(max(price, here.price), here.highest_price)
        price = here.price - here.slope
    slots[-1].idle_so_far = slots[last].idle_so_far


@inlined
def _bracket_price(problem: Problem, tour: Tour, slot: int, idle_follows: bool, overrun_cost: int) -> None:
    """The prices are the duals of the timing: each is the next one plus a slope of its job's cost."""
    here, after = tour.slots[slot], tour.slots[slot + 1]
    here.job_cost = cost_at(problem, here.job, here.end, overrun_cost)
    left = float(here.job_cost - cost_at(problem, here.job, here.end - 1, overrun_cost))
    right = float(cost_at(problem, here.job, here.end + 1, overrun_cost) - here.job_cost)
    if next_possible_end(problem, here.job, here.end - 1) >= here.end:
        left = -WALL
    if stops_before(problem, here.end + 1) > stops_before(problem, here.end):
        right = WALL
    here.slope = min(max(0.0, left), right)
    here.price = max(0.0, left + (0.0 if idle_follows else after.price))
    here.highest_price = max(here.price, right + (0.0 if idle_follows else after.highest_price))
