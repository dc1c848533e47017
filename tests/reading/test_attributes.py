"""Setups from attributes, and campaigns, as tables."""

import io

import openpyxl
import pytest

from duewindow import solve
from duewindow.writing.template import template_xlsx
from tests.reading.sheets import asked, faults, instance, reading

COILS = (
    "Order,Minutes,Width (mm),Colour,Weight (t)\na,10,1500,black,60\nb,10,1200,white,60\nc,10,1180,black,30\n"
)
RULES = """Attribute,From,To,Rises over,Falls over,Time (min),Cost,Cost per mm,Forbidden
width,,,50,,,,,yes
width,,,,100,5,,0.1,
colour,black,white,,,30,200,,
colour,,,,,10,50,,
"""
ROUND = "attribute,rises_over,falls_over,cost_per_unit,forbidden\nwidth,0,,,yes\nwidth,,0,0.1,\n"
ROLLS = "Reset time (min),Reset cost,Limit of,Max,Used\n20,100,tonnes,100,20\n"
ON_LINES = "Order,Line,Minutes,Grade,Length (m)\na,L1,10,007,900\nb,L2,10,S235,800\n"


def optimum(*files, **options):
    return solve(reading(*files, **options).request.instance, threads=1).objective


def test_rules_as_rows():
    read_back = instance(COILS, RULES, setup_time_mode="sum")
    assert read_back["jobs"][0]["attributes"] == {"width": 1500, "colour": "black"}
    assert read_back["setup_rules"][:2] == [
        {"attribute": "width", "rises_over": 50, "forbidden": True},
        {"attribute": "width", "falls_over": 100, "time": 5, "cost_per_unit": 0.1},
    ]
    assert optimum(COILS, RULES, setup_time_mode="sum") == 232


def test_rules_below_a_title_and_in_another_letter_case():
    rules = "Details,,,Values\nAttribute,From,To,Minutes\nCOLOUR,Black,WHITE,5\n"
    assert instance(COILS, rules)["setup_rules"] == [
        {"attribute": "COLOUR", "from": "black", "to": "white", "time": 5}
    ]


def test_rows_about_several_columns_lose_none_of_them():
    jobs = "Order,Colour,Size,Minutes\nA,Red,Small,1\nB,Blue,Large,1\n"
    typed = "Type,From,To,Minutes\nColour,Red,Blue,5\nSize,Small,Large,3\n"
    rules = instance(jobs, typed, setup_time_mode="sum")["setup_rules"]
    assert [rule["attribute"] for rule in rules] == ["Colour", "Size"]
    assert 'about "Size"' in faults(jobs, "From,To,Minutes\nRed,Blue,5\nBlue,Red,5\nSmall,Large,3\n")[0]


def test_a_round_between_roll_changes():
    assert optimum(COILS.replace("1180", "900"), ROUND, campaigns=ROLLS) == 130


def test_a_name_that_no_column_has_is_asked_about():
    rules = "Merkmal;Anstieg über;Zeit pro mm (s)\nBreite;0;6\n"
    [question] = asked(COILS, rules)
    assert (question.option, question.keys, question.proposal) == ("attributes", ["Breite"], None)
    read_back = instance(COILS, rules, attributes={"Breite": "Width (mm)"})
    assert read_back["setup_rules"] == [{"attribute": "Breite", "rises_over": 0, "time_per_unit": 0.1}]
    assert read_back["jobs"][2]["attributes"] == {"Breite": 1180}


def test_matrices_below_each_other_keep_the_values_that_no_order_has_yet():
    setups = (
        "Width\nfrom/to,1500,1200,1180\n1500,0,1,2\n1200,3,0,4\n1180,5,6,0\n\n"
        "Colour\nfrom/to,Black,White,Red\nBlack,0,7,8\nWhite,9,0,x\nRed,1,,0\n"
    )
    rules = instance(COILS, setups, setup_time_mode="sum")["setup_rules"]
    assert rules[0] == {"attribute": "Width", "from": 1500, "to": 1200, "time": 1}
    assert rules[9] == {"attribute": "Colour", "from": "white", "to": "Red", "forbidden": True}
    assert len(rules) == 11


def test_rules_by_line_beside_changeovers():
    jobs = "Order,Line,Minutes,Family,Width\na,L1,1,x,5\nb,L1,1,y,6\nc,L2,1,x,7\n"
    rules = "Line,Attribute,From,To,Minutes\n,family,*,*,3\nL1,Width,*,*,4\n"
    first, second = instance(jobs, rules, setup_time_mode="longest")["machines"]
    assert (first["setup_rules"][0]["time"], first["setup_time_mode"]) == (4, "longest")
    assert second == {"id": "L2", "changeovers": [{"from": "*", "to": "*", "time": 3}]}


def test_campaigns_by_line_with_their_units():
    campaigns = (
        "Line,Reset time (h),Of,Max,Unit,Used,While same\n"
        ",1,Length,2,km,0.5,\n,,processing time,20,h,,\nL2,0.5,Length,900,,,\nL2,,orders,3,,1,Grade\n"
    )
    read_back = instance(ON_LINES, campaigns=campaigns)
    hours = {"of": "processing_time", "max": 1200}
    assert [line["campaign"] for line in read_back["machines"]] == [
        {"reset_time": 60, "limits": [{"of": "Length", "max": 2000, "used": 500}, hours]},
        {
            "reset_time": 30,
            "limits": [
                {"of": "Length", "max": 900},
                {"of": "jobs", "max": 3, "used": 1, "while_same": "Grade"},
                hours,
            ],
        },
    ]
    assert read_back["jobs"][0]["attributes"] == {"Grade": "007", "Length": 900}


def test_a_column_for_each_limit():
    campaigns = "Cleaning time (min),Max tonnes,Used tonnes,Max hours\n45,100,20,20\n"
    assert instance(COILS, campaigns=campaigns)["machine"]["campaign"] == {
        "reset_time": 45,
        "limits": [{"of": "tonnes", "max": 100, "used": 20}, {"of": "processing_time", "max": 1200}],
    }


@pytest.mark.parametrize(
    ("campaigns", "words"),
    [
        ("reset_time,of,max\n1,jobs,2\n2,Width,9000\n", "row 3, column A (reset_time): this differs"),
        ("of,max\nColour,2\n", "row 2, column D (Colour)"),
        ("of,max\nWeight,2 km\n", "cannot be converted"),
        ("of,max\n,2\n", "name what this limit adds up"),
        ("Reset cost,of,max\n#N/A,jobs,2\n", "may belong to the campaigns"),
        ("Walzenwechsel (min),of,max\n20,jobs,2\n", "may belong to the campaigns"),
    ],
    ids=range(6),
)
def test_a_campaign_that_cannot_be_read_says_where(campaigns, words):
    assert words in faults(COILS, campaigns=campaigns)[0]


def test_what_a_line_is_set_up_for():
    options = {"setups": RULES, "setup_time_mode": "sum"}
    lines = "Line,Current width,Colour\nL1,1400,white\nL2,,\n"
    machines = instance(COILS, **options, lines=lines, initial_attributes={"Width": 1600})["machines"]
    assert [line["initial_attributes"] for line in machines] == [
        {"width": 1400, "colour": "white"},
        {"width": 1600},
    ]
    [question] = asked(COILS, **options, lines="Line,Width\nL1,2000\n")
    assert question.column == "Width"


def test_a_filled_template_comes_back_whole():
    book = openpyxl.load_workbook(io.BytesIO(template_xlsx()))
    for row, width in enumerate(("width", 1500, 1400, 1300, 1200, 1100, 1000), 1):
        book["jobs"].cell(row, 16, width)
    book["setup_rules"].append(["width", None, None, None, 150, 5, None, 0.01, None, None])
    book["campaigns"].append([None, 20, 100, "jobs", 4, 1, "family"])
    book["lines"].cell(1, 5, "initial width")
    book["lines"].append(["Mill", None, None, None, 1550])
    next(row for row in book["settings"] if row[0].value == "setup_time_mode")[1].value = "longest"
    book.save(content := io.BytesIO())
    read_back = instance(content.getvalue())
    assert reading(content.getvalue()).warnings == []
    assert [job["attributes"]["width"] for job in read_back["jobs"]] == list(range(1500, 999, -100))
    assert read_back["setup_rules"] == [
        {"attribute": "width", "falls_over": 150, "time": 5, "time_per_unit": 0.01}
    ]
    assert (read_back["setup_time_mode"], len(read_back["changeovers"])) == ("longest", 3)
    assert read_back["machine"]["initial_attributes"] == {"width": 1550}
    assert read_back["machine"]["campaign"] == {
        "reset_time": 20,
        "reset_cost": 100,
        "limits": [{"of": "jobs", "max": 4, "used": 1, "while_same": "family"}],
    }
