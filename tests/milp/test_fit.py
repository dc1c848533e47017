"""What each formulation refuses, and how it says so."""

import subprocess
import sys
from itertools import permutations

import numpy as np
import pytest

from duewindow import InvalidInput, generate, solve
from duewindow.model import parse_instance, parse_request
from duewindow.solvers.milp.fit import misfits, require_fit
from duewindow.solvers.milp.triangle import find_shortcut
from tests.milp.support import FORMULATIONS, assert_proved, job

JOBS = [job("a", 2, (2, 2)), job("b", 1, (4, 4)), job("c", 2, (7, 7))]
COILS = [each | {"attributes": {"width": k}} for k, each in enumerate(JOBS)]
ONES = [[0, 1, 1], [1, 0, 1], [1, 1, 0]]
FAR_APART = {"jobs": [job("a", 2, (3, 3)), job("b", 3, (3, 3)), job("c", 1, (10**8, 10**8))]}


def refusal(instance, memory_mb=2048, **options):
    with pytest.raises(InvalidInput) as raised:
        require_fit(parse_request({"instance": instance, **options}), memory_mb)
    (fault,) = raised.value.faults
    assert fault.pointer == "/formulation"
    return fault.detail


def test_it_names_a_triple_that_breaks_the_triangle_inequality_in_the_users_units():
    setups = [[0, 1, 50.5], [1, 0, 1], [1, 1, 0]]
    assert refusal({"jobs": JOBS, "setup_times": setups}, formulation="IT") == (
        'IT cannot represent setups that break the triangle inequality (24): the setup from job "a" to '
        'job "c" takes 50.5, but going through job "b" takes only 1 + 1 + 1. '
        "Formulations that fit: auto, G, BG."
    )


def test_initial_setups_must_obey_the_triangle_inequality_too():
    instance = {"jobs": JOBS, "setup_times": ONES, "initial_setup_times": [0, 0, 9]}
    assert 'from the machine\'s initial state to job "c" takes 9' in refusal(instance, formulation="IT")


@pytest.mark.parametrize("tighten", [False, True])
@pytest.mark.parametrize(
    ("rules", "formulation", "words", "others"),
    [
        ({"machine": {"downtime": [{"start": 3, "end": 5}]}}, "G", "machine.downtime", "auto, IT"),
        ({"machine": {"downtime": [{"start": 3, "end": 5}]}}, "BG", "machine.downtime", "auto, IT"),
        ({"setup_times": [[0, None, 1], *ONES[1:]]}, "IT", "forbidden changeovers", "auto, G, BG"),
        ({"setup_costs": ONES}, "IT", "setup_costs", "auto, G, BG"),
        ({"setup_costs": ONES, "machine": {"downtime": [{"start": 3, "end": 5}]}}, "G", "downtime", "auto"),
        ({"machines": [{"id": "m"}, {"id": "n"}]}, "G", "several machines", "auto"),
        (
            {"machines": [{"id": "m", "downtime": [{"start": 3, "end": 5}]}]},
            "G",
            "machines[0].downtime",
            "auto, IT",
        ),
        ({"jobs": [job("a", 1, (1, 1), skip_cost=1)]}, "BG", "skip_cost", "auto"),
        *(({"machine": {"campaign": {}}}, name, "machine.campaign", "auto") for name in FORMULATIONS),
        *(
            (
                {"jobs": COILS, "setup_rules": [{"attribute": "width", **rule}]},
                "IT",
                "setup_rules",
                "auto, G, BG",
            )
            for rule in ({"cost": 1}, {"rises_over": 0, "forbidden": True}, {"rises_over": 1, "time": 9})
        ),
        ({"initial_setup_costs": [0, 1, 0]}, "IT", "initial_setup_costs", "auto, G, BG"),
        ({"setup_times": ONES, "machine": {"setup_time_cost": 1}}, "IT", "setup_time_cost", "auto, G, BG"),
        (
            {"jobs": [job("a", 1, (1, 1), setup_release=1)], "initial_setup_times": [1]},
            "IT",
            "setup_release",
            "auto, G, BG",
        ),
    ],
)
def test_a_rule_that_a_formulation_cannot_represent_is_named(rules, formulation, words, others, tighten):
    detail = refusal({"jobs": JOBS, **rules}, formulation=formulation, tighten=tighten)
    assert words in detail
    assert detail.endswith(f"Formulations that fit: {others}.")


def test_rules_that_change_nothing_refuse_nothing():
    machine = {"available_from": 9, "downtime": [{"start": 3, "end": 5}]}
    instance = parse_instance({"jobs": JOBS, "setup_costs": [[0] * 3] * 3, "machine": machine})
    assert misfits(instance, False, 2048) == {}


def test_a_printed_model_past_the_memory_budget_is_refused_with_the_estimate():
    instance = generate(12, triangle=True)
    assert "IT" not in misfits(instance, False, 2048)
    (why,) = misfits(instance, False, 100).values()
    assert all(words in why for words in ("IT as printed", "nonzeros", "budget of 100 MB"))


def test_a_printed_model_with_numbers_too_large_to_trust_is_refused_with_the_estimate():
    assert "largest coefficient would reach about 100,000,0" in refusal(
        FAR_APART, formulation="G", tighten=False
    )
    dear = {"jobs": [job("a", 900, (5, 5), rates=(1, 10**8)), job("b", 901, (5, 5))]}
    assert "its objective would reach" in refusal(dear, formulation="BG", tighten=False)


@pytest.mark.usefixtures("cbc_here")
@pytest.mark.parametrize("formulation", FORMULATIONS)
def test_a_tightened_model_takes_far_apart_windows(formulation):
    result = solve(FAR_APART, formulation=formulation)
    assert_proved(result, 2)  # b on time, and a 2 late
    assert result.solver.cbc_status == "OPTIMAL"


@pytest.mark.parametrize(("formulation", "why"), [("BG", "coefficient"), ("IT", "memory")])
def test_a_tightened_model_that_is_too_large_leaves_the_searchs_answer(formulation, why):
    jobs = [job("a", 10**7 + 1, (0, 10**8)), job("b", 10**7, (10**8, 10**8))]
    result = solve({"jobs": jobs}, formulation=formulation)
    assert_proved(result, 0)
    assert not result.solver.cbc_ran
    assert result.solver.note.startswith("CBC did not run")
    assert why in result.solver.note


@pytest.mark.parametrize("scale", [1, 40, 10**12])
def test_the_triangle_check_agrees_with_trying_every_triple(scale):
    verdicts = set()
    for seed in range(150):
        random = np.random.default_rng(seed)
        n = 1 + seed % 6
        family = random.integers(0, 4, n + 1)
        setup = random.integers(0, 6, (4, 4))[np.ix_(family, family[:n])] * scale
        setup[family[:, None] == family[:n]] *= seed % 2
        np.fill_diagonal(setup, 0)
        duration = random.integers(1, 5, n) * scale
        broken = {
            (i, j, k)
            for i, j, k in permutations(range(n + 1), 3)
            if n not in (j, k) and setup[i, k] > setup[i, j] + duration[j] + setup[j, k]
        }
        found = find_shortcut(duration, setup)
        assert found in broken if broken else found is None
        verdicts.add(bool(broken))
    assert verdicts == {False, True}


def test_the_triangle_check_finds_the_one_bad_setup_among_2000_jobs():
    setup = np.random.default_rng(0).integers(5, 16, (2001, 2000))
    np.fill_diagonal(setup, 0)
    duration = np.full(2000, 5)
    assert find_shortcut(duration, setup) is None
    setup[1999, 1000] = 16
    shortcut = find_shortcut(duration, setup)
    assert (shortcut.before, shortcut.after) == (1999, 1000)


@pytest.mark.parametrize(("module", "unwanted"), [("fit", {"numba", "mip"}), ("cbc", {"numba", "pydantic"})])
def test_a_module_that_must_load_quickly_leaves_heavy_imports_out(module, unwanted):
    code = f"import sys, duewindow.solvers.milp.{module}; print(*sys.modules)"
    assert not unwanted & set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
