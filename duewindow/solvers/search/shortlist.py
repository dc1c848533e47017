"""The most promising moves of one look, best first."""

from typing import NamedTuple

from duewindow.solvers.kernels import routine
from duewindow.solvers.problem import Floats, Ints
from duewindow.solvers.search.exchange import Exchange, keeps_order
from duewindow.solvers.search.penalised import Landscape
from duewindow.solvers.search.timed_order import Tour

NO_GAIN = -0.5


class Shortlist(NamedTuple):
    changes: Floats  # ascending; NO_GAIN marks an empty place
    moves: Ints  # a row for each, as in Exchange


@routine
def consider(landscape: Landscape, tour: Tour, move: Exchange, change: float, shortlist: Shortlist) -> None:
    if change >= shortlist.changes[-1] or not keeps_order(landscape, tour, move):
        return
    place = len(shortlist.changes) - 1
    while place > 0 and shortlist.changes[place - 1] > change:
        shortlist.changes[place] = shortlist.changes[place - 1]
        for column in range(4):
            shortlist.moves[place, column] = shortlist.moves[place - 1, column]
        place -= 1
    shortlist.changes[place] = change
    for column in range(4):
        shortlist.moves[place, column] = move[column]
