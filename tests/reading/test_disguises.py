"""One plan, written under random headings, column orders, units and languages, some of them unknown.

The reader gives that plan back, or asks about a column by name. It never gives another plan.
"""

import csv
import io
import random
from datetime import datetime, timedelta
from fractions import Fraction
from typing import NamedTuple

import pytest

from duewindow.reading import RefusedTable
from tests.reading.sheets import reading, workbook

ORIGIN = datetime(2026, 4, 13, 6)
CLOCK = {"origin": f"{ORIGIN}", "time_zone": "Europe/Madrid", "time_unit": "minute"}
LINES = ("M1", "M2", "M3")
FAMILIES = ("flat", "rebar", "angle")
# English, Portuguese, Spanish and German, and after the bar languages that the reader does not know.
HEADINGS = {
    "id": "Work order, Job no., Nº da ordem, Orden de fabricación, Fertigungsauftrag | Opdracht, Zlecenie",
    "family": "Product family, Família, Familia de producto, Produktfamilie | Soort, Rodzina",
    "processing_time": "Run time, Duration, Tempo de produção, Duración, Bearbeitungszeit | Looptijd, Czas",
    "due_date": "Requested delivery, Due, Data de entrega, Vencimiento, Liefertermin | Levering, Scadenza",
    "release": "Earliest start, Not before, Material disponível, Disponible desde, Freigabedatum | Vrijgave",
    "earliness_cost": "Holding cost, Custo de estocagem, Coste de adelanto, Verfrühungskosten | Opslag",
    "tardiness_cost": "Cost of delay, Multa por atraso, Penalización por retraso, Verzugskosten | Boete",
    "line": "Work centre, Machine, Linha, Línea de producción, Arbeitsplatz | Lijn, Maszyna",
    "from": "From product, Previous family, De, Producto anterior, Vorgänger | Van, Poprzedni",
    "to": "To product, Next family, Para, Producto siguiente, Nachfolger | Naar, Następny",
    "time": "Changeover, Setup time, Tempo de troca, Tiempo de cambio, Rüstzeit | Omsteltijd",
    "cost": "Changeover cost, Custo da troca, Coste del cambio, Rüstkosten | Prijs",
}
UNITS = {
    "second": "s, sec, segundos, Sek. | sekuntia",
    "minute": "min, minutes, minutos, Minuten | minuuttia",
    "hour": "h, hrs, horas, Std. | uur",
    "day": "day, dia, día, Tag | dag",
}
MINUTES_IN = {"second": Fraction(1, 60), "minute": 1, "hour": 60, "day": 1440}
CORNERS = {
    False: "from/to, De \\ Para, von/nach | van/naar",
    True: "to/from, Para \\ De, nach/von | naar/van",
}


class Plan(NamedTuple):
    """Times are in minutes, and costs are per minute."""

    jobs: list[dict]
    setups: dict[tuple[str, str], tuple[int, int]]


def on_lines(jobs, rng):
    """Each job once for every line on which it may run, with its duration there. The first may run on all."""
    return [
        job | {"line": line, "processing_time": 15 * rng.randint(1, 30)}
        for job in jobs
        for line in sorted(rng.sample(LINES, 3 if job is jobs[0] else rng.randint(1, 3)))
    ]


def listings_of(job):
    return [
        {"line": place}
        if isinstance(place, str)
        else {"line": place.id, "processing_time": place.processing_time}
        for place in job.machines or ()
    ] or [{}]


def random_plan(rng):
    jobs = [
        {
            "id": f"W-{number}",
            "family": FAMILIES[number % 3],
            "processing_time": 15 * rng.randint(1, 30),
            "due_date": 30 * rng.randint(1, 200),
            "release": rng.choice([0, 60 * rng.randint(1, 9)]) if number else 60,
            "earliness_cost": rng.randint(1, 3),
            "tardiness_cost": rng.randint(4, 9),
        }
        for number in range(rng.randint(3, 6))
    ]
    pairs = [(one, other) for one in FAMILIES for other in FAMILIES if one != other]
    times = rng.sample(range(15, 300, 15), len(pairs))
    return Plan(jobs, {pair: (time, rng.randint(1, 900)) for pair, time in zip(pairs, times, strict=True)})


def plan_in(instance):
    assert instance.time_unit == "minute"
    per = MINUTES_IN[instance.cost_per or "minute"]

    def minutes(time):
        return (
            0
            if time is None
            else (datetime.fromisoformat(time).replace(tzinfo=None) - ORIGIN) // timedelta(minutes=1)
        )

    jobs = [
        {"id": job.id, "family": job.family, "processing_time": job.processing_time}
        | {"due_date": minutes(job.due_date), "release": minutes(job.release)}
        | {"earliness_cost": job.earliness_cost / per, "tardiness_cost": job.tardiness_cost / per}
        | listing
        for job in instance.jobs
        for listing in listings_of(job)
    ]
    return Plan(jobs, {(rule.from_, rule.to): (rule.time, rule.cost) for rule in instance.changeovers})


class Disguise:
    """Writes a plan, and keeps what each of its columns truly holds, to answer questions by."""

    def __init__(self, rng):
        self.rng, self.strangeness = rng, rng.choice([0, 0.1, 0.4])
        self.is_workbook, self.delimiter = rng.random() < 0.2, rng.choice(",;\t")
        self.date_format = rng.choice(["%Y-%m-%d %H:%M", "%d.%m.%Y %H:%M", "%d/%m/%Y %H:%M", "%Y%m%d%H%M"])
        self.truth = {"columns": {}, "setup_columns": {}}
        self.is_strange = False

    def word(self, words):
        known, unknown = (part.split(", ") for part in words.split(" | "))
        is_strange = self.rng.random() < self.strangeness
        self.is_strange |= is_strange
        return self.rng.choice(unknown if is_strange else known)

    def number(self, value):
        text = f"{float(value):g}" if value % 1 else str(int(value))
        return float(value) if self.is_workbook else text.replace(".", "," if self.delimiter == ";" else ".")

    def column(self, option, field, values, has_unit_row):
        """A heading, a unit for the row below it, and the cells. A column of units may follow."""
        heading, unit, below, beside = self.word(HEADINGS[field]), None, "", []
        if field in ("due_date", "release"):
            values = [
                (ORIGIN + timedelta(minutes=value)).strftime(self.date_format) if value else ""
                for value in values
            ]
        elif field in ("processing_time", "time") or field.endswith("_cost"):
            is_cost = field.endswith("_cost")
            unit = self.rng.choice(["minute", "hour", "day"] if is_cost else ["second", "minute", "hour"])
            factor = Fraction(MINUTES_IN[unit]) ** (1 if is_cost else -1)
            values = [self.number(value * factor) for value in values]
            word = ("EUR/" if is_cost else "") + self.word(UNITS[unit])
            where = "row" if has_unit_row else self.rng.choice(["()", "[]", "words", "cells", "column"])
            if where == "row":
                below = word
            elif where == "cells" and not self.is_strange:
                values = [f"{value} {word}" for value in values]
            elif where == "column" and not is_cost:
                beside = [("Unit", "", [word] * len(values))]
            else:
                heading += {"[]": f" [{word}]", "words": f" in {word}"}.get(where, f" ({word})")
        self.truth[option][f"{heading} ({below})" if below else heading] = {"field": field, "unit": unit}
        return [(heading, below, values), *beside]

    def table(self, option, records):
        has_unit_row = self.rng.random() < 0.2
        groups = [
            self.column(option, field, [each[field] for each in records], has_unit_row)
            for field in records[0]
        ]
        groups += [[("Customer", "", ["Alder"] * len(records))]] * (option == "columns")
        self.rng.shuffle(groups)
        headings, units, cells = zip(*(column for group in groups for column in group), strict=True)
        titles = [["Week 16"], []] * self.rng.randint(0, 1)
        return [*titles, headings, *[units] * has_unit_row, *zip(*cells, strict=True)]

    def matrix(self, setups):
        is_transposed, unit = self.rng.random() < 0.5, self.rng.choice(["minute", "hour"])
        corner, word = self.word(CORNERS[is_transposed]), self.word(UNITS[unit])
        self.truth["setup_columns"] = {
            "first column": {"field": "to" if is_transposed else "from"},
            "cells": {"field": "time", "unit": unit},
        }

        def cell(row, column):
            time, _ = setups.get((column, row) if is_transposed else (row, column), (0, 0))
            return self.number(Fraction(time, MINUTES_IN[unit]))

        rows, columns = (self.rng.sample(FAMILIES, 3) for _ in range(2))
        body = [[row, *(cell(row, column) for column in columns)] for row in rows]
        if self.rng.random() < 0.5:
            return [[f"{corner} ({word})", *columns], *body]
        return [[f"Changeovers in {word}"], [corner, *columns], *body]

    def file(self, rows):
        if self.is_workbook:
            return workbook(Sheet1=[list(row) for row in rows])
        text = io.StringIO()
        csv.writer(text, delimiter=self.delimiter).writerows(rows)
        return text.getvalue()


def written(seed, has_lines):
    rng = random.Random(seed)
    plan, disguise = random_plan(rng), Disguise(rng)
    if has_lines:
        plan = plan._replace(jobs=on_lines(plan.jobs, rng))
    jobs = disguise.table("columns", plan.jobs)
    if rng.random() < 0.4:
        plan = plan._replace(setups={pair: (time, 0) for pair, (time, _) in plan.setups.items()})
        setups = disguise.matrix(plan.setups)
    else:
        fields = ("from", "to", "time", "cost")
        records = [dict(zip(fields, (*pair, *setup), strict=True)) for pair, setup in plan.setups.items()]
        setups = disguise.table("setup_columns", records)
    return plan, disguise, (disguise.file(jobs), disguise.file(setups))


def named_columns(question):
    return [question.column] if question.column else [choice.value for choice in question.choices]


@pytest.mark.parametrize(("first_seed", "has_lines"), [(0, False), (100, False), (200, True)])
def test_a_disguised_plan_comes_back_whole_or_with_a_question(first_seed, has_lines):
    """The test answers each question truthfully, and only those. Once none is left, the plan is the same."""
    for seed in range(first_seed, first_seed + 100):
        plan, disguise, files = written(seed, has_lines)
        answers = {option: {} for option in disguise.truth}
        while True:
            try:
                outcome = reading(*files, **CLOCK, **answers)
            except RefusedTable as refusal:
                outcome = refusal
                assert disguise.is_strange, f"seed {seed}: {refusal}"
            fresh = [
                (question.option, heading)
                for question in outcome.interpretation.questions
                for heading in named_columns(question)
                if heading in disguise.truth.get(question.option, ())
                and heading not in answers[question.option]
            ]
            if not fresh:
                break
            for option, heading in fresh:
                answers[option][heading] = disguise.truth[option][heading]
        assert not isinstance(outcome, RefusedTable), f"seed {seed}: {outcome}"
        assert plan_in(outcome.request.instance) == plan, f"seed {seed}"
