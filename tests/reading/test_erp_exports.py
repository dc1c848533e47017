"""Made-up order lists in the styles of SAP, TOTVS, Odoo, Dynamics and planners' own sheets."""

from pathlib import Path

import pytest

from tests.reading.sheets import asked, faults, instance, reading, warnings

EXPORTS = Path(__file__).parents[1] / "cases" / "exports"
OPTIONS = {
    "origin": "2026-03-23 06:00",
    "time_zone": "Europe/Berlin",
    "time_unit": "minute",
    "time_of_day": "17:00",
    "rate": "48 t/h",
    "tardiness_cost": 1,
}
COMMA, POINT = {"decimal": "comma"}, {"decimal": "point"}
# For each file: the answers that it needs, each planned job's minutes, and the first job's due time in March.
READ = {
    "sap-coois-de": ({}, [150, 105], "25T17:00"),
    "sap-list-bars": (POINT, [150, 106], "25T14:00"),
    "sap-operations": ({}, [150, 90], "25T17:00"),
    "sap-technical": (COMMA, [150, 105], "25T17:00"),
    "sap-cm01-de": ({"columns": {"Sp. Ende": "due_date"}}, [150, 180], "25T17:00"),
    "sap-planned-es": (COMMA | {"statuses": "LIB. PREC"}, [150], "25T17:00"),
    "sap-pt": ({}, [100, 105], "25T17:00"),
    "totvs-sc2": ({}, [150], "25T17:00"),
    "totvs-raw": ({}, [150, 105], "25T17:00"),
    "totvs-carga": ({}, [150, 1575], "25T14:00"),
    "totvs-datasul": ({"statuses": "Liberada"}, [105], "26T17:00"),
    "pt-planilha": ({}, [150, 144], "25T17:00"),
    "pt-horas": ({}, [150, 105], "25T14:00"),
    "odoo-mo-en": ({"columns": {"Deadline": "due_date"}}, [150, 144], "25T14:00"),
    "odoo-technical": (
        {"columns": {"date_deadline": "due_date"}, "statuses": "confirmed"},
        [150],
        "25T14:00",
    ),
    "odoo-grouped": ({}, [150, 144], "25T14:00"),
    "odoo-es": (
        {
            "columns": {
                "Fecha límite": "due_date",
                "Duración esperada": {"field": "processing_time", "unit": "mm:ss"},
            }
        },
        [150, 144.5],
        "25T14:00",
    ),
    "odoo-de": ({}, [150, 144], "25T14:00"),
    "bc-orders": ({}, [150, 105], "25T17:00"),
    "bc-routing": (
        {"columns": {"Run Time": "cycle_time", "Input Quantity": "quantity"}},
        [150, 152],
        "25T17:00",
    ),
    "d365-prod": ({"statuses": "Scheduled"}, [1500], "25T17:00"),
    "d365-jobs": ({"columns": {"Confirmed ship date": "due_date"}}, [150, 105], "27T17:00"),
    "nav-de": ({}, [150, 80], "25T17:00"),
    "de-plan": ({"columns": {"Konventionalstrafe": "tardiness_cost"}}, [150, 240], "25T17:00"),
    "es-plan": ({}, [150, 140], "25T17:00"),
    "es-ventana": ({}, [150, 180], "25T14:00"),
    "oracle-wip": ({}, [150, 44], "25T14:00"),
    "epicor-dispatch": ({"columns": {"Req. By": "due_date"}, "statuses": "FALSE"}, [150], "25T17:00"),
    "packer-week": (POINT, [150, 150], "25T17:00"),
    "sections": ({}, [150, 60, 180], "25T14:00"),
    "dutch": (
        {"columns": {"Looptijd (uur)": {"field": "processing_time", "unit": "h"}, "Leverdatum": "due_date"}},
        [150],
        "25T17:00",
    ),
}
REFUSED = {
    "coater-mixed": "is in kg, which cannot be converted to the m of its rate",
    "industrial-minutes": '"industrieminuten", which is no known unit',
    "days-and-weeks": "set the option due_weekday",
}
# These two can be read without their answers, and so must warn.
WARNED = {"bc-routing": 'may be for each of "Input Quantity"', "de-plan": "did you mean tardiness_cost?"}


def export(name):
    return (EXPORTS / f"{name}.csv").read_bytes()


def test_every_export_is_tested():
    assert {path.stem for path in EXPORTS.iterdir()} == READ.keys() | REFUSED.keys()


@pytest.mark.parametrize("name", READ)
def test_an_export_is_read_with_its_answers_and_not_silently_without(name):
    answers, minutes, due = READ[name]
    jobs = reading(export(name), **OPTIONS, **answers).request.instance.jobs
    assert [job.processing_time for job in jobs] == minutes
    assert (jobs[0].due_date or jobs[0].window_end) == f"2026-03-{due}:00+01:00"
    if name in WARNED:
        assert WARNED[name] in warnings(export(name), **OPTIONS)
    elif answers:
        assert {question.option for question in asked(export(name), **OPTIONS)} <= answers.keys()


@pytest.mark.parametrize("name", REFUSED)
def test_an_export_that_cannot_be_read_says_why(name):
    assert REFUSED[name] in faults(export(name), **OPTIONS)[0]


def test_rules_and_costs_come_along():
    first, second = instance(export("sap-operations"), **OPTIONS)["jobs"]
    assert (first["release"], second["deadline"]) == (
        "2026-03-23T08:00:00+01:00",
        "2026-03-28T22:00:00+01:00",
    )
    assert instance(export("sap-operations"), **OPTIONS)["initial_setup_times"] == [30, 45]
    by_day = instance(export("pt-horas"), **OPTIONS)
    assert (by_day["cost_per"], by_day["jobs"][0]["earliness_cost"], by_day["jobs"][0]["tardiness_cost"]) == (
        "day",
        24,
        2400,
    )
    assert instance(export("de-plan"), **OPTIONS, **READ["de-plan"][0])["cost_per"] == "day"
    assert instance(export("packer-week"), **OPTIONS, **POINT)["jobs"][1]["after"] == ["W-1"]


@pytest.mark.parametrize(
    ("name", "heading"),
    [
        ("totvs-sc2", "DT Real Fim"),
        ("bc-orders", "Blocked"),
        ("pt-planilha", "Atraso (dias)"),
    ],
)
def test_a_column_that_looks_like_a_rule_is_named(name, heading):
    assert f'"{heading}" goes into metadata' in warnings(export(name), **OPTIONS, **READ[name][0])
