"""The next instance as JSON data, while a revision works on it."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

from duewindow.model import Instance
from duewindow.model.plant.line import RULE_LISTS, SETUP_FIELDS
from duewindow.model.record import TiedJob
from duewindow.model.values.decimals import millionths
from duewindow.revising.record import Fields, LineId, OwnLines

Sum = tuple[str, str | None, int]  # a limit's `of` and `while_same`, and how many like it come first


class NextInstance:
    """Jobs and lines are known by their ids, and the plain `machine` holds its `frozen` as a line does."""

    def __init__(self, instance: Instance, tied: Iterable[TiedJob] = ()) -> None:
        self.fields: Fields = instance.model_dump(exclude_unset=True)
        self.jobs: dict[str, Fields] = {job["id"]: job for job in self.fields["jobs"]}
        self.lines: dict[LineId, Fields] = {line["id"]: line for line in self.fields.get("machines", ())}
        self.own_lines: OwnLines = {
            job.id: job.model_dump(exclude_unset=True).get("machines") for job in tied
        }
        if instance.machines is None:
            self.lines[None] = self.fields.pop("machine", {})
            put(self.lines[None], "frozen", self.fields.pop("frozen", None))

    def as_data(self) -> Fields:
        fields = self.fields | {"jobs": list(self.jobs.values())}
        if None in self.lines:
            machine = dict(self.lines[None])
            put(fields, "frozen", machine.pop("frozen", None))
            put(fields, "machine", machine)
        return fields

    def add_line(self, name: LineId) -> None:
        self.lines[name] = {"id": name}
        self.fields["machines"].append(self.lines[name])

    def setups_of(self, line: LineId) -> Fields:
        """Who holds the line's setups between jobs: the line itself, or the instance."""
        has_own = any(self.lines[line].get(name) is not None for name in SETUP_FIELDS)
        return self.lines[line] if has_own and not self.lines[line].get("shares_matrices") else self.fields

    def ruled_on(self, line: LineId) -> set[str]:
        """The attributes that the line's setups follow from, and `family` if it has changeovers."""
        owner = self.setups_of(line)
        # A line's own empty list means that it has no setups.
        has_changeovers = owner.get("changeovers") or (
            owner is self.fields and owner.get("changeovers") == []
        )
        names = {rule["attribute"] for rule in owner.get("setup_rules") or ()}
        return names | {"family"} if has_changeovers else names

    def heeded_on(self, line: LineId) -> set[str]:
        """The same with those at whose change a sum starts again."""
        return self.ruled_on(line) | {name for _, name, _ in limits_of(self.lines[line]) if name}

    def repeats_setups(self, line: LineId, values: Mapping[str, object]) -> bool:
        """Whether the line has a rule from one of these values to itself."""
        owner = self.setups_of(line)
        return any(
            rule.get("from") == rule.get("to") == values.get(rule.get("attribute", "family"), ())
            for name in RULE_LISTS
            for rule in owner.get(name) or ()
        )

    def lines_of(self, job: str) -> list[LineId]:
        return [_line_of(place) for place in self.jobs[job].get("machines") or self.lines]

    def narrow(self, job: str, line: LineId) -> None:
        """Leave the job only this one of its lines, with its duration and cost there."""
        if len(self.lines) > 1:
            self.jobs[job]["machines"] = places_on(line, self.jobs[job].get("machines"))

    def tie(self, job: str, line: LineId) -> None:
        """The same for longer than one solve, so the record keeps the lines that it had."""
        if len(self.lines_of(job)) > 1:
            self.own_lines[job] = self.jobs[job].get("machines")
        self.narrow(job, line)

    def drop(self, names: set[str]) -> None:
        """These jobs leave the instance, and every list that names them."""
        self.jobs = {name: job for name, job in self.jobs.items() if name not in names}
        for owners, field in ((self.jobs, "after"), (self.lines, "frozen")):
            for owner in owners.values():
                strike(owner, field, names)


def put(owner: Fields, field: str, value: list[Any] | Fields | None) -> None:
    """Set a field, or leave it out if it would be empty."""
    if value:
        owner[field] = value
    else:
        owner.pop(field, None)


def apply(owner: Fields, changes: Fields) -> None:
    """Null unsets a field."""
    owner |= changes
    for field in (field for field, value in changes.items() if value is None):
        del owner[field]


def with_whole_attributes(job: Fields, changes: Fields) -> Fields:
    """The same changes with whole `attributes`, of which they may name only some."""
    if changes.get("attributes") is None:
        return changes
    attributes = dict(job.get("attributes") or {})
    apply(attributes, changes["attributes"])
    return changes | {"attributes": attributes or None}


def limits_of(line: Fields) -> dict[Sum, Fields]:
    return by_sum((line.get("campaign") or {}).get("limits"))


def by_sum(limits: list[Fields] | None) -> dict[Sum, Fields]:
    seen, found = Counter[tuple[str, str | None]](), {}
    for limit in limits or ():
        kind = limit["of"], limit.get("while_same")
        found[*kind, seen[kind]] = limit
        seen[kind] += 1
    return found


def strike(owner: Fields, field: str, names: set[str]) -> None:
    if not names.isdisjoint(owner.get(field, ())):
        put(owner, field, [name for name in owner[field] if name not in names])


def places_on(line: LineId, places: list[LineId | Fields] | None) -> list[LineId | Fields]:
    """What is left of a job's `machines` if it may use only this line."""
    return [place for place in places or [line] if _line_of(place) == line]


def duration_on(line: LineId, job: Fields) -> int:
    """In millionths."""
    places = places_on(line, job.get("machines"))
    own = next((place.get("processing_time") for place in places if isinstance(place, dict)), None)
    return millionths(own or job["processing_time"])


def _line_of(place: LineId | Fields) -> LineId:
    return place["id"] if isinstance(place, dict) else place
