"""Four daily exports for three lines, with changeovers and shifts that only Monday's solve was given."""

import csv
import re
import warnings

import pytest

from duewindow import read_orders
from duewindow.revising import preview, whole_schedule
from tests.books.support import (
    BREAKDOWN,
    DAYS,
    WEEK,
    WEEK_ANSWERS,
    WEEK_CLOCK,
    book,
    first_plan,
    in_row_order,
)


@pytest.fixture(scope="module")
def monday():
    jobs, setups, shifts = ((WEEK / f"{name}.csv").read_bytes() for name in ("mon", "changeovers", "shifts"))
    return first_plan(jobs, setups, shifts=shifts, **WEEK_CLOCK, **WEEK_ANSWERS)


def ids_on(day):
    with (WEEK / f"{day}.csv").open(encoding="utf-8-sig") as file:
        return {row["Order"] for row in csv.DictReader(file, delimiter=";")}


@pytest.mark.parametrize(
    ("stops", "ends"),
    [
        ([], [("running", "23T19"), ("running", "23T19"), ("done", "23T19")]),
        ([BREAKDOWN], [("running", "23T19"), ("running", "24T11"), ("running", "24T11")]),
    ],
)
def test_a_long_order_runs_on_through_the_books(monday, stops, ends):
    plan, seen = monday, []
    for day, now in DAYS.items():
        with warnings.catch_warnings(action="ignore"):
            revision = read_orders(WEEK / f"{day}.csv", plan[0], now=now, **WEEK_ANSWERS)
        made = preview(*plan, revision | {"downtime": stops if day == "wed" else []})
        plan = in_row_order(made.request)
        rows = {row.id: row for row in whole_schedule(*plan).rows}
        assert {id for id, row in rows.items() if row.state == "planned"} == ids_on(day) - set(
            made.difference.started
        )
        assert plan[0].instance.scaled.time_scale == 1
        assert rows["LONG-1"].machine == "FILL3"
        seen.append((rows["LONG-1"].state, rows["LONG-1"].end_at[8:13]))
    assert seen == ends


def test_the_same_export_changes_nothing(monday):
    tables = {"setups": (WEEK / "changeovers.csv").read_bytes(), "shifts": (WEEK / "shifts.csv").read_bytes()}
    for fields in (WEEK_ANSWERS, WEEK_ANSWERS | WEEK_CLOCK | tables, {"time_of_day": "22:00"}):
        made = preview(*monday, book(monday, (WEEK / "mon.csv").read_bytes(), **fields).revision)
        assert made.request.instance.jobs == monday[0].instance.jobs
        assert not any(made.difference.model_dump().values())


def test_the_warnings_are_those_of_the_file_and_the_revised_plan(monday):
    read = book(monday, (WEEK / "tue.csv").read_bytes(), now=DAYS["tue"], **WEEK_ANSWERS)
    assert read.all_warnings(preview(*monday, read.revision)) == []
    overdue = (WEEK / "tue.csv").read_bytes() + b"NEW;RE-1L;Red;Oak;1000;700;FILL2;21.12.2026;High;REL;yes\n"
    read = book(monday, overdue, now=DAYS["tue"], **WEEK_ANSWERS)
    rounded, late = read.all_warnings(preview(*monday, read.revision))
    assert "rounded up to a whole minute" in rounded.detail
    assert re.match(r'orders.csv, row \d+, column H \(Delivery date\): Job "NEW" cannot end', late.detail)
