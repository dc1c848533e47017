"""Takes a heading apart into the ideas that its words stand for, its unit, and its unknown words."""

import re
from bisect import bisect
from collections.abc import Set
from dataclasses import dataclass
from functools import lru_cache
from itertools import takewhile

from rapidfuzz import process
from rapidfuzz.distance import OSA

from duewindow.reading.cells.units import (
    MEASURES,
    NO_UNIT,
    PER,
    PERIODS,
    TIMES,
    Unit,
    take_unit,
    unit_named,
    words_in,
)
from duewindow.reading.columns.meanings.lexicon import IDEAS, JOINERS

REMARK = re.compile(r"[(\[]([^)\]]*)[)\]]")
_TABLE_PREFIX = re.compile(r"^[A-Z]\d_")  # as in Protheus's C2_QUANT
_SET_UP = re.compile(r"\bset[- ]up\b", re.IGNORECASE)
_DOTTED_WORD = re.compile(r"\w+(?=\.)")
_ENDINGS = ("", "s", "es", "e", "n", "en", "er")
_SHORT_PARTS = frozenset({"dt", "id", "nr", "no"})
_LONGEST_WORD = 40
_PARTS = {word for word in (*IDEAS, *TIMES, *MEASURES) if len(word) > (2 if IDEAS.get(word) != "" else 4)}
_LONG_WORDS = [word for word in IDEAS if len(word) > 4]
_IN_ORDER = sorted(word for word, idea in IDEAS.items() if idea)


@dataclass(frozen=True)
class Heading:
    bare: str  # the text without its remarks in brackets
    ideas: frozenset[str]
    unit: Unit
    strange: tuple[str, ...]  # unknown words outside the brackets
    strange_remarks: tuple[str, ...]
    remark_ideas: frozenset[str]
    is_period: bool  # as "Week" and "Delivery day" are, which count nothing

    @property
    def is_known(self) -> bool:
        return bool(self.ideas or self.unit != NO_UNIT) and not self.strange


def heading_of(text: str) -> Heading:
    return _taken_apart(_TABLE_PREFIX.sub("", text[:200]))


@lru_cache(maxsize=4096)
def _taken_apart(text: str) -> Heading:
    bare, remarks = REMARK.sub(" ", text), REMARK.findall(text)
    unit, ideas, strange = _meaning(bare)
    remark_ideas, strange_remarks = set[str](), list[str]()
    for remark in remarks:
        named = unit_named(remark)
        own_unit, own_ideas, own_strange = (named, set[str](), []) if named else _meaning(remark)
        unit = own_unit.filled_from(unit)
        remark_ideas |= own_ideas
        strange_remarks += own_strange
    return Heading(
        bare.strip() or text,
        frozenset(ideas | remark_ideas),
        unit,
        tuple(strange),
        tuple(strange_remarks),
        frozenset(remark_ideas),
        not (unit.per_time or unit.currency or ideas & {"duration", "time", "cost", "penalty"})
        and any(word in PERIODS or not PERIODS.isdisjoint(_parts(word)) for word in words_in(bare)),
    )


def is_known(text: str) -> bool:
    return heading_of(text).is_known


def without_ideas(text: str, ideas: Set[str]) -> str:
    """What is left of "Initial width (mm)" or "max_tonnes" without the words for these ideas."""
    words = re.split(r"[\s_]+", text[:200])
    return " ".join(word for word in words if not ((own := heading_of(word).ideas) and own <= ideas))


def guessed_ideas(heading: Heading) -> frozenset[str]:
    """Its ideas, with those of words that are misspelt or end in a known word, as Walzdauer does."""
    guesses = set(heading.ideas)
    for word in heading.strange:
        typos = 0 if len(word) < 3 else 1 if len(word) < 9 else 2
        near = process.extractOne(word, _LONG_WORDS, scorer=OSA.distance, score_cutoff=typos)
        tails = (_known_form(word[start:]) for start in range(2, min(len(word), _LONGEST_WORD) - 3))
        guesses.add(IDEAS.get(near[0] if near else next(filter(None, tails), ""), ""))
    return frozenset(guesses - {""})


def _meaning(text: str) -> tuple[Unit, set[str], list[str]]:
    words = words_in(_SET_UP.sub("setup", text))
    words = [word for at, word in enumerate(words) if word not in JOINERS or at in (0, len(words) - 1)]
    if words[:1] == ["min"] and len(words) > 1 and words[1] not in PER:
        words[0] = "minimum"
    dotted = {word for stem in _DOTTED_WORD.findall(text) for word in words_in(stem)[-1:]}
    parts = [part for word in words for part in _parts(word) or [_written_out(word, word in dotted)]]
    unit, rest = take_unit(parts)
    ideas = {IDEAS[word] for word in rest if word in IDEAS}
    return unit, ideas - {""}, [word for word in rest if word not in IDEAS]


@lru_cache(maxsize=4096)
def _parts(word: str) -> tuple[str, ...]:
    """The known words that a word is made of, as Verspätungskosten and DUEDATE are of two. Else none."""
    if word in TIMES or word in MEASURES or word in ("units", "unidades", "parts"):
        return (word,)
    if known := _known_form(word):
        return (known,)
    for cut in range(len(word) - 2, 1, -1) if len(word) <= _LONGEST_WORD else ():
        front, tail = word[:cut], word[cut:]
        first = _known_form(front)
        if (first in _PARTS or front in _SHORT_PARTS) and (tail in _SHORT_PARTS or len(tail) > 2):
            rest = _parts(tail)
            if rest and (rest[0] in _PARTS or tail in _SHORT_PARTS):
                return (first, *rest)
    return ()


def _written_out(word: str, has_dot: bool) -> str:
    """Exports cut headings short. "Bas." counts, since all the words that it begins mean the same."""
    begun = takewhile(lambda each: each.startswith(word), _IN_ORDER[bisect(_IN_ORDER, word) :])
    whole = {IDEAS[each]: each for each in begun} if len(word) > (2 if has_dot else 4) else {}
    return next(iter(whole.values())) if len(whole) == 1 else word


def _known_form(word: str) -> str:
    """The lexicon's form of a word that is a plural or a feminine, or has ue for ü."""
    if word in IDEAS:
        return word
    without_e = word.replace("ae", "a").replace("oe", "o").replace("ue", "u")
    for spelling in dict.fromkeys((word, without_e, word.replace("coes", "cao"))):
        for stem in (spelling.removesuffix(ending) for ending in _ENDINGS if spelling.endswith(ending)):
            for form in (stem, f"{stem[:-1]}o") if stem.endswith("a") else (stem,):
                if form in _PARTS and len(form) > 3 - (word == f"{form}s"):
                    return form
    return ""
