"""Other tables of the kinds that plants keep: each is read rightly or asked about."""

import pytest
from openpyxl.styles import Font

from duewindow.reading import RefusedTable
from tests.reading.sheets import asked, column_of, faults, instance, reading, warnings, workbook

CLOCK = {"origin": "2027-01-11 06:00", "time_zone": "UTC"}
ON_LINES = "Order,Family,Line,Minutes\nA,Red,FILL1,20\nB,Blue,FILL1,20\nC,Red,FILL2,20\nD,Blue,FILL2,20\n"
ONE = "Order,Minutes\nA,20\n"


def rows(text):
    return [line.split(",") if line else [] for line in text.splitlines()]


def about(*files, **options):
    return [question.column or question.option for question in asked(*files, **CLOCK | options)]


def hours(line):
    return [f"{' '.join(each['days'])} {each['start']}-{each['end']}" for each in line["shifts"]]


def times(line):
    return [rule.get("time") for rule in line["changeovers"]]


@pytest.mark.parametrize(
    ("content", "lines"),
    [
        (
            "Auftrag;Artikel;Stunden\nLinie 1;;\nA;x;1\nLinie 2;;\nLinie 3;;\nB;y;1\n\nStand Montag\n",
            ["Linie 1", "Linie 3"],
        ),
        (
            "Work centre: FILL1\nJob,Item,Hours\nA,x,1\n\nWork centre: CAP\nJob,Item,Hours\nB,y,1\n",
            ["FILL1", "CAP"],
        ),
        ("Ordem;Produto;Horas\nMáquina:;Norte;\nA;x;1\nTotal;;1\nMáquina:;Sul;\nB;y;1\n", ["Norte", "Sul"]),
        (
            workbook(
                **{
                    "Orders L1": rows("Job,Item,Hours\nA,x,1\n\nChecked"),
                    "Orders L2": rows("Hours,Job,Item\n1,B,y"),
                }
            ),
            ["L1", "L2"],
        ),
    ],
    ids=range(4),
)
def test_titles_name_lines(content, lines):
    assert column_of("machines", content, **CLOCK) == [[line] for line in lines]


def test_titles_that_may_be_anything_are_asked_about():
    content = "Job,Item,Hours\nNorth,,\nA,x,1\nSouth,,\nB,y,1\n"
    assert about(content) == ["Section"]
    assert column_of("machines", content, **CLOCK, columns={"Section": "line"}) == [["North"], ["South"]]
    assert column_of("machines", content, **CLOCK, lines="line\nSouth\nNorth\n") == [["North"], ["South"]]
    assert column_of("machines", content, **CLOCK, columns={"Section": None}) == [None, None]


def test_titles_need_not_stand_in_the_first_column_or_above_every_row():
    assert column_of("machines", "Job,Item,Hours\n,Line 1,\nA,x,1\n,Line 2,\nB,y,1\n") == [
        ["Line 1"],
        ["Line 2"],
    ]
    assert about("Job,Item,Hours\nA,x,1\n,Line 2,\nB,y,1\n") == ["Section"]


def test_a_row_of_one_cell_is_not_always_a_title():
    lines = "Line,Available from,Initial family\nL1,,\nL2,5,\n"
    assert [line["id"] for line in instance(ONE, lines=lines)["machines"]] == ["L1", "L2"]
    days = "Date,Start,End\n2027-01-12,,\n2027-01-13,,\n2027-01-14,06:00,08:00\n"
    assert len(instance(ONE, downtime=days, **CLOCK)["machine"]["downtime"]) == 3


def test_words_about_lines_are_not_always_their_names():
    assert column_of("machines", "Order,Minutes,Line ready,Machine cleaned\nA,5,x,x\n") == [None]
    jobs, matrix = ON_LINES.replace("FILL", "L"), "from/to,Red,Blue\nRed,0,{}\nBlue,1,0\n".format
    setups = f"For all lines\n{matrix(2)}Line 2\n{matrix(3)}"
    assert list(map(times, instance(jobs, setups)["machines"])) == [[2, 1], [3, 1]]
    one_line = "Order,Family,Minutes\nA,Red,1\nB,Blue,1\n"
    assert "the plan has only one line" in faults(one_line, f"L1\n{matrix(2)}L2\n{matrix(3)}")[0]


def test_a_sheet_of_breaks_holds_for_every_day():
    shifts, breaks = rows("Days,Start,End\nMon,06:00,14:00"), rows("Start,End\n10:00,10:30")
    machine = instance(workbook(jobs=rows(ONE), shifts=shifts, Pausen=breaks), **CLOCK)["machine"]
    assert hours(machine) == ["mon 06:00-10:00", "mon 10:30-14:00"]


def test_a_fault_on_a_further_sheet_names_its_own_cell():
    content = workbook(L1=rows("Job,Item,Hours\nA,x,1"), L2=rows("Hours,Job,Item\nlong,B,y"))
    assert "sheet L2, row 2, column A (Hours)" in faults(content, **CLOCK)[0]


@pytest.mark.parametrize(
    ("shifts", "expected"),
    [
        ("Tage;Von;Bis;Pause\nMo;06:00;14:00;10:00-10:30\n", ["mon 06:00-10:00", "mon 10:30-14:00"]),
        (
            "Dias;Início;Fim;Início da pausa;Pausa (min)\nseg;22:00;06:00;02:00;30\n",
            ["mon 22:00-02:00", "tue 02:30-06:00"],
        ),
        (
            "Days,Start,End,Break 1 start,Break 1 end,Break 2 start,Break 2 end\n"
            "Mon,6:00,14:00,8:00,8:15,11:00,11:30\n",
            ["mon 06:00-08:00", "mon 08:15-11:00", "mon 11:30-14:00"],
        ),
        (
            "Art;Tage;Von;Bis\nFrühschicht;Mo-Di;06:00;14:00\nMittagspause;Mo;12:00;12:30\n",
            ["mon 06:00-12:00", "mon 12:30-14:00", "tue 06:00-14:00"],
        ),
        ("Shift,Days,Start,End\nEarly with break,Mon,06:00,14:00\n", ["mon 06:00-14:00"]),
        (
            "Turno;Lunes;Martes;Miércoles\nMañana;6-14;libre;6-10, 11-14\n",
            ["mon 06:00-14:00", "wed 06:00-10:00", "wed 11:00-14:00"],
        ),
        (
            "Day,Shift 1,Shift 2\nMonday,06:00-14:00,14:00-22:00\nTuesday,-,14:00-22:00\n",
            ["mon 06:00-14:00", "mon 14:00-22:00", "tue 14:00-22:00"],
        ),
        (
            "Shift,Days,Start,End\nEarly,Mon,6:00,14:00\nBreak,,11:00,11:30\n",
            ["mon 06:00-11:00", "mon 11:30-14:00"],
        ),
        ("Days,Hours\nMon-Tue,6am - 2pm\n", ["mon tue 06:00-14:00"]),
        ("Days,Start,End,Active\nMon,06:00,14:00,yes\nSat,06:00,12:00,no\n", ["mon 06:00-14:00"]),
    ],
    ids=range(10),
)
def test_shifts_in_other_shapes(shifts, expected):
    assert hours(instance(ONE, shifts=shifts, **CLOCK)["machine"]) == expected


@pytest.mark.parametrize(
    ("table", "subject"),
    [
        ({"shifts": "Days,Start,End,Break (min)\nMon,06:00,14:00,30\n"}, "Break (min)"),
        ({"shifts": "Days,Start,End,Schaft van\nMon,06:00,14:00,11:00\n"}, "Schaft van"),
        ({"shifts": "Soort,Days,Start,End\nWerk,Mon,06:00,14:00\nPauze,Mon,10:00,10:30\n"}, "breaks"),
        ({"shifts": "Days,Start,End,Notes\nMon,06:00,14:00,lunch 11:00-11:30\n"}, "Notes"),
        ({"shifts": "Days,Start,End,Type\nMon,06:00,14:00,Work\nMon,10:00,14:00,Maintenance\n"}, "breaks"),
        ({"downtime": "Von;Bis;Bemerkung\n1;2;storniert\n3;4;Lager\n"}, "other_statuses"),
        ({"downtime": "Start,End,Repeat\n2027-01-12 06:00,2027-01-12 08:00,weekly\n"}, "Repeat"),
        ({"downtime": "Start,End,Status\n1,2,Closed\n3,4,Planned\n"}, "Status"),
        ({"lines": "Line,Speed factor\nFILL1,1\nFILL2,0.8\n"}, "Speed factor"),
        ({"lines": "Line,Status\nFILL1,Active\nFILL2,Overhaul\n"}, "Status"),
        ({"setups": "Tool,From,To,Minutes\nT1,Red,Blue,5\nT2,Red,Blue,50\nT1,Blue,Red,5\n"}, "Tool"),
        ({"setups": "From,To,Minutes\nRed,Blue,5\n,Red,50\n"}, "blank_from"),
        ({"setups": "From/To,Red,Blue\nRed,No,Yes\nBlue,No,No\n"}, "cells"),
    ],
    ids=range(13),
)
def test_what_visibly_changes_the_plan_is_asked_about(table, subject):
    assert about(ON_LINES, time_unit="minute", **table) == [subject]


def test_the_answers_about_other_tables():
    shifts = "Soort,Days,Start,End\nWerk,Mon,06:00,14:00\nPauze,Mon,10:00,10:30\n"
    machine = instance(ONE, shifts=shifts, breaks={"Pauze": True}, **CLOCK)["machine"]
    assert hours(machine) == ["mon 06:00-10:00", "mon 10:30-14:00"]
    stops = {"downtime": "Start,End,Status\n1,2,Closed\n3,4,Planned\n", "other_statuses": {"Closed": False}}
    assert instance(ONE, **stops)["machine"]["downtime"] == [{"start": 3, "end": 4}]
    setups = "From,To,Minutes\n,,9\nRed,Blue,5\n,Red,50\n"
    for meaning, sides in (("any", "*"), ("above", "Red")):
        rules = instance(ON_LINES, setups, blank_from=meaning)["changeovers"]
        assert [rule["from"] for rule in rules] == ["Red", sides, "*"]


def test_grids_by_line_and_by_date():
    by_line = "Day,FILL1,FILL2\nMon,06:00-14:00,off\nTue,06:00-14:00,14:00-22:00\n"
    lines = instance(ON_LINES, shifts=by_line, **CLOCK)["machines"]
    assert list(map(hours, lines)) == [["mon 06:00-14:00", "tue 06:00-14:00"], ["tue 14:00-22:00"]]
    by_date = "Line,2027-01-11,2027-01-12\nFILL1,06:00-14:00,08:00-14:00\nFILL2,off,06:00-14:00\n"
    first, _ = instance(ON_LINES, shifts=by_date, **CLOCK)["machines"]
    assert first["downtime"] == [{"start": "2027-01-11T14:00:00+00:00", "end": "2027-01-12T08:00:00+00:00"}]


def test_breaks_and_weekly_stops_in_dated_shifts():
    shifts = "Date,Start,End,Break from,Break to\n2027-01-11,06:00,14:00,10:00,10:30\n"
    stops = "Weekday,Start,Duration (min)\nMon,12:00,45\nTue,12:00,45\n"
    closed = instance(ONE, shifts=shifts, downtime=stops, **CLOCK)["machine"]["downtime"]
    assert [(each["start"][11:16], each["end"][11:16]) for each in closed] == [
        ("10:00", "10:30"),
        ("12:00", "12:45"),
    ]


def test_several_sheets_of_one_kind():
    sheets = {
        "Orders": rows(ON_LINES),
        "Shifts FILL1": rows("Days,Start,End\nMon,06:00,14:00"),
        "Shifts FILL2": rows("Days,Start,End\nTue,06:00,14:00"),
        "Maintenance": rows("Line,Start,End\nFILL1,2027-01-11 07:00,2027-01-11 08:00"),
        "Holidays 2027": rows("Date\n2027-05-01"),
        "Setups": rows("from/to (min),RED,blue\nred,0,10\nBLUE,20,0"),
        "Setups FILL2": rows("from/to (min),Red,Blue\nRed,0,30\nBlue,40,0"),
        "Setups old": rows("from/to (min),Red,Blue\nRed,0,1\nBlue,1,0"),
    }
    first, second = instance(workbook(**sheets), **CLOCK)["machines"]
    assert (hours(first), hours(second)) == (["mon 06:00-14:00"], ["tue 06:00-14:00"])
    assert (len(first["downtime"]), len(second["downtime"])) == (2, 1)
    assert (times(first), times(second)) == ([10, 20], [30, 40])
    assert "sheet Setups old: this sheet is not read" in warnings(workbook(**sheets), **CLOCK)


@pytest.mark.parametrize(
    "setups",
    [
        "FILL1,,,,FILL2\nfrom/to,Red,Blue,,from/to,Red,Blue\nRed,0,10,,Red,0,30\nBlue,20,0,,Blue,40,0\n",
        "FILL1,Red,Blue\nRed,0,10\nBlue,20,0\nFILL2,Red,Blue\nRed,0,30\nBlue,40,0\n",
        "From,To,Minutes\nFILL1,,\nRed,Blue,10\nBlue,Red,20\nFILL2,,\nRed,Blue,30\nBlue,Red,40\n",
        "FILL1\nFrom,To,Minutes\nRed,Blue,10\nBlue,Red,20\nFILL2\nFrom,To,Minutes\nred,blue,30\nblue,red,40\n",
    ],
    ids=range(4),
)
def test_setups_by_line_on_one_sheet(setups):
    assert list(map(times, instance(ON_LINES, setups)["machines"])) == [[10, 20], [30, 40]]


def test_two_matrices_for_the_same_thing_are_refused():
    setups = "Summer\nfrom/to,Red,Blue\nRed,0,10\nBlue,20,0\nWinter\nfrom/to,Red,Blue\nRed,0,30\nBlue,40,0\n"
    assert "gives these setups already" in faults(ON_LINES, setups)[0]


def test_letter_case_matters_where_it_tells_names_apart():
    jobs = "Order,Family,Minutes\nA,pe,20\nB,PE,20\n"
    assert times(instance(jobs, "from/to,PE,pe\nPE,0,1\npe,2,0\n")) == [2, 1]
    assert (
        "no column for family"
        in faults(jobs + "C,x,1\n", "from/to,Pe,x,pe\nPe,0,1,1\nx,1,0,1\npe,2,1,0\n")[0]
    )


def test_a_matrix_of_bans_beside_one_of_times():
    sheets = {
        "Orders": rows(ON_LINES),
        "Changeovers": rows("from/to,Red,Blue\nRed,0,10\nBlue,20,0"),
        "Forbidden changes": rows("from/to,Red,Blue,Remark\nRed,no,no,seen\nBlue,yes,no"),
    }
    assert instance(workbook(**sheets))["changeovers"] == [
        {"from": "Red", "to": "Blue", "time": 10},
        {"from": "Blue", "to": "Red", "forbidden": True},
    ]


@pytest.mark.parametrize("cells", [("100%", "80%"), ("1", "0.8"), ("100", "80")])
def test_efficiencies(cells):
    lines = "Linie;Wirkungsgrad\nFILL1;{}\nFILL2;{}\n".format(*cells)
    assert column_of("machines", ONE, lines=lines) == [["FILL1", {"id": "FILL2", "processing_time": 25}]]
    assert column_of("processing_time", ONE, lines=lines, line="FILL2") == [25]


def test_a_line_that_is_not_in_use():
    lines = "Line,Active\nL1,yes\nL2,no\nL3,yes\n"
    assert column_of("machines", "Order,Line,Minutes\nA,L1; L2,5\n", lines=lines) == [["L1"]]
    assert '"L2" is not in use' in faults("Order,Line,Minutes\nA,L2,5\n", lines=lines)[0]


@pytest.mark.parametrize(
    "content",
    [
        "Auftrag;Arbeitsplatz;Ausweicharbeitsplatz;Minuten\nA;L1;L2;5\nB;L2;;5\n",
        "Order,Preferred machine,Alt. machine,Minutes\nA,L1,L2,5\nB,L2,-,5\n",
        "Ordem;Minutos;L1;L2\nA;5;sim;sim\nB;5;não;sim\n",
        "Order,Minutes,Can run on L1,Can run on L2\nA,5,✓,✓\nB,5,,✓\n",
    ],
    ids=range(4),
)
def test_further_lines(content):
    assert column_of("machines", content) == [["L1", "L2"], ["L2"]]


def test_columns_that_may_name_further_lines_are_asked_about():
    numbered = "Order,Machine 1,Machine 2,Minutes\nA,North,South,5\nB,South,,5\n"
    assert about(numbered) == ["Machine 2"]
    assert column_of("machines", numbered, columns={"Machine 2": "other_line"})[0] == ["North", "South"]
    assert about("Order,Line,Also possible on,Minutes\nA,L1,L2 / L3,5\nB,L2,,5\n") == ["Also possible on"]
    assert about("Order,Line,Minutes,Backup line,Alt minutes\nA,L1,5,L2,9\n") == ["Alt minutes"]
    ticks = "Order,Minutes,Krones,Sidel\nA,5,x,x\nB,5,,x\n"
    assert about(ticks) == ["Krones", "Sidel"]
    columns = {"Krones": "line_tick", "Sidel": "line_tick"}
    assert column_of("machines", ticks, columns=columns) == [["Krones", "Sidel"], ["Sidel"]]


@pytest.mark.parametrize(
    ("content", "ids"),
    [
        ("Auftrag;Pos.;Minuten\n7;10;5\n7;20;5\n8;10;5\n", ["7-10", "7-20", "8-10"]),
        ("Order,Batch no,Minutes\nA,1,5\nA,2,6\nB,1,5\n", ["A-1", "A-2", "B-1"]),
        ("Ordem;Pos;Componente;Minutos\nA;1;cola;5\nA;2;papel;5\n", ["A"]),
        ("Order,Suffix,Minutes,Status\nA,0,5,Done\nA,1,5,Open\n", ["A"]),
    ],
    ids=range(4),
)
def test_repeated_ids(content, ids):
    assert column_of("id", content, statuses="Open") == ids


def test_repeated_ids_that_could_mean_two_things_are_asked_about():
    content = "Order,Product,Minutes\nA,x,5\nA,y,5\n"
    [question] = asked(content)
    each, one = (choice.value for choice in question.choices)
    assert column_of("id", content, id_columns=each) == ["A-x", "A-y"]
    assert column_of("id", content, id_columns=one) == ["A"]
    assert about("Order,Operation,Minutes\nA,10,5\nA,20,6\n") == ["Order"]
    assert about("Job,Suffix,Line,Minutes\nA,0,L1,5\nA,1,L2,6\n") == ["Job"]


@pytest.mark.parametrize(
    "content",
    [
        "Auftrag;Sollmenge;Gutmenge;Leistung (Stk/h)\nA;100;40;60\nB;50;50;60\n",
        "Order,Qty,Open qty,Rate (pcs/h)\nA,100,60,60\nB,50,0,60\n",
        "Orden;Cantidad (t);Producido (kg);Velocidad (t/h)\nA;100;40000;60\n",
    ],
    ids=range(3),
)
def test_the_rest_of_an_order_is_planned(content):
    assert column_of("processing_time", content) == [60]


def test_a_rest_in_doubt_is_asked_about():
    stated = "Order,Qty,Qty complete,Minutes\nA,100,40,100\n"
    assert about(stated) == ["Qty complete"]
    assert column_of("processing_time", stated, columns={"Qty complete": "done_quantity"}) == [60]
    assert column_of("processing_time", stated, columns={"Qty complete": None}) == [100]
    shares = "Order,Minutes,% complete\nA,100,40\nB,100,100\nC,100,\n"
    assert about(shares) == ["% complete"]
    assert column_of("processing_time", shares, columns={"% complete": "done_share"}) == [60, 100]
    assert about("Order,Qty,Saldo,Rate (pcs/h)\nA,100,60,60\n") == ["Saldo"]
    assert about("Order,Run hours,Remaining hours\nA,5,2\n") == ["columns"]


@pytest.mark.parametrize(
    ("heading", "cell", "day"),
    [
        ("Due", "2027-W03", "2027-01-22"),
        ("Lieferwoche", "03/2027", "2027-01-22"),
        ("Liefer-KW", "52", "2026-12-25"),
        ("Semana de entrega", "202703", "2027-01-22"),
        ("Delivery date", "wk 3", "2027-01-22"),
        ("Wanted by", "Dec 30", "2026-12-30"),
        ("Termin", "15.01.", "2027-01-15"),
        ("Entrega", "15/01", "2027-01-15"),
    ],
)
def test_weeks_and_dates_without_a_year(heading, cell, day):
    options = CLOCK | {"due_weekday": "fri", "tardiness_cost": "1/h"}
    [due] = column_of("due_date", f"Order;Minutes;{heading}\nA;5;{cell}\n", **options)
    assert due.startswith(day)


def test_a_flag_counts_beside_a_status_and_an_unknown_status_is_not_guessed():
    [question] = asked("Order,Minutes,Status,On hold\nA,5,Open,no\nB,5,Open,yes\nC,5,Vrij,no\n")
    assert question.keys == ["Open", "On hold: yes", "Vrij"]
    assert question.proposal == {"Open": True, "On hold: yes": False}


def test_a_stop_that_is_struck_out():
    def strike(book):
        book["downtime"]["A2"].font = Font(strike=True)

    content = workbook(strike, jobs=rows(ONE), downtime=rows("start,end\n1,2\n3,4"))
    assert about(content) == ["other_statuses"]
    machine = instance(content, other_statuses={"(struck out)": False})["machine"]
    assert machine["downtime"] == [{"start": 3, "end": 4}]


def test_three_decimals_that_nothing_explains_are_asked_about():
    table = "Order;Tonnes;Rate (t/h)\nA;12,5;{}\nB;10;{}\n".format
    assert about(table("1,200", "900")) == about(table("1,200", "47,5")) == ["decimal"]
    assert "is read as 1.125" in warnings(table("1,125", "900"))
    assert column_of("processing_time", table("1,250", "0,500")) == [600, 1200]


@pytest.mark.parametrize(
    ("text", "code_page"),
    [
        ("Číslo zakázky, množství", "cp1250"),
        ("Ilość, Pręt żebrowany", "cp1250"),
        ("Παραγγελία προϊόν", "cp1253"),
        ("Müşteri İşçi", "cp1254"),
        ("製造指図 かんばん", "cp932"),
        ("주문 번호", "cp949"),
        ("Müller São Peña Città Ærø 20°", "cp1252"),
    ],
)
def test_a_code_page_is_right_or_asked_for(text, code_page):
    content = f"Order;Minutes\n{text};5\n".encode(code_page)
    try:
        assert reading(content).request.instance.jobs[0].id == text
    except RefusedTable:
        [question] = asked(content)
        assert code_page != "cp1252" and code_page in [choice.value for choice in question.choices]


def test_a_named_code_page_does_not_garble_a_file_in_utf8():
    jobs = "Order,Family,Minutes\nA,Yeşil,5\nB,Gri,5\n".encode("cp1254")
    assert times(instance(jobs, "from/to,Yeşil,Gri\nYeşil,0,1\nGri,2,0\n", encoding="cp1254")) == [1, 2]


STOP = "Start,End,{}\n2027-01-12 06:00,2027-01-12 08:00,{}\n".format


@pytest.mark.parametrize(
    ("content", "tables", "column"),
    [
        ("Order,Time,Qty,Rate (pcs/h)\nA,6,200,100\n", {}, "Time"),
        ("Auftrag;Zeit;Menge\nA;06:00;200\n", {"rate": 100}, "Zeit"),
        ("Job,Qty,Cycle time (s),Cavities\nA,200,30,4\n", {}, "Cavities"),
        ("Job,Qty,Rate (pcs/h),OEE %\nA,200,100,80\n", {}, "OEE %"),
        ("Job,Run hours,Hours done\nA,2,1.5\n", {}, "Hours done"),
        (ONE, {"downtime": STOP("Confirmed", "no") + "2027-01-13 06:00,2027-01-13 08:00,yes\n"}, "Confirmed"),
        (ONE, {"downtime": STOP("Capacity %", 50)}, "Capacity %"),
        (
            "Coil,Width,Hours\nA,1500,1\nB,1200,1\n",
            {"setups": "Attribute,Direction,Minutes\nWidth,up,20\n"},
            "Direction",
        ),
    ],
    ids=range(8),
)
def test_a_column_that_may_change_the_plan_is_asked_about(content, tables, column):
    assert about(content, **tables) == [column]


def test_a_bare_time_is_what_the_planner_says():
    content = "Order,Time,Qty,Rate (pcs/h)\nA,6,200,100\n"
    for field, minutes in ((None, 120), ("processing_time", 6)):
        assert column_of("processing_time", content, columns={"Time": field}, time_unit="minute") == [minutes]


def test_a_note_may_hold_an_order_back_but_only_explains_a_stop():
    content, note = "Job,Hours,Remarks\nA,1,rush\nB,1,ON HOLD - do not run\n", "ON HOLD - do not run"
    assert about(content) == ["statuses"]
    assert column_of("id", content, statuses={f"Remarks: {note}": False}) == ["A"]
    assert len(instance(ONE, downtime=STOP("Remarks", note), **CLOCK)["machine"]["downtime"]) == 1


def test_a_line_may_stand_only_beside_its_first_order():
    content = "Line,Order,Hours\nL1,A,1\n,B,1\nL2,C,2\n,D,1\n"
    assert about(content) == ["blank_line"]
    assert column_of("machines", content, blank_line="above") == [["L1"], ["L1"], ["L2"], ["L2"]]
    assert column_of("machines", content, blank_line="any") == [["L1"], None, ["L2"], None]


@pytest.mark.parametrize("days", ["Mon-Tue", "Tue-Wed"])
def test_every_night_has_its_break(days):
    shifts = f"Shift,Days,Start,End\nNight,Mon-Tue,22:00,06:00\nMeal,{days},02:00,02:30\n"
    line = instance(ONE, shifts=shifts, **CLOCK)["machine"]
    assert hours(line) == ["mon tue 22:00-02:00", "tue wed 02:30-06:00"]


def test_a_sheet_of_jobs_may_have_only_two_known_headings():
    sheets = {"Aufträge": rows("Auftrag,Farbe,Minuten\nA,rot,5"), "Tabelle2": rows("Stand Montag")}
    assert column_of("id", workbook(**sheets)) == ["A"]


def test_a_warning_keeps_its_advice_on_options_apart():
    content = "Order,Line,Hours,Due,Locked,Xyzzy\nA,L1,1,2027-01-12,x,a\nB,L2,1,2027-01-13,,b\n"
    found = reading(content, tardiness_cost="1/h", **CLOCK).warnings
    advised = [each for each in found if "option" in each.detail]
    assert len(advised) == 4
    assert not any("option" in each.detail.removesuffix(each.advice) for each in advised)


@pytest.mark.parametrize("summary", ["Total,1.3", "Average,0.65"])
def test_a_summary_below_the_lines_is_no_line(summary):
    found = instance(ONE, lines=f"Line,Efficiency\nL1,0.8\nL2,0.5\n{summary}\n")
    assert [line["id"] for line in found["machines"]] == ["L1", "L2"]


def test_a_zero_on_the_diagonal_is_no_rule_however_it_is_written():
    matrix = "from/to,Red,Blue\nRed,0.0,10\nBlue,20,0E+00\n"
    assert times(instance(ON_LINES, matrix)) == [10, 20]
