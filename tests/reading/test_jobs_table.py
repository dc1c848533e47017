"""A CSV file of jobs, as people save it."""

import pytest

from duewindow.model import Fault
from tests.reading.sheets import CLEAN, HEADER, JOBS, faults, instance, reading, warnings, with_column

BODY = JOBS.removeprefix(HEADER)
SEMICOLONS = JOBS.replace(",", ";").replace(".", ",")
ORDINARY_FILES = {
    "clean": JOBS,
    "semicolons and decimal commas": SEMICOLONS,
    "tabs": SEMICOLONS.replace(";", "\t"),
    "declared separator": "sep=;\n" + SEMICOLONS,
    "quoted decimal comma": JOBS.replace("20.5", '"20,5"'),
    "all quoted, with padding": "".join(
        '"' + line.replace(",", '" , "') + '" \n' for line in JOBS.splitlines()
    ),
    "titles": "Week 12, line 2, draft\n;;;\nJob list;by Ana\n\n" + SEMICOLONS,
    "blank rows and columns": "".join(f",{line},,\n,,,,,,,,\n\n" for line in JOBS.splitlines()),
    "spaces": JOBS.replace(",", "\u00a0, "),
    "headings in any case": " ID ,Processing Time,WINDOW-START,windowEnd,Earliness  cost,tardiness_cost:"
    + BODY,
    "remarks in headings": "id,processing time (min),window_start,window_end,alpha [R$/min],beta" + BODY,
    "symbols": "job,P,E,T,alpha,beta" + BODY,
    "greek": "i,P_i,E_i,T_i,\N{GREEK SMALL LETTER ALPHA}_i,β_i" + BODY,
    "portuguese": "Tarefa,Tempo de Processamento,Início da janela,Fim da janela,Custo de antecipação,"
    "Custo de atraso" + BODY,
    "repeated header": JOBS.replace("\n7,", f"\n{HEADER}\n7,"),
    "total and note": JOBS + "Total,36.5,,,,\n\nPrinted on Monday\n",
    "comment": JOBS.replace("\n7,", "\n# rush\n7,"),
    "guarded id": JOBS.replace("007", '="007"'),
    "decomposed accent": JOBS.replace("ç", "c\u0327"),
    "typographic minus and currency": JOBS.replace("-10", "\N{MINUS SIGN}10").replace(",2,5", ",R$ 2.00,5 €"),
}


@pytest.mark.parametrize("content", ORDINARY_FILES.values(), ids=ORDINARY_FILES)
def test_an_ordinary_file_reads_as_a_clean_one(content):
    assert instance(content) == {"jobs": CLEAN}


@pytest.mark.parametrize(
    ("cell", "number"),
    [("1.234,5", 1234.5), ("1,234.5", 1234.5), ("1 234", 1234), ("1'234", 1234), ("0.125", 0.125),
     ("0,125", 0.125), ("1.234.567", 1234567), ("1,2E+03", 1200), (",5", 0.5), ("1234.567", 1234.567)],
)  # fmt: skip
def test_a_number_that_can_mean_one_thing(cell, number):
    assert instance(with_column("processing_time", cell))["jobs"][0]["processing_time"] == number


@pytest.mark.parametrize(("cell", "point", "comma"), [("1.234", 1.234, 1234), ("1,234", 1234, 1.234)])
def test_an_ambiguous_number_names_its_cell_and_the_option(cell, point, comma):
    content = with_column("processing_time", 3, cell, cell)
    [fault] = faults(content)
    assert "jobs.csv, row 3, column B (processing_time)" in fault and "the option decimal" in fault
    assert instance(content, decimal="point")["jobs"][1]["processing_time"] == point
    assert instance(content, decimal="comma")["jobs"][1]["processing_time"] == comma


def test_other_cells_settle_a_number_but_not_silently():
    thousands = with_column("processing_time", "2,5", "1.234")
    assert instance(thousands)["jobs"][1]["processing_time"] == 1234
    assert "is read as 1234" in warnings(thousands)
    between_commas = with_column("processing_time", "1.234", delimiter=",")
    assert "is read as 1.234" in warnings(between_commas)
    assert "the option decimal" in faults(with_column("processing_time", "2,5", "2.5", "1.234"))[0]


def test_plant_rule_columns():
    read_back = instance(
        "id;P;due date;alpha;beta;release;deadline;fixed start;after;pausable;family;frozen;initial setup\n"
        "A;5;10;1;2;3;n/a;-;;Sim;flat;2;4\n"
        "B, long;5;10;1;2;;90;20;A;FALSE;flat;1;\n"
        'C;5;10;1;2;;;;"A; B, long";;rebar;;\n'
        "D;5;10;1;2;;;;A, C;;rebar;no\n"
    )
    first, second, third, fourth = read_back["jobs"]
    assert (first["release"], first["pausable"], first["family"], "deadline" in first) == (
        3,
        True,
        "flat",
        False,
    )
    assert (second["deadline"], second["fixed_start"], second["pausable"]) == (90, 20, False)
    assert (second["after"], third["after"], fourth["after"]) == (["A"], ["A", "B, long"], ["A", "C"])
    assert (read_back["frozen"], read_back["initial_setup_times"]) == (["B, long", "A"], [4, 0, 0, 0])


def test_jobs_frozen_with_yes_keep_their_rows_order():
    assert instance(with_column("frozen", "x", "", "yes"))["frozen"] == ["A", "C"]
    assert "two jobs are frozen at position 2" in faults(with_column("frozen", 1, 2, 2))[0]


def test_an_extra_column_goes_into_metadata():
    content = with_column("Customer", "0042", "")
    assert [job.get("metadata") for job in instance(content)["jobs"]] == [{"Customer": "0042"}, None]
    assert not warnings(content)
    assert instance(with_column("metadata", '{"t": 4}'))["jobs"][0]["metadata"] == {"t": 4}


def test_a_misspelt_or_outranked_column_gets_a_warning():
    assert 'column F: "dedline" goes into metadata; did you mean deadline?' in warnings(
        with_column("dedline", 9)
    )
    assert 'since id is read from "id"' in warnings(with_column("order", 9))


def test_every_fault_is_listed_once_with_its_cell():
    content = "Week 12\n\n" + JOBS.replace("12,30", "twelve,30").replace("25,35", "45,35").replace(
        ",0,3", ",0,"
    )
    unreadable, reversed_window, blank = faults(content)
    assert unreadable == 'jobs.csv, row 4, column B (processing_time): "twelve" is not a number'
    assert reversed_window.startswith("jobs.csv, row 5, column D (window_end)") and '"7"' in reversed_window
    assert blank.startswith("jobs.csv, row 6, column F (tardiness_cost)")


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (JOBS.replace("20.5", "20,5"), "row 3: this row is longer than the header"),
        (JOBS.replace("processing_time", "procesing_tme"), 'Is "procesing_tme" meant to be processing_time?'),
        (JOBS.replace("window_end", "window_start"), "columns C and D both hold window_start"),
        (with_column("note", '"6 inch', "bar"), "row 2: broken CSV"),
        (with_column("pausable", "maybe"), "is not yes or no"),
        (with_column("deadline", "#N/A"), "formula's error"),
        (with_column("after", "Z"), "column F (after)"),
        (with_column("id", "A", "A").replace(";5;", ";6;", 1), "row 3, column A"),
        (with_column("processing_time", "12 t"), "is not a number"),
        (JOBS + "forgotten\n", "row 5"),
        (HEADER, "no jobs below the header"),
        (BODY, "found no header row"),
        ("," * 20_000 + "x", "16,384 columns"),
    ],
    ids=range(13),
)
def test_what_cannot_be_read_is_refused(content, words):
    assert words in faults(content)[0]


def test_advice_is_located_too():
    advice = Fault(pointer="/instance/jobs/1/window_end", detail="Too soon.")
    assert reading(JOBS).locate(advice).detail == "jobs.csv, row 3, column D (window_end): Too soon."


def test_families_that_differ_only_in_spelling_get_a_warning():
    assert 'row 3, column F (family): "Flat" is not the family "flat"' in warnings(
        with_column("family", "flat", "Flat")
    )


def test_a_job_may_be_called_total():
    assert instance(JOBS + "Total,3,1,1,1,1\n")["jobs"][-1]["id"] == "Total"
    assert '"Total" is taken for a total' in warnings(JOBS + "Total,36.5,45,75,3,16\n")
