"""`plant`: changes to the lines and their setups."""

import pytest

from tests.revising.support import carried_on, instance_after, job, one_line, planned, refusals, two_lines

TIMES = [[0, 1, 2], [3, 0, 4], [5, 6, 0]]


def with_matrix(**fields):
    order = {"m1": list("abc")} if fields else list("abc")
    return planned({"jobs": [job(name) for name in "abc"], "setup_times": TIMES, **fields}, order)


def test_lines_are_matched_by_id_and_changed_field_by_field_and_a_new_id_adds_one():
    plant = {"machines": [{"id": "m2", "finish_cost": 2, "setup_time_cost": 1}, {"id": "m3"}]}
    child = carried_on(two_lines(), now=5, plant=plant, keep_order=True)
    lines = instance_after(child, plant={"machines": [{"id": "m2", "finish_cost": None}]})["machines"]
    assert lines == [
        {"id": "m1", "available_from": 10},
        {"id": "m2", "available_from": 10, "setup_time_cost": 1},
        {"id": "m3", "available_from": 5},
    ]


def test_an_initial_family_describes_the_line_after_its_started_work():
    child = carried_on(one_line(), now=5, plant={"machine": {"initial_family": "blue"}})
    assert child[1].schedule[0].setup_time == 0
    assert instance_after(child, now=6)["machine"] == {"available_from": 10, "initial_family": "blue"}


def test_new_changeovers_start_from_the_job_that_ran_last():
    jobs = [job("a", family="red"), job("b", family="blue")]
    plan = carried_on(planned({"jobs": jobs}, ["a", "b"]), now=5)
    child = carried_on(plan, plant={"changeovers": [{"from": "*", "to": "*", "time": 3}]})
    assert child[1].schedule[0].start == 13
    assert carried_on(child, plant={"changeovers": None})[1].schedule[0].start == 10


def test_new_matrices_are_in_the_order_of_the_parents_jobs():
    doubled = [[2 * time for time in row] for row in TIMES]
    instance = instance_after(with_matrix(), now=5, plant={"setup_times": doubled})
    assert (instance["initial_setup_times"], instance["setup_times"]) == ([2, 4], [[0, 8], [12, 0]])
    told = instance_after(with_matrix(), now=5, plant={"initial_setup_times": [7, 8, 9]})
    assert told["initial_setup_times"] == [8, 9]


def test_changeovers_may_take_the_place_of_matrices():
    change = [{"id": name, "family": name} for name in "bc"]
    plant = {"setup_times": None, "changeovers": [{"from": "*", "to": "*", "time": 9}]}
    child = carried_on(carried_on(with_matrix(), now=5), plant=plant, change=change)
    assert [row.setup_time for row in child[1].schedule] == [0, 9]


def test_a_line_keeps_the_shared_matrices_beside_new_first_setups_and_a_new_line_takes_no_others_state():
    plan = carried_on(with_matrix(machines=[{"id": "m1"}]), now=5)
    plant = {"machines": [{"id": "m2"}, {"id": "m3", "initial_setup_times": [8, 9]}]}
    lines = carried_on(plan, plant=plant)[0].instance.scaled.lines
    assert [line.setups.time[line.opening_row].tolist() for line in lines] == [[1, 2], [0, 0], [8, 9]]
    assert [line.setups.time[0, 1] for line in lines] == [4, 4, 4]


@pytest.mark.parametrize(
    ("plan", "plant", "pointer"),
    [
        (one_line, {"time_unit": "hour"}, "/plant/time_unit"),
        (one_line, {"jobs": []}, "/plant/jobs"),
        (one_line, {"machines": [{"id": "m"}]}, "/plant/machines"),
        (one_line, {"frozen": ["z"]}, "/plant/frozen/0"),
        (one_line, {"changeovers": []}, "/plant"),
        (one_line, {"machine": {"downtime": [{"start": 5, "end": 3}]}}, "/plant/machine/downtime/0/end"),
        (one_line, {"machine": {"shifts": [{"days": ["mon"], "start": "06:00", "end": "14:00"}]}}, "/plant"),
        (two_lines, {"machine": {}}, "/plant/machine"),
        (two_lines, {"machines": None}, "/plant/machines"),
        (two_lines, {"machines": [{"id": "m1"}, {"id": "m1"}]}, "/plant/machines/0/id"),
        (with_matrix, {"setup_times": TIMES[:2]}, "/plant/setup_times"),
    ],
)
def test_a_plant_that_cannot_be_is_refused(plan, plant, pointer):
    assert refusals(plan(), now=5, plant=plant).keys() == {pointer}


RULES = [{"from": "*", "to": "*", "time": 4}]
COLOURS = [job("a", family="red"), job("b", family="blue"), job("c", family="red")]


def on_m1(line, **fields):
    return planned({"jobs": COLOURS, "machines": [{"id": "m1", **line}], **fields}, {"m1": list("abc")})


@pytest.mark.parametrize("own", [{"changeovers": []}, {"setup_times": TIMES}])
def test_a_line_that_falls_back_on_the_shared_changeovers_starts_from_its_last_job(own):
    plan = carried_on(on_m1(own, changeovers=RULES), now=5)
    child = carried_on(plan, plant={"machines": [{"id": "m1", **dict.fromkeys(own)}]})
    assert child[1].schedule[0].setup_time == 4


def test_a_line_may_leave_the_shared_changeovers_for_matrices_of_its_own():
    plan = on_m1({"initial_family": "red"}, changeovers=RULES)
    child = carried_on(plan, now=5, plant={"machines": [{"id": "m1", "setup_times": TIMES}]})
    assert [row.setup_time for row in child[1].schedule] == [1, 4]


def test_a_line_that_falls_back_on_the_shared_matrices_takes_no_others_state():
    machines = [{"id": "m1"}, {"id": "m2", "setup_times": [[0, 7, 8]] * 3}]
    instance = {"jobs": COLOURS, "setup_times": TIMES, "machines": machines}
    plan = carried_on(planned(instance, {"m1": ["b", "c"], "m2": ["a"]}), now=5)
    lines = carried_on(plan, plant={"machines": [{"id": "m2", "setup_times": None}]})[0].instance.scaled.lines
    assert [line.setups.time[line.opening_row].tolist() for line in lines] == [[4], [8]]


def test_a_new_line_does_not_take_the_state_of_a_setup_that_has_begun():
    plan = carried_on(with_matrix(machines=[{"id": "m1"}], initial_setup_times=[3, 3, 3]), now=1)
    lines = carried_on(plan, plant={"machines": [{"id": "m2"}]})[0].instance.scaled.lines
    assert [line.setups.time[line.opening_row].tolist() for line in lines] == [[0, 1, 2], [0, 0, 0]]


def test_a_stand_in_that_is_sent_back_keeps_its_meaning():
    rules = [{"from": "red", "to": "red", "time": 3}, *RULES]
    plan = carried_on(planned({"jobs": COLOURS, "changeovers": rules}, list("acb")), now=11)
    machine = plan[0].instance.machine.model_dump(exclude_unset=True)
    assert carried_on(plan, plant={"machine": machine})[1].schedule[0].setup_time == 0


def test_a_second_line_does_not_free_a_job_from_the_line_of_the_work_that_it_follows():
    jobs = [job("a"), job("b", after=["a"]), job("c")]
    plan = carried_on(planned({"jobs": jobs, "machines": [{"id": "m1"}]}, {"m1": list("abc")}), now=5)
    instance = instance_after(plan, plant={"machines": [{"id": "m2"}]})
    assert [its.get("machines") for its in instance["jobs"]] == [["m1"], None]


def test_frozen_may_name_a_new_job_with_the_id_of_one_that_leaves():
    again = {"add": [job("a", family="red")], "plant": {"frozen": ["a", "c"]}}
    assert instance_after(one_line(), remove=["a"], **again)["frozen"] == ["a", "c"]
    assert instance_after(carried_on(one_line(), now=10), **again)["frozen"] == ["a", "c"]
