"""Finds and traces the cheapest paths through a network, where a job may be repeated or left out.

A label at (job, column) is for the paths whose last job has ended by that column. The backward direction is
the same sweep over the mirrored network.
"""

from typing import NamedTuple

import numpy as np

from duewindow.solvers.arrays import Flags, Ints
from duewindow.solvers.bounds.relaxations.sweeps import vectors
from duewindow.solvers.bounds.relaxations.sweeps.network import (
    ARRIVAL,
    BEST,
    MARGIN,
    NEIGHBOUR,
    NOBODY,
    SECOND,
    Network,
    States,
    Tolls,
    closing_cost,
    departure,
    label_before,
    opening_cost,
    value_by_arc,
)
from duewindow.solvers.bounds.relaxations.sweeps.outsiders import (
    Outsiders,
    begin_block,
    label_outsiders,
    note_block,
    trace_outsider,
)
from duewindow.solvers.bounds.relaxations.sweeps.two_best import (
    Label,
    Labels,
    all_extended,
    all_merged,
    merged,
    repeated,
    with_waiting,
)
from duewindow.solvers.bounds.relaxations.sweeps.vectors import WIDTH
from duewindow.solvers.bounds.relaxations.units import DEAD, TOO_DEAR, Values
from duewindow.solvers.kernels import inlined, kernel, routine, unsigned

TILE = 16  # sources whose recent labels fit into the fastest cache together
_NO_JOB = -2  # not NOBODY, which is the neighbour of a job that comes first


class Front(NamedTuple):
    """The sweep's work on one block of WIDTH columns."""

    sources: States
    targets: States
    short_sources: States  # [target with short arcs]
    short_counts: States
    arrivals: Values  # [job, (BEST, SECOND, NEIGHBOUR), column], without the toll for entering its cluster
    retired: Values  # [job, is of the same cluster]: a label for the arcs from sources whose bands are over


@kernel
def sweep(network: Network, tolls: Tolls, outsiders: Outsiders, labels: Values, interrupt: Flags) -> bool:
    """Label a block at a time: first by the long arcs, and then by the short.

    False if interrupted.
    """
    size, count = len(network.arcs), len(network.states)
    front = Front(
        np.empty(count, np.uint32),
        np.empty(count, np.uint32),
        np.empty((size, count), np.uint32),
        np.empty(size, np.uint32),
        np.empty((size, 3, WIDTH), np.int32),
        np.full((size, 2, 3), DEAD, np.int32),
    )
    by_first = np.argsort(network.states.first)
    return _sweep(network, tolls, outsiders, labels, front, by_first, interrupt)


@routine
def _sweep(
    network: Network,
    tolls: Tolls,
    outsiders: Outsiders,
    labels: Values,
    front: Front,
    by_first: Ints,
    interrupt: Flags,
) -> bool:
    begun = source_count = 0
    for block in range(MARGIN, len(network.opening_by_column) - MARGIN, WIDTH):
        if interrupt[0]:
            return False
        while begun < len(by_first) and network.states[by_first[begun]].first <= block:
            front.sources[source_count] = by_first[begun]
            source_count += network.states[by_first[begun]].first < network.states[by_first[begun]].stop
            begun += 1
        source_count, target_count = _update_front(network, tolls, labels, front, block, source_count)
        for tile in range(0, source_count, TILE):
            sources = front.sources[tile : min(tile + TILE, source_count)]
            _arrive_by_long_arcs(
                network, tolls, labels, block, sources, front.targets[:target_count], front.arrivals
            )
        _label_block(network, tolls, outsiders, labels, block, front, source_count, target_count)
    return True


@inlined
def _update_front(
    network: Network, tolls: Tolls, labels: Values, front: Front, block: int, source_count: int
) -> tuple[int, int]:
    """Retire sources, list the block's targets and start their arrivals.

    Returns how many there are of each.
    """
    kept = target_count = 0
    for source in front.sources[:source_count]:
        state = network.states[source]
        if state.stop + state.reach <= block:
            _retire(network, tolls, labels, source, front.retired)
            continue
        front.sources[kept], front.targets[target_count] = source, source
        kept += 1
        target_count += block < state.stop and source < len(network.arcs)
    dead = vectors.repeat(DEAD)
    for job in front.targets[:target_count]:
        state, retired = network.states[job], front.retired[job]
        entering = vectors.load(tolls.entering, state.cluster * tolls.entering.shape[1] + block)
        opening = vectors.add(
            vectors.repeat(state.opening_cost), vectors.load(network.opening_by_column, block)
        )
        opening = vectors.where_less(
            vectors.count_from(block), vectors.repeat(state.opening_column), dead, opening
        )
        best, second, neighbour = repeated((retired[1, BEST], retired[1, SECOND], retired[1, NEIGHBOUR]))
        arrivals = all_merged(
            repeated((retired[0, BEST], retired[0, SECOND], retired[0, NEIGHBOUR])),
            (vectors.subtract(best, entering), vectors.subtract(second, entering), neighbour),
        )
        _store(
            front.arrivals,
            3 * WIDTH * job,
            WIDTH,
            all_merged((opening, dead, vectors.repeat(NOBODY)), arrivals),
        )
    return kept, target_count


@inlined
def _retire(network: Network, tolls: Tolls, labels: Values, source: int, retired: Values) -> None:
    """From here on, every arc from the source departs from the last column of its band."""
    state = network.states[source]
    for job in range(len(network.arcs)):
        if network.arcs[job, source].cost < TOO_DEAR:
            is_same = network.states[job].cluster == state.cluster
            cost = network.arcs[job, source].cost + (
                0 if is_same else tolls.leaving[state.cluster, state.stop - 1]
            )
            value = min(label_before(network, labels, source, state.stop - 1, job) + cost, DEAD)
            known = retired[job, int(is_same)]
            known[BEST], known[SECOND], known[NEIGHBOUR] = merged(
                (known[BEST], known[SECOND], known[NEIGHBOUR]), (value, DEAD, source)
            )


@routine
def _arrive_by_long_arcs(
    network: Network,
    tolls: Tolls,
    labels: Values,
    block: int,
    sources: States,
    targets: States,
    arrivals: Values,
) -> None:
    for job in targets:
        known = _load(arrivals, 3 * WIDTH * job, WIDTH)
        _store(
            arrivals,
            3 * WIDTH * job,
            WIDTH,
            _arrive(network, tolls, labels, block, sources, job, known, WIDTH),
        )


@inlined
def _arrive(
    network: Network,
    tolls: Tolls,
    labels: Values,
    block: int,
    sources: States,
    job: int,
    known: Labels,
    shortest: int,
) -> Labels:
    """The known arrivals at the job, with those by the arcs from these sources that are at least so long."""
    nodes, columns, dead = labels.shape[1], tolls.leaving.shape[1], vectors.repeat(DEAD)
    has_tolls = len(tolls.leaving) > 1 or tolls.entering[0, 0] != 0 or tolls.leaving[0, -1] != 0
    this_job, cluster, arcs = vectors.repeat(job), network.states[job].cluster, network.arcs[job]
    entering = vectors.load(tolls.entering, cluster * columns + block)
    best, second, neighbour = known
    for index in range(len(sources)):
        source = sources[index]
        arc, state = arcs[source], network.states[source]
        if arc.length < shortest:  # a dead arc has the length 0
            continue
        leaves = min(max(block - arc.length, state.first - WIDTH), state.stop)
        first, runner_up, before = _load(labels, state.offset + leaves, nodes)
        value = vectors.add(vectors.where_equal(before, this_job, runner_up, first), vectors.repeat(arc.cost))
        if has_tolls:
            staying = vectors.subtract(value, entering)
            leaving = vectors.add(value, vectors.load(tolls.leaving, state.cluster * columns + leaves))
            value = vectors.where_equal(
                vectors.repeat(state.cluster), vectors.repeat(cluster), staying, leaving
            )
        if arc.closed_at:
            value = vectors.where_bit(network.closed[unsigned(arc.closed_at + (block >> 3))], dead, value)
        second = vectors.least(second, vectors.most(best, value))
        neighbour = vectors.where_less(value, best, vectors.repeat(source), neighbour)
        best = vectors.least(best, value)
    return best, second, neighbour


@routine
def _label_block(
    network: Network,
    tolls: Tolls,
    outsiders: Outsiders,
    labels: Values,
    block: int,
    front: Front,
    sources: int,
    targets: int,
) -> None:
    """A short arc starts in the block itself. So its job is labelled again and again, each time right for
    as many more columns as the shortest arc is long.
    """
    jobs, has_outsiders = front.targets, len(network.states) > len(network.arcs)
    shortest = outsiders.kinds[0].length if has_outsiders else WIDTH
    if has_outsiders:
        begin_block(outsiders, block)
    left_over = 0
    for job in jobs[:targets]:
        if network.states[job].shortest_arc < WIDTH:
            jobs[left_over], shortest = job, min(shortest, network.states[job].shortest_arc)
            front.short_counts[left_over] = _list_short_sources(
                network, job, front.sources[:sources], front.short_sources[left_over]
            )
            left_over += 1
        else:
            _label(network, tolls, labels, job, block, _load(front.arrivals, 3 * WIDTH * job, WIDTH))
            if has_outsiders:
                note_block(network, outsiders, labels, job, block)
    for _ in range(0, WIDTH, shortest):
        for place in range(left_over):
            job, short_sources = jobs[place], front.short_sources[place, : front.short_counts[place]]
            known = _load(front.arrivals, 3 * WIDTH * job, WIDTH)
            _label(
                network,
                tolls,
                labels,
                job,
                block,
                _arrive(network, tolls, labels, block, short_sources, job, known, 1),
            )
        if has_outsiders:
            label_outsiders(network, tolls, outsiders, labels, block, jobs[:left_over])


@inlined
def _list_short_sources(network: Network, job: int, sources: States, listed: States) -> int:
    count, arcs = 0, network.arcs[job]
    for index in range(len(sources)):
        listed[unsigned(count)] = sources[index]
        count += 0 < arcs[sources[index]].length < WIDTH
    return count


@inlined
def _label(network: Network, tolls: Tolls, labels: Values, job: int, block: int, arrivals: Labels) -> None:
    state, nodes, dead = network.states[job], labels.shape[1], vectors.repeat(DEAD)
    node = state.offset + block
    entering = vectors.load(tolls.entering, state.cluster * tolls.entering.shape[1] + block)
    best, second, neighbour = arrivals
    best, second = (
        vectors.least(vectors.add(best, entering), dead),
        vectors.least(vectors.add(second, entering), dead),
    )
    vectors.store(labels, ARRIVAL * nodes + node, best)
    cost = vectors.load(tolls.nodes, node)
    ending = all_extended(best, cost), all_extended(second, cost), neighbour
    _store(labels, node, nodes, with_waiting(_label_at(labels, node - 1), ending))
    _hold_last_label(network, labels, job, block)


@inlined
def _hold_last_label(network: Network, labels: Values, job: int, block: int) -> None:
    """Fill the margin after the band, once that is over."""
    state = network.states[job]
    if block + WIDTH == state.stop:
        end = state.offset + state.stop
        _store(labels, end, labels.shape[1], repeated(_label_at(labels, end - 1)))


@inlined
def _label_at(labels: Values, node: int) -> Label:
    return labels[BEST, unsigned(node)], labels[SECOND, unsigned(node)], labels[NEIGHBOUR, unsigned(node)]


@inlined
def _load(table: Values, at: int, stride: int) -> Labels:
    return vectors.load(table, at), vectors.load(table, at + stride), vectors.load(table, at + 2 * stride)


@inlined
def _store(table: Values, at: int, stride: int, block: Labels) -> None:
    vectors.store(table, at, block[BEST])
    vectors.store(table, at + stride, block[SECOND])
    vectors.store(table, at + 2 * stride, block[NEIGHBOUR])


@kernel
def cheapest_path(network: Network, tolls: Tolls, outsiders: Outsiders, labels: Values) -> tuple[int, Ints]:
    """Its value, and three rows: its jobs, the columns in which they end, and those in which they depart."""
    value, state, leaves = _best_last_node(network, tolls, labels)
    path = np.empty((3, len(network.opening_by_column)), np.int64)
    length, next_job = 0, _NO_JOB
    while state >= 0:
        column = departure(network, state, leaves)
        waited = label_before(network, labels, state, column, next_job)
        if waited >= TOO_DEAR:
            break
        while label_before(network, labels, state, column - 1, next_job) <= waited:
            column -= 1
        path[1, length], path[2, length] = column, leaves
        if state < len(network.arcs):
            job = state
            state, leaves = _best_source(network, tolls, labels, job, column, next_job)
            next_job = job
        else:
            cluster, next_job = state - len(network.arcs), _NO_JOB
            job, state, leaves = trace_outsider(network, tolls, outsiders, labels, cluster, column)
        path[0, length] = job
        length += 1
    return value, path[:, :length][:, ::-1].copy()


@routine
def _best_last_node(network: Network, tolls: Tolls, labels: Values) -> tuple[int, int, int]:
    least, last, last_column = DEAD, -1, 0
    waiting_is_free = network.closing_by_column[-1] == 0
    for index, state in enumerate(network.states):
        for column in range(max(state.stop - 1, state.first) if waiting_is_free else state.first, state.stop):
            value = labels[BEST, state.offset + column]
            if value < TOO_DEAR and value + closing_cost(network, tolls, index, column) < least:
                least, last, last_column = value + closing_cost(network, tolls, index, column), index, column
    return least, last, last_column


@routine
def _best_source(
    network: Network, tolls: Tolls, labels: Values, job: int, column: int, next_job: int
) -> tuple[int, int]:
    """The state before the job, or -1 if it comes first, and the column in which that departs."""
    least, best = opening_cost(network, tolls, job, column), -1
    arrival = labels[ARRIVAL, network.states[job].offset + column]
    for source in range(len(network.states)):
        if least <= arrival:
            break
        if source != next_job and network.states[source].first < column:
            value = value_by_arc(network, tolls, labels, source, job, column)
            if value < least:
                least, best = value, source
    return best, departure(network, best, column - network.arcs[job, best].length) if best >= 0 else 0
