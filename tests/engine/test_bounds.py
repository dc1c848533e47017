"""Each bound and pruning rule on its own, at multipliers that no ascent chose: all must be valid at any."""

import itertools

import numpy as np
import pytest

from benchmarks.three_lines import three_lines
from duewindow import generate
from duewindow.model import parse_instance
from duewindow.solvers.arrays import NEVER
from duewindow.solvers.board import Board
from duewindow.solvers.bounds.dynamic_program.beam import Beam
from duewindow.solvers.bounds.dynamic_program.completion import blind_completion, completion_from
from duewindow.solvers.bounds.dynamic_program.label_dominance import handicaps_of
from duewindow.solvers.bounds.relaxations.dense.clusters import find_clusters
from duewindow.solvers.bounds.relaxations.dense.cuts import CutFinder
from duewindow.solvers.bounds.relaxations.dense.line_paths import Shape
from duewindow.solvers.bounds.relaxations.dense.relaxation import DenseRelaxation
from duewindow.solvers.bounds.relaxations.end_ranges import EndRanges, affordable_ends, shortest_gaps
from duewindow.solvers.bounds.relaxations.grid import build_grid, useful_stretches
from duewindow.solvers.bounds.relaxations.interface import CUT, Prices
from duewindow.solvers.bounds.relaxations.sparse.relaxation import SparseRelaxation
from duewindow.solvers.bounds.relaxations.timeless import (
    ArborescenceRelaxation,
    Assignment,
    assign_rows,
    timeless_costs,
)
from duewindow.solvers.compiler import compile_problem
from duewindow.solvers.reduction import reduce
from duewindow.solvers.settings import EngineSettings
from tests.engine.support import board_that_must_beat, feasible, known

SEEDS = range(400)
NEVER_INTERRUPTED = np.zeros(1, np.bool_)
grids = pytest.mark.parametrize("coarse", [False, True], ids=["exact grid", "coarse grid"])


def group_lines(problem):
    return [problem.lines[group[0]] for group in problem.alike]


def some_prices(seed, case, cuts=8):
    """Near what each job adds to the optimum, or anywhere; with cuts of both kinds at random times."""
    problem, random = case.problem, np.random.default_rng(seed)
    scale = random.choice([0, 3, 30, 1e9, *[(case.cost - problem.least_costs.sum()) / problem.size] * 4])
    rows = []
    for group in random.integers(len(problem.alike), size=cuts):
        first, last = sorted(random.integers(0, np.concatenate(case.best.ends).max(initial=0) + 5, 2))
        job, earlier, weight = random.integers(problem.size), -1, scale * random.random() / 4
        if len(problem.after) and random.random() < 0.4:
            earlier, job = random.choice(problem.after)
            first = last - shortest_gaps(group_lines(problem)[group])[job]
        rows.append((group, job, earlier, first, last, weight))
    return Prices(random.normal(1, 0.5, problem.size) * scale, np.array(rows, CUT))


def dense_just_above(seed, case, prices, step=1, *, banded=False, keep_ties=False):
    """With random clusters, and with the cutoff one above the optimum.

    A step of None is the coarsest exact one.
    """
    problem, cutoff, random, shapes = case.problem, case.cost + 1, np.random.default_rng(seed), []
    for line in group_lines(problem):
        ends, bands = affordable_ends(problem, line, cutoff), None
        grid = build_grid(useful_stretches(line, ends), step or min(shortest_gaps(line).min(), 5))
        if banded:
            first = random.integers(0, 40, problem.size)
            bands = EndRanges(first, first + random.integers(-10, 20, problem.size))
        clusters = np.unique(random.integers(3, size=problem.size), return_inverse=True)[1]
        shapes.append(Shape(line, grid, ends, bands, clusters))
    return DenseRelaxation(problem, shapes, cutoff, prices, NEVER_INTERRUPTED, keep_ties=keep_ties)


def optimal_runs(case):
    """Each line's group, jobs and ends."""
    for group, lines in enumerate(case.problem.alike):
        yield from ((group, case.best.sequences[line], case.best.ends[line]) for line in lines)


def test_end_ranges_and_stretches_keep_the_optimum():
    for seed, case in feasible(SEEDS):
        for group, jobs, times in optimal_runs(case):
            line = group_lines(case.problem)[group]
            ends = affordable_ends(case.problem, line, case.cost + 1)
            assert ((ends.first[jobs] <= times) & (times <= ends.last[jobs])).all(), seed
            assert np.isin(times, build_grid(useful_stretches(line, ends), 1).starts).all(), seed


def test_the_timeless_bounds():
    for seed, case in feasible(SEEDS):
        problem, random = case.problem, np.random.default_rng(seed)
        costs, base = timeless_costs(problem), int(problem.least_costs.sum())
        assignment = Assignment.begun(costs, len(problem.lines))
        assert assign_rows(assignment, 0, len(assignment.costs)) >= 0, seed
        assert (
            assignment.bound == assignment.costs[assignment.row_of, np.arange(len(assignment.costs))].sum()
        ), seed
        assert (assignment.row_prices[:, None] + assignment.column_prices <= assignment.costs).all(), seed
        assert base + assignment.bound <= case.cost, seed
        relaxation = ArborescenceRelaxation(costs, len(problem.lines), base, NEVER)
        for prices in (
            -assignment.row_prices[: problem.size + 1] * 1.0,
            random.normal(0, 9, problem.size + 1),
        ):
            assert relaxation.solve(Prices(prices)).bound <= case.cost, seed


def test_the_cheapest_arborescence_is_found():
    def reaches_the_root(parents):
        jobs = list(range(5))
        for _ in range(5):
            jobs = [parents[job] for job in jobs if job < 5]
        return set(jobs) <= {5}

    trees = np.array([tree for tree in itertools.product(range(6), repeat=5) if reaches_the_root(tree)])
    for seed in range(200):
        costs = np.random.default_rng(seed).integers(0, 12, (6, 6)) + 15 * (np.arange(6) == 5)[:, None]
        costs[:, 5] = 0
        costs[np.arange(5), np.arange(5)] = NEVER
        relaxed = ArborescenceRelaxation(costs, 1, 0, NEVER).solve(Prices(np.zeros(6)))
        totals = costs[trees, np.arange(5)].sum(axis=1)
        assert relaxed.value == totals.min(), seed
        successors = [np.bincount([*tree, 0], minlength=6) - 1 for tree in trees[totals == totals.min()]]
        assert any((relaxed.slope == counts).all() for counts in successors), seed


@pytest.mark.parametrize("step", [1, 2, 7])
@pytest.mark.parametrize("banded", [False, True], ids=["complete", "banded"])
def test_the_dense_bound_holds_with_outsiders_and_with_jobs_shorter_than_a_cell(step, banded):
    for seed, case in feasible(SEEDS):
        dense = dense_just_above(seed, case, Prices(np.zeros(case.problem.size)), step, banded=banded)
        for prices in (some_prices(seed + trial, case) for trial in range(3)):
            assert dense.solve(prices).bound <= case.cost, seed


@pytest.mark.parametrize("banded", [False, True], ids=["complete", "banded"])
def test_slopes_tell_how_the_value_changes(banded):
    """The value is concave, so it lies under the plane of any solution. The same holds for each part.

    Now and then a wait, or an outsider past the last cell, earns other cuts than its path shows.
    The bundle method allows for that.
    """
    misled = set()
    for seed, case in feasible(SEEDS):
        prices = some_prices(seed, case)
        dense = dense_just_above(seed, case, prices, banded=banded)
        finder, is_run_cut = CutFinder(dense), prices.cuts["earlier"] < 0
        cuts = finder.aligned(prices.cuts[is_run_cut] if banded else prices.cuts)
        start = dense.solve(Prices(prices.jobs, cuts))
        nudge = np.random.default_rng(seed).uniform(0.5, 1.2, len(start.prices.multipliers))
        end = dense.solve(Prices.of(start.prices.multipliers * nudge, cuts))
        step = end.prices.multipliers - start.prices.multipliers
        for here, there in zip((start, *start.parts), (end, *end.parts), strict=True):
            slope = np.append(here.slope, finder.slopes(cuts, [here])[0])
            if dense.units.bits > 0 and there.value > here.value + slope @ step + 1e-6:
                misled.add(seed)
    assert len(misled) <= (20 if banded else 4)


def test_jobs_that_cannot_run_on_a_line_form_no_clusters_there():
    problem = compile_problem(parse_instance(three_lines(300, seed=0).as_instance()).scaled)
    assert [find_clusters(line, 1.0).max() + 1 for line in problem.lines] == [6, 6, 6]


@grids
def test_pruning_keeps_every_optimum(coarse):
    for seed, case in feasible(SEEDS):
        dense = dense_just_above(
            seed, case, Prices(np.zeros(case.problem.size)), None if coarse else 1, keep_ties=True
        )
        for prices in (some_prices(seed + trial, case) for trial in range(3)):
            assert dense.solve(prices).bound <= case.cost, seed
            dense.prune(prices, case.cost + 1)
            for group, jobs, ends in optimal_runs(case):
                paths = dense.groups[group]
                cells = np.searchsorted(paths.shape.grid.starts, ends, side="right") - 1
                assert all(cell in paths.live_cells(job) for job, cell in zip(jobs, cells, strict=True)), seed


@grids
@pytest.mark.parametrize("room", [60, 100_000])
def test_the_graph_stays_valid_as_it_tracks_every_job(coarse, room):
    for seed, case in feasible(SEEDS):
        prices, problem = some_prices(seed, case), case.problem
        dense = dense_just_above(seed, case, prices, None if coarse else 1)
        floor = dense.solve(prices).bound
        graph, prices = (
            SparseRelaxation(dense, prices, case.cost + 1, room, NEVER_INTERRUPTED),
            Prices(prices.jobs),
        )
        for jobs in np.array_split(np.arange(problem.size), 3):
            assert min(graph.solve(prices).bound, graph.cutoff) <= case.cost, seed
            graph.track(jobs, prices, floor)
        relaxed = graph.solve(prices)
        assert min(relaxed.bound, graph.cutoff) <= case.cost, seed
        if graph.cutoff > case.cost:
            assert not relaxed.slope.any(), seed
            if len(problem.lines) == 1 and not coarse and dense.units.bits >= 0:
                assert relaxed.bound == case.cost, seed


@pytest.mark.parametrize("guide", ["blind", "exact grid", "coarse grid"])
@pytest.mark.parametrize("width", [2, 8, 5000])
def test_the_dynamic_program_is_exact_with_room_and_valid_without(guide, width):
    for seed, case in feasible(SEEDS):
        problem, prices = case.problem, some_prices(seed, case)
        board = board_that_must_beat(problem, case.cost + 1)
        if guide == "blind":
            completion = blind_completion(
                problem, [affordable_ends(problem, line, board.cutoff) for line in group_lines(problem)]
            )
        else:
            completion = completion_from(
                dense_just_above(seed, case, prices, None if guide == "coarse grid" else 1), prices
            )
        list(Beam(board, completion, width, handicaps_of(problem)).steps())
        assert board.bound.value <= case.cost, seed
        assert width < 5000 or board.bound.value == board.cutoff == case.cost, seed


def test_the_dynamic_program_alone_proves_infeasibility():
    infeasible = [known(seed).problem for seed in SEEDS if known(seed).best is None]
    assert len(infeasible) > 12
    for problem in infeasible:
        board = Board(problem)
        ends = [affordable_ends(problem, line, board.cutoff) for line in group_lines(problem)]
        list(Beam(board, blind_completion(problem, ends), 5000, handicaps_of(problem)).steps())
        assert board.infeasible


@pytest.mark.parametrize(
    "settings", [EngineSettings(most_sweep_work=0), EngineSettings(most_cells=30), EngineSettings()]
)
def test_the_reduction_keeps_the_optimum_and_the_incumbent(settings):
    for seed, case in feasible(seed for seed in SEEDS if seed % 4 < 2):
        board = Board(case.problem)
        reduction = reduce(board, settings)
        assert board.bound.value <= case.cost, seed
        for (jobs,), (ends,), *_ in filter(None, (case.best, board.incumbent)):
            assert reduction.arcs[np.append(case.problem.size, jobs[:-1]), jobs].all(), seed
            for job, end in zip(jobs, ends, strict=True):
                assert any(first <= end <= last for first, last in reduction.end_times[job]), seed


def test_the_reduction_goes_on_while_the_model_is_too_large():
    board, sizes = Board(compile_problem(generate(25, seed=3).scaled)), []

    def fits(reduction):
        sizes.append(sum(int((ranges[:, 1] - ranges[:, 0] + 1).sum()) for ranges in reduction.end_times))
        return sizes[-1] <= 25 * 15

    reduce(board, EngineSettings(first_graph_arcs=50), fits=fits)
    assert len(sizes) > 1 and sizes[-1] <= 25 * 15 < sizes[0]
