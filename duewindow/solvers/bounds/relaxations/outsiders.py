"""Lets a job run outside its band, so that narrow bands still give a true bound.

There it is only some job of its cluster, an *outsider*, with the smallest setups that such a job can have.
Its cost is the least over a *bucket* of columns. Jobs of one cluster and one length form a *kind*, of which
only the cheapest matters. With no bands at all, this takes time in proportion to jobs times buckets.
"""

from typing import NamedTuple

import numpy as np

from duewindow.solvers.arrays import NEVER, Ints, Records
from duewindow.solvers.bounds.relaxations import lanes
from duewindow.solvers.bounds.relaxations.lanes import WIDTH, Lanes
from duewindow.solvers.bounds.relaxations.network import (
    BEST,
    MARGIN,
    SECOND,
    Network,
    States,
    Tolls,
    departure,
)
from duewindow.solvers.bounds.relaxations.two_best import all_extended, least_so_far
from duewindow.solvers.bounds.relaxations.units import DEAD, TOO_DEAR, Values
from duewindow.solvers.kernels import inlined, kernel, routine, unsigned

LAST_IN, ARRIVING = range(2)
KIND = np.dtype([("length", np.int64), ("cluster", np.int64)])  # the length includes the shortest setup
ENTRY = np.dtype([("inside_cost", np.int64), ("cost", np.int64), ("delay", np.int64)])


class Outsiders(NamedTuple):
    kinds: Records  # the shortest first
    short_kinds: int  # how many are shorter than a block
    kind_of: Ints  # by job
    entries: Records  # by cluster: the least for a setup inside it, and the least for a changeover to it
    bucket_length: int
    job_costs: Values  # [bucket, job], at the present prices; too dear inside the job's band
    kind_costs: Values  # [bucket, kind]
    last_in: (
        Values  # [cluster, column]: the best path that has ended with one of its jobs; last row: with any
    )
    ready_for: Values  # [cluster, column]: the best path that may go on with one of its outsiders
    settled: (
        Values  # [LAST_IN or ARRIVING, cluster, lane]: in the block at hand, as far as long arcs decide it
    )
    so_far: Values  # the same with the short ones


def new_outsiders(
    clusters: Ints, lengths: Ints, entries: Records, job_costs: Values, bucket_length: int, columns: int
) -> Outsiders:
    count = len(entries)
    keys, kind_of = np.unique(np.clip(lengths, 1, columns) * count + clusters, return_inverse=True)
    kinds = np.zeros(len(keys), KIND)
    kinds["length"], kinds["cluster"] = np.divmod(keys, max(count, 1))
    return Outsiders(
        kinds=kinds,
        short_kinds=int((kinds["length"] < WIDTH).sum()),
        kind_of=kind_of,
        entries=entries,
        bucket_length=bucket_length,
        job_costs=job_costs,
        kind_costs=np.empty((len(job_costs), len(kinds)), np.int32),
        last_in=np.full((count + 1, columns), DEAD, np.int32),
        ready_for=np.zeros((count, columns), np.int32),  # before the first column, the path is empty
        settled=np.empty((2, count, WIDTH), np.int32),
        so_far=np.empty((2, count, WIDTH), np.int32),
    )


NO_OUTSIDERS = new_outsiders(
    np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0, ENTRY), np.zeros((0, 0), np.int32), WIDTH, 1
)


@kernel
def price_kinds(outsiders: Outsiders) -> None:
    outsiders.kind_costs.fill(DEAD)
    for bucket in range(len(outsiders.job_costs)):
        job_costs, kind_costs = outsiders.job_costs[bucket], outsiders.kind_costs[bucket]
        for job in range(len(job_costs)):
            kind = unsigned(outsiders.kind_of[job])
            kind_costs[kind] = min(kind_costs[kind], job_costs[job])


@inlined
def begin_block(outsiders: Outsiders, block: int) -> None:
    for cluster in range(len(outsiders.entries)):
        _store(outsiders.settled, LAST_IN, cluster, lanes.repeat(outsiders.last_in[cluster, block - 1]))
        _store(outsiders.settled, ARRIVING, cluster, lanes.repeat(DEAD))
    _arrive(outsiders, outsiders.settled, block, outsiders.short_kinds, len(outsiders.kinds))


@inlined
def note_block(network: Network, outsiders: Outsiders, labels: Values, job: int, block: int) -> None:
    _lower(
        outsiders.settled,
        LAST_IN,
        network.states[job].cluster,
        lanes.load(labels, network.states[job].offset + block),
    )


@inlined
def label_outsiders(
    network: Network, tolls: Tolls, outsiders: Outsiders, labels: Values, block: int, late_jobs: States
) -> None:
    """The jobs have their labels in this block, and all but the `late_jobs` have been noted."""
    clusters, columns, so_far = len(outsiders.entries), outsiders.last_in.shape[1], outsiders.so_far
    for at in range(0, so_far.size, WIDTH):
        lanes.store(so_far, at, lanes.load(outsiders.settled, at))
    _arrive(outsiders, so_far, block, 0, outsiders.short_kinds)
    for job in late_jobs:
        _lower(
            so_far,
            LAST_IN,
            network.states[job].cluster,
            lanes.load(labels, network.states[job].offset + block),
        )

    anywhere = lanes.repeat(DEAD)
    for cluster in range(clusters):
        node = network.states[len(network.arcs) + cluster].offset + block
        ending = all_extended(lanes.load(so_far, (ARRIVING * clusters + cluster) * WIDTH), lanes.repeat(0))
        ended = least_so_far(labels[BEST, node - 1], ending)
        lanes.store(labels, BEST * labels.shape[1] + node, ended)
        lanes.store(labels, SECOND * labels.shape[1] + node, ended)
        last_in = lanes.least(ended, lanes.load(so_far, (LAST_IN * clusters + cluster) * WIDTH))
        lanes.store(outsiders.last_in, cluster * columns + block, last_in)
        anywhere = lanes.least(
            anywhere, lanes.add(last_in, lanes.load(tolls.leaving, cluster * columns + block))
        )
    lanes.store(outsiders.last_in, clusters * columns + block, anywhere)
    for cluster in range(clusters):  # as in `_ways_to_be_ready`
        entry, at = outsiders.entries[cluster], cluster * columns + block
        staying = lanes.add(lanes.load(outsiders.last_in, at), lanes.repeat(entry.inside_cost))
        elsewhere = lanes.load(outsiders.last_in, clusters * columns + max(block - entry.delay, 0))
        changing = lanes.least(lanes.add(elsewhere, lanes.repeat(entry.cost)), lanes.repeat(0))
        lanes.store(
            outsiders.ready_for, at, lanes.least(staying, lanes.add(changing, lanes.load(tolls.entering, at)))
        )


@inlined
def _arrive(outsiders: Outsiders, table: Values, block: int, first_kind: int, stop_kind: int) -> None:
    columns, costs = (
        outsiders.last_in.shape[1],
        outsiders.kind_costs[(block - MARGIN) // outsiders.bucket_length],
    )
    for index in range(first_kind, stop_kind):
        kind, cost = outsiders.kinds[unsigned(index)], costs[unsigned(index)]
        ready = lanes.load(outsiders.ready_for, kind.cluster * columns + max(block - kind.length, 0))
        if cost < TOO_DEAR:
            _lower(table, ARRIVING, kind.cluster, lanes.add(ready, lanes.repeat(cost)))


@inlined
def _store(table: Values, row: int, cluster: int, values: Lanes) -> None:
    lanes.store(table, (row * table.shape[1] + cluster) * WIDTH, values)


@inlined
def _lower(table: Values, row: int, cluster: int, values: Lanes) -> None:
    _store(
        table, row, cluster, lanes.least(lanes.load(table, (row * table.shape[1] + cluster) * WIDTH), values)
    )


@inlined
def _ways_to_be_ready(tolls: Tolls, outsiders: Outsiders, cluster: int, column: int) -> tuple[int, int, int]:
    entry, last_in, entering = (
        outsiders.entries[cluster],
        outsiders.last_in,
        tolls.entering[cluster, unsigned(column)],
    )
    changing = last_in[-1, unsigned(max(column - entry.delay, 0))] + entry.cost + entering
    return last_in[cluster, unsigned(column)] + entry.inside_cost, changing, entering


@routine
def trace_outsider(
    network: Network, tolls: Tolls, outsiders: Outsiders, labels: Values, cluster: int, column: int
) -> tuple[int, int, int]:
    """Which job ends there as the outsider, the state before it or -1, and when that departs."""
    bucket, least, job, start = (column - MARGIN) // outsiders.bucket_length, NEVER, 0, 0
    for other in range(len(outsiders.kind_of)):
        kind, cost = outsiders.kinds[outsiders.kind_of[other]], outsiders.job_costs[bucket, other]
        if kind.cluster == cluster and cost < TOO_DEAR:
            ready = max(column - kind.length, 0)
            if outsiders.ready_for[cluster, ready] + cost < least:
                least, job, start = outsiders.ready_for[cluster, ready] + cost, other, ready
    staying, changing, opening = _ways_to_be_ready(tolls, outsiders, cluster, start)
    if start < MARGIN or opening <= min(staying, changing):
        return job, -1, 0
    leaves, least, source = (
        start - (0 if staying <= changing else outsiders.entries[cluster].delay),
        NEVER,
        -1,
    )
    for index, state in enumerate(network.states):
        value = labels[BEST, state.offset + departure(network, index, leaves)]
        if staying > changing:
            value += tolls.leaving[state.cluster, leaves]
        if value < least and (staying > changing or state.cluster == cluster):
            least, source = value, index
    return job, source, departure(network, source, leaves)
