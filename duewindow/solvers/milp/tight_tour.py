"""The rows that take the place of equations 2 and 11 in the tightened G and BG."""

from collections.abc import Iterator

import numpy as np
from mip import Model

from duewindow.solvers.milp.formulation import weighted_sum
from duewindow.solvers.milp.tour import Tour


def time_tightly(model: Model, tour: Tour) -> None:
    _leave_room_for_setups(model, tour)
    _wait_for_the_predecessor(model, tour)
    _make_way_for_the_successor(model, tour)
    _forbid_two_cycles(model, tour)


def _arcs_between_jobs(tour: Tour) -> Iterator[tuple[int, int]]:
    return ((i, j) for i, j in tour.follows if max(i, j) < tour.first)


def _leave_room_for_setups(model: Model, tour: Tour) -> None:
    """Equations 2 and 11, each row with the least M that cuts nothing off."""
    space, s = tour.space, tour.start
    for i, j in _arcs_between_jobs(tour):
        gap = tour.duration(i) + tour.setup(i, j)
        big_m = int(space.latest_start[i] + gap - space.earliest_start[j])
        if big_m > 0:
            shifted_gap = int(space.origin[i] + gap - space.origin[j])
            model += s[i] + shifted_gap - big_m * (1 - tour.follows[i, j]) <= s[j]


def _wait_for_the_predecessor(model: Model, tour: Tour) -> None:
    """A job starts no sooner than its predecessor can be done. This is also the initial setup's row."""
    space = tour.space
    earliest_end = np.append(space.earliest_start + space.duration, 0)
    for j in space.jobs:
        delay = earliest_end + space.setup[:, j] - space.earliest_start[j]
        late = np.flatnonzero(space.arcs[:, j] & (delay > 0)).tolist()
        if late:
            model += tour.start[j] >= weighted_sum((tour.follows[i, j] for i in late), delay[late].tolist())


def _make_way_for_the_successor(model: Model, tour: Tour) -> None:
    """A job starts early enough for its successor's latest start."""
    space = tour.space
    for i in space.jobs:
        advance = space.latest_start[i] + space.duration[i] + space.setup[i] - space.latest_start
        early = np.flatnonzero(space.arcs[i] & (advance > 0)).tolist()
        if early:
            needed = weighted_sum((tour.follows[i, j] for j in early), advance[early].tolist())
            model += tour.start[i] + needed <= int(space.latest_start[i] - space.origin[i])


def _forbid_two_cycles(model: Model, tour: Tour) -> None:
    """Of two jobs, only one can follow the other."""
    for i, j in _arcs_between_jobs(tour):
        if i < j and (j, i) in tour.follows:
            model += tour.follows[i, j] + tour.follows[j, i] <= 1
