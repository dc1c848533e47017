"""Made-up tables like those that ERP systems export, each of which was once misread or refused."""

import csv
import io
from pathlib import Path

import pytest

from duewindow import solve
from tests.reading.sheets import asked, column_of, faults, instance, reading, refusal, warnings
from tests.writing.support import schedule_csv

FILES = Path(__file__).parents[1] / "cases" / "files"
BERLIN = {"origin": "2026-03-23 06:00", "time_zone": "Europe/Berlin", "time_unit": "minute"}
MARCH_25 = "2026-03-25T00:00:00+01:00"


def file(name):
    return (FILES / name).read_bytes()


def best(*names, **options):
    return solve(reading(*map(file, names), **options).request.instance, threads=1)


def test_every_file_is_tested():
    source = Path(__file__).read_text()
    assert [path.name for path in FILES.iterdir() if f'"{path.name}"' not in source] == []


@pytest.mark.parametrize(
    ("jobs", "setups", "optimum"),
    [
        ("jobs-hours.csv", "setups-sku.csv", 0),
        ("jobs-hours.csv", "matrix-min.csv", 0),
        ("jobs-hours.csv", "setups-family-cost.csv", 10),  # two changeovers at 5, and nothing late
        ("jobs-min.csv", "setups-to-first.csv", 0),
    ],
)
def test_setups_are_read_by_their_headings(jobs, setups, optimum):
    assert best(jobs, setups).objective == optimum


@pytest.mark.parametrize(
    ("jobs", "setups", "amounts"),
    [
        ("fam.csv", "setups-hours.csv", [{"time": 90}, {"time": 120}]),
        ("fam.csv", "setups-costonly.csv", [{"cost": 1500}, {"cost": 2000}]),
        ("jobs-min.csv", "setups-cost-first.csv", [{"time": 30, "cost": 500}] * 2),
    ],
)
def test_times_and_costs_are_told_apart(jobs, setups, amounts):
    rules = instance(file(jobs), file(setups), **BERLIN)["changeovers"]
    assert [{key: rule[key] for key in rule.keys() - {"from", "to"}} for rule in rules] == amounts


def test_a_matrix_from_columns_to_rows():
    assert {"from": "flat", "to": "rebar", "time": 200} in instance(file("matrix-t.xlsx"))["changeovers"]


@pytest.mark.parametrize(
    ("name", "minutes"),
    [
        ("unitcol.csv", [150, 90]),
        ("std.csv", [150, 180]),
        ("unitabove.xlsx", [90]),
        ("unitrow.xlsx", [90]),
        ("twohead.xlsx", [90]),
        ("de.csv", [90]),
        ("es.csv", [90]),
        ("delivery.csv", [120]),
        ("qtyrate.csv", [150]),
        ("rate.csv", [128]),
        ("thirds.csv", [80, 120, 125]),
        ("hm.csv", [150, 45, 90, 150]),
        ("subtotal.csv", [20, 30]),
    ],
)
def test_durations(name, minutes):
    assert column_of("processing_time", file(name), **BERLIN) == minutes


@pytest.mark.parametrize("name", ["de.csv", "es.csv", "delivery.csv"])
def test_other_words_are_read_without_a_doubt(name):
    [job] = instance(file(name), **BERLIN)["jobs"]
    assert (job["due_date"], job["earliness_cost"], job["tardiness_cost"]) == (
        "2026-03-25T14:00:00+01:00",
        1,
        5,
    )
    assert not warnings(file(name), **BERLIN)


def test_two_rows_of_headings():
    scaled = reading(file("twohead.xlsx")).request.instance.scaled
    assert (scaled.window_start.tolist(), scaled.window_end.tolist()) == ([120], [480])
    assert column_of("tardiness_cost", file("twohead.xlsx")) == [5]


def test_dates_that_look_like_numbers():
    assert column_of("due_date", file("yyyymmdd.csv"), **BERLIN)[0] == MARCH_25
    assert column_of("due_date", file("serial-one.csv"), **BERLIN)[0] == MARCH_25
    [question] = asked(file("serial.csv"), **BERLIN)
    assert (question.kind, question.column, question.proposal) == ("unit", "Due date", "date")
    answer = {"Due date": {"field": "due_date", "unit": "date"}}
    assert column_of("due_date", file("serial.csv"), **BERLIN, columns=answer)[0] == MARCH_25


def test_costs_per_week_and_per_shift():
    assert [question.option for question in asked(file("pershift.csv"), **BERLIN)] == ["shift_length"]
    read_back = instance(file("pershift.csv"), **BERLIN, shift_length=8)
    job = read_back["jobs"][0]
    assert (read_back["cost_per"], job["earliness_cost"], job["tardiness_cost"]) == ("day", 14.285714, 1500)


@pytest.mark.parametrize(
    ("name", "per"), [("perday.csv", "day"), ("unitabove.xlsx", "day"), ("unitrow.xlsx", "hour")]
)
def test_costs_keep_their_period(name, per):
    assert instance(file(name), **BERLIN)["cost_per"] == per


def test_thirds_of_an_hour_make_the_plan_count_in_minutes():
    read_back = instance(file("thirds.csv"), **BERLIN | {"time_unit": None})
    assert (read_back["time_unit"], read_back["cost_per"]) == ("minute", "hour")
    assert [(job["processing_time"], job["tardiness_cost"]) for job in read_back["jobs"]] == [
        (80, 5),
        (120, 5),
        (125, 5),
    ]


def test_a_frozen_numbering_with_gaps_is_refused():
    assert "frozen at position 3, but none is at 1" in faults(file("pin3.csv"), **BERLIN)[0]


def test_an_earliest_start_is_a_release():
    assert column_of("release", file("earliest.csv"), **BERLIN) == ["2026-03-24T06:00:00+01:00", None]
    assert '"Locked" goes into metadata; did you mean frozen?' in warnings(file("earliest.csv"), **BERLIN)


def test_a_setup_time_comes_before_its_job():
    read_back = instance(file("setupcol.csv"), **BERLIN)
    assert (read_back["setup_times"], read_back["initial_setup_times"]) == ([[0, 30], [45, 0]], [45, 30])


def test_two_work_centres_are_two_lines():
    assert instance(file("twolines.csv"), **BERLIN)["machines"] == [{"id": "MILL1"}, {"id": "MILL2"}]
    assert column_of("machines", file("twolines.csv"), **BERLIN) == [["MILL1"], ["MILL2"]]
    assert column_of("id", file("twolines.csv"), **BERLIN, line="MILL2") == ["A2"]
    assert column_of("id", file("twolines.csv"), **BERLIN, line="*") == ["A1", "A2"]


def test_done_and_cancelled_orders_are_asked_about():
    [question] = asked(file("status.csv"), **BERLIN)
    assert (question.column, question.proposal) == (
        "Status",
        {"Done": False, "Open": True, "Cancelled": False},
    )
    assert column_of("id", file("status.csv"), **BERLIN, statuses=question.proposal) == ["A2"]
    assert column_of("id", file("status.csv"), **BERLIN, statuses="Open, Done") == ["A1", "A2"]


def test_a_stop_that_ends_on_a_date():
    assert "the line runs on that day" in warnings(file("weekend.xlsx"))
    [stop] = instance(file("weekend.xlsx"), last_day="closed")["machine"]["downtime"]
    assert stop["end"] == "2026-03-30T00:00:00+02:00"


def test_the_templates_origin_is_noticed():
    filled = reading(file("template-filled.xlsx"))
    assert filled.interpretation.origin == "2026-03-02T06:00:00+00:00"
    origin, stop = (warning.detail for warning in filled.warnings)
    assert "starts on 2 March 2026" in origin and "template's example" in origin and "example stop" in stop


def test_t_is_tonnes_among_ordinary_headings():
    [job] = instance(file("tonnes-t2.csv"), **BERLIN)["jobs"]
    assert (job["window_end"], job["metadata"]) == ("2026-03-23T07:00:00+01:00", {"t": "120"})


def test_a_start_typed_as_six_stays_six_after_the_clocks_change():
    plan = reading(file("dst.xlsx")).request.instance
    _, monday = csv.DictReader(io.StringIO(schedule_csv(plan, solve(plan, threads=1)).decode()))
    assert monday["start_at"] == "2026-03-30T06:00:00+02:00"


def test_an_sap_order_list_asks_for_rates_and_costs():
    refused = refusal(file("coois.csv"), **BERLIN).interpretation
    fields = {column.field: column.heading for column in refused.columns}
    assert (fields["id"], fields["due_date"]) == ("Order", "Basic finish date")
    rate, cost = asked(file("coois.csv"), **BERLIN)
    assert (rate.option, rate.keys, rate.unit, cost.option) == (
        "rate",
        ["RB-12", "FL-40"],
        "t/h",
        "tardiness_cost",
    )
    answers = {"rate": {"RB-12": 48, "FL-40": 35}, "tardiness_cost": "500/day"}
    assert column_of("processing_time", file("coois.csv"), **BERLIN, answers=answers) == [150, 138]


def test_costs_that_are_left_out():
    assert column_of("earliness_cost", file("lateonly.csv"), **BERLIN) == [0]
    [plain], [by_priority] = (asked(file(name), **BERLIN) for name in ("nocost.csv", "priority.csv"))
    assert (plain.option, plain.keys, by_priority.keys) == ("tardiness_cost", [], ["1"])
    assert column_of("tardiness_cost", file("nocost.csv"), **BERLIN, tardiness_cost=7) == [7]
    assert column_of("tardiness_cost", file("priority.csv"), **BERLIN, tardiness_cost={"1": 9, "*": 1}) == [9]


def test_rounding_and_currencies_get_one_warning_each():
    [rounding], [currencies] = (
        reading(file(name), **BERLIN).warnings for name in ("rate.csv", "currency.csv")
    )
    assert "rounded up" in rounding.detail and "currencies differ" in currencies.detail
    assert column_of("earliness_cost", file("currency.csv"), **BERLIN) == [1.5, 1.5, 150]
    assert column_of("tardiness_cost", file("currency.csv"), **BERLIN) == [5, 5, 5]


def test_placeholders_are_no_dates():
    assert column_of("release", file("sapnull.csv"), **BERLIN) == [None]
    assert column_of("deadline", file("sap9999.csv"), **BERLIN) == [None]


def test_dated_shifts_close_the_line_between_them():
    ends = {row.id: row.end_at for row in best("shifts-sheet.xlsx").schedule}
    assert ends["P-1"] == "2027-04-14T09:00:00+02:00"
