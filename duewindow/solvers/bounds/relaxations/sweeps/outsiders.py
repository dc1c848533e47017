"""Lets a job run outside its band, so that narrow bands still give a true bound.

There it is only some job of its cluster, an *outsider*, with the smallest setups that such a job can have.
Its cost is the least over a *bucket* of columns. Jobs of one cluster and one length form a *kind*, of which
only the cheapest matters. With no bands at all, this takes time in proportion to jobs times buckets.
"""

from typing import NamedTuple

import numpy as np

from duewindow.solvers.arrays import NEVER, Ints, Records
from duewindow.solvers.bounds.relaxations.sweeps import vectors
from duewindow.solvers.bounds.relaxations.sweeps.network import (
    BEST,
    MARGIN,
    NEIGHBOUR,
    NOBODY,
    SECOND,
    Network,
    States,
    Tolls,
    departure,
)
from duewindow.solvers.bounds.relaxations.sweeps.two_best import all_extended, least_so_far
from duewindow.solvers.bounds.relaxations.sweeps.vectors import WIDTH, Vector
from duewindow.solvers.bounds.relaxations.units import DEAD, TOO_DEAR, Values
from duewindow.solvers.kernels import inlined, kernel, routine, unsigned

STAYING, CHANGING, LAST_IN = range(3)  # an outsider comes after one of its own cluster, or of another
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
    last_in: Values  # [cluster, column]: the best path that has ended with one of its jobs
    left: Values  # [(BEST, SECOND, NEIGHBOUR), column]: the best two that leave a cluster, and the first's
    ready_for: Values  # [(STAYING, CHANGING), cluster, column]: the best that may go on with an outsider
    settled: Values  # [(STAYING, CHANGING, LAST_IN), cluster, column]: in this block, by the long arcs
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
        last_in=np.full((count, columns), DEAD, np.int32),
        left=np.full((3, columns), DEAD, np.int32),
        # Before the first column the path is empty, so any outsider may open it.
        ready_for=np.stack([np.full((count, columns), value, np.int32) for value in (DEAD, 0)]),
        settled=np.empty((3, count, WIDTH), np.int32),
        so_far=np.empty((3, count, WIDTH), np.int32),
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
        _store(outsiders.settled, LAST_IN, cluster, vectors.repeat(outsiders.last_in[cluster, block - 1]))
        _store(outsiders.settled, STAYING, cluster, vectors.repeat(DEAD))
        _store(outsiders.settled, CHANGING, cluster, vectors.repeat(DEAD))
    _arrive(outsiders, outsiders.settled, block, outsiders.short_kinds, len(outsiders.kinds))


@inlined
def note_block(network: Network, outsiders: Outsiders, labels: Values, job: int, block: int) -> None:
    _lower(
        outsiders.settled,
        LAST_IN,
        network.states[job].cluster,
        vectors.load(labels, network.states[job].offset + block),
    )


@inlined
def label_outsiders(
    network: Network, tolls: Tolls, outsiders: Outsiders, labels: Values, block: int, late_jobs: States
) -> None:
    """The jobs have their labels in this block, and all but the `late_jobs` have been noted."""
    clusters, columns, so_far = len(outsiders.entries), outsiders.last_in.shape[1], outsiders.so_far
    for at in range(0, so_far.size, WIDTH):
        vectors.store(so_far, at, vectors.load(outsiders.settled, at))
    _arrive(outsiders, so_far, block, 0, outsiders.short_kinds)
    for job in late_jobs:
        _lower(
            so_far,
            LAST_IN,
            network.states[job].cluster,
            vectors.load(labels, network.states[job].offset + block),
        )

    dead = best = second = vectors.repeat(DEAD)
    best_cluster = vectors.repeat(NOBODY)
    for cluster in range(clusters):
        node, at = network.states[len(network.arcs) + cluster].offset + block, cluster * columns + block
        entering = vectors.add(_load(so_far, CHANGING, cluster), vectors.load(tolls.entering, at))
        ending = all_extended(vectors.least(_load(so_far, STAYING, cluster), entering), vectors.repeat(0))
        ended = least_so_far(labels[BEST, node - 1], ending)
        vectors.store(labels, BEST * labels.shape[1] + node, ended)
        vectors.store(labels, SECOND * labels.shape[1] + node, ended)
        last_in = vectors.least(ended, _load(so_far, LAST_IN, cluster))
        vectors.store(outsiders.last_in, at, last_in)
        leaving = vectors.add(last_in, vectors.load(tolls.leaving, at))
        second = vectors.least(second, vectors.most(best, leaving))
        best_cluster = vectors.where_less(leaving, best, vectors.repeat(cluster), best_cluster)
        best = vectors.least(best, leaving)
    vectors.store(outsiders.left, BEST * columns + block, best)
    vectors.store(outsiders.left, SECOND * columns + block, second)
    vectors.store(outsiders.left, NEIGHBOUR * columns + block, best_cluster)
    for cluster in range(clusters):
        entry, at = outsiders.entries[cluster], cluster * columns + block
        staying = vectors.add(vectors.load(outsiders.last_in, at), vectors.repeat(entry.inside_cost))
        leaves = max(block - entry.delay, 0)
        elsewhere = vectors.where_equal(
            vectors.load(outsiders.left, NEIGHBOUR * columns + leaves),
            vectors.repeat(cluster),
            vectors.load(outsiders.left, SECOND * columns + leaves),
            vectors.load(outsiders.left, BEST * columns + leaves),
        )
        changing = vectors.least(vectors.add(elsewhere, vectors.repeat(entry.cost)), vectors.repeat(0))
        vectors.store(outsiders.ready_for, STAYING * clusters * columns + at, vectors.least(staying, dead))
        vectors.store(outsiders.ready_for, CHANGING * clusters * columns + at, changing)


@inlined
def _arrive(outsiders: Outsiders, table: Values, block: int, first_kind: int, stop_kind: int) -> None:
    ready_for, costs = outsiders.ready_for, outsiders.kind_costs[(block - MARGIN) // outsiders.bucket_length]
    for index in range(first_kind, stop_kind):
        kind, cost = outsiders.kinds[unsigned(index)], costs[unsigned(index)]
        if cost < TOO_DEAR:
            for way in (STAYING, CHANGING):
                row = (way * ready_for.shape[1] + kind.cluster) * ready_for.shape[2]
                ready = vectors.load(ready_for, row + max(block - kind.length, 0))
                _lower(table, way, kind.cluster, vectors.add(ready, vectors.repeat(cost)))


@inlined
def _load(table: Values, row: int, cluster: int) -> Vector:
    return vectors.load(table, (row * table.shape[1] + cluster) * WIDTH)


@inlined
def _store(table: Values, row: int, cluster: int, values: Vector) -> None:
    vectors.store(table, (row * table.shape[1] + cluster) * WIDTH, values)


@inlined
def _lower(table: Values, row: int, cluster: int, values: Vector) -> None:
    _store(table, row, cluster, vectors.least(_load(table, row, cluster), values))


@routine
def trace_outsider(
    network: Network, tolls: Tolls, outsiders: Outsiders, labels: Values, cluster: int, column: int
) -> tuple[int, int, int]:
    """Which job ends there as the outsider, the state before it or -1, and when that departs."""
    bucket, least, best_kind, start, way = (column - MARGIN) // outsiders.bucket_length, NEVER, 0, 0, CHANGING
    costs = outsiders.kind_costs[bucket]
    for index, kind in enumerate(outsiders.kinds):
        if kind.cluster == cluster and costs[index] < TOO_DEAR:
            ready = max(column - kind.length, 0)
            staying = outsiders.ready_for[STAYING, cluster, ready]
            changing = outsiders.ready_for[CHANGING, cluster, ready] + tolls.entering[cluster, column]
            if min(staying, changing) + costs[index] < least:
                least, best_kind, start = min(staying, changing) + costs[index], index, ready
                way = STAYING if staying < changing else CHANGING
    job = _cheapest_of_its_kind(outsiders, bucket, best_kind)
    entry, ready_at = outsiders.entries[cluster], outsiders.ready_for[way, cluster, start]
    if way == CHANGING and ready_at == 0:
        return job, -1, 0
    leaves = start - entry.delay if way == CHANGING else start
    wanted = ready_at - (entry.cost if way == CHANGING else entry.inside_cost)
    for source in range(len(network.states) - 1, -1, -1):  # the outsiders' own states first
        state = network.states[source]
        if (state.cluster == cluster) == (way == STAYING) and state.first <= leaves:
            value = labels[BEST, state.offset + departure(network, source, leaves)]
            if value + (way == CHANGING) * tolls.leaving[state.cluster, leaves] <= wanted:
                return job, source, leaves
    return job, -1, 0


@inlined
def _cheapest_of_its_kind(outsiders: Outsiders, bucket: int, kind: int) -> int:
    costs, least = outsiders.job_costs[bucket], outsiders.kind_costs[bucket, kind]
    for job in range(len(costs)):
        if costs[job] == least and outsiders.kind_of[job] == kind:
            return job
    return 0
