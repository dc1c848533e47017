"""Quick estimates of what a move costs.

A move changes the length of the schedule at two places, which costs the tour's price of time there. It
also carries a few jobs far, and those are costed where they land. Estimates only rank moves: each is
timed properly before it is made.
"""

from duewindow.solvers.costs import cost_at, cost_piece
from duewindow.solvers.kernels import inlined, routine
from duewindow.solvers.search.penalised import Landscape
from duewindow.solvers.search.timed_order import Tour


@inlined
def shifted_cost(landscape: Landscape, tour: Tour, first: int, stop: int, shift: int) -> tuple[float, float]:
    """The change in the block's cost if it moves as one piece, and the slope there."""
    change = total_slope = 0
    for slot in range(first, stop):
        here = tour.slots[slot]
        end = max(here.end + shift, landscape.problem.jobs[here.job].earliest_end)
        cost, slope, _ = cost_piece(landscape.problem, here.job, end, landscape.overrun_cost)
        change += cost - here.job_cost
        total_slope += slope
    return float(change), float(total_slope)


@inlined
def best_change(landscape: Landscape, tour: Tour, slot: int, earliest: int, slack: int) -> int:
    """The change in a job's cost if it may end anywhere in the `slack` units from `earliest`."""
    here = tour.slots[slot]
    data = landscape.problem.jobs[here.job]
    end = max(earliest, min(data.window_start, data.latest_end, earliest + slack), data.earliest_end)
    change: int = cost_at(landscape.problem, here.job, end, landscape.overrun_cost) - here.job_cost
    return change


@routine
def curvature(landscape: Landscape, tour: Tour, first: int, stop: int, step: int, shift: float) -> float:
    """What shifting these slots costs beyond the prices, as jobs cross the edges of their windows.

    Idle time on the way takes up a push, and ends a pull.
    """
    slots, extra, moved = tour.slots, 0.0, int(shift)
    for slot in range(first, stop, step):
        here, idle = slots[slot], abs(slots[slot].idle_so_far - slots[first].idle_so_far)
        if idle:
            moved = step * max(step * int(shift) - idle, 0)
            if moved == 0:
                break
        extra += cost_at(landscape.problem, here.job, here.end + moved, landscape.overrun_cost)
        extra -= here.job_cost + (here.price - slots[slot + 1].price) * moved
    return landscape.curvature_share * max(extra, 0.0)
