"""The search's one kind of move: two blocks of jobs trade places, and either may be next to the other."""

from typing import NamedTuple

from duewindow.solvers.kernels import inlined, routine
from duewindow.solvers.problem import NEVER, Ints
from duewindow.solvers.search.penalised import Landscape
from duewindow.solvers.search.timed_order import Tour, tour_cost
from duewindow.solvers.timing import COST, START, extend_curve


class Exchange(NamedTuple):
    """Slots [first, middle) trade places with [second, stop); [middle, second) stays between them."""

    first: int
    middle: int
    second: int
    stop: int


class Scratch(NamedTuple):
    jobs: Ints  # by slot: the order after an exchange
    curves: Ints  # two, used in turn


@routine
def keeps_order(landscape: Landscape, tour: Tour, move: Exchange) -> bool:
    for early in range(move.first, move.second):
        job = tour.slots[early].job
        if landscape.is_ordered[job]:
            for late in range(move.middle if early < move.middle else move.second, move.stop):
                if landscape.problem.precedes[job, tour.slots[late].job]:
                    return False
    return True


@routine
def lay_out(tour: Tour, move: Exchange, scratch: Scratch) -> None:
    """Write the exchanged stretch to the scratch order."""
    slot = move.first
    for start, stop in ((move.second, move.stop), (move.middle, move.second), (move.first, move.middle)):
        for source in range(start, stop):
            scratch.jobs[slot] = tour.slots[source].job
            slot += 1


@routine
def improves(landscape: Landscape, tour: Tour, move: Exchange, scratch: Scratch) -> bool:
    """Time the laid-out order, giving up as soon as the prices show that the rest cannot make it pay."""
    slots = tour.slots
    before, pieces = tour.curves[move.first - 1], slots[move.first - 1].pieces
    previous = slots[move.first - 1].job
    for slot in range(move.first, len(slots) - 1):
        job = scratch.jobs[slot] if slot < move.stop else slots[slot].job
        after = scratch.curves[slot & 1]
        pieces = extend_curve(
            landscape.problem, previous, job, before, pieces, after, landscape.overrun_cost, slots[slot].end
        )
        if slot >= move.stop:
            least = _least_priced(after, pieces, slots[slot].end, slots[slot + 1].price)
            if least > slots[slot].cost_so_far - 0.5:
                return False
        before, previous = after, job
    return bool(before[pieces - 1, COST] < tour_cost(tour))


@inlined
def _least_priced(curve: Ints, pieces: int, end: int, price: float) -> float:
    least = float(NEVER)
    for piece in range(pieces):
        least = min(least, curve[piece, COST] + price * (curve[piece, START] - end))
    return least


@routine
def adopt(tour: Tour, move: Exchange, scratch: Scratch) -> None:
    """The slots keep their ends, which say roughly where their new jobs belong."""
    for slot in range(move.first, move.stop):
        tour.slots[slot].job = scratch.jobs[slot]
