"""The variables and constraints that G and BG share: a tour through the jobs, timed by big-M rows."""

from collections.abc import Sequence
from itertools import pairwise, permutations

from mip import BINARY, INF, LinExpr, Model, Var

from duewindow.solvers.milp.formulation import Built, total
from duewindow.solvers.milp.space import Space


class Tour:
    """The variables s and y. Jobs are 0 to n - 1; the paper's dummy jobs 0 and n + 1 are n and n + 1 here."""

    def __init__(self, model: Model, space: Space, dummies: int) -> None:
        self.space = space
        self.first = len(space.jobs)
        self.last = self.first + dummies - 1
        self.start = self._add_starts(model, dummies)
        self.follows = self._add_arcs(model)

    def _add_starts(self, model: Model, dummies: int) -> list[Var]:
        """Equations 7 and 14. Releases, deadlines, fixed starts and the reduction narrow their bounds."""
        space, starts = self.space, []
        for i in space.jobs:
            earliest, latest = space.earliest_start[i], space.latest_start[i]
            bounded = space.tightened or latest < space.horizon
            upper = int(latest - space.origin[i]) if bounded else INF
            starts.append(model.add_var(lb=int(earliest - space.origin[i]), ub=upper))
        return starts + [model.add_var(lb=0) for _ in range(dummies)]

    def _add_arcs(self, model: Model) -> dict[tuple[int, int], Var]:
        """Equations 10 and 15. A forbidden changeover has no variable, and a setup cost goes on its arc."""
        space, follows = self.space, {}
        for i, j in permutations(range(self.last + 1), 2):
            if j >= self.first or i > self.first:
                follows[i, j] = model.add_var(var_type=BINARY)
            elif space.arcs[i, j]:
                follows[i, j] = model.add_var(var_type=BINARY, obj=int(space.setup_cost[i, j]))
        return follows

    def duration(self, i: int) -> int:
        return int(self.space.duration[i]) if i < self.first else 0

    def setup(self, i: int, j: int) -> int:
        return int(self.space.setup[i, j]) if j < self.first else 0

    def ends(self) -> list[LinExpr]:
        return [self.start[i] + self.duration(i) for i in self.space.jobs]

    def built(self) -> Built:
        def start_of(job: int) -> float:
            return int(self.space.origin[job]) + round(float(self.start[job].x))

        def chosen_by(sequence: Sequence[int], _starts: Sequence[int]) -> list[Var] | None:
            arcs = list(pairwise([self.first, *sequence, self.last]))
            return [self.follows[arc] for arc in arcs] if set(arcs) <= self.follows.keys() else None

        return Built(start_of, chosen_by)


def leave_room_for_setups(model: Model, tour: Tour, sources: Sequence[int], targets: Sequence[int]) -> None:
    """Equations 2 and 11: if j directly follows i, it starts after i and the setup."""
    s, y = tour.start, tour.follows
    big_m = tour.space.horizon + int(tour.space.duration.max())  # no job ends later
    for i in sources:
        for j in targets:
            if (i, j) in y:
                model += s[i] + tour.duration(i) + y[i, j] * (big_m + tour.setup(i, j)) - big_m <= s[j]


def give_each_one_successor(model: Model, tour: Tour, sources: Sequence[int], targets: Sequence[int]) -> None:
    """Equations 3 and 12."""
    for i in sources:
        model += total(tour.follows[i, j] for j in targets if (i, j) in tour.follows) == 1


def give_each_one_predecessor(
    model: Model, tour: Tour, sources: Sequence[int], targets: Sequence[int]
) -> None:
    """Equations 4 and 13."""
    for j in targets:
        model += total(tour.follows[i, j] for i in sources if (i, j) in tour.follows) == 1
