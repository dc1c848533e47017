"""Not in the paper: variables and rows for late fees, moves, the time to finish, and setups that wait."""

from collections.abc import Callable, Sequence

import numpy as np
from mip import BINARY, LinExpr, Model, Var, xsum

from duewindow.solvers.milp.formulation import Built, weighted_sum
from duewindow.solvers.milp.space import Space
from duewindow.solvers.milp.tour import Tour


def price_other_edges(model: Model, space: Space, end: Sequence[LinExpr], built: Built) -> Built:
    """A move is priced like earliness or tardiness, and a fee by a binary that lets the job end late.

    `end` is each job's end, less its origin. Returns `built` with these binaries among a schedule's own.
    """
    fees: list[tuple[int, int, Var]] = []
    for is_for_lateness, edge, rate, fee in space.other_edges:
        for i in np.flatnonzero(rate + fee).tolist():
            beyond = (end[i] - int(edge[i] - space.origin[i])) * (1 if is_for_lateness else -1)
            if rate[i]:
                model += beyond <= model.add_var(lb=0, obj=int(rate[i]))
            if fee[i]:
                is_late = model.add_var(var_type=BINARY, obj=int(fee[i]))
                model += beyond <= int(space.last_end[i] - edge[i]) * is_late
                fees.append((i, int(edge[i]), is_late))

    def chosen_by(sequence: Sequence[int], starts: Sequence[int]) -> list[Var] | None:
        ends = dict(zip(sequence, space.clock_end(starts + space.duration[sequence]), strict=True))
        chosen = built.chosen_by(sequence, starts)
        return chosen and chosen + [is_late for i, edge, is_late in fees if ends[i] > edge]

    return built._replace(chosen_by=chosen_by)


def price_the_finish(model: Model, space: Space, end_of: Callable[[int], LinExpr]) -> Var | None:
    """Returns how long after its earliest possible end the last job ends, if that costs anything."""
    if not space.finish_cost:
        return None
    finish, earliest = model.add_var(lb=0, obj=space.finish_cost), space.first_end.max()
    for i in np.flatnonzero(space.last_end > earliest).tolist():
        model += end_of(i) - finish <= int(earliest - space.origin[i])
    return finish


def complete_the_tour(model: Model, tour: Tour) -> Built:
    """All of the above for G and BG, which also know each job's setup, and so when it begins."""
    space, ends = tour.space, tour.ends()

    def setup_before(j: int) -> LinExpr:
        before = np.flatnonzero(space.arcs[:, j])
        return weighted_sum((tour.follows[i, j] for i in before.tolist()), space.setup[before, j].tolist())

    for j in np.flatnonzero(space.setup_release > 0).tolist():
        model += tour.start[j] - setup_before(j) >= int(space.setup_release[j] - space.origin[j])
    if (finish := price_the_finish(model, space, ends.__getitem__)) is not None:
        # The big-M rows alone would let the relaxation run all jobs at once.
        model += finish - xsum(map(setup_before, space.jobs)) >= int(
            space.duration.sum() - space.first_end.max()
        )
    return price_other_edges(model, space, ends, tour.built())
