"""Proofs of infeasibility are never false, and say what a planner can change."""

from functools import partial

import pytest

from duewindow.analysis.conflicts import explain, plain_conflict
from duewindow.analysis.conflicts.relaxing import keeping
from duewindow.analysis.conflicts.rules import rules_of
from duewindow.model import parse_instance
from tests.cases import PLANT
from tests.exhaustive import optimum
from tests.model.support import job, lines, plan, stops
from tests.strategies import plant_instance, steel_instance, whole_plant_instance

ANY = {"from": "*", "to": "*"}
SMALL_RISES = {"attribute": "width", "rises_over": 50, "forbidden": True}
SMALL_FALLS = {"attribute": "width", "falls_over": 100, "forbidden": True}


def coil(name, width, **fields):
    return job(name, attributes={"width": width}, **fields)


def is_infeasible(instance):
    data = instance.model_dump(mode="json", exclude_none=True)
    return optimum(data) is None


CONFLICTS = {
    "cycle": (
        plan(job("a", after=["c"]), job("b", after=["a"]), job("c", after=["b"]), job("other", after=["a"])),
        ["cycle", '"a"', '"b"', '"c"'],
    ),
    "after against frozen": (
        plan(job("a", after=["b"]), job("b"), job("other"), frozen=["a"]),
        ["frozen", '"b"'],
    ),
    "frozen and forbidden": (
        plan(job("a"), job("b"), frozen=["a", "b"], setup_times=[[0, None], [1, 0]]),
        ["frozen", 'from job "a" to job "b"', "forbidden"],
    ),
    "nothing may precede": (
        plan(
            job("a", family="flat"),
            job("b", family="flat"),
            job("other", family="angle"),
            changeovers=[{"from": "*", "to": "flat", "forbidden": True}, ANY],
            machine={"initial_family": "angle"},
        ),
        ['no way from the machine\'s start to "a" and "b"'],
    ),
    "two jobs must be last": (
        plan(job("a"), job("b"), job("other"), setup_times=[[0, None, None], [None, 0, None], [1, 1, 0]]),
        ['no way between the jobs "a" and "b"'],
    ),
    "fixed start in a stop": (
        plan(job("a", fixed_start=12, pausable=True), machine=stops((10, 20))),
        ["inside the downtime from 10 to 20"],
    ),
    "fixed start just before a stop": (
        plan(job("a", fixed_start=8), machine=stops((10, 20))),
        ["not pausable"],
    ),
    "fixed start before the release": (
        plan(job("a", fixed_start=3, release=4)),
        ["before its release, at 4"],
    ),
    "fixed start before time 0": (plan(job("a", fixed_start=-1)), ["before the machine is available"]),
    "fixed starts overlap": (
        plan(job("a", fixed_start=3), job("other"), job("b", fixed_start=7)),
        ['"a" and "b" overlap', "from 3 to 8"],
    ),
    "no setup between fixed starts": (
        plan(job("a", fixed_start=0), job("b", fixed_start=7), setup_times=[[0, 3], [0, 0]]),
        ["no room for the setup of 3 time units"],
    ),
    "no gap is long enough": (
        plan(job("a", 6, deadline=25), job("other"), machine=stops((5, 10), (15, 20))),
        ['"a"', "no gap", "ends at 26"],
    ),
    "released too late": (plan(job("a", release=8, deadline=12)), ["its release at 8", "deadline, 12"]),
    "a chain is too long": (
        plan(job("a", release=10), job("b", after=["a"]), job("c", after=["b"], deadline=24), job("other")),
        ['"c" cannot meet its deadline', 'after "a" and "b"', "ends at 25"],
    ),
    "the frozen jobs take too long": (plan(job("a"), job("b", fixed_start=4), frozen=["a"]), ["by frozen"]),
    "too much work": (
        plan(job("other", deadline=50), *(job(name, release=10, deadline=24) for name in "abc")),
        ['"a", "b" and "c"', "between 10 and 24", "take 15 time units"],
    ),
    "too much work, which skipping would settle": (
        plan(*(job(name, deadline=9) for name in "ab"), job("other", deadline=9, skip_cost=1)),
        ['"a" and "b"', "skip_cost would let the solver choose"],
    ),
    "too much work for all lines": (
        plan(*(job(name, deadline=7) for name in "abc"), machines=lines("m", "n")),
        ["take 15 time units", "all lines together are open for only 14", "skip_cost"],
    ),
    "too much work for one line": (
        plan(
            *(job(name, deadline=7, machines=["n"]) for name in "ab"), job("other"), machines=lines("m", "n")
        ),
        ['line "n" is open for only 7'],
    ),
    "too late on every line": (
        plan(job("a", deadline=7), machines=lines(m={"available_from": 3}, n=stops((4, 9)))),
        ['on line "m"', "ends at 8", 'on line "n"', "ends at 14"],
    ),
    "a setup waits too long": (
        plan(
            job("a", setup_release=4, deadline=11),
            job("other"),
            initial_setup_times=[3, 0],
            setup_times=[[0, 0], [4, 0]],
        ),
        ["needs a setup first", "ends at 12"],
    ),
    "after across lines": (
        plan(job("a", machines=["m"]), job("b", after=["a"]), machines=lines("m", n={"frozen": ["b"]})),
        ['"a" can run only on line "m"', '"b" can run only on line "n"'],
    ),
    "after leaves only the slow line": (
        plan(
            job("a", deadline=9),
            job("b", after=["a"], machines=["n"]),
            machines=lines("m", n={"available_from": 5}),
        ),
        ['No other line can take "a"'],
    ),
    "a job that could be skipped is needed": (
        plan(job("a", deadline=4, skip_cost=1), job("b", after=["a"])),
        ['The skip_cost of "a" does not help'],
    ),
    "nothing may go first": (
        plan(job("a"), job("b"), initial_setup_times=[None, None]),
        ["no way from the machine's start"],
    ),
    "no coil is near enough to come before": (
        plan(
            *(coil("C3", 1500), coil("C17", 1800), coil("other", 1200)),
            setup_rules=[SMALL_RISES],
            machine={"initial_attributes": {"width": 1480}},
        ),
        [
            'start to "C17"',
            "width may not rise by more than 50",
            '"C3" (width 1500) to job "C17" (width 1800)',
        ],
    ),
    "two widths are too far apart": (
        plan(coil("a", 1000), coil("b", 1500), setup_rules=[SMALL_RISES, SMALL_FALLS]),
        ["rule 1, width may not rise", 'fall by more than 100, as it would from job "b" (width 1500)'],
    ),
    "frozen against a colour": (
        plan(
            *(job(name, attributes={"colour": colour}) for name, colour in (("a", "black"), ("b", "white"))),
            setup_rules=[{"attribute": "colour", "to": "white", "forbidden": True}],
            frozen=["a", "b"],
        ),
        ['colour may not change to "white"', 'job "a" (colour "black")'],
    ),
    "a job is more than a campaign": (
        plan(
            job("a", 21),
            job("other"),
            machine={"campaign": {"limits": [{"of": "processing_time", "max": 20}]}},
        ),
        ['"a" counts 21 time units of work by itself', "at most 20 time units"],
    ),
    "no reset between fixed starts": (
        plan(
            *(coil("a", 1000, fixed_start=0), coil("b", 1500, fixed_start=7)),
            setup_rules=[SMALL_RISES],
            machine={"campaign": {"reset_time": 3}},
        ),
        ["no room for the reset of 3 time units", "width may not rise"],
    ),
    "real times": (
        plan(job("a", 90, deadline=60), origin="2026-03-02T06:00:00+01:00", time_unit="minute"),
        ["2026-03-02T07:00:00+01:00", "90 minutes"],
    ),
}


@pytest.mark.parametrize(("data", "phrases"), CONFLICTS.values(), ids=CONFLICTS)
def test_a_plain_conflict_names_its_jobs_and_no_others(data, phrases):
    reason = plain_conflict(parse_instance(data))
    assert optimum(data) is None
    assert [phrase for phrase in phrases if phrase not in reason] == []
    assert '"other"' not in reason


def test_a_short_job_can_bridge_two_fixed_starts():
    jobs = [job("a", fixed_start=0), job("bridge", 1), job("b", fixed_start=6)]
    data = plan(*jobs, setup_times=[[0, 0, None], [9, 0, 0], [9, 9, 0]])
    assert optimum(data) is not None
    assert plain_conflict(parse_instance(data)) is None


@pytest.mark.parametrize("random_instance", [plant_instance, whole_plant_instance])
def test_a_plain_conflict_is_never_false_and_finds_most(random_instance):
    infeasible = proved = 0
    for seed in range(600):
        data = random_instance(seed)
        if plain_conflict(parse_instance(data)):
            assert optimum(data) is None, seed
            proved += 1
        infeasible += seed < 200 and optimum(data) is None
    assert proved > 2 * infeasible > 0


@pytest.mark.parametrize(
    "random_instance", [plant_instance, whole_plant_instance, partial(steel_instance, jobs=3)]
)
def test_dropping_rules_keeps_a_feasible_instance_feasible_and_keeping_all_changes_nothing(random_instance):
    for seed in range(80):
        instance = parse_instance(random_instance(seed))
        rules, infeasible = rules_of(instance), is_infeasible(instance)
        assert is_infeasible(keeping(instance, rules)) == infeasible, seed
        assert infeasible or not is_infeasible(keeping(instance, rules[seed % 2 :: 2])), seed


def test_explain_leaves_out_the_rules_that_play_no_part():
    packing = next(case["instance"] for case in PLANT if case["name"] == "no-room-for-all")
    data = plan(*packing["jobs"], job("other", release=40, deadline=90), machine=stops((13, 18), (60, 70)))
    instance = parse_instance(data)
    assert plain_conflict(instance) is None
    reason = explain(instance, is_infeasible, seconds=600)
    assert "downtime from 13 to 18" in reason
    assert reason.count("has its deadline at 35") == 6
    assert '"other"' not in reason
    assert "60" not in reason


def test_explain_names_the_setups_and_forbidden_pairs_that_it_needs():
    jobs = [job("a", deadline=11), job("b", deadline=11), job("c", release=3)]
    instance = parse_instance(plan(*jobs, setup_times=[[0, None, 0], [2, 0, None], [0, 0, 0]]))
    reason = explain(instance, is_infeasible, seconds=600)
    assert 'from job "a" to job "b" is forbidden' in reason
    assert "the setup times" in reason
    assert '"c"' not in reason


def test_explain_names_the_lines_whose_rules_it_needs():
    jobs = [job(name, deadline=9, machines=["m", "n"]) for name in "abc"]
    instance = parse_instance(plan(*jobs, machines=lines("m", "n", spare=stops((50, 60)))))
    reason = explain(instance, is_infeasible, seconds=600)
    assert reason.count('may run only on line "m" and line "n"') == reason.count("its deadline at 9") == 3
    assert "spare" not in reason
    assert "skip_cost" in reason


def test_explain_names_the_limits_and_the_setup_rules_that_it_needs():
    limits = [{"of": "width", "max": 9000}, {"of": "jobs", "max": 2, "used": 1}]
    jobs = [coil(name, width, deadline=18) for name, width in (("a", 1000), ("b", 1200), ("c", 1400))]
    machine = {"campaign": {"reset_time": 3, "limits": limits}}
    instance = parse_instance(plan(*jobs, setup_rules=[SMALL_RISES, SMALL_FALLS], machine=machine))
    reason = explain(instance, is_infeasible, seconds=600)
    assert "a reset takes 3 time units" in reason
    assert (
        "width may not fall by more than 100 (setup rule 2), where the jobs have 1000, 1200 and 1400"
        in reason
    )
    assert "9000" not in reason

    machine["campaign"]["reset_time"] = 4
    reason = explain(parse_instance(plan(*jobs, machine=machine)), is_infeasible, seconds=600)
    assert "a campaign may have at most 2 jobs, with 1 used at first" in reason


def test_explain_keeps_every_rule_that_it_cannot_prove_needless():
    packing = next(case["instance"] for case in PLANT if case["name"] == "no-room-for-all")
    instance = parse_instance({**packing, "machine": stops((13, 18), (60, 70))})
    assert "60 to 70" in explain(instance, lambda _: False)
    assert "60 to 70" in explain(instance, lambda _: pytest.fail("there is no time for a trial"), seconds=0)
