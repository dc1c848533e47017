"""What the names in a table of setups stand for: jobs or families."""

from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from functools import cached_property

from duewindow.model.faults import listing, quoted
from duewindow.reading.answers import ANY
from duewindow.reading.cells.keywords import INITIAL
from duewindow.reading.columns.layout import Layout
from duewindow.reading.source import Intake
from duewindow.reading.table import Row, folded, text_of


@dataclass(frozen=True)
class Names:
    ids: dict[str, int]  # each job's index
    families: dict[str, None]  # a set, in the order of the jobs
    alike: bool  # each job is its own family, so that the two readings agree

    @classmethod
    def of(cls, ids: list[str], families: list[str]) -> "Names":
        """Both lists have an entry for each job, which is blank where it has no family."""
        indices = {job: index for index, job in enumerate(ids) if job}
        return cls(indices, dict.fromkeys(filter(None, families)), ids == families)

    def knows(self, name: str) -> bool:
        return name in self.ids or name in self.families or name == ANY or name.casefold() in self._by_case

    def spellings(self, used: Collection[str]) -> dict[str, str]:
        """The names that a table writes in another letter case, where only one can be meant by each."""
        cases = Counter(name.casefold() for name in set(used))
        return {
            name: own
            for name in used
            if cases[name.casefold()] == 1 and (own := self._by_case.get(name.casefold(), name)) != name
        }

    @cached_property
    def _by_case(self) -> dict[str, str]:
        names = {*self.ids, *self.families}
        cases = Counter(name.casefold() for name in names)
        return {name.casefold(): name for name in names if cases[name.casefold()] == 1}

    def is_initial(self, name: str) -> bool:
        return name not in self.ids and folded(name) in INITIAL

    def are_families(self, used: set[str], heading: str, where: str, intake: Intake) -> bool:
        """Whether a table that uses these names is about families. Its first heading may say so."""
        as_ids, as_families = len(used & self.ids.keys()), len(used & self.families.keys())
        if not self.families or (self.alike and as_ids > as_families):
            return False
        if "famil" in folded(heading):
            return True
        if as_ids != as_families or not as_ids:
            return as_families >= as_ids
        if any(word in folded(heading) for word in ("job", "id", "tarefa")):
            return False
        if self.alike:
            return "initial_setup_times" not in intake.instance and not any(map(self.is_initial, used))
        families = as_ids < len(self.ids)
        detail = (
            f"these names are both ids and families, and are read as {'families' if families else 'ids'}; "
            "to settle it, write 'from job' or 'from family' as the first heading"
        )
        intake.warn(where, "/setups", detail)
        return families


def respelt(layout: Layout, rows: list[Row], names: Names) -> list[Row]:
    """Rows of setups, with their two sides in the jobs' letter case."""
    for column in (*layout.all_of("from"), *layout.all_of("to")):
        texts = set(map(text_of, set(layout.cells(column.field or "", rows))))
        if spellings := names.spellings(texts):
            rows = [
                row.with_cell(column.index, spellings.get(text_of(cell := row.cell(column.index)), cell))
                for row in rows
            ]
    return rows


def listed(names: Collection[str]) -> str:
    return listing([quoted(name) for name in names], most=5)


def lookalike_hint(name: str, others: Iterable[str]) -> str:
    """Points out a name that differs only in case, spacing or leading zeros."""
    for other in others:
        if other != name and folded(other).lstrip("0") == folded(name).lstrip("0"):
            return f" ({quoted(other)} is not {quoted(name)}: names are text, and must match exactly)"
    return ""
