"""Campaigns in the timing, the search and each bound, on instances too large for exhaustive search too."""

import random
from itertools import product

import numpy as np
import pytest

from benchmarks.made_up import STEEL, made_up
from duewindow import solve
from duewindow.solvers.board import Board
from duewindow.solvers.bounds.dynamic_program import beam, label_dominance
from duewindow.solvers.bounds.dynamic_program.packed_wear import pack_wear
from duewindow.solvers.bounds.proofs.findings import Findings
from duewindow.solvers.bounds.proofs.setup_stage import SetupStage
from duewindow.solvers.milp import trail_stage
from duewindow.solvers.search import cooling
from duewindow.solvers.search.candidates import Judge
from duewindow.solvers.search.regions import draw_region
from duewindow.solvers.search.starts import by_due_date
from duewindow.solvers.settings import EngineSettings
from duewindow.solvers.timing import best_timing
from duewindow.solvers.timing.fixed_setups import time_exactly
from tests.engine.support import board_that_must_beat, problem_of, prove_alone, seeds
from tests.milp.support import run_cbc_here
from tests.strategies import steel_instance


def keeps_the_limits(line, sequence, resets):
    if not (resets | line.may_change[line.rows_before(sequence), sequence]).all():
        return False
    for limit, wear in zip(line.campaign.limits, line.campaign.wear, strict=True):
        total, group = wear[-1]
        for job, is_reset in zip(sequence, resets, strict=True):
            total, group = (
                wear[job].amount + total * (wear[job].group == group and not is_reset),
                wear[job].group,
            )
            if total > limit:
                return False
    return True


def small_mill(seed, jobs=9):
    """Its limits are cut so that they bind."""
    instance = made_up(list(STEEL)[seed % 3], jobs, seed)
    for line in instance.get("machines") or [instance["machine"]]:
        limits = (
            [{"of": "jobs", "max": 2}]
            if seed % 3 == 2
            else [{"of": "km", "max": 110, "used": 20 * (seed % 7)}]
        )
        limits += [{"of": "km", "max": 70, "while_same": "width"}] * (seed % 3 == 1)
        line["campaign"] = line["campaign"] | {"limits": limits}
    if seed % 3 < 2:  # fewer widths, so that more changes are allowed and some jobs are twins
        for job in instance["jobs"]:
            job["attributes"] |= {"width": 1100 + 100 * (job["attributes"]["width"] % 3), "gauge": 50}
    return instance


def optimum_of(problem):
    prove_alone(board := Board(problem), EngineSettings())
    assert board.closed
    return board.incumbent and board.incumbent.cost


@seeds(60, 400)
def test_the_resets_are_the_best_of_all_ways_to_place_them(seeds):
    several = 0
    for seed in seeds:
        problem = problem_of(steel_instance(seed, jobs=8, steel=["campaign"]))
        line = problem.lines[0]
        sequence = np.random.default_rng(seed).permutation(np.flatnonzero(line.may_run))
        overrun_cost = 7 * (seed % 2)
        sequences = [sequence] + [sequence[:0]] * (len(problem.lines) - 1)
        ways = [np.array(way, np.bool_) for way in product([False, True], repeat=len(sequence))]
        ways = [way for way in ways if keeps_the_limits(line, sequence, way)]
        timing = best_timing(problem, sequences, overrun_cost)
        least = min(
            time_exactly(line, sequence, way, overrun_cost * bool(timing and timing.overrun))[0]
            for way in ways
        )
        assert (timing.cost if timing else 2**62) == least, seed
        assert not timing or keeps_the_limits(line, sequence, timing.resets[0]), seed
        several += bool(timing and timing.resets[0].sum() > 1)
    assert several > len(seeds) / 5


def test_resets_that_cost_nothing_are_as_few_and_as_late_as_they_can_be():
    jobs = [{"id": name, "processing_time": 1} for name in range(9)]
    problem = problem_of(
        {"jobs": jobs, "machine": {"campaign": {"limits": [{"of": "jobs", "max": 4, "used": 1}]}}}
    )
    assert np.flatnonzero(best_timing(problem, [np.arange(9)]).resets[0]).tolist() == [3, 7]


@pytest.mark.parametrize("size", [14, 60], ids=["region", "whole"])
def test_the_annealing_counts_wear_as_the_timing_does(size):
    """Also across the edges of a region, and after rebuildings that were taken back."""
    kept = 0
    for seed in range(24):
        instance = small_mill(seed, 60)
        for job in instance["jobs"]:
            job |= {"earliness_cost": 0, "tardiness_cost": 0} if len(job) > 3 else {}
        problem, rng = problem_of(instance), np.random.default_rng(seed)
        judge = Judge(problem)
        start = judge.candidate(by_due_date(problem))
        region = draw_region(problem, start, size, rng)
        melt = cooling.Melt(
            problem, start, region, judge.penalties, rng, np.zeros(1, np.bool_), rebuilds=True
        )
        excess, cost = melt.best_score
        assert excess == 0, seed
        list(melt.cool(melt.temperature_at(0.1), 8))
        if melt.best_score[0] == 0:
            kept += 1
            assert judge.candidate(melt.best).score.cost - start.score.cost <= melt.best_score[1] - cost, seed
    assert kept > 12


@seeds(12, 90)
def test_no_bound_on_the_setups_passes_the_optimum(seeds, monkeypatch):
    """Neither the prepaid resets, nor CBC's trails, nor the problem with their tolls."""
    monkeypatch.setattr(trail_stage, "run_cbc", run_cbc_here)
    raised = 0
    for seed, draw in product(seeds, (small_mill, steel_instance)):
        problem = problem_of(draw(seed))
        if problem.is_optional.any() or (optimum := optimum_of(problem)) is None:
            continue
        findings = Findings(board := board_that_must_beat(problem, 3 * optimum + 9), EngineSettings())
        monkeypatch.setattr(board, "offer_sequences", lambda *_: None)
        list(SetupStage(findings).steps())
        before = board.bound.value
        list(trail_stage.TrailStage(findings).steps())
        assert before <= board.bound.value <= optimum, seed
        raised += board.bound.value > before
    assert raised > len(seeds) / 2


def test_the_resets_that_the_wear_needs_are_paid_at_once():
    jobs = [{"id": name, "processing_time": 1} for name in range(50)]
    campaign = {"reset_cost": 7, "limits": [{"of": "jobs", "max": 8, "used": 7}]}
    board = Board(problem_of({"jobs": jobs, "machine": {"campaign": campaign}}))
    list(SetupStage(Findings(board, EngineSettings())).steps())
    assert board.bound.value * board.problem.cost_step == 7 * 7


def test_wear_that_has_lost_its_last_bits_still_gives_a_true_bound(monkeypatch):
    optima = {seed: optimum_of(problem_of(small_mill(seed, 7))) for seed in range(12)}
    for module in (beam, label_dominance):
        monkeypatch.setattr(module, "pack_wear", lambda problem: pack_wear(problem, bits=7))
    for seed, optimum in optima.items():
        prove_alone(board := Board(problem_of(small_mill(seed, 7))), EngineSettings(memory_bytes=2**22))
        assert board.bound.value <= optimum <= board.cutoff and not board.contradiction, seed


def test_cbc_proves_a_day_on_which_most_changes_are_forbidden(monkeypatch):
    """In its own process, and with no other stage that could."""
    monkeypatch.setattr("duewindow.solvers.engine.relaxing_stages", lambda findings: [SetupStage(findings)])
    monkeypatch.setattr("duewindow.solvers.engine.DynamicProgramStage.has_work", lambda _: False)
    result = solve(
        made_up("strip", 30, 1)
        | {
            "jobs": [
                {name: job[name] for name in ("id", "processing_time", "attributes")}
                for job in made_up("strip", 30, 1)["jobs"]
            ]
        },
        threads=2,
    )
    assert (result.status, result.objective, result.solver.proved_by) == ("optimal", 4598, "cbc")


def test_the_trails_of_twins_are_walked_into_a_best_order(monkeypatch):
    monkeypatch.setattr(trail_stage, "run_cbc", run_cbc_here)
    for seed in range(12):
        rng = random.Random(seed)
        jobs = [{"id": name, "processing_time": 1, "family": rng.randrange(6)} for name in range(10)]
        changeovers = [
            {"from": one, "to": other}
            | ({"forbidden": True} if rng.random() < 0.3 else {"time": 0, "cost": rng.randrange(50)})
            for one, other in product(range(6), repeat=2)
            if one != other
        ]
        problem = problem_of({"jobs": jobs, "changeovers": changeovers})
        list(trail_stage.TrailStage(Findings(board := Board(problem), EngineSettings())).steps())
        assert (board.incumbent and board.incumbent.cost) == optimum_of(problem), seed
        assert board.closed == (board.incumbent is not None), seed


def test_a_solve_goes_on_where_cbc_cannot_start(monkeypatch):
    monkeypatch.setattr("sys.executable", "/no/such/python")
    board = Board(problem_of(small_mill(0)))
    list(trail_stage.TrailStage(Findings(board, EngineSettings())).steps())
    assert board.bound.proved_by is None
