"""The setups alone, as trails through the kinds of job. CBC solves it again as broken cuts are added.

A trail begins at a line's start or with a reset. A *cut* says how often the trails must enter a set of kinds:
at least once, and as often as its wear needs. So each optimum on the way is a bound.
"""

from collections.abc import Callable, Iterator

import numpy as np
from mip import INTEGER, LinExpr, Model, OptimizationStatus

from duewindow.solvers.arrays import NEVER, Flags, Floats, Ints
from duewindow.solvers.milp.messages import Cut, Finished, Found, Message, Priced, Solved, TrailTask

BROKEN = 0.02  # entries too few
NOISE = 1e-9
ROUNDS_TO_STALL, STALLED = 4, 2e-4  # so many rounds of the linear program gain less than this share
FEWEST_CUTS, MOST_TERMS = 5, 40  # in one round; the terms are for each kind
MOST_PRICED = 150  # they must fit into one message


def solve(model: Model, task: TrailTask, send: Callable[[Message], None]) -> None:
    trails, values, is_linear = _Trails(model, task), list[float](), True
    while (status := model.optimize(relax=is_linear)) == OptimizationStatus.OPTIMAL:
        values.append(model.objective_value)
        send(Solved(values[-1]))
        flow = trails.flow()
        cuts = _broken_cuts(task, flow)
        if is_linear:
            earlier = values[-ROUNDS_TO_STALL] if len(values) >= ROUNDS_TO_STALL else -1
            is_linear = bool(cuts) and values[-1] - earlier >= STALLED * values[-1]
            if not is_linear:
                send(trails.prices())
        elif not cuts:
            if task.lines == 1:
                send(Found(_walk(task, np.rint(flow).astype(np.int64))))
            break
        rows = model.num_rows
        trails.add(cuts)
        if cuts and model.num_rows == rows:  # no arc leads to their kinds, which the other stages prove
            break
    send(Finished(f"{status.name} for the setups", None))


class _Trails:
    def __init__(self, model: Model, task: TrailTask) -> None:
        self._model, self._task, self._cuts = model, task, dict[int, Cut]()
        self._sources, self._targets = np.nonzero(task.costs < NEVER)
        arcs = zip(self._sources.tolist(), self._targets.tolist(), strict=True)
        self._arcs = [
            model.add_var(ub=int(task.counts[target]), obj=int(task.costs[source, target]), var_type=INTEGER)
            for source, target in arcs
        ]
        for kind, count in enumerate(task.counts.tolist()):
            self._require(self._targets == kind, "=", count)
            self._require(self._sources == kind, "<", count)
        self._require(self._sources == len(task.counts), "<", task.lines)

    def flow(self) -> Floats:
        """Laid out like the costs."""
        flow = np.zeros(self._task.costs.shape)
        flow[self._sources, self._targets] = [arc.x for arc in self._arcs]
        return flow

    def add(self, cuts: list[Cut]) -> None:
        counts, terms = self._task.counts, 0
        for number, cut in enumerate(cuts):
            (members, entries, counts_the_start), row = cut, self._model.num_rows
            is_inside = np.append(members, [not counts_the_start, False])[self._sources]
            within, entering = members[self._targets] & is_inside, members[self._targets] & ~is_inside
            if within.sum() < entering.sum():  # the same cut with fewer terms
                terms += self._require(within, "<", int(counts[members].sum()) - entries)
            else:
                terms += self._require(entering, ">", entries)
            if self._model.num_rows > row:
                self._cuts[row] = cut
            if number >= FEWEST_CUTS and terms > MOST_TERMS * len(counts):
                break

    def prices(self) -> Priced:
        duals = [(cut, int(abs(self._model.constrs[row].pi))) for row, cut in self._cuts.items()]
        return Priced(sorted((its for its in duals if its[1]), key=lambda its: -its[1])[:MOST_PRICED])

    def _require(self, is_counted: Flags, sense: str, number: int) -> int:
        arcs = [self._arcs[arc] for arc in np.flatnonzero(is_counted).tolist()]
        if arcs:
            self._model.add_constr(LinExpr(arcs, [1] * len(arcs), -number, sense))
        return len(arcs)


def _broken_cuts(task: TrailTask, flow: Floats) -> list[Cut]:
    """The most broken come first."""
    kinds = len(task.counts)
    limits = task.limits
    if all(groups.any() for _, groups, _ in limits):  # then none looks for circles across groups
        limits = [*limits, (np.zeros(kinds), np.zeros(kinds, np.int64), task.lines)]
    found = {
        (cut.kinds.tobytes(), cut.entries): (shortfall, cut)
        for limit in limits
        for shortfall, cut in _grown_sets(task.counts, flow, *limit)
    }
    return [cut for _, cut in sorted(found.values(), key=lambda its: (-round(its[0], 1), its[1].kinds.sum()))]


def _grown_sets(
    counts: Ints, flow: Floats, shares: Floats, groups: Ints, room: float
) -> Iterator[tuple[float, Cut]]:
    """From each kind, a set grows by whichever of its group is joined to it most. Its worst cut counts."""
    kinds, seeds = len(counts), np.arange(len(counts))
    joins, newest = flow[:kinds] + flow[:kinds].T, seeds
    pull, rank = np.where(groups[:, None] == groups, 0.0, -np.inf), np.full((kinds, kinds), kinds)
    entered, started, wear, worst = np.zeros((4, kinds))
    cuts = np.zeros((3, kinds), np.int64)
    for step in range(kinds):
        grows = pull[seeds, newest] > -np.inf
        entered += counts[newest] - flow[newest, newest] - np.where(grows, pull[seeds, newest], -np.inf)
        started, wear = started + flow[kinds, newest], wear + shares[newest] * counts[newest]
        rank[seeds[grows], newest[grows]] = step
        entries = np.maximum(np.ceil(wear - NOISE), 1)
        # A start is no help where the campaigns in force have too little room to spare a reset.
        counts_the_start = np.ceil(wear - room - NOISE) < entries
        shortfall = entries - entered + started * ~counts_the_start
        is_worse = shortfall > worst + NOISE
        worst[is_worse], cuts[:, is_worse] = (
            shortfall[is_worse],
            np.array([np.full(kinds, step), entries, counts_the_start])[:, is_worse],
        )
        pull += joins[newest]
        pull[seeds, newest] = -np.inf
        newest = pull.argmax(axis=1)
    for seed in np.flatnonzero(worst > BROKEN).tolist():
        step, entries, counts_the_start = cuts[:, seed].tolist()
        yield float(worst[seed]), Cut(rank[seed] <= step, entries, bool(counts_the_start))


def _walk(task: TrailTask, flow: Ints) -> list[int]:
    """The jobs of all trails in a row, by Hierholzer's method. The trails meet in one more node."""
    hub = len(task.counts)
    onward = [
        [*np.repeat(np.arange(hub), row).tolist(), *[hub] * (count - row.sum())]
        for row, count in zip(flow, task.counts, strict=False)
    ]
    onward.append([kind for row in flow[: hub - 1 : -1] for kind in np.repeat(np.arange(hub), row).tolist()])
    stack, backwards = [hub], []
    while stack:
        if onward[stack[-1]]:
            stack.append(onward[stack[-1]].pop())
        else:
            backwards.append(stack.pop())
    jobs = [np.flatnonzero(task.kind_of == kind).tolist() for kind in range(hub)]
    return [jobs[kind].pop() for kind in reversed(backwards) if kind != hub]
