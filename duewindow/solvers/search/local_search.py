"""One walk of iterated local search: descend, decide whether to stay, shake, and descend again."""

from typing import NamedTuple

import numpy as np

from duewindow.solvers.kernels import inlined, kernel, routine
from duewindow.solvers.problem import NEVER, Flags, Ints, Records
from duewindow.solvers.search.exchange import Exchange, Scratch, adopt, improves, keeps_order, lay_out
from duewindow.solvers.search.penalised import Landscape
from duewindow.solvers.search.relocations import LENGTH_GROUPS, shortlist_relocations
from duewindow.solvers.search.shortlist import NO_GAIN, Shortlist
from duewindow.solvers.search.swaps import shortlist_swaps
from duewindow.solvers.search.timed_order import CURVE_PIECES, Tour, empty_tour, retime, tour_cost

SHORTLIST_LENGTH = 24
HEAT = 0.1  # a setback of this share of the usual one is accepted about one time in three
MOST_EXCHANGES = 2  # in one shake
SHAKEN_BLOCK = 6  # jobs, at most

STATE = np.dtype(
    [
        ("random", np.uint64),
        ("waiting", np.int64),  # jobs on the agenda
        ("home_cost", np.int64),
        ("best_cost", np.int64),
        ("shakes_in_vain", np.int64),  # since the walk's best order
        ("usual_setback", np.float64),
    ]
)


class Walk(NamedTuple):
    tour: Tour
    scratch: Scratch
    shortlist: Shortlist
    agenda: Ints  # jobs whose neighbours changed, and which may now have a better place
    is_waiting: Flags  # by job
    home: Ints  # by slot, jobs and ends: the local optimum that shakes start from
    best: Ints  # likewise
    state: Records  # one record


def new_walk(size: int, seed: int) -> Walk:
    state = np.zeros(1, STATE)
    state["random"] = seed
    return Walk(
        tour=empty_tour(size),
        scratch=Scratch(np.zeros(size + 2, np.int64), np.zeros((2, CURVE_PIECES, 3), np.int64)),
        shortlist=Shortlist(np.zeros(SHORTLIST_LENGTH), np.zeros((SHORTLIST_LENGTH, 4), np.int64)),
        agenda=np.zeros(size, np.int64),
        is_waiting=np.zeros(size + 1, np.bool_),
        home=np.zeros((size + 2, 2), np.int64),
        best=np.zeros((size + 2, 2), np.int64),
        state=state,
    )


@kernel
def advance(landscape: Landscape, walk: Walk, looks: int, patience: int, interrupt: Flags) -> bool:
    """Look for moves around up to `looks` jobs. True once `patience` local optima in a row were no better."""
    state = walk.state[0]
    if state.best_cost == NEVER:
        retime(landscape.problem, walk.tour, 1, landscape.overrun_cost)
        _wake_all(landscape, walk)
    for _ in range(looks):
        if interrupt[0]:
            break
        if state.waiting == 0:
            _settle(walk)
            if state.shakes_in_vain >= patience:
                return True
            _shake(landscape, walk)
        else:
            _improve_around(landscape, walk, _next_job(walk))
    _note_best(walk)
    return False


@routine
def _improve_around(landscape: Landscape, walk: Walk, job: int) -> None:
    tour, shortlist = walk.tour, walk.shortlist
    shortlist.changes[:] = NO_GAIN
    shortlist_relocations(landscape, tour, tour.slot_of[job], _random_below(walk, LENGTH_GROUPS), shortlist)
    shortlist_swaps(landscape, tour, tour.slot_of[job], shortlist)
    for place in range(len(shortlist.changes)):
        if shortlist.changes[place] >= NO_GAIN:
            return
        row = shortlist.moves[place]
        move = Exchange(row[0], row[1], row[2], row[3])
        lay_out(tour, move, walk.scratch)
        if improves(landscape, tour, move, walk.scratch):
            _wake_ends(landscape, walk, move)
            adopt(tour, move, walk.scratch)
            retime(landscape.problem, tour, move.first, landscape.overrun_cost)
            return


@routine
def _settle(walk: Walk) -> None:
    """At a local optimum: make it home, or go back. Small setbacks are accepted now and then."""
    state, slots = walk.state[0], walk.tour.slots
    setback = tour_cost(walk.tour) - state.home_cost
    _note_best(walk)
    state.shakes_in_vain += 1
    if setback > 0:  # tracks the median, which penalties do not distort
        usual = state.usual_setback or setback
        state.usual_setback = usual * (1.05 if setback > usual else 0.95)
    chance = (_random_below(walk, 1 << 20) + 1) / (1 << 20)
    if setback <= -HEAT * state.usual_setback * np.log(chance):
        _copy_order(walk.tour, walk.home)
        state.home_cost = tour_cost(walk.tour)
    else:
        for slot in range(1, len(slots) - 1):
            slots[slot].job, slots[slot].end = walk.home[slot, 0], walk.home[slot, 1]


@routine
def _shake(landscape: Landscape, walk: Walk) -> None:
    """A few random exchanges close to each other."""
    tour = walk.tour
    lowest, end_slot = landscape.first_free_slot, len(tour.slots) - 1
    if end_slot - lowest >= 2:
        centre = lowest + _random_below(walk, end_slot - lowest)
        for _ in range(1 + _random_below(walk, MOST_EXCHANGES)):
            first = min(max(lowest, centre - _random_below(walk, 2 * SHAKEN_BLOCK)), end_slot - 2)
            middle = first + 1 + _random_below(walk, min(SHAKEN_BLOCK, end_slot - first - 1))
            second = middle + _random_below(walk, min(SHAKEN_BLOCK, end_slot - middle))
            stop = second + 1 + _random_below(walk, min(SHAKEN_BLOCK, end_slot - second))
            move = Exchange(first, middle, second, stop)
            if keeps_order(landscape, tour, move):
                _wake_ends(landscape, walk, move)
                lay_out(tour, move, walk.scratch)
                adopt(tour, move, walk.scratch)
    retime(landscape.problem, tour, 1, landscape.overrun_cost)


@routine
def _note_best(walk: Walk) -> None:
    state = walk.state[0]
    if tour_cost(walk.tour) < state.best_cost:
        state.best_cost, state.shakes_in_vain = tour_cost(walk.tour), 0
        _copy_order(walk.tour, walk.best)


@inlined
def _copy_order(tour: Tour, target: Ints) -> None:
    for slot in range(len(tour.slots)):
        target[slot, 0], target[slot, 1] = tour.slots[slot].job, tour.slots[slot].end


@routine
def _wake_all(landscape: Landscape, walk: Walk) -> None:
    for slot in range(len(walk.tour.slots)):
        _wake(landscape, walk, slot)


@routine
def _wake_ends(landscape: Landscape, walk: Walk, move: Exchange) -> None:
    for cut in move:
        _wake(landscape, walk, cut - 1)
        _wake(landscape, walk, cut)


@inlined
def _wake(landscape: Landscape, walk: Walk, slot: int) -> None:
    job, state = walk.tour.slots[slot].job, walk.state[0]
    if landscape.first_free_slot <= slot < len(walk.tour.slots) - 1 and not walk.is_waiting[job]:
        walk.is_waiting[job] = True
        walk.agenda[state.waiting] = job
        state.waiting += 1


@inlined
def _next_job(walk: Walk) -> int:
    state = walk.state[0]
    place = _random_below(walk, state.waiting)
    job: int = walk.agenda[place]
    state.waiting -= 1
    walk.agenda[place] = walk.agenda[state.waiting]
    walk.is_waiting[job] = False
    return job


@inlined
def _random_below(walk: Walk, limit: int) -> int:
    """A linear congruential generator, kept in the walk so that a seed fixes it on any thread."""
    state = walk.state[0]
    state.random = state.random * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return int(np.int64(state.random >> np.uint64(33))) * limit >> 31
