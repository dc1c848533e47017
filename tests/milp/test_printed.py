"""The printed models are the paper's: their counts, their horizon, and estimates that cover them."""

import re
from pathlib import Path

import pytest
from mip import CBC, Model

from duewindow import InvalidInput, generate, solve
from duewindow.solvers.milp import bg, g, it
from duewindow.solvers.milp.domains import horizon
from duewindow.solvers.milp.estimate import estimate
from tests.cases import CASES
from tests.exhaustive import optimum
from tests.milp.support import FORMULATIONS, assert_proved, job, problem_of, space_of
from tests.strategies import plant_instance


def built(formulation, space):
    model = Model(solver_name=CBC)
    {"G": g, "BG": bg, "IT": it}[formulation].build(model, space)
    return model


def recipe(jobs, seed=0, delay=0):
    data = generate(jobs, seed=seed, triangle=True).model_dump(mode="json", exclude_unset=True)
    for entry in data["jobs"]:
        entry["window_start"] += delay
        entry["window_end"] += delay
    return data


@pytest.mark.parametrize("n", [1, 2, 5, 12])
def test_bg_has_2n_plus_3_fewer_variables_and_n_plus_1_fewer_constraints_than_g(n):
    space = space_of(recipe(n), tighten=False)
    model_g, model_bg = built("G", space), built("BG", space)
    assert model_g.num_cols == (n + 2) * (n + 1) + (n + 2) + 2 * n  # y, s, and e and t
    assert model_g.num_rows == ((n + 1) ** 2 - n) + 2 * (n + 1) + 2 * n  # (2), (3) and (4), (5) and (6)
    assert model_g.num_cols - model_bg.num_cols == 2 * n + 3
    assert model_g.num_rows - model_bg.num_rows == n + 1


def test_it_has_a_variable_for_each_job_and_time_and_a_row_for_each_pair_and_time():
    n, data = 3, recipe(3)
    h_inf, h_sup = horizon(problem_of(data))
    times = h_sup - h_inf + 1
    model = built("IT", space_of(data, tighten=False))
    assert (model.num_cols, model.num_rows) == (n * times + 2 * n, n * (n - 1) * times + 3 * n)


@pytest.mark.parametrize("delay", [-1000, 0, 5000])
@pytest.mark.parametrize("seed", range(3))
def test_the_horizon_is_that_of_equations_25_and_26(seed, delay):
    data = recipe(6, seed, delay)
    p, e, t = ([j[key] for j in data["jobs"]] for key in ("processing_time", "window_start", "window_end"))
    s = [[time for j, time in enumerate(row) if i != j] for i, row in enumerate(data["setup_times"])]
    h_inf = max(0, min(t) + min(map(min, s)) - sum(p) - sum(map(max, s)))
    h_sup = max(e) + sum(p) + sum(map(max, s)) - min(map(min, s)) - min(p) - min(min(p), max(e))
    assert horizon(problem_of(data)) == (h_inf, h_sup)


@pytest.mark.usefixtures("cbc_here")
@pytest.mark.parametrize("formulation", FORMULATIONS)
@pytest.mark.parametrize(
    "jobs",
    [
        pytest.param([job("a", 3, (0, 9000)), job("b", 4, (5, 9000))], id="equation 25 passes 26"),
        pytest.param([job("a", 3, (900, 900), deadline=8), job("b", 4, (20, 20))], id="always early"),
        pytest.param([job("a", 3, (0, 0), release=90), job("b", 4, (0, 0), release=91)], id="late release"),
        pytest.param([job("a", 3, (90, 90), fixed_start=2), job("b", 4, (90, 90))], id="early fixed start"),
    ],
)
def test_the_horizon_keeps_an_optimum_where_the_papers_does_not(formulation, jobs):
    assert_proved(solve({"jobs": jobs}, formulation=formulation, tighten=False), optimum({"jobs": jobs}))


@pytest.mark.usefixtures("cbc_here")
@pytest.mark.parametrize("formulation", FORMULATIONS)
def test_orders_overdue_by_years_need_no_big_number(formulation):
    overdue = (-(10**9), -(10**9))
    data = {"jobs": [job("a", 3, overdue), job("b", 4, overdue)]}
    assert_proved(solve(data, formulation=formulation, tighten=False), 2 * 10**9 + 3 + 7)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_it_as_printed_claims_nothing_false_of_a_known_case(case):
    try:
        result = solve(case["instance"], formulation="IT", tighten=False, time_limit=1.5)
    except InvalidInput as refusal:
        assert any(reason in str(refusal) for reason in ("triangle", "forbidden", "setup costs", "too large"))
        return
    if case["optimum"] is None:
        assert result.status in ("infeasible", "unknown")
    elif result.status != "unknown":
        assert result.lower_bound <= case["optimum"] <= result.objective


@pytest.mark.parametrize("tighten", [False, True])
@pytest.mark.parametrize("formulation", FORMULATIONS)
def test_the_estimate_covers_the_built_model(formulation, tighten):
    spaces = [space_of(plant_instance(seed, 1 + seed % 4), tighten) for seed in range(24)]
    assert sum(map(bool, spaces)) > 12
    for space in filter(None, spaces):
        model, expected = built(formulation, space), estimate(formulation, space)
        coefficients = [abs(value) for row in model.constrs for value in row.expr.expr.values()]
        assert model.num_cols <= expected.variables
        assert model.num_rows <= expected.constraints
        assert model.num_nz <= expected.nonzeros
        assert max(coefficients) <= expected.largest_coefficient
        assert max(variable.obj for variable in model.vars) <= expected.largest_objective


def test_the_manuals_example_runs():
    manual = (Path(__file__).parents[2] / "docs" / "formulations.md").read_text("utf-8")
    (example,) = re.findall(r"```python\n(.*?)```", manual, re.DOTALL)
    exec(example, names := {})
    assert names["result"].solver.proved_by == "cbc"
