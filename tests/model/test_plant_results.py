"""Results for several lines and the plant's costs, and how the check catches a wrong one."""

import pytest

from duewindow.check import CheckFailed, check
from duewindow.model import parse_instance
from tests.model.support import job, lines, plan, result_by_line

PLANT = plan(
    job("a", due=4, late_fee=100),
    job(
        "b", due=20, machines=[{"id": "n", "processing_time": 6, "cost": 3}], setup_release=9, planned_end=30
    ),
    job("c", skip_cost=15),
    initial_setup_times=[0, 2, 0],
    initial_setup_costs=[0, 0.5, 0],
    machines=lines(
        "m", n={"available_from": 1, "setup_time_cost": 4, "finish_cost": 1}, idle={"finish_cost": 9}
    ),
    move_cost=2,
    move_tolerance=3,
)


def checked(data, orders, ends):
    instance = parse_instance(data)
    result = result_by_line(instance, orders, ends)
    check(instance, result)
    return instance, result


def test_every_cost_is_counted_in_its_total():
    _, result = checked(PLANT, [["a"], ["b"], []], [[5], [20], []])
    assert result.tardiness_penalty == 1 * 2 + 100
    assert result.setup_cost == 0.5 + 2 * 4
    assert result.move_penalty == (10 - 3) * 2
    assert result.finish_penalty == 20 - 1
    assert (result.machine_cost, result.skipped, result.skip_cost, result.objective) == (3, ["c"], 15, 161.5)
    b = result.schedule[1]
    assert (b.machine, b.setup_start, b.setup_end, b.start, b.idle_time) == ("n", 9, 11, 14, 8 + 3)


def test_where_every_job_is_skipped_the_figures_are_not_null():
    _, result = checked(plan(job("a", skip_cost=2)), [[]], [[]])
    assert (result.status, result.schedule, result.objective, result.setup_cost) == ("feasible", [], 2, 0)


@pytest.mark.parametrize(
    "change",
    [
        *({name: 1} for name in ("machine_cost", "skip_cost", "move_penalty", "finish_penalty")),
        *({"skipped": skipped} for skipped in (None, [], ["c", "c"], ["a", "c"])),
    ],
)
def test_the_check_catches_a_false_total(change):
    instance, result = checked(PLANT, [["a"], ["b"], []], [[5], [20], []])
    with pytest.raises(CheckFailed):
        check(instance, result.model_copy(update=change))


@pytest.mark.parametrize(
    "change", [{"machine": "m"}, {"machine": None}, {"machine_cost": 0}, {"move_penalty": 0}]
)
def test_the_check_catches_a_false_row(change):
    instance, result = checked(PLANT, [["a"], ["b"], []], [[5], [20], []])
    result.schedule[1] = result.schedule[1].model_copy(update=change)
    with pytest.raises(CheckFailed):
        check(instance, result)


@pytest.mark.parametrize(
    ("a", "c", "fields", "failure"),
    [
        ({"machines": ["n"]}, {}, {}, "may not run on line"),
        ({"after": ["b"]}, {}, {}, "must come after"),
        ({"after": ["c"]}, {}, {}, "must come after"),
        ({"setup_release": 1}, {}, {}, "setup_release"),
        ({}, {"skip_cost": None}, {}, "has no skip_cost"),
        ({}, {}, {"machines": lines("m", n={"frozen": ["b", "c"]})}, "frozen"),
        ({}, {}, {"machines": lines("n", "m")}, "line by line"),
        ({}, {}, {"initial_setup_times": [None, 0, 0]}, "forbidden"),
    ],
)
def test_the_check_catches_each_broken_rule(a, c, fields, failure):
    def plant(a, c, **fields):
        return plan(
            job("a", **a),
            job("b"),
            job("c", **{"skip_cost": 1} | c),
            **{"machines": lines("m", "n")} | fields,
        )

    _, result = checked(plant({}, {}), [["a"], ["b"]], [[5], [5]])
    with pytest.raises(CheckFailed, match=failure):
        check(parse_instance(plant(a, c, **fields)), result)
