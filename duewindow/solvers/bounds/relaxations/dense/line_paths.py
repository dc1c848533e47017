"""The path relaxation of one line, or of several that are alike: its tables, and the sweeps over them."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from duewindow.solvers.arrays import NEVER, Flags, Ints, Records
from duewindow.solvers.bounds.relaxations.end_ranges import EndRanges
from duewindow.solvers.bounds.relaxations.grid import Grid
from duewindow.solvers.bounds.relaxations.interface import Interrupted, Path
from duewindow.solvers.bounds.relaxations.sweeps.closed_arcs import find_twins, with_closed_arcs
from duewindow.solvers.bounds.relaxations.sweeps.network import (
    ARRIVAL,
    MARGIN,
    Network,
    Tolls,
    connect,
    lay_out_bands,
    mirror_bands,
    mirrored,
    mirrored_tolls,
)
from duewindow.solvers.bounds.relaxations.sweeps.node_costs import (
    charge_cuts,
    charge_prices,
    cost_bands,
    cost_buckets,
)
from duewindow.solvers.bounds.relaxations.sweeps.outsiders import (
    ENTRY,
    NO_OUTSIDERS,
    Outsiders,
    new_outsiders,
    price_kinds,
)
from duewindow.solvers.bounds.relaxations.sweeps.sweep import cheapest_path, sweep
from duewindow.solvers.bounds.relaxations.sweeps.vectors import WIDTH
from duewindow.solvers.bounds.relaxations.units import DEAD, RANGE, TOO_DEAR, Units, Values
from duewindow.solvers.kernels import kernel
from duewindow.solvers.line import Arcs, Line

FEWEST_BUCKET_COSTS, MOST_BUCKET_COSTS = 400_000, 4_000_000
NO_PATH = Path(*np.zeros((3, 0), np.int64))


class Shape(NamedTuple):
    """Where and how finely to relax a line."""

    line: Line
    grid: Grid
    ends: EndRanges
    bands: EndRanges | None  # narrower ranges, outside which a job is an outsider
    clusters: Ints


class LinePaths:
    def __init__(self, shape: Shape, least: Ints, units: Units, interrupt: Flags, *, keep_ties: bool) -> None:
        line, grid, size = shape.line, shape.grid, len(least)
        self.shape, self._interrupt = shape, interrupt
        arcs = line.arcs()
        self.too_short = _bridge_short_jobs(arcs, line, shape.ends, grid.step)
        ends = EndRanges(shape.ends.first, shape.ends.last * ~self.too_short)
        self.is_complete = shape.bands is None and not self.too_short.any()

        cluster_count, cells = int(shape.clusters.max()) + 1, len(grid.starts)
        first, stop = grid.cells_of(ends if shape.bands is None else ends.within(shape.bands))
        clusters, bucket = shape.clusters, WIDTH
        if shape.bands is not None:
            most_costs = min(MOST_BUCKET_COSTS, FEWEST_BUCKET_COSTS + sweep_work(first, stop) // 8)
            bucket *= -(-cells * size // (most_costs * WIDTH))
            first, stop = np.append(first, [0] * cluster_count), np.append(stop, [cells] * cluster_count)
            clusters = np.append(clusters, np.arange(cluster_count))
        states, nodes = lay_out_bands(first, stop, bucket)
        states.cluster, columns = clusters, 2 * MARGIN + -(-cells // bucket) * bucket

        costs = np.full(nodes, NEVER)
        cost_bands(line, grid, ends, least, states, costs)
        self._costs = units.costs(costs)
        if not self.too_short.any():  # a detour's first setup is not the job's own, and need not wait
            arcs.time[-1] += line.jobs.setup_release
        self.forward = _network(arcs, shape, states, units, columns)
        self.tolls = Tolls(self._costs.copy(), *np.zeros((2, cluster_count, columns), np.int32))
        self.labels = np.full((4, nodes), DEAD, np.int32)
        self._outsiders = NO_OUTSIDERS
        if shape.bands is not None:
            costs = np.full((-(-cells // bucket), size), NEVER)
            cost_buckets(line, grid, ends, least, states, bucket, costs)
            self._bucket_costs = units.costs(costs)
            self._outsiders = _outsiders(arcs, shape, units, self._bucket_costs.copy(), bucket, columns)

        self._backward = mirrored(self.forward, nodes)
        has_twins = not (keep_ties or self.too_short.any()) and (first < stop)[:size].any()
        twins = find_twins(arcs, line, interrupt) if has_twins else np.zeros((size, size), np.bool_)
        if not self.too_short.any():
            self.forward, self._backward = with_closed_arcs(
                self.forward, self._backward, line, grid, twins, interrupt
            )

    @property
    def work(self) -> int:
        states, outsiders = self.forward.states, self._outsiders
        by_column = len(outsiders.kinds) // 3 + 4 * len(outsiders.entries)
        for_outsiders = 2 * outsiders.job_costs.size + by_column * len(self.forward.opening_by_column)
        lengths = self.forward.arcs.length[self.forward.arcs.length > 0]
        rounds = 1 + (lengths < WIDTH).sum() / max(len(lengths), 1) * -(-WIDTH // lengths.min(initial=WIDTH))
        return int(rounds * sweep_work(states.first, states.stop)) + for_outsiders

    @property
    def bucket_starts(self) -> Ints:
        """The times at which an outsider's cost can change."""
        return self.shape.grid.starts[:: self._outsiders.bucket_length if len(self._outsiders.kinds) else 1]

    def charge(self, prices: Values, cuts: Records, weights: Values) -> None:
        states, outsiders = self.forward.states, self._outsiders
        charge_prices(self._costs, prices, states, self.tolls.nodes)
        if len(outsiders.kinds):
            np.subtract(self._bucket_costs, prices, out=outsiders.job_costs)
        if len(cuts) or self.tolls.leaving[:, -1].any():
            charge_cuts(cuts, weights, self.shape.grid, states, self.tolls, outsiders)
        if len(outsiders.kinds):
            price_kinds(outsiders)

    def cheapest(self) -> tuple[int, Path]:
        """At the last charges. The value is DEAD where there is no path."""
        self._sweep(self.forward, self.tolls, self._outsiders, self.labels)
        value, (jobs, *columns) = cheapest_path(self.forward, self.tolls, self._outsiders, self.labels)
        return value, Path(
            jobs, *(self.shape.grid.starts.take(column - MARGIN, mode="clip") for column in columns)
        )

    def onward_values(self) -> Values:
        """By node: the best path that goes on after it, at the last charges. It has no outsiders."""
        self._sweep(self._backward, mirrored_tolls(self.tolls), NO_OUTSIDERS, self._mirrored_labels)
        return self._mirrored_labels[ARRIVAL, ::-1].copy()

    def drop_nodes_above(self, limit: int) -> None:
        """Those through which every path has a greater value. The forward labels must be up to date."""
        states = self.forward.states
        _drop_nodes(states, self.labels[ARRIVAL], self.tolls.nodes, self.onward_values(), limit, self._costs)
        mirror_bands(states, self._backward.states, len(self.forward.opening_by_column))
        self.tolls.nodes.fill(DEAD)
        self.labels.fill(DEAD)
        self._mirrored_labels.fill(DEAD)

    def live_cells(self, job: int) -> Ints:
        state = self.forward.states[job]
        band = self._costs[state.offset + state.first : state.offset + state.stop]
        cells: Ints = np.flatnonzero(band < TOO_DEAR) + (state.first - MARGIN)
        return cells

    def live_ends(self) -> EndRanges:
        """Within the bands."""
        grid, cells = self.shape.grid, np.zeros((2, len(self.too_short)), np.int64)
        _find_live_cells(self.forward.states, self._costs, cells)
        first, last = grid.starts[cells]
        return EndRanges(first, (last + grid.step - 1) * (cells[1] >= 0)).within(self.shape.ends)

    @cached_property
    def _mirrored_labels(self) -> Values:
        return np.full(self.labels.shape, DEAD, np.int32)

    def _sweep(self, network: Network, tolls: Tolls, outsiders: Outsiders, labels: Values) -> None:
        if not sweep(network, tolls, outsiders, labels, self._interrupt):
            raise Interrupted


def sweep_work(first: Ints, stop: Ints) -> int:
    """About the nanoseconds for the nodes of bands over these cells, and for the arcs where they overlap."""
    edges = np.append(first, np.maximum(stop, first))
    order = np.argsort(edges)
    live = np.cumsum(np.where(order < len(first), 1.0, -1.0))[:-1]
    return int(np.diff(edges[order]) @ (live * (4 + live / 3)))


def _bridge_short_jobs(arcs: Arcs, line: Line, ends: EndRanges, step: int) -> Flags:
    """Leave out the jobs that can take less than a cell, and make each arc as good as a detour by them."""
    arcs.allowed[:] &= ends.is_open & np.append(ends.is_open, True)[:, None]
    shortest = arcs.time[:-1].min(axis=0, where=arcs.allowed[:-1], initial=NEVER)
    too_short: Flags = shortest + line.jobs.duration < step
    if too_short.any():
        has_detour = arcs.allowed[:, too_short].any(axis=1, keepdims=True) & arcs.allowed[:-1][too_short].any(
            axis=0
        )
        for matrix in (arcs.time, arcs.cost):
            usable = np.where(arcs.allowed, matrix, NEVER // 2)
            detour = usable[:, too_short].min(axis=1)[:, None] + usable[:-1][too_short].min(axis=0)
            matrix[:] = np.minimum(usable, detour) * (arcs.allowed | has_detour)
        arcs.allowed[:] = (arcs.allowed | has_detour) & ~too_short & ~np.append(too_short, False)[:, None]
        np.fill_diagonal(arcs.allowed, False)
    return too_short


def _network(arcs: Arcs, shape: Shape, states: Records, units: Units, columns: int) -> Network:
    line, grid, size = shape.line, shape.grid, len(shape.clusters)
    cost = np.where(arcs.allowed, units.costs(arcs.cost), DEAD)
    gaps = np.where(arcs.allowed, arcs.time + line.jobs.duration, NEVER)
    states.opening_cost[:size] = cost[-1]
    states.opening_column[:size] = MARGIN + np.searchsorted(grid.starts + grid.step, gaps[-1], side="right")
    cost, gaps = cost[:-1], gaps[:-1]
    if len(states) > size:  # an outsider is as good a predecessor as any job of its cluster
        members = [shape.clusters == cluster for cluster in states.cluster[size:]]
        cost, gaps = (
            np.vstack([table, *(table[rows].min(axis=0) for rows in members)]) for table in (cost, gaps)
        )
    finishing = line.finish_rate * line.stops.clock(
        grid.starts.take(np.arange(columns) - MARGIN, mode="clip")
    )
    closing = np.minimum(units.costs(finishing), RANGE)
    return connect(states, cost.T, gaps.T // grid.step, np.zeros(columns, np.int32), closing)


def _outsiders(
    arcs: Arcs, shape: Shape, units: Units, job_costs: Values, bucket: int, columns: int
) -> Outsiders:
    clusters, step, allowed = shape.clusters, shape.grid.step, arcs.allowed[:-1]
    time, cost, is_inside = arcs.time[:-1], units.costs(arcs.cost[:-1]), clusters[:, None] == clusters
    shortest = time.min(axis=0, where=allowed, initial=NEVER) * allowed.any(axis=0)
    by_job = {
        "inside_cost": cost.min(axis=0, where=allowed & is_inside, initial=DEAD),
        "cost": cost.min(axis=0, where=allowed & ~is_inside, initial=DEAD),
        "delay": (time.min(axis=0, where=allowed & ~is_inside, initial=NEVER) - shortest) // step,
    }
    entries = np.full(clusters.max() + 1, DEAD, ENTRY)
    for name, values in by_job.items():
        np.minimum.at(entries[name], clusters, values)
    return new_outsiders(
        clusters, (shortest + shape.line.jobs.duration) // step, entries, job_costs, bucket, columns
    )


@kernel
def _drop_nodes(
    states: Records, arrival: Values, own: Values, onward: Values, limit: int, costs: Values
) -> None:
    """Also narrows the bands."""
    for state in states:
        first, stop = state.stop, state.first
        for column in range(state.first, state.stop):
            node = state.offset + column
            if (
                max(arrival[node], own[node], onward[node]) >= TOO_DEAR
                or arrival[node] + own[node] + onward[node] > limit
            ):
                costs[node] = DEAD
            else:
                first, stop = min(first, column), column + 1
        state.first = first // WIDTH * WIDTH
        state.stop = max(-(-stop // WIDTH) * WIDTH, state.first)


@kernel
def _find_live_cells(states: Records, costs: Values, cells: Ints) -> None:
    """Each job's first and last; -1 for both where it has none."""
    cells.fill(-1)
    for job in range(cells.shape[1]):
        for column in range(states[job].first, states[job].stop):
            if costs[states[job].offset + column] < TOO_DEAR:
                cells[0, job] = column - MARGIN if cells[0, job] < 0 else cells[0, job]
                cells[1, job] = column - MARGIN
