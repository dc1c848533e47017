"""Rules that every schedule keeps and a relaxed path may break. Each is priced into the path's costs.

A *run cut* says that within some stretch of time, a job ends at most as often as there are runs of its
cluster. Without it, a path goes round inside a cheap family and never pays for a changeover.

A *link cut* says that if a job has ended by some time, the job that it comes `after` has ended early enough.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from duewindow.solvers.arrays import NEVER, Floats, Ints, Records
from duewindow.solvers.bounds.relaxations.dense.relaxation import DenseRelaxation
from duewindow.solvers.bounds.relaxations.end_ranges import shortest_gaps
from duewindow.solvers.bounds.relaxations.interface import CUT, Path, Relaxed
from duewindow.solvers.kernels import kernel, routine

MOST_LINKS = 5000
LEAST_VIOLATION = 0.15
MOST_BUCKETS = 600


class CutFinder:
    def __init__(self, dense: DenseRelaxation) -> None:
        problem = dense.problem
        self._groups = list(zip((group.shape for group in dense.groups), problem.alike, strict=True))
        self._edges = [np.append(group.bucket_starts, NEVER // 2) for group in dense.groups]
        self._links = problem.after[~dense.left_out[problem.after].any(axis=1)][:MOST_LINKS]
        self._gaps = [shortest_gaps(shape.line) for shape, _ in self._groups if len(self._links)]

    def __bool__(self) -> bool:
        """Whether this problem has any cuts."""
        return bool(len(self._links)) or any(shape.clusters.any() for shape, _ in self._groups)

    def slopes(self, cuts: Records, solutions: Sequence[Relaxed]) -> Floats:
        """[solution, cut]: how its value changes with the cut's weight."""
        slopes = np.zeros((len(solutions), len(cuts)))
        for index, (shape, lines) in enumerate(self._groups):
            for solution, row in zip(solutions, slopes, strict=True):
                if len((path := solution.paths[lines[0]]).jobs):
                    measure_cuts(cuts, index, path, shape.clusters, shape.grid.step, len(lines), row)
        return slopes

    def broken_by(self, solutions: list[Relaxed], weights: Floats) -> Records:
        """Cuts that this mix of solutions breaks."""
        found = []
        for index, (shape, lines) in enumerate(self._groups):
            visits = Visits.of(
                [solution.paths[lines[0]] for solution in solutions], weights * len(lines), shape.clusters
            )
            kinds = [broken_run_cuts(visits, shape.clusters, int(shape.line.jobs.duration.mean()))]
            if len(self._links):
                kinds.append(broken_link_cuts(visits, self._links, self._gaps[index], shape.grid.step))
            for cuts in kinds:
                cuts["group"] = index
            found += kinds
        return self.aligned(np.concatenate(found))

    def aligned(self, cuts: Records) -> Records:
        """Widened to whole buckets. On a part of one a cut has no grip, and its slope would mislead."""
        cuts = cuts.copy()
        for index, edges in enumerate(self._edges):
            own = cuts[cuts["group"] == index]
            is_link, length = own["earlier"] >= 0, own["last"] - own["first"]
            own["last"] = edges[np.searchsorted(edges[:-1], own["last"], "right")] - 1
            first = edges[np.maximum(np.searchsorted(edges[:-1], own["first"], "right") - 1, 0)]
            own["first"] = np.where(is_link, own["last"] - length, first)
            cuts[cuts["group"] == index] = own
        return cuts


class Visits(NamedTuple):
    """The jobs of some paths, each with the weight of its path, and the runs of one cluster among them."""

    jobs: Ints
    ends: Ints
    weights: Floats
    run_clusters: Ints
    run_starts: Ints
    run_departures: Ints
    run_weights: Floats

    @classmethod
    def of(cls, paths: list[Path], weights: Floats, clusters: Ints) -> "Visits":
        jobs, ends, departures = (np.concatenate(column) for column in zip(*paths, strict=True))
        path = np.repeat(np.arange(len(paths)), [len(path.jobs) for path in paths])
        key = path * len(clusters) + clusters[jobs]
        first, last = np.flatnonzero(np.diff(key, prepend=-1)), np.flatnonzero(np.diff(key, append=-1))
        return cls(
            jobs,
            ends,
            weights[path],
            clusters[jobs[first]],
            ends[first],
            departures[last],
            weights[path[first]],
        )


@kernel
def measure_cuts(
    cuts: Records, group: int, path: Path, clusters: Ints, step: int, copies: int, slopes: Floats
) -> None:
    """By how much so many copies of the path break each of the group's cuts; below 0 if they keep it."""
    jobs, ends, departures = path
    last_visit, visit_before = np.full(len(clusters), -1), np.empty(len(jobs), np.int64)
    for visit, job in enumerate(jobs):
        visit_before[visit], last_visit[job] = last_visit[job], visit
    for index, cut in enumerate(cuts):
        if cut.group != group:
            continue
        count = _visits_between(
            ends, visit_before, last_visit[cut.job], 0 if cut.earlier >= 0 else cut.first, cut.last
        )
        if cut.earlier >= 0:
            count -= _visits_between(ends, visit_before, last_visit[cut.earlier], 0, cut.first + step - 1)
        else:
            cluster, before = clusters[cut.job], -1
            for visit in range(max(np.searchsorted(ends, cut.first) - 1, 0), len(jobs)):
                is_inside = departures[visit] >= cut.first or (
                    visit + 1 < len(jobs) and clusters[jobs[visit + 1]] == cluster
                )
                if ends[visit] > cut.last:
                    break
                count -= is_inside and clusters[jobs[visit]] == cluster != before
                before = clusters[jobs[visit]] if is_inside else -1
        slopes[index] = copies * count


@routine
def _visits_between(ends: Ints, visit_before: Ints, visit: int, first: int, last: int) -> int:
    count = 0
    while visit >= 0:
        count += first <= ends[visit] <= last
        visit = visit_before[visit]
    return count


def broken_run_cuts(visits: Visits, clusters: Ints, job_length: int) -> Records:
    """For each job, the cut that the visits break most, among those over whole buckets of time."""
    if not (len(visits.ends) and clusters.any()):
        return np.zeros(0, CUT)
    origin, span = int(visits.ends.min()), int(visits.ends.max() - visits.ends.min()) + 1
    length = max(job_length, -(-span // MOST_BUCKETS))
    buckets = -(-span // length)

    def by_bucket(keys: Ints, times: Ints, weights: Floats, count: int) -> Floats:
        """[key, edge]: the weight before each edge between buckets."""
        cells = keys * (buckets + 2) + 1 + np.minimum((times - origin) // length, buckets)
        return np.bincount(cells, weights, count * (buckets + 2)).reshape(count, -1).cumsum(axis=1)[:, :-1]

    ended = by_bucket(visits.jobs, visits.ends, visits.weights, len(clusters))
    begun, left = (
        by_bucket(visits.run_clusters, times, visits.run_weights, clusters.max() + 1)[clusters]
        for times in (visits.run_starts, visits.run_departures)
    )
    widening = 1e-9 * np.arange(buckets + 1)  # of equal cuts, the widest is the hardest to dodge
    at_first, at_stop = (left - ended - widening)[:, :-1], (ended - begun + widening)[:, 1:]
    violation = np.maximum.accumulate(at_first, axis=1) + at_stop
    jobs = np.flatnonzero(violation.max(axis=1) > LEAST_VIOLATION)
    last = violation[jobs].argmax(axis=1)
    first = np.where(np.arange(buckets) <= last[:, None], at_first[jobs], -np.inf).argmax(axis=1)
    cuts = np.zeros(len(jobs), CUT)
    cuts["job"], cuts["earlier"] = jobs, -1
    cuts["first"], cuts["last"] = origin + first * length, origin + (last + 1) * length - 1
    return cuts


def broken_link_cuts(visits: Visits, links: Ints, gaps: Ints, step: int) -> Records:
    """For each link, the cut that the visits break most.

    `gaps` holds each job's least distance to the one before.
    """
    order = np.lexsort((visits.ends, visits.jobs))
    first_visit = np.searchsorted(visits.jobs[order], np.arange(len(gaps) + 1))
    worst = np.zeros(len(links))
    cuts = np.zeros(len(links), CUT)
    cuts["earlier"], cuts["job"] = links.T
    _find_worst_times(cuts, gaps - step + 1, visits.ends[order], visits.weights[order], first_visit, worst)
    cuts["first"] = cuts["last"] - gaps[cuts["job"]]
    return cuts[worst > LEAST_VIOLATION]


@kernel
def _find_worst_times(
    cuts: Records, leads: Ints, ends: Ints, weights: Floats, first_visit: Ints, worst: Floats
) -> None:
    for index, cut in enumerate(cuts):
        excuse, violation = first_visit[cut.earlier], 0.0
        for visit in range(first_visit[cut.job], first_visit[cut.job + 1]):
            violation += weights[visit]
            while excuse < first_visit[cut.earlier + 1] and ends[excuse] <= ends[visit] - leads[cut.job]:
                violation -= weights[excuse]
                excuse += 1
            if violation > worst[index]:
                worst[index], cut.last = violation, ends[visit]
