"""Every formulation, printed and tightened, against exhaustive search and the known cases."""

import pytest

from duewindow import InvalidInput, solve
from duewindow.model import parse_instance
from duewindow.solvers.board import Board
from duewindow.solvers.milp.cbc_solve import run_milp
from duewindow.solvers.reduction import Reduction, reduce
from duewindow.solvers.settings import EngineSettings
from tests.cases import CASES
from tests.engine.new_rules import with_new_rules
from tests.engine.support import seeds
from tests.exhaustive import optimum
from tests.milp.support import FORMULATIONS, assert_proved, loosest_reduction, problem_of
from tests.strategies import RULES, plain_instance, plant_instance, steel_instance, whole_plant_instance

pytestmark = pytest.mark.usefixtures("cbc_here")

RULES_OF = {
    "G": [rule for rule in RULES if rule != "downtime"],
    "BG": [rule for rule in RULES if rule != "downtime"],
    "IT": ["release", "deadline", "fixed_start", "after", "frozen", "downtime", "pausable"],
}


def plant_instance_for(formulation, seed, jobs):
    data = plant_instance(f"{formulation} {seed}", jobs, rules=RULES_OF[formulation])
    if formulation == "IT":  # setups of 1 to 3 cannot break inequality 24
        if "setup_times" in data:
            data["setup_times"] = [[1 + time % 3 for time in row] for row in data["setup_times"]]
        if "initial_setup_times" in data:
            data["initial_setup_times"] = [1 + time % 3 for time in data["initial_setup_times"]]
    return data


def costly_instance_for(formulation, seed, jobs):
    """With every cost of the plant that the formulation takes."""
    choices = ["late_fee", "setup_release", "planned_end", "finish_cost", "no_window"]
    choices += [] if formulation == "IT" else ["setup_time_cost", "first_setups"]
    data = whole_plant_instance(f"{formulation} {seed}", jobs, rules=RULES_OF[formulation], choices=choices)
    if formulation == "IT":
        data.pop("initial_setup_times", None)
        if any("setup_release" in job for job in data["jobs"]):
            data.pop("setup_times", None)
        elif "setup_times" in data:
            data["setup_times"] = [[1 + time % 2 for time in row] for row in data["setup_times"]]
    if seed % 3 == 0:
        data["machines"] = [{"id": "m", "frozen": data.pop("frozen", []), **data.pop("machine")}]
        data["jobs"][0]["machines"] = [{"id": "m", "processing_time": 3, "cost": 7}]
    return data


def assert_cbc_alone_proves(data, formulation, tighten):
    """With no search, relaxation or check of plain conflicts to cover for a wrong model."""
    problem = problem_of(data)
    board = Board(problem)
    reduction = Reduction(*loosest_reduction(problem)) if tighten else None
    report = run_milp(problem, board, formulation, reduction, 2048)
    expected = optimum(data)
    if expected is None:
        assert board.infeasible
    else:
        assert (report.cbc_status, report.note) == ("OPTIMAL", None)
        assert board.incumbent.cost == board.bound.value
        assert parse_instance(data).scaled.cost(board.bound.value * problem.cost_step) == expected


@pytest.mark.parametrize("seed", range(25))
@pytest.mark.parametrize("tighten", [False, True])
@pytest.mark.parametrize("formulation", FORMULATIONS)
def test_a_plain_instance_has_the_exhaustive_optimum(formulation, tighten, seed):
    most_jobs = 4 if formulation == "IT" and not tighten else 5
    data = plain_instance(f"{formulation} {seed}", 1 + seed % most_jobs, triangle=formulation == "IT")
    assert_cbc_alone_proves(data, formulation, tighten)


@pytest.mark.parametrize("seed", range(40))
@pytest.mark.parametrize("tighten", [False, True])
@pytest.mark.parametrize("formulation", FORMULATIONS)
def test_plant_rules_are_represented_exactly(formulation, tighten, seed):
    jobs = 2 + seed % (2 if formulation == "IT" and not tighten else 4)
    assert_cbc_alone_proves(plant_instance_for(formulation, seed, jobs), formulation, tighten)


@pytest.mark.parametrize("tighten", [False, True])
@pytest.mark.parametrize("formulation", FORMULATIONS)
def test_the_plants_costs_are_represented_exactly(formulation, tighten):
    for seed in range(20):
        jobs = 2 + seed % (2 if formulation == "IT" else 3)
        assert_cbc_alone_proves(costly_instance_for(formulation, seed, jobs), formulation, tighten)


@seeds(10, 60)
@pytest.mark.parametrize("tighten", [False, True])
@pytest.mark.parametrize("formulation", FORMULATIONS)
def test_a_new_rules_costs_and_limits_are_represented_exactly(formulation, tighten, seeds):
    for seed in seeds:
        jobs = 2 if formulation == "IT" else 2 + seed % 3
        with with_new_rules(seed, costly_instance_for(formulation, seed, jobs)) as data:
            assert_cbc_alone_proves(data, formulation, tighten)


@seeds(10, 60)
@pytest.mark.parametrize("formulation", FORMULATIONS)
def test_cbc_confirms_the_optimum_of_a_new_rule_after_the_reduction(formulation, seeds):
    for seed in seeds:
        with with_new_rules(seed, plain_instance(seed, 4, triangle=True)) as data:
            board, expected = Board(problem_of(data)), optimum(data)
        report = run_milp(board.problem, board, formulation, reduce(board, EngineSettings()), 2048)
        assert board.closed and (board.incumbent and board.cutoff * board.problem.cost_step) == expected, seed
        assert expected is None or (report.cbc_status, report.note) == ("OPTIMAL", None), seed


@pytest.mark.parametrize("formulation", FORMULATIONS)
def test_cbc_confirms_the_optimum_of_the_plants_costs_after_the_reduction(formulation):
    for seed in range(20):
        data = costly_instance_for(formulation, seed, 4)
        result = solve(data, formulation=formulation, time_limit=600)
        assert_proved(result, optimum(data))
        if result.status == "optimal":
            assert (result.solver.cbc_status, result.solver.note) == ("OPTIMAL", None), seed


@pytest.mark.parametrize("seed", range(40))
@pytest.mark.parametrize("formulation", FORMULATIONS)
def test_cbc_confirms_the_optimum_after_the_reduction(formulation, seed):
    plain = plain_instance(seed, triangle=formulation == "IT")
    data = plant_instance_for(formulation, seed, None) if seed % 2 else plain
    result = solve(data, formulation=formulation, time_limit=600)
    assert_proved(result, optimum(data))
    if result.status == "optimal":
        assert (result.solver.cbc_status, result.solver.note) == ("OPTIMAL", None)


def reasons_to_refuse(case, formulation, tighten):
    if formulation != "IT" and case["instance"].get("machine", {}).get("downtime"):
        return ["downtime"]
    if case["name"] == "one-job-far-away" and not tighten:
        return ["too large"]
    return ["triangle", "forbidden", "setup costs"] if formulation == "IT" else []


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
@pytest.mark.parametrize(
    ("formulation", "tighten"), [("G", False), ("G", True), ("BG", False), ("BG", True), ("IT", True)]
)
def test_a_known_case_is_proved_or_refused_for_a_reason(formulation, tighten, case):
    try:
        result = solve(case["instance"], formulation=formulation, tighten=tighten, time_limit=600)
    except InvalidInput as refusal:
        assert any(reason in str(refusal) for reason in reasons_to_refuse(case, formulation, tighten))
    else:
        assert_proved(result, case["optimum"])
        assert "contradicts" not in (result.solver.note or "")


@seeds(5, 25)
@pytest.mark.parametrize("formulation", FORMULATIONS)
def test_attribute_rules_have_the_exhaustive_optimum(formulation, seeds):
    for seed in seeds:
        data = steel_instance(
            f"{formulation} {seed}", 4, rules=RULES_OF[formulation], choices=[], steel=["setup_rules"]
        )
        if formulation == "IT":  # only times, and such as keep inequality 24
            data["setup_rules"] = [
                {"attribute": "colour", "time": 3},
                {"attribute": "width", "time_per_unit": 2},
            ]
            data["machine"]["initial_attributes"] = {}
        assert_cbc_alone_proves(data, formulation, tighten=seed % 2)
