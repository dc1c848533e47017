"""A rule that only prices or limits a job's times needs nothing of the solvers but its compilation."""

import random
import time
from collections import Counter
from functools import cache

import numpy as np
import pytest

from duewindow.solvers.arrays import NEVER
from duewindow.solvers.board import Board
from duewindow.solvers.compiler.cost_pieces import cost_pieces, shape_of
from duewindow.solvers.engine import optimise
from duewindow.solvers.hinges import Hinge
from duewindow.solvers.settings import EngineSettings
from duewindow.solvers.timing import best_timing
from tests import exhaustive
from tests.engine.new_rules import KINDS, cost_by_end, draw_hinges, instance_for, with_new_rules
from tests.engine.support import FORCED, assert_the_prover_finds, problem_of, seeds


@cache
def case(seed):
    with with_new_rules(seed, instance_for(seed)) as instance:
        problem, optimum = problem_of(instance), exhaustive.optimum(instance)
    return problem, optimum and optimum // problem.cost_step


def pieces_of(rows):
    return cost_pieces([Hinge(side, *np.array(rest)[:, None]) for side, *rest in rows], np.zeros(1, np.int64))


@pytest.mark.parametrize("kind", KINDS)
def test_the_pieces_and_their_shape_are_those_of_the_costs(kind):
    rng, clock = random.Random(kind), np.arange(40)
    for _ in range(200):
        rows = draw_hinges(rng, [rng.random() < 0.5 for _ in range(3)], 30, kind)
        pieces, costs = pieces_of(rows), cost_by_end(rows, clock)
        _, at_zero, rate = pieces[0, np.searchsorted(pieces[0, :, 0], clock)].T
        assert (at_zero + rate * clock == costs).all(), rows
        shape, steps = shape_of(pieces), np.diff(costs)
        assert shape.falls_until == clock[:-1].min(where=steps >= 0, initial=NEVER // 2), rows
        assert shape.rises_from == clock[:-1].min(where=steps > 0, initial=NEVER // 2), rows
        assert shape.settled_from == clock[1:].max(where=steps < 0, initial=0), rows
        assert (np.diff(steps) >= 0).all() if shape.is_convex else kind != "convex", rows


@pytest.mark.parametrize(
    "rows",
    [[(True, 5, -1, 99)], [(True, 5, 1, -2)], [(False, 5, 0, -1)], [(True, 5, -1, 2), (True, 8, 2, 0)]],
    ids=["falls for ever", "after a jump", "before a jump", "at a bend"],
)
def test_a_cost_below_zero_is_not_compiled(rows):
    with pytest.raises(ValueError, match="negative"):
        pieces_of(rows)


@seeds(120, 600)
def test_random_orders_are_timed_as_by_exhaustive_search(seeds):
    timed = 0
    for seed in seeds:
        rng, instance = random.Random(seed), instance_for(seed)
        for part in (*instance["jobs"], *instance.get("machines", []), instance):
            part.pop("after", None), part.pop("frozen", None)
        orders = {str(line.get("id")): [] for line in instance.get("machines", [{}])}
        for job in rng.sample(range(len(instance["jobs"])), len(instance["jobs"])):
            rng.choice(list(orders.values())).append(job)
        ids = {line: [instance["jobs"][job]["id"] for job in order] for line, order in orders.items()}
        with with_new_rules(seed, instance) as instance:
            problem, expected = problem_of(instance), exhaustive.order_cost(instance, ids, order_rules=False)
        timing = best_timing(problem, list(orders.values()))
        assert (timing and timing.cost * problem.cost_step) == expected, seed
        timed += timing is not None
    assert timed > len(seeds) / 2


@seeds(60, 600)
def test_the_engine_finds_and_proves_the_optimum(seeds):
    for seed in seeds:
        problem, optimum = case(seed)
        board = Board(problem, deadline=time.monotonic() + 60)  # without a proof, the search never ends
        optimise(board, EngineSettings(seed=seed))
        assert board.closed and (board.incumbent and board.incumbent.cost) == optimum, seed


@seeds(60, 600)
@pytest.mark.parametrize(
    "settings", ["as shipped", "exact grid", "coarse grid", "outsiders only", "small steps"]
)
def test_the_prover_alone_finds_and_proves_the_optimum(settings, seeds):
    """With no schedule, with the harshest cutoff, and with a loose one."""
    for seed in seeds:
        problem, optimum = case(seed)
        cutoffs = [None] if optimum is None else [None, optimum + 1, optimum + 1, 2 * optimum + 1]
        assert_the_prover_finds(optimum, problem, random.Random(seed).choice(cutoffs), FORCED[settings], seed)


def test_even_the_quick_cases_have_every_feature():
    seen = Counter()
    for problem, optimum in map(case, range(60)):
        if optimum is not None:
            seen["several lines"] += len(problem.alike) > 1
            seen["downtime"] += any(len(line.stops.at) > 1 for line in problem.lines)
            seen["skips"] += problem.is_optional.any()
            seen["links"] += len(problem.after) > 0
            seen["a longer unit"] += problem.time_step > 1
            seen["convex"] += all(line.is_convex for line in problem.lines)
    assert min(seen.values()) >= 3, seen
