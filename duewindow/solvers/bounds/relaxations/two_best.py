"""A label holds the best path to a node, its last job but one, and the best path with another such job.

That is enough to forbid i -> j -> i. Each function comes for one label and for a block of them.
"""

from duewindow.solvers.bounds.relaxations import lanes
from duewindow.solvers.bounds.relaxations.lanes import Lanes
from duewindow.solvers.bounds.relaxations.units import DEAD, LOWEST, TOO_DEAR
from duewindow.solvers.kernels import inlined

Label = tuple[int, int, int]  # best, second, neighbour
Labels = tuple[Lanes, Lanes, Lanes]


@inlined
def extended(value: int, cost: int) -> int:
    return DEAD if max(value, cost) >= TOO_DEAR else min(max(value + cost, LOWEST), DEAD)


@inlined
def all_extended(value: Lanes, cost: Lanes) -> Lanes:
    dead = lanes.repeat(DEAD)
    total = lanes.least(lanes.most(lanes.add(value, cost), lanes.repeat(LOWEST)), dead)
    return lanes.where_less(lanes.most(value, cost), lanes.repeat(TOO_DEAR), total, dead)


@inlined
def merged(one: Label, other: Label) -> Label:
    runner_up = DEAD if one[2] == other[2] else max(one[0], other[0])
    return min(one[0], other[0]), min(runner_up, one[1], other[1]), other[2] if other[0] < one[0] else one[2]


@inlined
def all_merged(one: Labels, other: Labels) -> Labels:
    runner_up = lanes.where_equal(one[2], other[2], lanes.repeat(DEAD), lanes.most(one[0], other[0]))
    return (
        lanes.least(one[0], other[0]),
        lanes.least(runner_up, lanes.least(one[1], other[1])),
        lanes.where_less(other[0], one[0], other[2], one[2]),
    )


@inlined
def with_waiting(before: Label, block: Labels) -> Labels:
    """Each label of the block merged with all that come before it."""
    dead, (best, second, neighbour) = lanes.repeat(DEAD), block
    earlier = (
        lanes.moved_up_one(best, dead),
        lanes.moved_up_one(second, dead),
        lanes.moved_up_one(neighbour, dead),
    )
    best, second, neighbour = all_merged(earlier, (best, second, neighbour))
    earlier = (
        lanes.moved_up_two(best, dead),
        lanes.moved_up_two(second, dead),
        lanes.moved_up_two(neighbour, dead),
    )
    best, second, neighbour = all_merged(earlier, (best, second, neighbour))
    earlier = (
        lanes.moved_up_four(best, dead),
        lanes.moved_up_four(second, dead),
        lanes.moved_up_four(neighbour, dead),
    )
    return all_merged(repeated(before), all_merged(earlier, (best, second, neighbour)))


@inlined
def least_so_far(before: int, block: Lanes) -> Lanes:
    """As `with_waiting`, for plain values."""
    start = lanes.repeat(before)
    block = lanes.least(block, lanes.moved_up_one(block, start))
    block = lanes.least(block, lanes.moved_up_two(block, start))
    return lanes.least(start, lanes.least(block, lanes.moved_up_four(block, start)))


@inlined
def repeated(label: Label) -> Labels:
    return lanes.repeat(label[0]), lanes.repeat(label[1]), lanes.repeat(label[2])
