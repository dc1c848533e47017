"""`now`, `progress` and `downtime`: what has started, and when and how each line opens again."""

import pytest

from duewindow import revise, solve
from tests.closed_hours import DAYS
from tests.revising.support import (
    carried_on,
    field_by_job,
    instance_after,
    job,
    one_line,
    planned,
    refusals,
    revised,
    two_lines,
)


def state(instance):
    machine = instance["machine"]
    return (
        "".join(each["id"] for each in instance["jobs"]),
        machine["available_from"],
        machine.get("initial_family"),
    )


@pytest.mark.parametrize(
    ("now", "expected"),
    [
        (0, ("abc", 0, None)),
        (0.5, ("bc", 10, "red")),
        (10, ("bc", 10, "red")),  # b's setup begins just then, so it has not begun
        (11, ("bc", 14, "blue")),
        (14, ("bc", 14, "blue")),
        (15, ("c", 24, "blue")),
    ],
)
def test_what_starts_before_now_leaves_and_a_setup_that_has_begun_is_finished(now, expected):
    instance = instance_after(one_line(), now=now)
    assert state(instance) == expected
    assert "frozen" not in instance


@pytest.mark.parametrize(
    ("now", "ends", "expected"),
    [
        (5, {"a": 7}, ("bc", 7, "red")),
        (8, {"a": 7}, ("bc", 8, "red")),
        (12, {"a": 7}, ("bc", 14, "blue")),
        (12, {"a": 20}, ("bc", 20, "red")),  # so b's setup cannot have begun
        (12, {"a": 11}, ("bc", 12, "red")),  # nor have begun as planned
        (12, {"a": None}, ("abc", 12, None)),
        (12, {"b": None}, ("bc", 12, "red")),
        (20, {"b": None}, ("bc", 20, "red")),
        (20, {"a": None}, ("ac", 24, "blue")),
        (20, {"a": 30, "b": None}, ("bc", 30, "red")),
        (20, {"b": None, "c": 22}, ("b", 22, "red")),  # out of order
        (26, {"a": 25, "b": 10}, ("c", 26, "red")),
        (26, {"a": 26, "b": 26}, ("c", 26, "blue")),
        (None, {"b": 9}, ("ac", 9, "blue")),
    ],
)
def test_progress_corrects_the_plan(now, ends, expected):
    progress = [{"id": name, "end": end} for name, end in ends.items()]
    assert state(instance_after(one_line(), now=now, progress=progress)) == expected


def test_a_line_opens_no_earlier_than_it_did():
    child = carried_on(one_line(), now=11)
    assert state(instance_after(child, now=3)) == state(instance_after(child)) == ("bc", 14, "blue")


def test_a_line_stays_set_up_for_a_job_that_is_removed_or_changed():
    assert state(instance_after(one_line(), now=11, remove=["b"])) == ("c", 14, "blue")
    assert state(instance_after(one_line(), now=11, change=[{"id": "b", "family": "red"}])) == (
        "bc",
        14,
        "blue",
    )


def test_a_job_may_have_run_on_another_line_and_its_followers_go_there():
    parent = two_lines(b={"after": ["a"], "machines": ["m1", {"id": "m2", "cost": 3}]})
    as_planned = instance_after(parent, now=5)
    assert (field_by_job(as_planned, "machines"), field_by_job(as_planned, "after")) == ({"b": ["m1"]}, {})

    progress = [{"id": "a", "end": 12, "machine": "m2"}, {"id": "c", "end": None}]
    instance = instance_after(parent, now=5, progress=progress)
    assert [line["available_from"] for line in instance["machines"]] == [5, 12]
    assert field_by_job(instance, "machines") == {"b": [{"id": "m2", "cost": 3}]}
    assert "keep_order holds it" in refusals(parent, now=5, progress=progress, keep_order=True)["/progress"]


def test_a_follower_that_cannot_go_there_is_refused_until_it_is_changed():
    parent = two_lines(b={"after": ["a"], "machines": ["m1"]})
    progress = [{"id": "a", "end": 4, "machine": "m2"}]
    assert 'leaves job "b" no line' in refusals(parent, progress=progress)["/progress/0"]
    freed = instance_after(parent, progress=progress, change=[{"id": "b", "machines": None}])
    assert field_by_job(freed, "machines") == {}


def test_a_skipped_job_whose_predecessors_ran_on_two_lines_stays_skipped():
    parent = two_lines(e={"after": ["a", "c"], "skip_cost": 1000})
    assert solve(revise(*parent, {"now": 5})).skipped == ["e"]


def test_a_skipped_job_may_have_run_after_all():
    assert refusals(two_lines(), progress=[{"id": "e", "end": 3}]).keys() == {"/progress/0/machine"}
    instance = instance_after(two_lines(e={"machines": ["m2"]}), progress=[{"id": "e", "end": 3}])
    assert [line.get("available_from") for line in instance["machines"]] == [None, 3]


def test_after_keeps_a_job_that_has_not_started_or_is_skipped():
    parent = two_lines(b={"after": ["a"]}, e={"after": ["d", "c"]})
    instance = instance_after(
        parent, now=5, progress=[{"id": "a", "end": None}], change=[{"id": "d", "after": ["e"]}]
    )
    assert field_by_job(instance, "after") == {"b": ["a"], "d": ["e"], "e": ["d"]}


@pytest.mark.parametrize("rule", ["deadline", "fixed_start"])
def test_a_time_that_has_passed_stays_until_it_is_changed(rule):
    parent = planned({"jobs": [job("a", **{rule: 10})]}, ["a"])
    news = {"now": 15, "progress": [{"id": "a", "end": None}]}
    result = solve(revise(*parent, news))
    assert result.status == "infeasible"
    assert rule.replace("_", " ") in result.reason and '"a"' in result.reason
    assert solve(revise(*parent, news | {"change": [{"id": "a", rule: None}]})).status == "optimal"


@pytest.mark.parametrize(("now", "start", "end"), [(16, 20, 22), (16, 15, 16), (25, 20, 30)])
def test_a_stop_that_hits_a_running_job_needs_its_progress(now, start, end):
    news = {"now": now, "downtime": [{"start": start, "end": end}]}
    assert 'hits job "b"' in refusals(one_line(), **news)["/downtime/0"]
    machine = instance_after(one_line(), **news, progress=[{"id": "b", "end": 34}])["machine"]
    assert (machine["available_from"], machine["downtime"]) == (34, news["downtime"])


@pytest.mark.parametrize(("start", "end"), [(24, 30), (2, 4), (20, 20)])
def test_other_stops_need_no_progress(start, end):
    assert state(instance_after(one_line(), now=16, downtime=[{"start": start, "end": end}])) == (
        "c",
        24,
        "blue",
    )


def test_a_stop_hits_nothing_on_another_line_or_while_the_job_pauses():
    instance = instance_after(
        two_lines(),
        now=5,
        progress=[{"id": "c", "end": 12}],
        downtime=[{"start": 6, "end": 8, "machine": "m2"}],
    )
    assert [line.get("downtime") for line in instance["machines"]] == [None, [{"start": 6, "end": 8}]]
    pausing = planned(
        {"jobs": [job("a", pausable=True), job("b")], "machine": {"downtime": [{"start": 4, "end": 9}]}},
        ["a", "b"],
    )
    assert (
        len(instance_after(pausing, now=2, downtime=[{"start": 4.5, "end": 9}])["machine"]["downtime"]) == 2
    )
    assert refusals(pausing, now=2, downtime=[{"start": 4.5, "end": 9.25}]).keys() == {"/downtime/0"}


def test_a_setup_that_has_begun_pauses_over_old_stops_and_new():
    parent = one_line(machine={"downtime": [{"start": 12, "end": 20}]})
    assert state(instance_after(parent, now=15)) == ("bc", 22, "blue")
    assert state(instance_after(parent, now=15, downtime=[{"start": 21, "end": 23.5}])) == (
        "bc",
        24.5,
        "blue",
    )
    assert state(instance_after(parent, now=15, downtime=[{"start": 10, "end": 12}])) == ("bc", 15, "red")


def test_a_long_stop_carries_a_setup_into_shifts_that_the_parent_never_reached():
    clock = {"origin": "2026-03-02T06:00:00+01:00", "time_unit": "hour", "time_zone": "Europe/Berlin"}
    parent = one_line(**clock, machine={"shifts": [{"days": DAYS, "start": "06:00", "end": "22:00"}]})
    stop = {"start": "2026-03-02T17:00:00+01:00", "end": "2026-09-01T21:00:00+02:00"}
    instance = instance_after(parent, now=stop["start"], downtime=[stop])
    assert state(instance) == ("bc", "2026-09-02T08:00:00+02:00", "blue")


@pytest.mark.parametrize("now", [0, 11])
def test_a_stop_without_end_is_refused_whether_or_not_a_setup_has_begun(now):
    assert (
        "out of range" in refusals(one_line(), now=now, downtime=[{"start": 12, "end": 10**15}])["/downtime"]
    )


def test_decimals_stay_exact():
    parent = planned({"jobs": [job("a", 0.1), job("b", 0.2), job("c", 0.7)]}, ["a", "b", "c"])
    assert instance_after(parent, now=0.100001)["machine"] == {"available_from": 0.3}


def test_a_request_that_the_first_release_could_read_gets_only_the_record():
    request = revised(one_line(), now=11)
    assert request.keys() == {"instance", "initial_sequence", "record"}
    assert solve(request).skipped is None


@pytest.mark.parametrize(
    ("unit", "moment", "earlier", "later"),
    [("minute", "06:11:07", 11, 12), ("hour", "17:20:00", 11.33, 11.34)],
)
def test_times_from_a_wall_clock_are_rounded_to_the_safe_side(unit, moment, earlier, later):
    instance = {"origin": "2026-03-02T06:00:00Z", "time_unit": unit, "jobs": [job("a"), job("b"), job("c")]}
    parent, at = planned(instance, ["a", "b", "c"]), f"2026-03-02T{moment}Z"
    overrun = instance_after(parent, progress=[{"id": "a", "end": at}])
    assert overrun["machine"]["available_from"] == later
    waiting = instance_after(parent, now=at, progress=[{"id": "b", "end": None}])
    assert waiting["machine"]["available_from"] == later
    stopped = instance_after(parent, downtime=[{"start": at, "end": at}])
    assert stopped["machine"]["downtime"] == [{"start": earlier, "end": later}]


@pytest.mark.parametrize("second", ["06", "30", "07", "06.1234567", "00." + "0" * 40 + "1"])
def test_no_wall_clock_makes_the_plans_clock_finer(second):
    instance = {
        "origin": "2026-03-02T06:00:00Z",
        "time_unit": "minute",
        "jobs": [job(name) for name in "abc"],
    }
    parent = planned(instance, ["a", "b", "c"])

    def at(minute):
        return f"2026-03-02T06:{minute:02}:{second}Z"

    rush = job("rush", release=at(20), due_date=at(40), deadline=at(59), tardiness_cost=1)
    request = revise(
        *parent,
        {
            "now": at(4),
            "progress": [{"id": "a", "end": at(11)}],
            "change": [{"id": "c", "window_start": at(50), "window_end": at(50), "tardiness_cost": 1}],
            "add": [rush],
            "downtime": [{"start": at(30), "end": at(32)}],
            "freeze_until": at(12),
        },
    )
    scaled, line = request.instance.scaled, request.instance.scaled.lines[0]
    assert scaled.time_scale == 1
    assert (line.available_from, line.downtime) == (12, [(30, 33)])
    assert (scaled.release, scaled.deadline, scaled.window_end.tolist()) == ({2: 21}, {2: 59}, [0, 50, 40])
