"""The field that one column would hold, going by its own heading and values alone."""

from functools import cache, lru_cache
from typing import NamedTuple

from duewindow.model import Kind
from duewindow.reading.cells.contents import Content
from duewindow.reading.columns.meanings.fields import Subject
from duewindow.reading.columns.meanings.headings import Heading, guessed_ideas, heading_of
from duewindow.reading.columns.meanings.senses import ANY_SENSE_ADMITS, IDLE_IDEAS, Sense
from duewindow.reading.model_fields import JOB_FIELDS, LINE_FIELDS, of_kind
from duewindow.reading.table import closest, folded

FIRST_SENSE = 1_000  # the rank of the first sense, which any fixed name beats
_OVERRULING_REMARKS = frozenset({"setup", "actual", "wait", "remaining", "cost"})
_IDLE_REMARKS = IDLE_IDEAS | {"unit", "number", "name"}
_SUMS = of_kind(JOB_FIELDS | LINE_FIELDS, Kind.AMOUNT)
ANY_CONTENT = ~Content(0)


class Claim(NamedTuple):
    rank: int  # the lowest wins among the claims to a field
    field: str
    is_sure: bool = True

    @property
    def is_by_name(self) -> bool:
        return self.rank < FIRST_SENSE


@lru_cache(maxsize=4096)
def claim_of(heading: Heading, subject: Subject, holds: Content = ANY_CONTENT) -> Claim | None:
    """A sense is sure only where it accounts for every word. An unknown word may change everything."""
    if (named := subject.names.get(folded(heading.bare))) and not _is_overruled(heading, named[0]):
        return Claim(named[1], named[0])
    ideas = guessed_ideas(heading) | _unit_ideas(heading)
    if claim := _by_sense(ideas, subject, holds, is_sure=not heading.strange):
        return claim
    if heading.remark_ideas and not heading.remark_ideas & _OVERRULING_REMARKS:
        is_sure = not heading.strange and heading.remark_ideas <= _IDLE_REMARKS
        return _by_sense(ideas - heading.remark_ideas, subject, holds, is_sure=is_sure)
    return _misspelt_name(heading, subject) if heading.strange else None


def sure_field(text: str, subject: Subject) -> str | None:
    heading = heading_of(text)
    if heading.strange and folded(heading.bare) not in subject.names:
        return None  # and no time goes into guessing what its words might be
    claim = claim_of(heading, subject)
    return claim.field if claim and claim.is_sure else None


def _by_sense(ideas: frozenset[str], subject: Subject, holds: Content, *, is_sure: bool) -> Claim | None:
    fitting = [
        Claim(rank, sense.field, sense.is_sure and is_sure)
        for rank, sense in enumerate(subject.senses, FIRST_SENSE)
        if sense.holds & holds and _fits(sense, ideas)
    ]
    return min(fitting, key=lambda claim: not claim.is_sure, default=None)


def _misspelt_name(heading: Heading, subject: Subject) -> Claim | None:
    near = closest(folded(heading.bare), list(subject.names), 85)
    return Claim(FIRST_SENSE, subject.names[near][0], is_sure=False) if near else None


def _is_overruled(heading: Heading, field: str) -> bool:
    """A remark can take a name's meaning away, as in "Duration (setup)", or "Setup (EUR)"."""
    if field in ("processing_time", "time") and (heading.unit.currency or heading.unit.per_measure):
        return True
    if field in _SUMS and (heading.unit.time or heading.unit.measure):
        return True
    own = {"setup"} if field in ("time", "cost") else set()
    return bool(heading.remark_ideas & _OVERRULING_REMARKS - own - set(field.split("_")))


def _unit_ideas(heading: Heading) -> frozenset[str]:
    unit = heading.unit if heading.ideas & {"quantity", "weight"} else heading.unit.as_span()
    present = {
        ("timed" if not heading.is_period else "week" if unit.time == "week" else "period"): unit.time,
        "measured": unit.measure,
        "money": unit.currency,
        "per_time": unit.per_time,
        "per_measure": unit.per_measure,
    }
    return frozenset(idea for idea, part in present.items() if part)


def _fits(sense: Sense, ideas: frozenset[str]) -> bool:
    needs, admitted = _parsed(sense)
    return ideas <= admitted and all(ideas & alternatives for alternatives in needs)


@cache
def _parsed(sense: Sense) -> tuple[list[frozenset[str]], frozenset[str]]:
    needs = [frozenset(term.split("|")) for term in sense.needs.split()]
    return needs, ANY_SENSE_ADMITS.union(sense.may.split(), *needs)
