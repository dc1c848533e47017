"""Lays what the file says of each order over what the plan knows. The plan keeps whatever it is silent on."""

from collections.abc import Sequence
from typing import Any

from duewindow.books.conversion import Conversion, Fields, fraction
from duewindow.model import Job
from duewindow.model.faults import listing, quoted
from duewindow.reading.columns.meanings.fields import LINE_NAMING_FIELDS
from duewindow.reading.known_plan import KnownPlan, Order
from duewindow.reading.source import Intake
from duewindow.reading.tables.jobs.table import CARRIED_ALONG

_PROMISES = ("fixed_start", "deadline")  # The planner sets these in the plan, so no blank cell lifts them.
_TOGETHER = {"window_start": "due_date", "window_end": "due_date"}

_Places = dict[str, Fields]  # by line, with the duration and the cost there


class Merger:
    def __init__(self, plan: KnownPlan, conversion: Conversion, intake: Intake) -> None:
        self._plan, self._conversion, self._intake = plan, conversion, intake
        self._is_table = intake.interpretation is not None
        self._columns = intake.interpretation.columns if intake.interpretation else []
        self._spellings = plan.spellings([column.heading for column in self._columns])
        self._fields = {column.field for column in self._columns}
        self._emptied = {name for name in Job.model_fields if name in self._fields}
        self._emptied -= {"id", "processing_time", "metadata", "planned_end", *_PROMISES}
        if not self._fields.isdisjoint(_TOGETHER) or "due_date" in self._fields:
            self._emptied |= {*_TOGETHER, "due_date"}

    def entries(self, rows: list[Fields]) -> list[Fields]:
        """`rows` are on the plan's clock. Each gives the entry of `orders` at its position."""
        entries = [self._entry(row, f"/instance/jobs/{index}") for index, row in enumerate(rows)]
        if new := [entry for entry in entries if entry["id"] not in self._plan.orders]:
            self._warn_of_new(new, are_all=len(new) == len(entries))
        return entries

    def _entry(self, row: Fields, pointer: str) -> Fields:
        row = {name: value for name, value in row.items() if name != "planned_end"}
        if (old := self._plan.orders.get(row["id"])) is None:
            return row
        if "processing_time" not in old:  # It ended long ago.
            return {"id": row["id"]}
        entry = {"id": row["id"]} | dict.fromkeys(sorted(self._emptied)) | row
        if self._plan.lines:
            entry |= self._lines(entry, old, pointer)
        if self._is_table:
            entry["metadata"] = self._metadata(entry, old)
            if named := self._intake.attributes:
                kept = {
                    name: value for name, value in (old.get("attributes") or {}).items() if name not in named
                }
                entry["attributes"] = kept | (row.get("attributes") or {}) or None
        return entry

    def _metadata(self, entry: Fields, old: Order) -> Fields | None:
        """A blank cell empties a carried column, but a column that the file lacks stays."""
        before, spelled = old.get("metadata") or {}, self._spellings
        read = {spelled.get(name, name): value for name, value in (entry.get("metadata") or {}).items()}
        carried = {spelled[column.heading] for column in self._columns if column.field in CARRIED_ALONG}
        merged = {name: value for name, value in before.items() if name in read or name not in carried} | read
        for column in self._columns:
            if column.field == "family" and column.heading in before and entry["family"]:
                merged[column.heading] = entry["family"]
        return merged or None

    def _lines(self, entry: Fields, old: Order, pointer: str) -> Fields:
        """`machines` where the file bears on them, and the end of a pin that has lost its line."""
        before = self._places(old.get("machines"))
        length, old_length = entry.get("processing_time"), old["processing_time"]
        is_spoken = "machines" in entry or not self._fields.isdisjoint(LINE_NAMING_FIELDS)
        if is_spoken:
            places = self._as_read(entry, before, old_length)
        elif length and length != old_length:  # Durations on single lines would hide the new one.
            places = {line: self._scaled(place, length, old_length) for line, place in before.items()}
        else:
            return {}
        changes: Fields = {}
        if len(before) == 1 and is_spoken:
            [line] = before
            is_pinned = old.get("fixed_start") is not None and "fixed_start" not in entry
            if line in places and (is_pinned or not self._plan.started.isdisjoint(entry.get("after") or ())):
                places = {line: places[line]}
            elif is_pinned:
                changes["fixed_start"] = None
                detail = f"{quoted(entry['id'])} loses its pin, as it may no longer run on {quoted(line)}"
                self._intake.warn(self._intake.places.values.get(pointer, "The file"), pointer, detail)
        if places == before:
            return changes | ({"machines": old.get("machines")} if is_spoken else {})
        if not entry.get("machines") and places == self._places(None):
            return changes | {"machines": None}
        return changes | {"machines": [{"id": line} | own if own else line for line, own in places.items()]}

    def _as_read(self, entry: Fields, before: _Places, old_length: Any) -> _Places:
        """The file's lines, with what the plan knows of each where the table has no column for it."""
        places = self._places(entry.get("machines"))
        if not self._is_table:
            return places
        unspoken = ["cost"] * ("line_cost" not in self._fields)
        unspoken += ["processing_time"] * ("processing_time" not in entry)
        for line in places.keys() & before.keys():
            places[line] |= {name: before[line][name] for name in unspoken if name in before[line]}
        is_alike = entry["id"] in self._intake.one_duration and places.keys() == before.keys()
        if is_alike and (length := entry.get("processing_time")):
            for line in places:  # The table cannot say that a line is slower.
                own = self._scaled(before[line], length, old_length)
                places[line] |= {name: own[name] for name in own.keys() & {"processing_time"}}
        if headed := self._intake.headed_lines:
            for line in (line for line in before if line not in headed):
                places[line] = {"processing_time": old_length} | before[line]
                if places[line]["processing_time"] == entry["processing_time"]:
                    del places[line]["processing_time"]
        return places

    def _places(self, machines: Sequence[str | Fields] | None) -> _Places:
        given = [{"id": each} if isinstance(each, str) else each for each in machines or self._plan.lines]
        return {
            place["id"]: {name: value for name, value in place.items() if name != "id" and value}
            for place in given
        }

    def _scaled(self, place: Fields, length: float, old_length: float) -> Fields:
        if "processing_time" not in place:
            return place
        exact = fraction(place["processing_time"]) * fraction(length) / fraction(old_length)
        return place | {"processing_time": self._conversion.rounded_up(exact)}

    def _warn_of_new(self, new: list[Fields], *, are_all: bool) -> None:
        place, plan = self._intake.places.values["/instance/jobs"], self._plan
        if are_all:
            detail = "no order has an id of the plan. Is it the right file, and the right column of ids?"
            self._intake.warn(place, "/instance/jobs", detail)

        def given(order: Order) -> set[str]:
            return {_TOGETHER.get(name, name) for name, value in order.items() if value}

        usual = set.intersection(*[given(plan.orders[job.id]) for job in plan.instance.jobs] or [set()])
        spoken = {"metadata", *self._emptied, *(name for order in new for name in given(order))}
        if self._is_table and (lacking := sorted(usual - spoken)):
            detail = f"the new orders get no {listing(lacking)}, though all of the plan's orders have that"
            self._intake.warn(place, "/instance/jobs", detail)
