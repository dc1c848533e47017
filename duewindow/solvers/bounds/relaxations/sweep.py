"""Cheapest paths over all (job, end cell) nodes, where a job may be repeated or left out.

A label at (job, cell) is the cheapest path whose last job has ended by that cell. Keeping the best
label and the best with another neighbour forbids i -> j -> i. The backward direction is the same sweep
over the mirrored network.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from duewindow.solvers.bounds.relaxations import lanes
from duewindow.solvers.bounds.relaxations.units import DEAD, LOWEST, TOO_DEAR, Values
from duewindow.solvers.kernels import inlined, kernel, routine, unsigned
from duewindow.solvers.problem import Ints

WIDTH = lanes.WIDTH
TILE = 16  # sources whose recent labels fit into the fastest cache together
MARGIN = WIDTH  # dead columns before cell 0, so that a load never needs a test
BEST, SECOND, NEIGHBOUR, ARRIVAL = range(4)  # the rows of a job's labels; ARRIVAL is before its own cost

Jobs = NDArray[np.uint32]


class Network(NamedTuple):
    """Arc matrices are [job, neighbour]. Columns are cells, offset by MARGIN."""

    node_cost: Values  # [job, column]
    arc_cost: Values
    arc_length: Values  # in cells
    long_arc_cost: Values  # dead where the arc is shorter than a block, and so needs the block's own labels
    short_neighbours: Values  # [job]: their number, then the neighbours
    opening_cost: Values  # by job, for coming first
    opening_column: Values
    first_column: Values  # by job: its labels are dead outside these
    last_column: Values
    closed: NDArray[
        np.uint8
    ]  # [block, job, neighbour]: a bit for each column where the arc is ruled out; or empty


def new_labels(network: Network) -> Values:
    size, columns = network.node_cost.shape
    return np.full((size, 4, columns), DEAD, np.int32)


@kernel
def sweep(network: Network, prices: Values, labels: Values) -> None:
    """Label a block of WIDTH columns at a time: long arcs as vectors, then short ones column by column."""
    size, columns = network.node_cost.shape
    sources, targets = np.empty(size, np.uint32), np.empty(size, np.uint32)
    arrivals = np.empty((size, 3, WIDTH), np.int32)
    longest = network.arc_length.max()
    for block in range(MARGIN, columns, WIDTH):
        source_count = _live_jobs(network, block - longest, block, sources)
        target_count = _live_jobs(network, block, block + WIDTH, targets)
        arrivals.fill(DEAD)
        for tile in range(0, source_count, TILE):
            _arrive_by_long_arcs(
                network,
                labels,
                block,
                sources[tile : min(tile + TILE, source_count)],
                targets[:target_count],
                arrivals,
            )
        _label_block(network, labels, block, prices, targets[:target_count], arrivals)


@inlined
def _live_jobs(network: Network, first: int, stop: int, jobs: Jobs) -> int:
    count = 0
    for job in range(len(jobs)):
        jobs[count] = job
        count += network.first_column[job] < stop and network.last_column[job] >= first
    return count


@routine
def _arrive_by_long_arcs(
    network: Network, labels: Values, block: int, sources: Jobs, targets: Jobs, arrivals: Values
) -> None:
    columns, dead = labels.shape[2], lanes.repeat(DEAD)
    for job in targets:
        this_job, row = lanes.repeat(job), 3 * WIDTH * np.int64(job)
        best, second = lanes.load(arrivals, row), lanes.load(arrivals, row + SECOND * WIDTH)
        neighbour = lanes.load(arrivals, row + NEIGHBOUR * WIDTH)
        for index in range(len(sources)):
            source = sources[index]
            at = np.int64(source) * 4 * columns + max(block - network.arc_length[job, source], 0)
            value = lanes.where_equal(
                lanes.load(labels, at + NEIGHBOUR * columns),
                this_job,
                lanes.load(labels, at + SECOND * columns),
                lanes.load(labels, at),
            )
            value = lanes.add(value, lanes.repeat(network.long_arc_cost[job, source]))
            if len(network.closed):
                value = lanes.where_bit(network.closed[unsigned(block // WIDTH), job, source], dead, value)
            loser = lanes.where_less(value, best, best, value)
            second = lanes.where_less(loser, second, loser, second)
            neighbour = lanes.where_less(value, best, lanes.repeat(source), neighbour)
            best = lanes.where_less(value, best, value, best)
        lanes.store(arrivals, row, best)
        lanes.store(arrivals, row + SECOND * WIDTH, second)
        lanes.store(arrivals, row + NEIGHBOUR * WIDTH, neighbour)


@routine
def _label_block(
    network: Network, labels: Values, block: int, prices: Values, jobs: Jobs, arrivals: Values
) -> None:
    """Jobs with short arcs go last, column by column. `jobs` is overwritten."""
    left_over = 0
    for job in jobs:
        if network.short_neighbours[job, 0]:
            jobs[left_over] = job
            left_over += 1
        else:
            for lane in range(WIDTH):
                _label(network, labels, job, block + lane, prices[job], arrivals, lane)
    for lane in range(WIDTH):
        for job in jobs[:left_over]:
            _label(network, labels, job, block + lane, prices[job], arrivals, lane)


@inlined
def _label(
    network: Network, labels: Values, job: int, column: int, price: int, arrivals: Values, lane: int
) -> None:
    job, column = unsigned(job), unsigned(column)
    best, second, neighbour = (
        arrivals[job, BEST, lane],
        arrivals[job, SECOND, lane],
        arrivals[job, NEIGHBOUR, lane],
    )
    for index in range(network.short_neighbours[job, 0]):
        source = network.short_neighbours[job, index + 1]
        best, second, neighbour = merged(
            best, second, neighbour, arc_value(network, labels, source, job, column), DEAD, source
        )
    if column >= network.opening_column[job]:
        best, second, neighbour = merged(
            best, second, neighbour, network.opening_cost[job], DEAD, len(labels)
        )
    labels[job, ARRIVAL, column] = best
    cost = network.node_cost[job, column]
    earlier = unsigned(column - 1)
    labels[job, BEST, column], labels[job, SECOND, column], labels[job, NEIGHBOUR, column] = merged(
        labels[job, BEST, earlier],
        labels[job, SECOND, earlier],
        labels[job, NEIGHBOUR, earlier],
        extended(best, cost - price),
        extended(second, cost - price),
        neighbour,
    )


@inlined
def extended(value: int, cost: int) -> int:
    return DEAD if max(value, cost) >= TOO_DEAR else min(max(value + cost, LOWEST), DEAD)


@inlined
def merged(
    best: int, second: int, neighbour: int, new_best: int, new_second: int, new_neighbour: int
) -> tuple[int, int, int]:
    """The best of two labels, and the best value with a neighbour other than its."""
    runner_up = DEAD if neighbour == new_neighbour else max(best, new_best)
    return (
        min(best, new_best),
        min(runner_up, second, new_second),
        new_neighbour if new_best < best else neighbour,
    )


@inlined
def label_before(labels: Values, job: int, column: int, next_job: int) -> int:
    value: int = labels[job, SECOND if labels[job, NEIGHBOUR, column] == next_job else BEST, column]
    return value


@inlined
def arc_value(network: Network, labels: Values, source: int, job: int, column: int) -> int:
    if len(network.closed) and network.closed[column // WIDTH, job, source] >> column % WIDTH & 1:
        return DEAD
    departure = max(column - network.arc_length[job, source], 0)
    value: int = label_before(labels, source, departure, job) + network.arc_cost[job, source]
    return value


@kernel
def cheapest_path(network: Network, labels: Values) -> tuple[int, Ints]:
    """The value and the jobs of the best path after a forward sweep."""
    size, columns = network.node_cost.shape
    value, job = DEAD, size
    for last in range(size):
        if labels[last, BEST, network.last_column[last]] < min(value, TOO_DEAR):
            value, job = labels[last, BEST, network.last_column[last]], last
    path = np.empty(columns, np.int64)
    length, next_job = 0, -1
    column = network.last_column[min(job, size - 1)]
    while job < size:
        path[length] = job
        length += 1
        while label_before(labels, job, column - 1, next_job) <= label_before(labels, job, column, next_job):
            column -= 1
        source = _best_source(network, labels, job, column, next_job)
        column -= network.arc_length[job, min(source, size - 1)]
        job, next_job = source, job
    return value, path[:length][::-1].copy()


@routine
def _best_source(network: Network, labels: Values, job: int, column: int, next_job: int) -> int:
    best_source = len(labels)
    best = network.opening_cost[job] if column >= network.opening_column[job] else DEAD
    for source in range(len(labels)):
        if source != next_job and arc_value(network, labels, source, job, column) < best:
            best, best_source = arc_value(network, labels, source, job, column), source
    return best_source
