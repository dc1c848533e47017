"""What the titles and notes around a table say about its units."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from duewindow.reading.cells.units import NO_UNIT, SHIFT, Unit, unit_named
from duewindow.reading.columns.meanings.fields import Scale
from duewindow.reading.columns.meanings.headings import heading_of

_CLAUSE_END = re.compile(r"[,;|]|\. (?=[A-Z])| - ")
# A unit in a title stands in brackets, or ends its clause after "in", "times" or a colon. "Week 12" has none.
_UNIT_IN_TITLE = re.compile(
    r"[(\[]([^)\]]*)[)\]]|(?:\b(?:in|em|en|times?|tempos?|tiempos?|zeiten)\b|[:=_])\s*(?=([^\d\s(:=_][^\s(]*))"
    r"|\b((?:per|por|pro|je) \w+)$",
    re.IGNORECASE,
)
_AFTER_IN = re.compile(r"\b(?:in|em|en) ([^\W\d]+)\W*$|[(\[]([^\W\d]+)[)\]]")
_ABOUT_DURATIONS = frozenset({"setup", "run", "duration", "time"})


class TitleUnit(NamedTuple):
    unit: Unit
    ideas: frozenset[str]  # of its clause, which tell what it is the unit of

    def is_for(self, field: str | None, scale: Scale) -> bool:
        unit = self.unit
        if unit.currency or (self.ideas & {"cost", "penalty"} and unit.per_time):
            return scale is Scale.COST_RATE
        if unit.per_time:
            return scale is Scale.RATE and bool(unit.measure or "rate" in self.ideas)
        about_setups, about_runs = "setup" in self.ideas, bool(self.ideas & {"run", "duration"})
        if scale is Scale.POINT:
            return not (about_setups or about_runs)
        if field in ("setup_time", "initial_setup_time"):
            return about_setups or not about_runs
        return scale is Scale.SPAN and (about_runs or not about_setups or field == "time")


def units_in_titles(titles: list[str]) -> Iterator[TitleUnit]:
    for clause in _clauses(titles):
        words = heading_of(clause)
        units = [_unit_at(match) for match in _UNIT_IN_TITLE.finditer(clause)]
        if words.is_known and words.ideas & (_ABOUT_DURATIONS | {"cost", "rate"}):
            units = [words.unit]  # as in "Changeover hours"
        for unit in units:
            if unit.time and (unit.per_time or unit.time not in ("week", SHIFT)):
                yield TitleUnit(unit, words.ideas)


def strange_unit_in(titles: list[str]) -> str | None:
    """An unknown word that stands where a unit would, as in "Omsteltijden in uren"."""
    words = (match[1] or match[2] for clause in _clauses(titles) for match in _AFTER_IN.finditer(clause))
    return next((word for word in words if heading_of(word).strange), None)


def amount_in_titles(titles: list[str]) -> str | None:
    """Whether the titles of some setups speak of time or of cost."""
    headings = list(map(heading_of, titles))
    if any("time" in heading.ideas or (heading.unit.time and heading.is_known) for heading in headings):
        return "time"
    return "cost" if any("cost" in heading.ideas or heading.unit.currency for heading in headings) else None


def _clauses(titles: list[str]) -> Iterator[str]:
    return (clause for title in titles for clause in _CLAUSE_END.split(title[:300]))


def _unit_at(match: re.Match[str]) -> Unit:
    if (remark := match[1]) is not None:
        return unit_named(remark) or (heading_of(remark).unit if heading_of(remark).is_known else NO_UNIT)
    is_counted = re.match(r"\S*\s+\d", match.string[match.end() :].lstrip())  # "due in week 12"
    return NO_UNIT if is_counted else unit_named(match[2] or match[3]) or NO_UNIT
