"""Units of time, of quantity and of money, as plants write them in several languages and in SAP's codes."""

import re
import unicodedata
from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from duewindow.reading.cells.keywords import word_set

SECONDS = {"second": 1, "minute": 60, "hour": 3_600, "day": 86_400, "week": 604_800}
SHIFT = "shift"  # a unit of time whose length the planner must give
# These units only say how a column is written.
DATE = "date"  # its numbers are dates, such as 20260325 or 46106
TIME_OF_DAY = "time_of_day"  # it holds the times for the dates in another column
CALENDAR_WEEK = "calendar_week"  # its numbers are weeks of the year
MINUTES_AND_SECONDS = "mm:ss"  # in it, 1:30 is a minute and a half
PER = frozenset({"/", "per", "por", "pro", "je", "each", "cada"})


def by_word(words_by_meaning: dict[str, str]) -> dict[str, str]:
    return {word: meaning for meaning, words in words_by_meaning.items() for word in words.split()}


TIMES = by_word(
    {
        "second": "second seconds sec secs s seg segs segundo segundos sek sekunde sekunden secondi secondes",
        "minute": "minute minutes min mins minuto minutos minuten minuti",
        "hour": "hour hours h hr hrs hs hur hora horas std stunde stunden ore heure heures",
        "day": "day days d dia dias tag tage tagen giorno giorni jour jours",
        "week": "week weeks wk wks semana semanas woche wochen settimana settimane semaine semaines",
        SHIFT: "shift shifts turno turnos schicht schichten",
    }
)
# Without a number, these say when something is, and not how long it takes.
PERIODS = word_set("day dia tag giorno jour week wk semana woche settimana semaine shift turno schicht")
MEASURES = by_word(
    {
        "t": "t ton tons tonne tonnes tonelada toneladas tonnen tonnellate tn tl",
        "kg": "kg kgs kilo kilos kilogram kilograms kilogramm quilos",
        "g": "g gram grams gramm gramas gramos",
        "lb": "lb lbs pound pounds",
        "m": "m metre metres meter meters metro metros lfm",
        "km": "km",
        "ft": "ft feet",
        "m2": "m2 qm sqm",
        "l": "l ltr litre litres liter liters litro litros",
        "hl": "hl",
        "m3": "m3 cbm",
        "cases": "case cases box boxes carton cartons caixa caixas cx caja cajas karton kartons",
        "pallets": "pallet pallets pal palete paletes palet palets palette paletten",
        "pcs": "pc pcs pce piece pieces ea st stk stck stuck un und unid ud uds peca pecas pz pza pzas pieza "
        "piezas pezzi",
    }
)
# Each measure in the smallest one of its dimension.
_SIZES = {
    "t": ("g", Fraction(1_000_000)),
    "kg": ("g", Fraction(1_000)),
    "lb": ("g", Fraction("453.59237")),
    "km": ("m", Fraction(1_000)),
    "ft": ("m", Fraction("0.3048")),
    "hl": ("l", Fraction(100)),
    "m3": ("l", Fraction(1_000)),
}
_CURRENCIES = by_word(
    {
        "EUR": "€ eur euro euros",
        "USD": "$ us$ usd dollar dollars",
        "BRL": "r$ brl reais",
        "GBP": "£ gbp",
        "JPY": "¥ jpy",
        "PLN": "zł pln",
        "INR": "₹ inr",
    }
    | {code.upper(): code for code in re.findall(r"\w+", "chf mxn ars clp cop cad aud cny sek nok dkk czk")}
)
_PIECES = frozenset({"unit", "units", "unidade", "unidades", "unidad", "einheit", "item", "part", "parts"})
_LONGEST_UNIT = 60
_CASE_CHANGE = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})")
_WORD = re.compile(r"(?:r|us)\$|m[23]\b|[^\W\d_]+|\d+|[/#%€$£¥₹↓→]")


class Unit(NamedTuple):
    """Such as minutes, t/h, EUR/day or min/100 pcs."""

    time: str | None = None
    measure: str | None = None
    currency: str | None = None
    per_time: bool = False
    per_measure: int = 0  # how many of the measure stand below the stroke

    def filled_from(self, other: "Unit") -> "Unit":
        """This unit, with the parts that it leaves open taken from a more general one."""
        timed, measured = self if self.time else other, self if self.measure else other
        currency = self.currency or other.currency
        return Unit(timed.time, measured.measure, currency, timed.per_time, measured.per_measure)

    def as_span(self) -> "Unit":
        """Where a time is expected, m is a minute and not a metre."""
        return Unit("minute") if self == Unit(measure="m") else self


NO_UNIT = Unit()


def words_in(text: str) -> list[str]:
    """The words and signs of a heading or a unit, without case or accents. dueDate is two words."""
    letters = (each for each in unicodedata.normalize("NFKD", text[:200]) if not unicodedata.combining(each))
    return _WORD.findall(_CASE_CHANGE.sub(" ", "".join(letters)).casefold())


def take_unit(words: Sequence[str]) -> tuple[Unit, list[str]]:
    """The unit among some words, and the words that are no part of it."""
    unit, rest, below = NO_UNIT, [], 0
    for word, following in zip(words, [*words[1:], ""], strict=False):
        # In "cost per unit of delay", the unit is one of time.
        is_piece = word in _PIECES and (following in PER or (below and (not following or following in TIMES)))
        if word in PER:
            below = 1
            continue
        if below and word in ("10", "100", "1000"):
            unit = unit._replace(measure=unit.measure or "pcs", per_measure=(below := int(word)))
            continue
        if word in TIMES and not unit.time:
            unit = unit._replace(time=TIMES[word], per_time=bool(below))
        elif (word in MEASURES or is_piece) and (below > 1 or not unit.measure):
            unit = unit._replace(measure=MEASURES.get(word, "pcs"), per_measure=below)
        elif word in _CURRENCIES:
            unit = unit._replace(currency=_CURRENCIES[word])
        elif not (word in TIMES and TIMES[word] == unit.time):
            rest.append(word)
        below = 0
    return unit, rest


def unit_named(text: str) -> Unit | None:
    """The unit, if the text holds nothing else."""
    return _only_unit(text) if len(text) <= _LONGEST_UNIT else None


@lru_cache(maxsize=1024)
def _only_unit(text: str) -> Unit | None:
    words = words_in(text)
    if words[:1] == ["to"]:  # SAP's tonne, which in a heading would be a preposition
        words[0] = "t"
    unit, rest = take_unit(words)
    return None if rest or unit == NO_UNIT else unit


def measure_ratio(measure: str, other: str) -> Fraction | None:
    """How many of the other make one of this measure. None where they measure different things."""
    (dimension, size), (other_dimension, other_size) = (
        _SIZES.get(each, (each, Fraction(1))) for each in (measure, other)
    )
    return size / other_size if dimension == other_dimension else None
