"""Weekly shifts: when they open the line, and that no plan outruns them."""

import random
from datetime import datetime, timedelta
from itertools import permutations

import pytest

from duewindow import InvalidInput, evaluate, solve
from duewindow.analysis.advice import warnings_for
from duewindow.check import CheckFailed, check
from duewindow.model import TooLarge, parse_instance
from tests.cases import SHIFTS
from tests.closed_hours import DAYS, with_shifts_as_downtime
from tests.exhaustive import optimum
from tests.model.support import faults, job, result_of, stops

WEEKDAYS = DAYS[:5]
SPRING = "2026-03-28T00:00:00+01:00"  # a Saturday. In Berlin, Sunday goes from 02:00 straight to 03:00.
AUTUMN = "2026-10-24T00:00:00+02:00"  # a Saturday. In Berlin, Sunday has 02:00 to 03:00 twice.
MONDAY = "2026-03-02T00:00:00+01:00"
BEFORE_A_CLOCK_CHANGE = [
    ("Europe/Berlin", SPRING),
    ("Europe/Berlin", AUTUMN),
    ("America/Santiago", "2026-09-04T09:00:00Z"),  # it skips midnight
    ("America/Havana", "2026-10-30T09:00:00Z"),  # it repeats midnight
    ("Australia/Lord_Howe", "2026-10-02T00:00:00+10:30"),  # it changes by half an hour
    ("Asia/Tokyo", "2026-06-01T00:00:00Z"),  # it never changes
]


def shift(start, end, days=DAYS):
    return {"days": list(days), "start": start, "end": end}


def plant(shifts, *jobs, origin=MONDAY, machine=None, **fields):
    clock = {"origin": origin, "time_unit": "hour", "time_zone": "Europe/Berlin"}
    return {**clock, "jobs": list(jobs), "machine": {"shifts": shifts, **(machine or {})}, **fields}


def random_plant(seed):
    rng = random.Random(seed)
    zone, origin = rng.choice(BEFORE_A_CLOCK_CHANGE)
    hours = [f"{hour:02}:00" for hour in (0, 1, 2, 3, 6, 14, 22, 23)] + ["02:30"] * (seed % 4 == 0)
    shifts = [
        shift(rng.choice(hours), rng.choice([*hours, "24:00"]), rng.sample(DAYS, rng.randint(2, 7)))
        for _ in range(rng.randint(0, 2))
    ]
    shifts.append(shift("08:00", "15:00", rng.sample(DAYS, rng.randint(2, 5))))  # every job fits this one
    jobs = []
    for name in "abcd"[: rng.randint(1, 4)]:
        rules = {
            "pausable": rng.random() < 0.4,
            "family": rng.choice("xy"),
            "earliness_cost": rng.randint(0, 3),
        }
        for rule, chance in (("release", 0.3), ("deadline", 0.15), ("fixed_start", 0.05)):
            rules |= {rule: rng.randint(0, 120)} if rng.random() < chance else {}
        jobs.append(job(name, rng.randint(1, 7), rng.randint(-5, 100), **rules))
    holiday = rng.randint(0, 100)
    machine = stops((holiday, holiday + rng.choice([0, 1, 50])), available_from=rng.choice([0, 0, 27]))
    changeovers = [{"from": "*", "to": "*", "time": rng.randint(0, 5)}]
    return plant(shifts, *jobs, origin=origin, time_zone=zone, machine=machine, changeovers=changeovers)


def runs(result):
    return [(row.start_at, row.end_at) for row in result.schedule]


@pytest.mark.parametrize("case", SHIFTS, ids=lambda case: case["name"])
def test_the_known_optimum_across_a_clock_change_is_proved(case):
    result = solve(case["instance"])
    assert (result.status, result.objective) == ("optimal", case["optimum"])


@pytest.mark.parametrize("seed", range(40))
def test_the_optimum_is_that_of_the_same_closed_hours_as_downtime(seed):
    instance = random_plant(seed)
    expected, result = optimum(with_shifts_as_downtime(instance, weeks=8)), solve(instance)
    assert (result.status, result.objective) == ("infeasible" if expected is None else "optimal", expected)


@pytest.mark.parametrize("seed", range(100, 130))
def test_every_order_is_timed_as_with_the_same_closed_hours_as_downtime(seed):
    data = random_plant(seed)
    weekly, listed = parse_instance(data), parse_instance(with_shifts_as_downtime(data, weeks=8))
    for order in permutations(weekly.scaled.ids):
        assert evaluate(weekly, order).schedule == evaluate(listed, order).schedule


@pytest.mark.parametrize(
    ("shifts", "durations", "weeks"),
    [
        # No two jobs share a day, so 40 take eight weeks.
        ([shift("06:00", "14:00", WEEKDAYS)], [5] * 40, 8),
        # The long jobs wait for Saturdays. Each short one then takes a Monday, and leaves its week unused.
        ([shift("06:00", "14:00", WEEKDAYS), shift("06:00", "22:00", ["sat"])], [1, 16] * 6, 6),
    ],
)
def test_the_most_wasteful_order_stays_in_the_shifts_which_are_not_written_out_much_further(
    shifts, durations, weeks
):
    data = plant(shifts, *(job(str(k), duration, 0) for k, duration in enumerate(durations)))
    weekly, listed = parse_instance(data), parse_instance(with_shifts_as_downtime(data, weeks + 1))
    schedule = evaluate(weekly, weekly.scaled.ids).schedule
    assert schedule == evaluate(listed, weekly.scaled.ids).schedule
    assert (weeks - 1) * 168 < schedule[-1].end <= weekly.scaled.lines[0].downtime[-1][0] < 1.5 * weeks * 168


@pytest.mark.parametrize(
    ("origin", "hours", "run"),
    [
        (SPRING, ("00:00", "06:00"), ("2026-03-29T00:00:00+01:00", "2026-03-29T06:00:00+02:00")),
        (SPRING, ("02:30", "08:00"), ("2026-03-29T03:00:00+02:00", "2026-03-29T08:00:00+02:00")),
        (AUTUMN, ("02:30", "06:30"), ("2026-10-25T02:30:00+02:00", "2026-10-25T06:30:00+01:00")),
    ],
)
def test_a_missing_time_is_the_jump_and_a_repeated_one_the_first(origin, hours, run):
    assert runs(solve(plant([shift(*hours, ["sun"])], job("a", 5, 0, pausable=True), origin=origin))) == [run]


def test_shifts_join_across_midnight_on_sunday():
    shifts = [
        shift("18:00", "24:00", ["sun"]),
        shift("00:00", "06:00", ["mon"]),
        shift("05:00", "07:00", ["mon"]),
    ]
    assert runs(solve(plant(shifts, job("a", 13, 0)))) == [
        ("2026-03-08T18:00:00+01:00", "2026-03-09T07:00:00+01:00")
    ]


def test_a_job_that_fits_no_opening_is_infeasible_and_cannot_be_evaluated():
    instance = parse_instance(plant([shift("06:00", "14:00")], job("short", 8), job("long", 13)))
    result = solve(instance)
    assert result.status == "infeasible"
    assert result.reason.startswith('Job "long" takes 13 hours and is not pausable')
    assert "more than 8 hours" in result.reason
    assert result.reason in warnings_for(instance)[0].detail
    assert faults(["short", "long"], lambda order: evaluate(instance, order)) == {
        "/sequence/1": result.reason
    }


@pytest.mark.parametrize(
    ("shifts", "duration", "start"),
    [
        ([shift("22:00", "06:00")], 9, "2026-10-24T22:00:00+02:00"),
        # The break from 02:00 to 02:30 does not occur in spring.
        ([shift("20:00", "02:00"), shift("02:30", "09:00")], 12, "2026-03-28T20:00:00+01:00"),
    ],
)
def test_a_job_that_fits_only_at_a_clock_change_waits_for_it(shifts, duration, start):
    result = solve(plant(shifts, job("a", duration), job("b", duration)))
    assert (result.status, result.schedule[0].start_at) == ("optimal", start)
    assert result.schedule[1].start_at.startswith("2027-")
    assert (
        "wait for a clock change"
        in warnings_for(parse_instance(plant(shifts, job("a", duration))))[-1].detail
    )
    assert solve(plant(shifts, job("a", duration + 0.1))).status == "infeasible"
    assert solve(plant(shifts, job("a", duration), time_zone="Asia/Tokyo")).status == "infeasible"


def test_a_conflict_that_needs_a_search_names_the_shifts():
    jobs = [job(name, 5, deadline=40) for name in "abc"]  # two days hold 16 hours, but only one job each
    result = solve(plant([shift("06:00", "14:00")], *jobs))
    assert result.status == "infeasible"
    assert "the line is open only in its shifts" in result.reason


def test_a_fixed_start_outside_the_shifts_is_named_in_local_time():
    reason = solve(plant([shift("06:00", "14:00")], job("a", fixed_start=25), origin=SPRING)).reason
    assert "inside the closed time from 2026-03-28T14:00:00+01:00 to 2026-03-29T06:00:00+02:00." in reason


def test_it_takes_shifts_and_the_tours_refuse_them_by_name_unless_they_never_close():
    case = SHIFTS[1]
    assert solve(case["instance"], formulation="IT", tighten=False).objective == case["optimum"]
    for formulation in ("G", "BG"):
        with pytest.raises(InvalidInput, match=r"cannot represent machine\.shifts:"):
            solve(case["instance"], formulation=formulation)
    assert solve(plant([shift("06:00", "06:00")], job("a", 500, 490)), formulation="BG").objective == 20


def test_shifts_do_not_count_against_the_limit_on_stops():
    far = job("a", due="2056-03-01T12:00:00+01:00")
    instance = parse_instance(plant([shift("06:00", "14:00")], far))
    assert len(instance.scaled.lines[0].downtime) > 10_000
    assert evaluate(instance, ["a"]).schedule[0].end_at == far["due_date"]


def test_a_far_date_that_nothing_waits_for_needs_no_calendar():
    far = job("a", due=10**7, earliness_cost=0, deadline=10**7)
    assert len(parse_instance(plant([shift("06:00", "14:00")], far)).scaled.lines[0].downtime) < 5


DAY_SHIFT = [shift("06:00", "14:00")]


@pytest.mark.parametrize(
    ("data", "pointer", "words"),
    [
        (plant(DAY_SHIFT, job("a"), time_zone=None), "/machine/shifts", "need time_zone"),
        (plant(DAY_SHIFT, job("a"), origin=None), "/time_zone", "needs origin"),
        (plant(DAY_SHIFT, job("a"), time_zone="Europe/Berlim"), "/time_zone", "did you mean Europe/Berlin?"),
        (plant(DAY_SHIFT, job("a"), time_zone="localtime"), "/time_zone", "IANA name"),
        (plant(DAY_SHIFT, job("a"), time_zone=1), "/time_zone", "IANA name"),
        (plant([], job("a")), "/machine/shifts", "never open"),
        (plant([shift("06:00", "14:00", [])], job("a")), "/machine/shifts/0/days", "at least one day"),
        (plant([shift("06:00", "14:00", ["monday"])], job("a")), "/machine/shifts/0/days/0", "'mon'"),
        (plant([shift("06:00", "24:01")], job("a")), "/machine/shifts/0/end", "Shift 1: end must be a time"),
        (plant([shift(6, "14:00")], job("a")), "/machine/shifts/0/start", '"06:00"'),
        (plant([shift("24:00", "00:00")], job("a")), "/machine/shifts/0/end", "no length"),
        (plant([shift("06:20", "14:00")], job("a")), "/machine/shifts", "finer time_unit"),
        (plant(DAY_SHIFT, job("a", due=10**7)), "/machine/shifts", "may need longer"),
        (plant(DAY_SHIFT, job("a", 10**15, pausable=True)), "/machine/shifts", "may need longer"),
        (plant(DAY_SHIFT, job("a", 500_000, pausable=True)), "/machine/shifts", "may need longer"),
        (plant(DAY_SHIFT, job("a"), origin="9999-12-31T00:00:00Z"), "/origin", "years 1 to 9999"),
    ],
)
def test_a_calendar_that_makes_no_sense_is_refused(data, pointer, words):
    assert words in faults(data)[pointer]


def test_a_long_list_of_shifts_is_too_large():
    with pytest.raises(TooLarge, match="201 entries"):
        parse_instance(plant(DAY_SHIFT * 201, job("a")))


def test_the_check_reads_the_shifts_and_the_zone_for_itself():
    data = plant(DAY_SHIFT, job("a"), origin=SPRING)
    instance, always_open = parse_instance(data), parse_instance({**data, "machine": {}})
    check(instance, result_of(instance, ["a"], [34]))  # Sunday, 06:00 to 11:00
    for end in (33, 5000):
        with pytest.raises(CheckFailed):
            check(instance, result_of(always_open, ["a"], [end]))
    result = result_of(instance, ["a"], [34])
    result.schedule[0].end_at = (datetime.fromisoformat(SPRING) + timedelta(hours=34)).isoformat()
    with pytest.raises(CheckFailed, match="not local"):
        check(instance, result)
