"""Work that has started stays in the plan, and nothing that is reported loses, doubles or overlaps any."""

import json
import random
from itertools import pairwise
from pathlib import Path

import pytest

from duewindow import InvalidInput, compare, preview, revise, solve, whole_schedule
from tests.revising.support import carried_on, instance_after, job, one_line, planned, refusals, two_lines

CASES = {
    case["name"]: case
    for case in map(
        json.loads, (Path(__file__).parents[1] / "cases/revisions.jsonl").read_text().splitlines()
    )
}


def states(plan):
    return [(row.id, row.state, row.start, row.end) for row in whole_schedule(*plan).rows]


def long_job(**machine):
    """a runs from 0 to 100, and b follows."""
    return planned({"jobs": [job("a", 100), job("b")], "machine": machine}, ["a", "b"])


def after_its_revision(name):
    request = {"instance": CASES[name]["instance"]}
    parent = request, solve(request)
    child = revise(*parent, *CASES[name]["revisions"])
    return parent, (child, solve(child))


@pytest.mark.parametrize(
    ("name", "cost"), [("overrun-before-now", 16), ("overrun-skips-setup", 130), ("grid-coarsens", 1)]
)
def test_a_revision_loses_no_work_and_keeps_its_grid(name, cost):
    _, (_, result) = after_its_revision(name)
    assert (result.status, result.objective) == ("optimal", cost)


@pytest.mark.parametrize(
    ("name", "change"), [("begun-setup-changed-family", 100), ("unbegun-setup-left-out", -100)]
)
def test_only_a_setup_that_has_begun_counts_as_paid(name, change):
    parent, child = after_its_revision(name)
    assert compare(*parent, *child).cost_change == change


def test_two_jobs_cannot_run_on_one_line():
    with pytest.raises(InvalidInput, match="one job at a time"):
        after_its_revision("two-running-on-one-line")


def test_a_job_stays_in_the_plan_through_every_revision():
    plan = long_job()
    assert whole_schedule(*plan).now is None
    for now in (10, 50, 20, None):
        plan = carried_on(plan, now=now)
        assert states(plan) == [("a", "running", 0, 100), ("b", "planned", 100, 110)]
    assert whole_schedule(*plan).now == 50
    assert states(carried_on(plan, now=100))[0] == ("a", "done", 0, 100)


@pytest.mark.parametrize(
    ("news", "end"),
    [
        ({"progress": [{"id": "a", "end": 130}]}, 130),
        ({"progress": [{"id": "a", "end": 70}]}, 70),
        ({"progress": [{"id": "a", "remaining": 25}]}, 95),
        ({"progress": [{"id": "a", "remaining": 0}]}, 60),
        ({"downtime": [{"start": 55, "end": 65, "interrupts": True}]}, 110),
        ({"downtime": [{"start": 75, "end": 95, "interrupts": True}]}, 110),  # half of it was closed anyway
        ({"downtime": [{"start": 60, "end": 70}]}, 100),
        ({"plant": {"machine": {"downtime": []}}}, 90),
        ({"plant": {"machine": {"downtime": None}}, "progress": [{"id": "a", "end": 120}]}, 110),
    ],
)
def test_a_job_that_an_earlier_revision_found_running_can_be_corrected(news, end):
    plan = planned(
        {
            "jobs": [job("a", 90, pausable=True), job("b", 1)],
            "machine": {"downtime": [{"start": 80, "end": 90}]},
        },
        ["a", "b"],
    )
    parent = carried_on(plan, now=10)
    child = carried_on(parent, now=60, **news)
    assert [row[2:] for row in states(child)] == [(0, end), (end, end + 1)]
    assert [move.by for move in compare(*parent, *child).slipped] == [end - 100] * (end != 100)


def test_a_job_that_cannot_pause_is_interrupted_all_the_same_and_a_repair_gives_its_time_back():
    stop = {"start": 30, "end": 80, "interrupts": True}
    broken = carried_on(long_job(), now=40, downtime=[stop])
    assert states(broken)[0] == ("a", "running", 0, 150)
    assert states(carried_on(broken, now=50, plant={"machine": {"downtime": []}}))[0] == (
        "a",
        "running",
        0,
        120,
    )


def test_a_plain_stop_over_work_on_record_is_warned_of():
    [warning] = preview(*carried_on(long_job(), now=10), {"downtime": [{"start": 20, "end": 30}]}).warnings
    assert (warning.pointer, 'does not move job "a"' in warning.detail) == ("/downtime/0", True)


def test_a_setup_on_record_pauses_for_a_stop_that_interrupts():
    stop = {"start": 12, "end": 20, "interrupts": True}
    plan = carried_on(carried_on(one_line(), now=11), now=12, downtime=[stop])
    row = whole_schedule(*plan).rows[1]
    assert (row.id, row.setup_start, row.setup_end, row.start) == ("b", 10, 22, 22)


@pytest.mark.parametrize("end", [17, 20, 30])
def test_jobs_that_cannot_have_begun_count_as_not_started(end):
    instance = instance_after(one_line(), now=20, progress=[{"id": "a", "end": end}])
    assert [each["id"] for each in instance["jobs"]] == ["b", "c"]
    assert (instance["machine"]["available_from"], instance["machine"]["initial_family"]) == (
        max(end, 20),
        "red",
    )


@pytest.mark.parametrize(
    ("plan", "now", "entry", "doubtful"),
    [
        (one_line, 20, {"id": "a", "end": 12}, "b"),  # b may have started late, or not at all
        (one_line, 20, {"id": "c", "end": 19}, "b"),
        (one_line, 5, {"id": "b", "end": 24}, "a"),
        (two_lines, 5, {"id": "a", "end": 10, "machine": "m2"}, "c"),
    ],
)
def test_a_job_in_doubt_needs_its_own_progress(plan, now, entry, doubtful):
    assert f'for job "{doubtful}"' in refusals(plan(), now=now, progress=[entry])["/progress/0/end"]


def test_a_job_that_turns_out_not_to_have_started_comes_back_with_its_rules():
    jobs = [job("a", family="red"), job("b", family="blue", deadline=99), job("c", family="red", after=["b"])]
    rules = [{"from": "*", "to": "*", "time": 4}]
    plan = planned({"jobs": jobs, "changeovers": rules, "frozen": ["a", "b"]}, list("abc"))
    plan = carried_on(plan, now=16)
    assert "/progress/0/end" in refusals(plan, now=18, progress=[{"id": "a", "end": 25}])
    instance = instance_after(plan, now=18, progress=[{"id": "a", "end": 25}, {"id": "b", "end": None}])
    assert instance["jobs"] == [jobs[2], jobs[1]]
    assert (instance["frozen"], instance["machine"]) == (
        ["b"],
        {"available_from": 25, "initial_family": "red"},
    )


def test_a_job_cannot_come_back_into_matrices_that_it_has_left():
    plan = carried_on(
        planned({"jobs": [job("a"), job("b")], "setup_times": [[0, 1], [2, 0]]}, ["a", "b"]), now=5
    )
    assert "add it again" in refusals(plan, progress=[{"id": "a", "end": None}])["/progress/0/end"]
    again = instance_after(plan, now=6, progress=[{"id": "a", "end": 6}], add=[job("a", like="b")])
    assert (again["initial_setup_times"], again["machine"]["available_from"]) == ([1, 1], 6)


@pytest.mark.parametrize(
    ("news", "pointer"),
    [
        ({"add": [job("a")]}, "/add/0/id"),
        ({"remove": ["a"]}, "/remove/0"),
        ({"progress": [{"id": "a", "remaining": 5}]}, "/progress/0/remaining"),
        ({"now": 20, "progress": [{"id": "a", "remaining": 5, "end": 25}]}, "/progress/0/remaining"),
        ({"now": 20, "progress": [{"id": "a", "remaining": 10**15}]}, "/progress/0/remaining"),
        ({"progress": [{"id": "a"}]}, "/progress/0/end"),
        ({"steady": True, "move_cost": 1}, "/steady"),
    ],
)
def test_what_makes_no_sense_for_a_running_job_is_refused(news, pointer):
    assert refusals(carried_on(long_job(), now=10), **news).keys() == {pointer}


def test_orders_that_got_worse_are_ranked_by_cost_whether_or_not_they_were_late_before():
    jobs = [job("a", 100, due_date=96, tardiness_cost=1), job("b", due_date=100, tardiness_cost=5)]
    jobs += [job("c", due_date=167, tardiness_cost=9), job("d", due_date=999, tardiness_cost=9)]
    parent = carried_on(planned({"jobs": jobs}, list("abcd")), now=10)
    changes = compare(*parent, *carried_on(parent, progress=[{"id": "a", "end": 148}]))
    assert changes.newly_late == ["c"]
    assert [tuple(dict(each).values()) for each in changes.worse] == [
        ("b", 240, 10, 58),
        ("a", 48, 4, 52),
        ("c", 9, 0, 1),
    ]


@pytest.mark.parametrize(
    "seed", [*range(20), *(pytest.param(seed, marks=pytest.mark.long) for seed in range(20, 300))]
)
def test_whatever_is_reported_each_job_is_in_the_plan_once_and_none_overlap(seed):
    rng, names = random.Random(seed), "abcdefghijklmnop"
    jobs = [job(name, rng.randint(4, 12), family=rng.choice("xy")) for name in names]
    instance = {
        "jobs": jobs,
        "changeovers": [{"from": "*", "to": "*", "time": 3}],
        "machines": [{"id": "1"}, {"id": "2"}],
    }
    plan, now, accepted = planned(instance, {"1": list(names[:8]), "2": list(names[8:])}), 0, 0
    while accepted < 8:
        time = max(now + rng.randint(-2, 9), 0)
        forms = [{"end": None}, {"end": max(time + rng.randint(-12, 8), 1)}, {"remaining": rng.randint(0, 9)}]
        progress = [{"id": name} | rng.choice(forms) for name in rng.sample(names, rng.randint(0, 3))]
        start = time + rng.randint(-6, 4)
        stop = {
            "start": start,
            "end": start + rng.randint(1, 6),
            "machine": rng.choice("12"),
            "interrupts": True,
        }
        try:
            request = revise(
                *plan, {"now": time, "progress": progress, "downtime": [stop] * rng.randint(0, 1)}
            )
        except InvalidInput:
            continue
        plan, now, accepted = (
            (request, solve(request, time_limit=0.01, threads=1)),
            max(now, time),
            accepted + 1,
        )
        rows = whole_schedule(*plan).rows
        assert sorted(row.id for row in rows) == list(names)
        assert all(row.start >= now if row.state == "planned" else row.start <= now for row in rows)
        assert all((row.end <= now) == (row.state == "done") for row in rows)
        for first, second in (pair for pair in pairwise(rows) if pair[0].machine == pair[1].machine):
            assert first.start <= first.end <= (second.setup_start or second.start) <= second.start
        for entry in (entry for entry in progress if entry.get("end")):
            assert next(row.end for row in rows if row.id == entry["id"]) == entry["end"]


@pytest.mark.parametrize(("start", "opening"), [(14, 16), (12, 22)])
def test_a_setup_stays_begun_when_a_stop_keeps_its_job_from_starting(start, opening):
    stop = {"start": start, "end": 20, "interrupts": True}
    plan = carried_on(one_line(), now=16, downtime=[stop])
    machine = plan[0].instance.machine
    assert (machine.available_from, machine.initial_family) == (opening, "blue")
    assert states(plan)[1] == ("b", "planned", max(opening, 20), max(opening, 20) + 10)


def test_a_stop_at_the_very_start_of_a_job_is_not_taken_for_work():
    news = {"progress": [{"id": "a", "remaining": 90}], "downtime": [{"start": 0, "end": 50}]}
    repaired = carried_on(carried_on(long_job(), now=10, **news), now=20, plant={"machine": {"downtime": []}})
    assert states(repaired)[0] == ("a", "running", 0, 110)


@pytest.mark.parametrize(
    ("news", "family"),
    [
        ({"now": 5}, "red"),
        ({"now": 5, "plant": {"machine": {"initial_family": "green"}}}, "green"),
        ({"now": 11, "remove": ["b"]}, "blue"),
    ],
)
def test_a_line_is_as_it_was_before_a_job_that_is_taken_back(news, family):
    plan = carried_on(one_line(), add=[job("d", family="red")], sequence=list("abcd"))
    plan = carried_on(plan, **news)
    first = plan[1].schedule[0]
    plan = carried_on(plan, now=first.start + 1)
    instance = instance_after(plan, progress=[{"id": first.id, "end": None}])
    assert instance["machine"]["initial_family"] == family


def test_the_state_before_a_long_job_outlasts_the_record_of_the_job_before():
    short = [job(f"j{k}", 1, family="red") for k in range(150)]
    jobs = [job("a", family="red"), job("b", 500, family="blue"), *short]
    rules = [{"from": "*", "to": "*", "time": 4}]
    instance = {"jobs": jobs, "changeovers": rules, "machines": [{"id": "m1"}, {"id": "m2"}]}
    plan = carried_on(planned(instance, {"m1": ["a", "b"], "m2": [its["id"] for its in short]}), now=140)
    assert instance_after(plan, progress=[{"id": "b", "end": None}])["machines"][0]["initial_family"] == "red"


@pytest.mark.parametrize("now", [10**12, 10**15, -(10**15)])
@pytest.mark.parametrize("field", ["end", "remaining"])
def test_a_report_beyond_the_shifts_reach_is_refused(now, field):
    clock = {"origin": "2026-03-02T06:00:00Z", "time_unit": "hour", "time_zone": "UTC"}
    plan = one_line(**clock, machine={"shifts": [{"days": ["mon"], "start": "06:00", "end": "22:00"}]})
    report = {"id": "a", field: now if field == "end" else 1}
    assert refusals(plan, now=now, progress=[report]).keys() == {f"/progress/0/{field}"}


def test_an_edited_record_cannot_break_a_view_or_rename_a_job():
    request, result = carried_on(one_line(), now=5)
    data = request.model_dump(exclude_unset=True)
    recorded = data["record"]["jobs"][0]["job"]
    recorded["id"] = "z"
    assert instance_after((data, result), progress=[{"id": "a", "end": None}])["jobs"][-1]["id"] == "a"
    recorded |= {"due_date": "2026-03-02T06:00:00Z", "tardiness_cost": 1}
    assert states((data, result))[0] == ("a", "running", 0, 10)
    assert compare(data, result, data, result).worse == []
