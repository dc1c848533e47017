"""The prover alone on lines with families, where twins, cuts and handicaps all come into play."""

from dataclasses import replace
from functools import cache
from pathlib import Path

import pytest

from benchmarks.month import month
from duewindow import read, solve
from duewindow.solvers.bounds.dynamic_program.beam import Beam
from duewindow.solvers.bounds.proofs.findings import Findings
from duewindow.solvers.bounds.relaxations.units import Units
from duewindow.solvers.settings import EngineSettings
from tests import exhaustive
from tests.engine import subsets
from tests.engine.support import board_that_must_beat, problem_of, prove_alone, seeds

SEEDS = range(48)
_NO_SHORTCUT = EngineSettings(few_jobs=0)
CLOSERS = {
    "as shipped": EngineSettings(),
    "sublimation": replace(_NO_SHORTCUT, first_beam_width=2),
    "dynamic program": replace(_NO_SHORTCUT, first_graph_arcs=10),
}


@cache
def case(seed, draw=subsets.family_instance):
    instance = draw(seed)
    problem = problem_of(instance)
    return problem, subsets.optimum(instance) // problem.cost_step


def false_proofs(settings, draw=subsets.family_instance, seeds=SEEDS):
    """Told to beat the optimum plus one, a sound prover must find the optimum."""
    for seed in seeds:
        problem, optimum = case(seed, draw)
        board = board_that_must_beat(problem, optimum + 1)
        prove_alone(board, settings)
        assert board.closed, seed
        if board.cutoff != optimum:
            yield seed


@pytest.mark.parametrize("seed", range(4), ids=subsets.KINDS)
def test_the_table_of_subsets_agrees_with_exhaustive_search(seed):
    instance = subsets.family_instance(seed)
    assert subsets.optimum(instance) == exhaustive.optimum(instance)


@pytest.mark.parametrize("seed", [0, 1, 6, 15])
def test_the_table_of_subsets_agrees_with_exhaustive_search_on_several_lines(seed):
    instance = subsets.several_lines_instance(seed)
    del instance["jobs"][6:]
    assert subsets.optimum(instance) == exhaustive.optimum(instance)


@pytest.mark.parametrize("draw", [subsets.family_instance, subsets.several_lines_instance])
@pytest.mark.parametrize("settings", CLOSERS.values(), ids=CLOSERS)
@seeds(20, len(SEEDS))
def test_the_prover_alone_finds_and_proves_the_optimum(settings, draw, seeds):
    assert not list(false_proofs(settings, draw, seeds))


def test_these_cases_use_twins_and_both_kinds_of_cuts():
    twins = run_cuts = link_cuts = 0
    for seed in SEEDS[:24]:
        problem, optimum = case(seed)
        findings = prove_alone(board_that_must_beat(problem, 2 * optimum), _NO_SHORTCUT)
        twins += bool(findings.dense and findings.dense.groups[0].forward.closed.any())
        run_cuts += (findings.prices.cuts["earlier"] < 0).any()
        link_cuts += (findings.prices.cuts["earlier"] >= 0).any()
    assert min(twins, run_cuts, link_cuts) >= 3


def test_pruning_that_is_one_unit_too_strong_is_caught(monkeypatch):
    path_limit = Units.path_limit
    monkeypatch.setattr(
        Units, "path_limit", lambda units, cutoff, prices: path_limit(units, cutoff - 1, prices)
    )
    assert next(false_proofs(CLOSERS["sublimation"]), None) is not None


def test_a_ceiling_on_labels_that_is_one_unit_too_low_is_caught(monkeypatch):
    ceiling = Beam._ceiling
    monkeypatch.setattr(Beam, "_ceiling", lambda beam: ceiling(beam) - 1)
    assert next(false_proofs(CLOSERS["dynamic program"]), None) is not None


def test_the_bar_mills_week_is_proved():
    result = solve(read(Path(__file__).parents[2] / "examples" / "bar-mill-week.json"), time_limit=300)
    assert (result.status, result.objective) == ("optimal", 8224)


def test_a_month_with_every_rule_gets_a_schedule():
    result = solve(month(1), gap_limit=1, time_limit=300)
    assert (result.status, len(result.schedule)) == ("feasible", 300)


def test_twins_keep_an_order_on_a_clock_of_any_fineness():
    """Without it a path goes round in a family, and the bound stays near 0."""
    jobs = [
        {
            "id": k,
            "processing_time": round(1 + k / 997, 6),
            "family": k % 2,
            "due_date": 9 * (1 + k % 3),
            "tardiness_cost": 100,
        }
        for k in range(24)
    ]
    problem = problem_of({"jobs": jobs, "changeovers": [{"from": "*", "to": "*", "time": 1, "cost": 500}]})
    findings = Findings(board_that_must_beat(problem, problem.cost_ceiling), EngineSettings())
    sizing = findings.sizing()
    assert findings.relaxation(sizing.shapes(sizing.first_step)).groups[0].forward.closed.any()


@pytest.mark.parametrize(("deadline", "status"), [(1220, "infeasible"), (1230, "optimal")])
def test_changeovers_that_do_not_fit_before_the_deadline_prove_that_there_is_no_schedule(deadline, status):
    """Each line can take three families of 390, with two changeovers of 30."""
    durations = [70, 74, 78, 82, 86]
    jobs = [
        {"id": k, "processing_time": durations[k // 6], "family": k % 6, "deadline": deadline}
        for k in range(30)
    ]
    changeovers = [{"from": "*", "to": "*", "time": 30}]
    result = solve(
        {"jobs": jobs, "machines": [{"id": 1}, {"id": 2}], "changeovers": changeovers}, time_limit=20
    )
    assert result.status == status
