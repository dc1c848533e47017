"""Setups as a matrix or as rows, between jobs or between families."""

import pytest

from tests.reading.sheets import JOBS, asked, faults, instance, warnings, with_column, workbook

TIMES = [[0, 1, 2], [3, 0, 4.5], [5, 6, 0]]
MATRIX = "from/to,007,7,Aço\n007,0,1,2\n7,3,0,4.5\nAço,5,6,0\n"
ROWS = "007,7,1\n007,Aço,2\n7,007,3\n7,Aço,4.5\nAço,007,5\nAço,7,6\n"
FAMILIES = with_column("family", "flat", "rebar", "flat")
SHAPES = {
    "matrix": MATRIX,
    "another order, blank diagonal": "from/to,Aço,007,7\n7,4.5,3,\nAço,,5,6\n007,2,,1\n",
    "dashed diagonal, decimal commas": "De \\ Para;007;7;Aço\n007;-;1;2\n7;3;\N{EM DASH};4,5\nAço;5;6;x\n",
    "titles and margins": "Setups\n\n"
    + "".join(f",{line},,\n" for line in MATRIX.splitlines())
    + "in minutes\n",
    "rows": "from,to,time\n" + ROWS,
    "rows without a header": ROWS,
    "rows in Portuguese": "Preparações\nDe;Para;Tempo (min)\n" + ROWS.replace(",", ";").replace(".", ","),
    "rows with a default": "from,to,time\n7,7,99\n" + ROWS.replace("Aço,7,6", "*,*,6"),
}


@pytest.mark.parametrize("setups", SHAPES.values(), ids=SHAPES)
def test_every_shape_gives_the_same_matrix(setups):
    assert instance(JOBS, setups)["setup_times"] == TIMES
    assert not warnings(JOBS, setups, time_unit="minute")


@pytest.mark.parametrize("corner", [",", ""], ids=["blank", "left out"])
def test_without_a_corner_the_rows_are_the_previous_job_with_a_warning(corner):
    setups = MATRIX.replace("from/to,", corner)
    assert instance(JOBS, setups)["setup_times"] == TIMES
    assert '"1" is read as the setup from "007" to "7"' in warnings(JOBS, setups)


def test_forbidden_initial_and_cost():
    matrix = instance(JOBS, MATRIX.replace("4.5", "Forbidden") + "initial,7,8,9\n")
    assert (matrix["setup_times"][1], matrix["initial_setup_times"]) == ([3, 0, None], [7, 8, 9])
    rows = instance(JOBS, "from,to,time,cost\n7,Aço,forbidden,\ninitial,7,8,\n007,*,1,50\n*,*,2,\n")
    assert rows["setup_times"] == [[0, 1, 1], [2, 0, None], [2, 2, 0]]
    assert (rows["setup_costs"], rows["initial_setup_times"]) == (
        [[0, 50, 50], [0, 0, 0], [0, 0, 0]],
        [0, 8, 0],
    )


def test_rows_between_families_become_changeovers():
    read_back = instance(
        FAMILIES, "from,to,time,cost,forbidden\nrebar,flat,-,,yes\n*,*,30,5,\n", initial_family="flat"
    )
    assert read_back["changeovers"] == [
        {"from": "rebar", "to": "flat", "forbidden": True},
        {"from": "*", "to": "*", "time": 30, "cost": 5},
    ]
    assert read_back["machine"] == {"initial_family": "flat"}


def test_a_matrix_between_families_may_have_a_setup_within_one():
    setups = ",rebar,flat,angle\nflat,10,2,1\nrebar,-,x,1\nangle,7,8,\n"
    assert instance(FAMILIES, setups, initial_family="angle")["changeovers"] == [
        {"from": "flat", "to": "flat", "time": 2},
        {"from": "flat", "to": "rebar", "time": 10},
        {"from": "rebar", "to": "flat", "forbidden": True},
        {"from": "angle", "to": "flat", "time": 8},
        {"from": "angle", "to": "rebar", "time": 7},
    ]


def test_names_that_are_both_ids_and_families():
    jobs, rows = with_column("family", "B", "A"), "A,B,1\nB,A,2\n"
    assert "both ids and families" in warnings(jobs, "from,to,time\n" + rows)
    assert "changeovers" in instance(jobs, "from family,to family,time\n" + rows)
    assert "setup_times" in instance(jobs, "from job,to job,time\n" + rows)


def test_a_matrix_may_hold_more_jobs_than_the_plan():
    fewer = JOBS.replace("7,20.5,25,35,1,8\n", "")
    assert instance(fewer, MATRIX)["setup_times"] == [[0, 2], [5, 0]]
    assert 'not among the jobs, so not read: "7"' in warnings(fewer, MATRIX)


def test_one_job_needs_no_setups():
    assert instance(with_column("id", "A"), ",A\nA,\n")["setup_times"] == [[0]]


@pytest.mark.parametrize(
    ("jobs", "setups", "words"),
    [
        (JOBS, MATRIX.replace("4.5", ""), "setups.csv, row 3, column D (7 to Aço): a blank cell could mean"),
        (JOBS, MATRIX.replace("4.5", "-"), "write 0 or forbidden"),
        (JOBS, MATRIX.replace("4.5", "-4"), "setups.csv, row 3, column D"),
        (JOBS, MATRIX.replace("4.5", "4,5"), "row 3: this row is longer"),
        (JOBS, MATRIX.replace(",007,", ",07,"), 'no column for job "007" ("07" is not "007"'),
        (JOBS, MATRIX + "7,1,1,1\n", 'row 5: the matrix has two rows for "7"'),
        (JOBS, MATRIX.replace("Aço,5,6,0\n", ""), 'no row for job "Aço"'),
        (JOBS, ROWS.replace("Aço,7,6\n", ""), 'no row gives the setup from "Aço" to "7"'),
        (JOBS, ROWS + "007,7,9\n", "row 7: row 1 gives another setup"),
        (JOBS, ROWS.replace("4.5", "-4"), "row 4, column C"),
        (JOBS, "from,to,minutos gastos\n" + ROWS, "no column for time"),
        (JOBS, "a,b\nc,d\n", "expected a header of from, to and time"),
        (FAMILIES, "from,to,time\nflat,rebar,3\n", '"rebar" to "flat"'),
        (FAMILIES, "from,to,time\n*,*,-3\n", "setups.csv, row 2, column C"),
    ],
    ids=range(14),
)
def test_a_fault_in_the_setups_says_where_it_is(jobs, setups, words):
    assert words in faults(jobs, setups)[0]


def test_a_blank_time_is_0_with_a_warning():
    assert "row 2, column C (time): a blank time is read as 0" in warnings(FAMILIES, "from,to,time\n*,*,\n")


PAIR = with_column("family", "flat", "rebar")
MINUTES = {"time_unit": "minute"}


def flat_to_rebar(setups, jobs=PAIR, **options):
    rules = instance(jobs, setups, **MINUTES, **options)["changeovers"]
    [rule] = [rule for rule in rules if (rule.pop("from"), rule.pop("to")) == ("flat", "rebar")]
    return rule


@pytest.mark.parametrize(
    "setups",
    [
        "Nachfolger;Vorgänger;Umrüstdauer;Einheit\nrebar;flat;2;H\nflat;rebar;90;MIN\n",
        "Producto siguiente;Producto anterior;Minutos\nrebar;flat;120\nflat;rebar;5\n",
        "No,Before,After,Hours\n1,flat,rebar,2\n2,rebar,flat,1\n",
        "Changeover times in hours\nflat,rebar,2\nrebar,flat,1\n",
        "nach/von [Std];flat;rebar\nflat;0;1\nrebar;2;0\n",
        "From → / To ↓,flat,rebar\nflat,0,1\nrebar,120,0\n",
        ",,From,\n,,flat,rebar\nTo,flat,0,1\n,rebar,120,0\n",
        "Rows: next product; columns: previous product\n,flat,rebar\nflat,0,1\nrebar,120,0\n",
        "from/to,flat,rebar\n,h,h\nflat,0,2\nrebar,1,0\n",
        "from/to,flat,rebar,Unit\nflat,0,2,h\nrebar,1,0,h\n",
        "Changeover hours\nfrom/to,flat,rebar\nflat,0,2\nrebar,1,0\n",
        "from/to,flat,rebar\nflat,0,2\nrebar,1,0\n\nAll values in hours\n",
        workbook(**{"Setups (h)": [["from/to", "flat", "rebar"], ["flat", 0, 2], ["rebar", 1, 0]]}),
    ],
    ids=range(13),
)
def test_direction_and_unit_wherever_they_stand(setups):
    assert flat_to_rebar(setups) == {"time": 120}


@pytest.mark.parametrize(
    "setups",
    [
        "from,to,setup (EUR)\nflat,rebar,30\nrebar,flat,5\n",
        "Changeover costs\nflat,rebar,30\nrebar,flat,5\n",
        "from/to (€),flat,rebar\nflat,0,30\nrebar,5,0\n",
    ],
    ids=range(3),
)
def test_a_cost_is_no_time(setups):
    assert flat_to_rebar(setups) == {"cost": 30}


def test_a_header_that_is_not_understood_is_never_read_by_position():
    setups = "Naar;Van;Tijd\nrebar;flat;30\nflat;rebar;5\n"
    assert [question.field for question in asked(PAIR, setups)] == ["from", "to", "time"]
    assert flat_to_rebar(setups, setup_columns={"Naar": "to", "Van": "from", "Tijd": "time"}) == {"time": 30}


@pytest.mark.parametrize("corner", ["naar \\ van", "To"])
def test_a_corner_that_is_not_understood_is_asked_about_where_it_matters(corner):
    setups = f"{corner},flat,rebar\nflat,0,1\nrebar,2,0\n"
    assert [question.column for question in asked(PAIR, setups)] == ["first column"]
    assert flat_to_rebar(setups, setup_columns={"first column": "to"}) == {"time": 2}
    assert flat_to_rebar(setups.replace("2", "1")) == {"time": 1}


def test_a_pair_is_forbidden_by_a_column_allowed_or_in_a_matrix_of_costs():
    assert flat_to_rebar("from,to,time,allowed\nflat,rebar,30,no\nrebar,flat,5,yes\n") == {"forbidden": True}
    costs = "from/to (€),A,B\nA,0,x\nB,5,0\n"
    assert instance(PAIR, costs)["setup_times"] == [[0, None], [0, 0]]


def test_the_column_that_the_setups_name_is_the_family():
    setups = "from,to,time\nflat,rebar,30\nrebar,flat,5\n"
    assert flat_to_rebar(setups, with_column("Material", "flat", "rebar")) == {"time": 30}
    assert '"Profile" is read as the family' in warnings(with_column("Profile", "flat", "rebar"), setups)
    assert "setup_times" in instance(with_column("Width", 30, 40), "from,to,time\n*,*,30\n")


def test_a_table_of_setups_replaces_the_jobs_own_with_a_warning():
    jobs = with_column("Setup time", 7, 8)
    assert instance(jobs, "from,to,time\n")["setup_times"] == [[0, 8], [7, 0]]
    assert instance(jobs, "*,*,30\n")["setup_times"] == [[0, 30], [30, 0]]
    assert '"Setup time" goes into metadata' in warnings(jobs, "*,*,30\n")


def test_a_cost_that_borrows_its_period_from_the_setups_gets_a_warning():
    jobs = "id,duration,due,late cost\nA,1:30,2026-03-03 08:00,5\nB,0:30,2026-03-03 08:00,5\n"
    clock = {"origin": "2026-03-02 06:00", "time_zone": "UTC"}
    assert "read as a cost per minute" in warnings(jobs, "from,to,time (min)\n*,*,30\n", **clock)
