"""Whole headings and sheet names that have a fixed meaning. They win over a heading read by its words.

They are compared without case, accents, spacing or punctuation. Where a table has two names for one
field, the field's own name wins, and then the earlier one here.
"""

from collections.abc import Iterable

from duewindow.model.plant.setup_rules import RATES, STEPS
from duewindow.reading.columns.meanings.senses import JOB_SENSES, LINE_SENSES, Sense
from duewindow.reading.model_fields import JOB_FIELDS, LINE_FIELDS
from duewindow.reading.table import folded

FixedNames = dict[str, tuple[str, int]]  # a folded name: its field, and its rank among that field's names


def _names(names_by_field: dict[str, str]) -> FixedNames:
    return {
        folded(name): (field, rank)
        for field, names in names_by_field.items()
        for rank, name in reversed(list(enumerate([field, *names.split(",")])))
        if name
    }


def _own_names(fields: Iterable[str], senses: list[Sense]) -> dict[str, str]:
    """A field of the model needs an entry only for synonyms. Its senses, if it has any, must fit its name."""
    return {field: "" for field in fields if all(sense.field != field for sense in senses)}


JOB_NAMES = _names(
    _own_names(JOB_FIELDS, JOB_SENSES)
    | {
        "id": "job id, job, jobs, tarefa, tarefas, id da tarefa, job number, job no, job name, order id,"
        "order, order number, order no, ordem, ordem de produção, pedido, código, name, nome, i, j",
        "processing_time": "process time, processing, duration, run time, tempo de processamento,"
        "tempo processamento, processamento, duração, P, Pi, Pj",
        "window_start": "due window start, window from, earliest due date, início da janela, início janela,"
        "janela início, início da janela de entrega, data inicial, E, Ei, Ej, início",
        "window_end": "due window end, window to, latest due date, fim da janela, fim janela, janela fim,"
        "final da janela, término da janela, fim da janela de entrega, data final, T, Ti, Tj, fim",
        "due_date": "due, data de entrega, data entrega, data desejada, prazo de entrega, entrega, prazo,"
        "termin",
        "earliness_cost": "earliness penalty, earliness weight, early cost, custo de antecipação,"
        "custo antecipação, custo por antecipação, custo da antecipação, penalidade por antecipação,"
        "penalidade de antecipação, penalidade antecipação, custo por unidade de antecipação,"
        "custo por unidade de tempo de antecipação, alpha, alfa, \N{GREEK SMALL LETTER ALPHA}, alpha i,"
        "alfa i, \N{GREEK SMALL LETTER ALPHA}i, earliness, antecipação",
        "tardiness_cost": "tardiness penalty, tardiness weight, late cost, custo de atraso, custo atraso,"
        "custo por atraso, custo do atraso, penalidade por atraso, penalidade de atraso, penalidade atraso,"
        "custo por unidade de atraso, custo por unidade de tempo de atraso, beta, β, beta i, βi, tardiness,"
        "atraso",
        "release": "release date, release time, liberação, data de liberação",
        "deadline": "hard deadline, prazo final, prazo limite, data limite",
        "fixed_start": "início fixo",
        "after": "predecessors, predecessor, após, depois de, predecessoras",
        "pausable": "can pause, pausável, pode pausar",
        "family": "product family, família, família de produto",
        "frozen": "congelada, congelado",
        "initial_setup_time": "initial setup times, initial setup, setup inicial, preparação inicial",
        "late_fee": "",
        "done_quantity": "del. qty, deliv. qty, dlv. qty, shipped qty, qty shipped, shipped quantity",
        "planned_end": "previous end, previous finish, previous planned end, end in previous plan,"
        "fim anterior, término anterior, fim planejado anterior, fim no plano anterior, fin anterior,"
        "fin previsto anterior, fin en el plan anterior, bisheriges Ende, vorheriges Ende",
        "metadata": "",
    }
)
del JOB_NAMES["plannedend"]  # in an ERP system's export, that is when the order is due
LINE_NAMES = _names(_own_names(LINE_FIELDS, LINE_SENSES) | {"line": "id, line id, name, nome, nombre"})
SETUP_NAMES = _names(
    {
        "from": "from job, from id, from family, previous, de, da tarefa, da família, origem, anterior",
        "to": "to job, to id, to family, next, para, para tarefa, para família, destino, seguinte",
        "time": "setup time, changeover time, setup, duration, tempo, tempo de preparação, tempo de setup",
        "cost": "setup cost, changeover cost, custo, custo de preparação, custo de setup",
        "forbidden": "proibido, proibida",
    }
    | dict.fromkeys(("attribute", *STEPS, *RATES), "")
)
CAMPAIGN_NAMES = _names({"of": "limit of, counts, sum of", "max": "", "used": "", "while_same": ""})
DOWNTIME_NAMES = _names(
    {"start": "start time, begin, from, início, de", "end": "end time, finish, to, until, fim, término, até"}
)
SHEET_NAMES = _names(
    {
        "jobs": "job, orders, tarefas, ordens, pedidos",
        "setups": "setup, setup times, changeovers, preparação, preparações, tempos de preparação",
        "setup_rules": "attribute rules",
        "setup_costs": "setup cost, custos de preparação",
        "downtime": "downtimes, paradas",
        "shifts": "shift, turno, turnos, schicht, schichten",
        "lines": "machines, production lines, linhas, máquinas, líneas, linien, maschinen",
        "campaigns": "campaign, resets, campanhas, campañas, kampagnen",
        "settings": "options, configurações, opções, opciones, configuración, einstellungen, optionen",
        "notes": "help, read me, instructions, notas, hinweise",
    }
)
# The paper's letters mean something else in most tables: t is also a tonne.
SYMBOLS = frozenset({"i", "j", "p", "pi", "pj", "e", "ei", "ej", "t", "ti", "tj"})
GREEK = frozenset(
    folded(letter + index)
    for letter in ("alpha", "alfa", "beta", "\N{GREEK SMALL LETTER ALPHA}", "β")
    for index in ("", "i")
)
