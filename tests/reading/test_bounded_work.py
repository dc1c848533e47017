"""The work that goes into a refusal or a warning does not grow with the number of mistakes."""

import sys

import pytest

from duewindow.model import TooLarge
from duewindow.model.faults import MAX_FAULTS
from duewindow.reading.table import closest, folded
from tests.reading.sheets import CLEAN, HEADER, JOBS, faults, reading, workbook

UNKNOWN = [f"qz{number}" for number in range(20_000)]
JOB_ROWS = [line.split(",") for line in JOBS.splitlines()]


def counting(function, action):
    """What the action returns, and how often it called the function, under whichever name."""
    calls = 0

    def count(frame, event, _):
        nonlocal calls
        calls += event == "call" and frame.f_code is function.__code__

    sys.setprofile(count)
    try:
        return action(), calls
    finally:
        sys.setprofile(None)


@pytest.mark.parametrize(
    "fields",
    [
        {"answers": dict.fromkeys(UNKNOWN, 1)},
        dict.fromkeys(UNKNOWN, "1"),
        {"columns": dict.fromkeys(UNKNOWN, "id")},
        {"answers": {"columns": dict.fromkeys(UNKNOWN, "id")}},
        {"downtime": "start,end\n1,2\n", "downtime_columns": dict.fromkeys(UNKNOWN, "start")},
    ],
    ids=["answers", "fields", "columns", "saved columns", "downtime columns"],
)
def test_only_the_faults_that_are_shown_get_a_suggestion(fields):
    found, suggestions = counting(closest, lambda: faults(JOBS, **fields))
    assert len(found) == suggestions == MAX_FAULTS


def test_only_the_sheets_that_are_warned_of_get_a_suggestion():
    book = workbook(jobs=JOB_ROWS, **dict.fromkeys(UNKNOWN[:300], ()))
    read, suggestions = counting(closest, lambda: reading(book))
    assert len(read.request.instance.jobs) == len(CLEAN)
    assert len(read.warnings) == suggestions == MAX_FAULTS


def test_a_workbook_has_at_most_a_thousand_sheets():
    with pytest.raises(TooLarge, match="more than 1,000 sheets"):
        reading(workbook(jobs=JOB_ROWS, **dict.fromkeys(UNKNOWN[:1000], ())))


def test_a_list_of_statuses_is_bounded_however_it_is_written():
    too_many = [*UNKNOWN, "open"]
    for statuses in (too_many, ",".join(too_many)):
        [detail] = faults(JOBS, statuses=statuses)
        assert "at most 20,000 entries" in detail


def test_the_names_of_lines_are_not_gone_through_for_each_column():
    names = UNKNOWN[:300]
    jobs = f"{HEADER},{','.join(f'note {name}x' for name in names)}\nA,1,2,3,4,5\n"
    [detail], work = counting(folded, lambda: faults(jobs, lines="\n".join(["line", *names])))
    assert "the limit is 50" in detail
    assert work < len(names) ** 2 / 4


def test_a_suggestion_looks_only_at_the_beginning_of_a_long_text():
    heading = "a" * 200 + "b" * 10_000
    assert closest("a" * 200 + "c" * 10_000, ["due date", heading]) == heading
