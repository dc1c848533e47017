"""A revision carries on what each line is set up for, and how far it is worn."""

import pytest

from duewindow import ask, compare, preview, revise, solve, whole_schedule
from tests.revising.support import carried_on, field_by_job, instance_after, job, planned, refusals

RULES = [
    {"attribute": "width", "rises_over": 0, "forbidden": True},
    {"attribute": "width", "falls_over": 0, "time": 2},
]
TONNES = {"of": "tonnes", "max": 100}


def coil(name, width, tonnes, **fields):
    return job(name, attributes={"width": width, "tonnes": tonnes, "grade": name}, **fields)


def mill(*limits, **fields):
    """a runs from 0 to 10, b from 12 to 22, a reset until 42, c until 52, and d from 54 to 64."""
    jobs = [coil("a", 1500, 30), coil("b", 1200, 40), coil("c", 1400, 50), coil("d", 900, 10)]
    campaign = {"reset_time": 20, "reset_cost": 100, "limits": [TONNES | {"used": 20}, *limits]}
    return planned(
        {"jobs": jobs, "setup_rules": RULES, "machine": {"campaign": campaign}, **fields}, list("abcd")
    )


def state(parent, **revision):
    machine = instance_after(parent, **revision)["machine"]
    used = [limit.get("used", 0) for limit in machine["campaign"]["limits"]]
    return machine.get("available_from"), machine.get("initial_attributes", {}).get("width"), *used


def not_started(*names):
    return [{"id": name, "end": None} for name in names]


def with_limits(*limits):
    return {"machine": {"campaign": {"limits": list(limits)}}}


@pytest.mark.parametrize(
    ("now", "expected"),
    [
        (1, (10, 1500, 50, 10, 1)),  # a running job counts whole
        (11, (12, 1200, 50, 10, 1)),
        (22, (22, 1200, 90, 20, 2)),
        (23, (42, None, 0, 0, 0)),  # the reset is finished, and then any job may follow
        (43, (52, 1400, 50, 10, 1)),
        (53, (54, 900, 50, 10, 1)),
    ],
)
def test_the_state_is_the_same_whether_it_comes_at_once_or_in_steps(now, expected):
    plan = mill({"of": "processing_time", "max": 99}, {"of": "jobs", "max": 9})
    assert state(plan, now=now) == expected
    for step in (step for step in (1, 11, 13, 23, 30, 43) if step < now):
        plan = carried_on(plan, now=step)
    assert state(plan, now=now) == expected


def test_two_limits_of_one_sum_each_keep_their_own():
    plan = carried_on(mill({"of": "tonnes", "max": 500, "used": 1}), now=13)
    assert (state(plan)[2:], state(plan, progress=not_started("b"))[2:]) == ((90, 71), (50, 31))


def test_only_the_attributes_that_matter_are_carried_on_and_a_new_rule_finds_its_own():
    plan = carried_on(mill(), now=5)
    assert plan[0].instance.machine.initial_attributes == {"width": 1500}
    machine = instance_after(plan, plant={"setup_rules": [{"attribute": "grade", "time": 1}]})["machine"]
    assert machine["initial_attributes"] == {"grade": "a"}


@pytest.mark.parametrize("first", [[], [23], [23, 30]])
def test_the_rows_keep_their_resets_and_reasons(first):
    plan = mill()
    for now in [*first, 43]:
        plan = carried_on(plan, now=now)
        rows = [(row.reset, row.setup_reason, row.setup_end) for row in whole_schedule(*plan).rows]
        assert rows == [
            (False, None, None),
            (False, "width -300", 12),
            (True, "reset", 42),
            (False, "width -500", 54),
        ]
    assert whole_schedule(*plan).rows[0].attributes["tonnes"] == 30


def test_a_reset_that_has_begun_serves_another_job_and_is_paid_once():
    rush = {"now": 23, "add": [coil("rush", 2000, 5)], "sequence": ["rush", "c", "d"]}
    plan = carried_on(mill(), **rush)
    assert (plan[1].schedule[0].start, plan[1].resets, compare(*mill(), *plan).cost_change) == (42, 0, 0)
    later = carried_on(plan, now=60)
    assert [row.id for row in whole_schedule(*later).rows if row.reset] == ["rush"]
    assert state(later)[2] == 55


@pytest.mark.parametrize(
    ("steps", "progress", "expected"),
    [
        ([13], not_started("b"), (1500, 50)),
        ([1, 13], not_started("a", "b"), (None, 20)),
        ([13], not_started("a"), (1200, 60)),
        ([43], not_started("c"), (1200, 90)),  # its reset goes with it
        ([23, 43], not_started("c"), (1200, 90)),
        ([23], [{"id": "b", "end": 50}], (1200, 90)),  # the line was not free for the reset
        ([23], [{"id": "b", "end": 23}, {"id": "c", "end": 53}], (1400, 50)),  # which then came later
        ([], [{"id": "b", "end": 50}], (1200, 90)),
        ([], [{"id": "d", "end": 34}, {"id": "c", "end": 44}], (1400, 150)),  # nobody knows where it came
    ],
)
def test_work_that_is_taken_back_or_pushed_takes_its_wear_along(steps, progress, expected):
    plan = carried_on(mill(), add=[coil("last", 1, 0)], sequence=[*"abcd", "last"])
    for now in steps:
        plan = carried_on(plan, now=now)
    now = 44 if len(progress) == 2 and progress[0]["end"] else max(steps, default=43)
    assert state(plan, now=now, progress=progress)[1:] == expected


def test_plant_corrects_the_wear_after_the_started_work_and_that_outlasts_a_job_taken_back():
    plan = carried_on(mill(), now=13, plant=with_limits({"of": "tonnes", "used": 45}))
    campaign = instance_after(plan)["machine"]["campaign"]
    assert campaign == {"reset_time": 20, "reset_cost": 100, "limits": [TONNES | {"used": 45}]}
    assert state(plan, progress=not_started("b"))[2] == 5


def test_a_campaign_changes_field_by_field_and_keeps_its_wear():
    def campaign(**change):
        return instance_after(mill(), now=13, plant={"machine": {"campaign": change}})["machine"]["campaign"]

    assert campaign(reset_cost=None) == {"reset_time": 20, "limits": [TONNES | {"used": 90}]}
    limits = [{"of": "jobs", "max": 3}, {"of": "tonnes", "max": 200}]
    assert campaign(limits=limits)["limits"] == [limits[0], limits[1] | {"used": 90}]
    assert campaign(limits=[])["limits"] == []
    assert "max is required" in refusals(mill(), plant=with_limits({"of": "jobs"}))["/plant"]
    assert "campaign" not in instance_after(mill(), now=1, plant={"machine": {"campaign": None}})["machine"]


def test_plant_says_what_a_line_is_set_up_for_and_that_lasts():
    plan = carried_on(mill(), now=5, plant={"machine": {"initial_attributes": {"width": 1300}}})
    assert state(plan, now=6)[1] == 1300
    assert state(carried_on(plan, now=13), progress=not_started("b"))[1] == 1300


def test_rules_give_way_to_matrices_only_with_the_lines_state():
    plan, change = carried_on(mill(setup_time_mode="longest"), now=5), {"setup_rules": None}
    change["setup_times"] = [[0] * 3] * 3
    assert "initial_setup_times" in refusals(plan, plant=change)["/plant"]
    instance = instance_after(plan, plant=change | {"initial_setup_times": [1] * 3})
    assert not {"setup_time_mode", "initial_attributes"} & {*instance, *instance["machine"]}


@pytest.mark.parametrize(
    "setups", [{}, {"changeovers": [{"from": "*", "to": "*"}]}, {"setup_times": [[0] * 4] * 4}]
)
@pytest.mark.parametrize("name", ["family", "colour"])
def test_a_run_of_one_value_goes_on_across_revisions(name, setups):
    colours = zip("abcd", ["red", "blue", "blue", "blue"], strict=True)
    jobs = [job(its, family=colour, attributes={"colour": colour}) for its, colour in colours]
    campaign = {"reset_time": 5, "reset_cost": 1, "limits": [{"of": "jobs", "max": 2, "while_same": name}]}
    plan = planned({"jobs": jobs, "machine": {"campaign": campaign}, **setups}, list("abcd"))
    for now, used in ((1, 1), (11, 1), (21, 2)):
        plan = carried_on(plan, now=now)
        assert (state(plan)[2], plan[1].resets) == (used, 1)
    assert [row.start for row in carried_on(plan, now=31)[1].schedule] == [35]


def test_a_setup_between_equal_values_is_not_made_twice_and_does_not_end_their_run():
    rules = [{"attribute": "width", "from": 5, "to": 5, "time": 4}, *RULES]
    campaign = {"reset_cost": 1, "limits": [{"of": "jobs", "max": 2, "while_same": "width"}]}
    instance = {
        "jobs": [coil(name, 5, 0) for name in "abc"],
        "setup_rules": rules,
        "machine": {"campaign": campaign},
    }
    request = revise(*carried_on(planned(instance, list("abc")), now=1), {"now": 11, "freeze_until": 99})
    assert request.instance.machine.campaign.limits[0].used == (0 if request.record.setups[0].reset else 1)
    rows = solve(request, threads=1).schedule
    assert (rows[0].start, rows[0].setup_time) == (14, 0)


def test_an_edit_changes_the_attributes_that_it_names():
    whole = {"width": 1000, "tonnes": 40}
    patch = {"id": "b", "attributes": {"width": 1000, "grade": None}}
    for news in ({"change": [patch]}, {"orders": [patch]}):
        assert field_by_job(instance_after(mill(), **news), "attributes")["b"] == whole
    book = [{"id": "a", "attributes": {"width": 1500}}, {"id": "b", "attributes": whole}]
    assert preview(*mill(), {"orders": book}).difference.changed == {"b": {"attributes": {"width": 1000}}}


def test_a_new_job_needs_its_attributes_and_may_take_the_ruled_ones_from_another():
    assert refusals(mill(), add=[job("x")]).keys() == {"/add/0/attributes/width", "/add/0/attributes/tonnes"}
    assert refusals(mill(), add=[job("x", like="b")]).keys() == {"/add/0/attributes/tonnes"}
    instance = instance_after(mill(), add=[job("x", like="b", attributes={"tonnes": 1})])
    assert field_by_job(instance, "attributes")["x"] == {"width": 1200, "tonnes": 1}


@pytest.mark.parametrize(
    "hold", [{"keep_order": True}, {"steady": True}, {"pin": ["c"]}, {"freeze_until": 43}]
)
def test_a_held_plan_and_a_question_make_room_on_worn_rolls(hold):
    """After b, 10 tonnes are left. A heavier coil has to wait for new rolls, however narrow it is."""
    for tonnes, end in ((10, 34), (11, 52)):
        question = {"now": 13, "ready": coil("x", 800, tonnes), **hold}
        answer = solve(ask(*mill(), question), threads=1).answer
        assert answer.end == end if hold.keys() & {"keep_order", "steady"} else answer.end > 52
        taken = solve(revise(*mill(), answer.revision), threads=1)
        assert next(row.end for row in taken.schedule if row.id == "x") <= answer.end
