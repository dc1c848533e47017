"""Each bound and pruning rule on its own, at prices that no ascent chose: all must be valid at any."""

from functools import cache

import numpy as np
import pytest

from duewindow.solvers.board import Board
from duewindow.solvers.bounds.proofs.beam import run_beam
from duewindow.solvers.bounds.proofs.labels import CompletionBound
from duewindow.solvers.bounds.proofs.prover import Prover
from duewindow.solvers.bounds.relaxations.capacity import CapacityRelaxation
from duewindow.solvers.bounds.relaxations.dense import DenseRelaxation, shortest_gap
from duewindow.solvers.bounds.relaxations.grid import affordable_ends, build_grid, useful_stretches
from duewindow.solvers.bounds.relaxations.sparse import SparseRelaxation
from duewindow.solvers.reduction import reduce
from duewindow.solvers.settings import EngineSettings
from tests.engine.support import feasible, known

SEEDS = range(300)
NEVER_INTERRUPTED = np.zeros(1, np.bool_)
grids = pytest.mark.parametrize("coarse", [False, True], ids=["exact grid", "coarse grid"])


def some_prices(seed, problem):
    random = np.random.default_rng(seed)
    return random.normal(1, 1, problem.size) * random.choice([0, 3, 30, 1e9])


def dense_just_above(case, prices, coarse, keep_ties=False):
    """With the cutoff one above the optimum, pruning is as harsh as it may ever be."""
    problem, cutoff = case.problem, case.cost + 1
    ends = affordable_ends(problem, cutoff)
    step = min(shortest_gap(problem), 5) if coarse else 1
    return DenseRelaxation(
        problem, build_grid(useful_stretches(problem, ends), step), ends, cutoff, prices, keep_ties=keep_ties
    )


@cache
def climbed_prices(seed):
    case = known(seed)
    board = Board(case.problem)
    prover = Prover(board, EngineSettings(), np.zeros(case.problem.size), lambda path: None)
    list(prover.relax())
    return prover.prices


def test_end_ranges_and_stretches_keep_the_optimum():
    for seed, case in feasible(SEEDS):
        ends = affordable_ends(case.problem, case.cost + 1)
        assert (ends.first[case.sequence] <= case.ends).all(), seed
        assert (case.ends <= ends.last[case.sequence]).all(), seed
        grid = build_grid(useful_stretches(case.problem, ends), 1)
        assert np.isin(case.ends, grid.starts).all(), seed


@pytest.mark.parametrize("step", [1, 2, 7])
def test_capacity_bound(step):
    for seed, case in feasible(SEEDS):
        ends = affordable_ends(case.problem, case.cost + 1)
        grid = build_grid(useful_stretches(case.problem, ends), step)
        relaxation = CapacityRelaxation(case.problem, grid, ends, case.cost + 1)
        for prices in (some_prices(seed, case.problem), climbed_prices(seed)):
            assert relaxation.solve(prices).bound <= case.cost, seed


@grids
def test_dense_bound_and_pruning(coarse):
    for seed, case in feasible(SEEDS):
        dense = dense_just_above(case, np.zeros(case.problem.size), coarse, keep_ties=True)
        for prices in (
            some_prices(seed, case.problem),
            climbed_prices(seed),
            some_prices(seed + 1, case.problem),
        ):
            assert dense.solve(prices).bound <= case.cost, seed
            dense.prune(prices, case.cost + 1)
            cells = np.searchsorted(dense.grid.starts, case.ends, side="right") - 1
            assert dense.live_cells()[case.sequence, cells].all(), seed


@grids
@pytest.mark.parametrize("room", [40, 100_000])
def test_graph_stays_valid_as_it_tracks_every_job(coarse, room):
    for seed, case in feasible(SEEDS):
        prices = climbed_prices(seed) if seed % 4 < 2 else some_prices(seed, case.problem) % 20
        dense = dense_just_above(case, prices, coarse)
        floor = dense.solve(prices).bound
        graph = SparseRelaxation(dense, prices, case.cost + 1, room, NEVER_INTERRUPTED)
        for jobs in np.array_split(np.arange(case.problem.size), 3):
            assert min(graph.solve(prices).bound, graph.cutoff) <= case.cost, seed
            graph.track(case.problem, jobs, prices, floor)
        relaxed = graph.solve(prices)
        assert min(relaxed.bound, graph.cutoff) <= case.cost, seed
        if graph.cutoff > case.cost:
            assert sorted(relaxed.path) == list(range(case.problem.size)), seed
            assert case.problem.keeps_order_rules(relaxed.path), seed
            assert coarse or relaxed.bound == case.cost, seed


@pytest.mark.parametrize("guided", ["blind", "exact grid", "coarse grid"])
@pytest.mark.parametrize("width", [2, 8, 5000])
def test_dynamic_program_is_exact_with_room_and_valid_without(guided, width):
    for seed, case in feasible(SEEDS):
        board = Board(case.problem)
        guide = CompletionBound.blind(affordable_ends(case.problem, board.cutoff))
        if guided != "blind":
            prices = climbed_prices(seed)
            guide = dense_just_above(case, prices, guided == "coarse grid").guide(prices)
        list(run_beam(board, guide, width))
        assert board.bound.value <= case.cost, seed
        assert width < 5000 or board.bound.value == board.cutoff == case.cost, seed


def test_dynamic_program_alone_proves_infeasibility():
    infeasible = [known(seed).problem for seed in SEEDS if known(seed).cost is None]
    assert len(infeasible) > 20
    for problem in infeasible:
        board = Board(problem)
        list(run_beam(board, CompletionBound.blind(affordable_ends(problem, board.cutoff)), 5000))
        assert board.infeasible


@pytest.mark.parametrize("most_arcs", [0, 1500, 10**8])
def test_reduction_keeps_the_optimum_and_the_incumbent(most_arcs):
    for seed, case in feasible(SEEDS):
        board = Board(case.problem)
        reduction = reduce(board, EngineSettings(most_arcs=most_arcs))
        assert board.bound.value <= case.cost, seed
        for kept in filter(None, (case, board.incumbent)):
            assert reduction.arcs[np.append(case.problem.size, kept.sequence[:-1]), kept.sequence].all(), seed
            for job, end in zip(kept.sequence, kept.ends, strict=True):
                assert any(first <= end <= last for first, last in reduction.end_times[job]), seed
