"""Made-up tables like those that plants keep, each of which once gave a wrong plan or was refused."""

from pathlib import Path

import pytest

from duewindow import solve
from duewindow.reading import RefusedTable
from tests.reading.sheets import asked, column_of, instance, reading, refusal, warnings

FILES = Path(__file__).parents[1] / "cases" / "plants"
MARCH = {"origin": "2026-03-23 06:00", "time_zone": "Europe/Berlin"}
JANUARY = {"origin": "2027-01-11 06:00", "time_zone": "Europe/Berlin", "tardiness_cost": "1/h"}
WEEKDAYS = ["mon", "tue", "wed", "thu", "fri"]


def file(name):
    return (FILES / name).read_bytes()


def optimum(*files, **options):
    return solve(reading(*files, **options).request.instance, threads=1).objective


def options_asked(*files, **options):
    return [question.option for question in asked(*files, **options)]


def hours(line):
    return [(shift["days"], shift["start"], shift["end"]) for shift in line["shifts"]]


def rules(read_back):
    return [(rule["attribute"], rule["from"], rule["to"], rule["time"]) for rule in read_back["setup_rules"]]


def test_every_file_is_tested():
    source = Path(__file__).read_text()
    assert [path.name for path in FILES.iterdir() if f'"{path.name}"' not in source] == []


@pytest.mark.parametrize("word", ["Week", "Semana", "Woche", "Shift", "Day", "Plan week", "Production shift"])
def test_a_week_is_no_duration(word):
    first, second = (file(name).replace(b"Week", word.encode()) for name in ("week.csv", "week2.csv"))
    assert column_of("processing_time", first, **MARCH) == [240, 120]
    assert column_of("processing_time", second, **MARCH, rate=100) == [240, 120]
    assert optimum(first, **MARCH) == optimum(second, **MARCH, rate=100) == 0


def test_pieces_and_cycle_time_give_the_duration():
    read_back = instance(file("italian.csv"), **JANUARY)
    assert [job["processing_time"] for job in read_back["jobs"]] == [240, 260, 18]
    assert read_back["initial_setup_times"] == [45, 60, 45]


def test_only_what_is_open_is_planned():
    options = JANUARY | {"rate": "40 t/h"}
    [question] = asked(file("sap-list.txt"), **options)
    read = reading(file("sap-list.txt"), **options, statuses=question.proposal)
    assert [(job.processing_time, job.release) for job in read.request.instance.jobs] == [
        (60, None),
        (129, None),
        (1800, None),
    ]
    assert not any(question.proposal for question in read.interpretation.questions)
    assert column_of("processing_time", file("open-quantity.csv"), **JANUARY) == [45, 144, 15]


def test_a_campaign_is_no_id():
    assert column_of("id", file("soid.csv")) == ["S1", "S2"]


def test_breaks_are_not_worked():
    assert optimum(file("break-jobs.csv"), shifts=file("break-shifts.csv"), **MARCH) == 30
    by_columns, by_rows = (
        instance(file("base.csv"), shifts=file(name), **JANUARY)["machines"][1]
        for name in ("shift-breaks.csv", "break-rows.csv")
    )
    assert hours(by_columns) == [
        (WEEKDAYS, "06:00", "10:00"),
        (WEEKDAYS, "10:30", "14:00"),
        (WEEKDAYS[:4], "14:00", "18:00"),
        (WEEKDAYS[:4], "18:30", "22:00"),
    ]
    assert hours(by_rows) == [
        ([day], *times) for day in WEEKDAYS[:2] for times in (("08:00", "12:00"), ("13:00", "17:00"))
    ]


def test_a_cancelled_stop_closes_nothing():
    first, second = instance(file("base.csv"), downtime=file("maintenance.csv"), **JANUARY)["machines"]
    assert first["downtime"] == [{"start": "2027-01-12T06:00:00+01:00", "end": "2027-01-12T10:00:00+01:00"}]
    assert "downtime" not in second


def test_a_line_at_half_efficiency_takes_twice_as_long():
    read = reading(file("base.csv"), file("lines-setups.csv"), lines=file("lines.csv"), **JANUARY)
    first, second = read.request.instance.lines
    assert [line.processing_time(job) for line in (first, second) for job in line.jobs] == [120, 90, 120, 400]
    assert (first.machine.initial_family, first.machine.available_from) == (
        "Blue",
        "2027-01-11T09:30:00+01:00",
    )


@pytest.mark.parametrize(("name", "line"), [("alternative-line.csv", "L"), ("line-ticks.csv", "Line ")])
def test_the_choice_of_lines_is_kept(name, line):
    expected = [[f"{line}{number}" for number in numbers] for numbers in ("12", "1", "23")]
    assert column_of("machines", file(name), **JANUARY) == expected


def test_rows_of_setups_for_several_attributes():
    files = file("coils.csv"), file("coil-setups.csv")
    assert options_asked(*files, **JANUARY) == ["setup_time_mode"]
    read_back = instance(*files, **JANUARY, setup_time_mode="longest")
    assert read_back["setup_time_mode"] == "longest"
    assert read_back["jobs"][2]["attributes"] == {"Width": 1250, "Thickness": 0.7, "Colour": "RAL7016"}
    assert rules(read_back) == [
        ("Colour", "RAL9010", "RAL7016", 20),
        ("Colour", "RAL7016", "RAL9010", 60),
        ("Width", 1250, 1000, 10),
        ("Width", 1000, 1250, 35),
        ("Thickness", "*", "*", 15),
    ]


def test_a_matrix_for_each_attribute():
    assert options_asked(file("two-matrices.xlsx"), **JANUARY) == ["setup_time_mode"]
    assert rules(instance(file("two-matrices.xlsx"), **JANUARY, setup_time_mode="sum")) == [
        ("Colour", "White", "Black", 15),
        ("Colour", "Black", "White", 60),
        ("Format", "1L", "5L", 40),
        ("Format", "5L", "1L", 40),
    ]


@pytest.mark.parametrize(
    ("name", "encoding", "heading"),
    [("turkish.csv", "cp1254", "İş Emri No"), ("chinese.csv", "gbk", "工单号")],
)
def test_the_letters_are_right_or_asked_for(name, encoding, heading):
    read = refusal(file(name), **JANUARY).interpretation
    [question] = [each for each in read.questions if each.option == "encoding"]
    assert question.proposal is None and (question.required or read.columns[0].heading == heading)
    assert heading[:2] in next(each.label for each in question.choices if each.value == encoding)
    assert refusal(file(name), **JANUARY, encoding=encoding).interpretation.columns[0].heading == heading


def test_a_chinese_table_is_read_once_its_columns_are_named():
    columns = {"工单号": "id", "加工时间": {"field": "processing_time", "unit": "h"}, "交货日期": "due_date"}
    dues = column_of("due_date", file("chinese.csv"), **JANUARY, encoding="gbk", columns=columns)
    assert dues[0] == "2027-01-12T00:00:00+01:00"


@pytest.mark.parametrize("name", ["kw.csv", "due-week.csv"])
def test_calendar_weeks(name):
    assert options_asked(file(name), **JANUARY) == ["due_weekday"]
    dues = column_of("due_date", file(name), **JANUARY, due_weekday="Friday", time_of_day="14:00")
    assert dues == [f"2027-01-{day}T14:00:00+01:00" for day in (15, 22, 29)]


def test_a_sheet_or_a_section_names_the_line():
    by_sheet = column_of("machines", file("sheet-per-line.xlsx"), **JANUARY)
    assert by_sheet == [[f"Line {number}"] for number in "11223"]
    assert column_of("machines", file("section-rows.xlsx"), **JANUARY) == [[f"LINE {n}"] for n in "1122"]
    lines = instance(file("matrix-per-line.xlsx"), **JANUARY)["machines"]
    assert [[rule["time"] for rule in line["changeovers"]] for line in lines] == [[10, 20], [60, 90]]


def test_shifts_by_line_and_weekday():
    first, second = instance(file("base.csv"), shifts=file("shift-grid.csv"), **JANUARY)["machines"]
    assert hours(first) == [([day], "06:00", "14:00" if day == "fri" else "22:00") for day in WEEKDAYS]
    assert hours(second) == [([day], "06:00", "14:00") for day in WEEKDAYS]


def test_a_stop_on_every_working_day():
    assert optimum(file("break-jobs.csv"), downtime=file("weekly-stop.csv"), **MARCH) == 30
    assert hours(instance(file("break-jobs.csv"), downtime=file("weekly-stop.csv"), **MARCH)["machine"]) == [
        (WEEKDAYS, "00:00", "11:00"),
        (WEEKDAYS, "11:30", "24:00"),
        (["sat", "sun"], "00:00", "24:00"),
    ]


def test_an_id_of_two_columns():
    ids = column_of("id", file("job-suffix.csv"), **JANUARY, statuses="R, F")
    assert ids == ["J000004410-0000", "J000004410-0001", "J000004411-0000"]


def test_rows_of_components_are_one_order():
    assert column_of("metadata", file("components.csv")) == [
        {"Component": "board; glue"},
        {"Component": "board"},
    ]
    assert optimum(file("components.csv")) == 0


def test_blank_sides_stand_for_any():
    read_back = instance(file("ppds-orders.csv"), file("ppds-setups.csv"), **JANUARY)
    assert [job["processing_time"] for job in read_back["jobs"]] == [270, 1575, 50]
    assert [tuple(rule.values()) for rule in read_back["changeovers"]] == [
        ("WHITE", "BLACK", 30, 10),
        ("BLACK", "WHITE", 120, 200),
        ("*", "*", 60, 50),
    ]


@pytest.mark.parametrize(("name", "cost"), [("colour-setups.csv", 1), ("yesno.csv", 2)])
def test_setups_between_colours(name, cost):
    assert optimum(file("colour-jobs.csv"), file(name)) == cost


def test_an_order_that_is_longer_than_any_shift():
    files = {"content": file("long-order.csv"), "shifts": file("day-shift.csv")}
    [question] = asked(**files, **MARCH)
    assert (question.option, question.proposal) == ("pausable", None)
    assert optimum(**files, **MARCH, pausable="yes") == 0
    assert column_of("pausable", **files, **MARCH, pausable="no") == [None]


def test_notes_by_hand():
    [struck] = asked(file("hand-notes.xlsx"), **JANUARY)
    assert (struck.option, struck.keys, struck.proposal) == ("statuses", ["(struck out)"], None)
    options = JANUARY | {"statuses": {"(struck out)": False}}
    [words] = asked(file("hand-notes.xlsx"), **options)
    assert (words.option, words.keys, words.proposal) == ("date_words", ["ASAP", "tbc"], None)
    jobs = instance(file("hand-notes.xlsx"), **options, date_words={"ASAP": "start", "tbc": "none"})["jobs"]
    assert {job["id"]: job.get("due_date") for job in jobs} == {
        "J1": "2027-01-12T14:00:00+01:00",
        "J2": "2027-01-11T06:00:00+01:00",
        "J4": "2027-01-15T00:00:00+01:00",
        "J5": None,
    }
    options |= {"date_words": {"ASAP": "2027-01-11 14:00", "tbc": "hold"}}
    assert column_of("due_date", file("hand-notes.xlsx"), **options)[1] == "2027-01-11T14:00:00+01:00"
    assert "row 6: this order is on hold" in warnings(file("hand-notes.xlsx"), **options)


@pytest.mark.parametrize("path", sorted(FILES.iterdir()), ids=lambda path: path.name)
def test_no_column_is_guessed_at(path):
    try:
        questions = reading(path.read_bytes(), **JANUARY).interpretation.questions
    except RefusedTable as refused:
        questions = refused.interpretation.questions
    assert [each for each in questions if each.kind in ("column", "field") and each.proposal] == []
