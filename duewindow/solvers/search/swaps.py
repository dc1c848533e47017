"""Shortlists swaps of one job with any other."""

from duewindow.solvers.kernels import inlined, routine
from duewindow.solvers.search.estimates import best_change, curvature
from duewindow.solvers.search.exchange import Exchange
from duewindow.solvers.search.penalised import Landscape
from duewindow.solvers.search.shortlist import Shortlist, consider
from duewindow.solvers.search.timed_order import Tour


@routine
def shortlist_swaps(landscape: Landscape, tour: Tour, slot: int, shortlist: Shortlist) -> None:
    for other in range(landscape.first_free_slot, len(tour.slots) - 1):
        if abs(other - slot) > 1:  # neighbours swap by a relocation
            _swap(landscape, tour, min(slot, other), max(slot, other), shortlist)


@inlined
def _swap(landscape: Landscape, tour: Tour, early: int, late: int, shortlist: Shortlist) -> None:
    slots, jobs = tour.slots, landscape.problem.jobs
    early_end, early_growth, early_cost = _replacement(landscape, tour, early, slots[late].job)
    late_end, late_growth, late_cost = _replacement(landscape, tour, late, slots[early].job)
    change = (
        early_cost + late_cost + slots[early + 1].price * early_growth + slots[late + 1].price * late_growth
    )
    is_packed = slots[late + 1].idle_so_far == slots[early - 1].idle_so_far
    if is_packed:
        change -= (slots[late].price - slots[late + 1].price) * early_growth
        change += best_change(landscape, tour, late, early_end, 0)
        change += best_change(landscape, tour, early, late_end + int(early_growth), 0)
    else:
        for slot, mover in ((early, late), (late, early)):
            duration = jobs[slots[mover].job].duration
            room = slots[slot + 1].idle_so_far - slots[slot - 1].idle_so_far + jobs[slots[slot].job].duration
            change += best_change(
                landscape, tour, mover, slots[slot - 1].end + duration // 2, room + duration
            )
    if change < shortlist.changes[-1]:
        change += curvature(landscape, tour, early + 1, late, 1, early_growth) if is_packed else 0.0
        consider(landscape, tour, Exchange(early, early + 1, late, late + 1), change, shortlist)


@inlined
def _replacement(landscape: Landscape, tour: Tour, slot: int, job: int) -> tuple[int, float, float]:
    """With `job` in the slot: its end, how much longer the tour gets, and the added setup cost."""
    before, here, after = tour.slots[slot - 1], tour.slots[slot], tour.slots[slot + 1]
    jobs = landscape.problem.jobs
    into, out_of = landscape.entering[job, before.job], landscape.leaving[job, after.job]
    growth = into.time + jobs[job].duration + out_of.time
    growth -= here.setup_time + jobs[here.job].duration + after.setup_time
    cost = into.cost + out_of.cost - here.setup_cost - after.setup_cost
    return before.end + int(into.time) + jobs[job].duration, growth, cost
