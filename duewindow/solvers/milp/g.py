"""MPLIM-G (equations 1 to 10): one dummy job opens the sequence, and another closes it."""

from mip import Model

from duewindow.solvers.milp.formulation import Built, keep_precedences, price_deviations
from duewindow.solvers.milp.plant_costs import complete_the_tour
from duewindow.solvers.milp.space import Space
from duewindow.solvers.milp.tight_tour import time_tightly
from duewindow.solvers.milp.tour import (
    Tour,
    give_each_one_predecessor,
    give_each_one_successor,
    leave_room_for_setups,
)


def build(model: Model, space: Space) -> Built:
    tour = Tour(model, space, dummies=2)  # 7, 10
    sources, targets = [*space.jobs, tour.first], [*space.jobs, tour.last]
    if space.tightened:
        time_tightly(model, tour)
    else:
        leave_room_for_setups(model, tour, sources, targets)  # 2
    give_each_one_successor(model, tour, sources, targets)  # 3
    give_each_one_predecessor(model, tour, sources, targets)  # 4
    price_deviations(model, space, tour.ends())  # 1, 5, 6, 8, 9
    keep_precedences(model, space, tour.start.__getitem__)
    return complete_the_tour(model, tour)
