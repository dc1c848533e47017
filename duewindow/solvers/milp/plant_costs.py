"""Not in the paper: rows for further costs by end time, the time to finish, and setups that wait."""

from collections.abc import Callable, Sequence

import numpy as np
from mip import BINARY, LinExpr, Model, Var, xsum

from duewindow.solvers.hinges import Hinge
from duewindow.solvers.milp.formulation import Built, weighted_sum
from duewindow.solvers.milp.space import Space
from duewindow.solvers.milp.tour import Tour


def price_other_hinges(model: Model, space: Space, end: Sequence[LinExpr], built: Built) -> Built:
    """A rate is priced like earliness or tardiness, and a fee by a binary that lets the job pass the edge.

    `end` is each job's end, less its origin. Returns `built` with these binaries among a schedule's own.
    """
    binaries: list[tuple[int, Hinge, Var]] = []
    for hinge in space.other_hinges:
        for i in np.flatnonzero(hinge.matters).tolist():
            if (is_beyond := _price_a_hinge(model, space, hinge, i, end[i])) is not None:
                binaries.append((i, hinge, is_beyond))

    def chosen_by(sequence: Sequence[int], starts: Sequence[int]) -> list[Var] | None:
        ends = dict(zip(sequence, space.clock_end(starts + space.duration[sequence]), strict=True))
        chosen = built.chosen_by(sequence, starts)
        return chosen and chosen + [binary for i, hinge, binary in binaries if hinge.beyond(i, ends[i]) > 0]

    return built._replace(chosen_by=chosen_by)


def _price_a_hinge(model: Model, space: Space, hinge: Hinge, i: int, end: LinExpr) -> Var | None:
    """Returns the binary for ending beyond the edge, where it needs one."""
    rate, fee = int(hinge.rate[i]), int(hinge.fee[i])
    beyond = (end - int(hinge.edge[i] - space.origin[i])) * (1 if hinge.is_for_lateness else -1)
    least, most = sorted(int(hinge.beyond(i, ends[i])) for ends in (space.first_end, space.last_end))
    is_a_gain = min(rate, fee) < 0
    if rate or is_a_gain:
        distance = model.add_var(lb=0, obj=rate)
        model += beyond <= distance
    if not (fee or is_a_gain):
        return None
    is_beyond = model.add_var(var_type=BINARY, obj=fee)
    model += (distance if is_a_gain else beyond) <= most * is_beyond
    if is_a_gain:  # the model would claim it unearned, so both variables are pinned from the other side too
        model += distance >= is_beyond
        model += distance <= beyond - least * (1 - is_beyond)
    return is_beyond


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
    return price_other_hinges(model, space, ends, tour.built())
