"""A label holds the best path to a node, its last job but one, and the best path with another such job.

That is enough to forbid i -> j -> i. Each function comes for one label and for a block of them.
"""

from duewindow.solvers.bounds.relaxations.sweeps import vectors
from duewindow.solvers.bounds.relaxations.sweeps.vectors import Vector
from duewindow.solvers.bounds.relaxations.units import DEAD, LOWEST, TOO_DEAR
from duewindow.solvers.kernels import inlined

Label = tuple[int, int, int]  # best, second, neighbour
Labels = tuple[Vector, Vector, Vector]


@inlined
def extended(value: int, cost: int) -> int:
    return DEAD if max(value, cost) >= TOO_DEAR else min(max(value + cost, LOWEST), DEAD)


@inlined
def all_extended(value: Vector, cost: Vector) -> Vector:
    dead = vectors.repeat(DEAD)
    total = vectors.least(vectors.most(vectors.add(value, cost), vectors.repeat(LOWEST)), dead)
    return vectors.where_less(vectors.most(value, cost), vectors.repeat(TOO_DEAR), total, dead)


@inlined
def merged(one: Label, other: Label) -> Label:
    runner_up = DEAD if one[2] == other[2] else max(one[0], other[0])
    return min(one[0], other[0]), min(runner_up, one[1], other[1]), other[2] if other[0] < one[0] else one[2]


@inlined
def all_merged(one: Labels, other: Labels) -> Labels:
    runner_up = vectors.where_equal(one[2], other[2], vectors.repeat(DEAD), vectors.most(one[0], other[0]))
    return (
        vectors.least(one[0], other[0]),
        vectors.least(runner_up, vectors.least(one[1], other[1])),
        vectors.where_less(other[0], one[0], other[2], one[2]),
    )


@inlined
def with_waiting(before: Label, block: Labels) -> Labels:
    """Each label of the block merged with all that come before it."""
    dead, (best, second, neighbour) = vectors.repeat(DEAD), block
    earlier = (
        vectors.moved_up_one(best, dead),
        vectors.moved_up_one(second, dead),
        vectors.moved_up_one(neighbour, dead),
    )
    best, second, neighbour = all_merged(earlier, (best, second, neighbour))
    earlier = (
        vectors.moved_up_two(best, dead),
        vectors.moved_up_two(second, dead),
        vectors.moved_up_two(neighbour, dead),
    )
    best, second, neighbour = all_merged(earlier, (best, second, neighbour))
    earlier = (
        vectors.moved_up_four(best, dead),
        vectors.moved_up_four(second, dead),
        vectors.moved_up_four(neighbour, dead),
    )
    return all_merged(repeated(before), all_merged(earlier, (best, second, neighbour)))


@inlined
def least_so_far(before: int, block: Vector) -> Vector:
    """As `with_waiting`, for plain values."""
    start = vectors.repeat(before)
    block = vectors.least(block, vectors.moved_up_one(block, start))
    block = vectors.least(block, vectors.moved_up_two(block, start))
    return vectors.least(start, vectors.least(block, vectors.moved_up_four(block, start)))


@inlined
def repeated(label: Label) -> Labels:
    return vectors.repeat(label[0]), vectors.repeat(label[1]), vectors.repeat(label[2])
