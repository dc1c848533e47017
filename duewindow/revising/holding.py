"""Holds the old plan in place with ordinary rules, and lifts those of the revision before."""

import statistics
from collections.abc import Iterator

from duewindow.model import Revision
from duewindow.model.faults import Flaw, Path, listing, quoted
from duewindow.model.record import Imposed
from duewindow.model.validation.relations import Order, order_flaws
from duewindow.model.validation.sequences import Ids
from duewindow.model.values.decimals import MILLION, Number, millionths, unscaled
from duewindow.revising.next_instance import NextInstance, put, strike
from duewindow.revising.record import Fields, LineId
from duewindow.revising.solved import Solved

Orders = dict[LineId, list[str]]

_MOVES = {"move_cost", "move_tolerance"}


def lift(imposed: Imposed, instance: NextInstance) -> None:
    """Leaves the plant's own rules, without what held an earlier plan in place."""
    for kept in imposed.jobs:
        if job := instance.jobs.get(kept.id):
            job.pop("machines", None)
            job |= kept.model_dump(include={"machines", "skip_cost"}, exclude_unset=True)
            strike(job, "after", {kept.follows} if kept.follows else set())
    stand_ins = {each.name: each.family for each in imposed.families}
    for line in instance.lines.values():
        strike(line, "frozen", set(imposed.frozen))
        if line.get("initial_family") in stand_ins:
            line |= {"initial_family": stand_ins[line["initial_family"]], "setup_done": True}
    for owner in (instance.fields, *instance.lines.values()) if stand_ins else ():
        if owner.get("changeovers"):
            owner["changeovers"] = [rule for rule in owner["changeovers"] if rule["from"] not in stand_ins]
    for job in instance.jobs.values():
        job.pop("planned_end", None)


class Holding:
    """For an instance whose jobs have been edited."""

    def __init__(self, parent: Solved, revision: Revision, instance: NextInstance) -> None:
        self._parent, self._revision, self._instance = parent, revision, instance
        waiting = instance.jobs.keys() - revision.remove  # a job that is removed and added again is a new one
        self._rows = {name: row for name, row in parent.rows.items() if name in waiting}
        self._old: Orders = {
            line: [row.id for row in parent.rows_by_line.get(line, ()) if row.id in waiting]
            for line in instance.lines
        }
        self._given = {line: _order_of(line, revision.sequence or {}) for line in instance.lines}
        given = {line: [name for name in ids if name in instance.jobs] for line, ids in self._given.items()}
        self._orders = self._old if revision.sequence is None else given
        self._kept = self._orders if revision.keep_order else {}
        self._frozen = {line: self._frozen_on(line) for line in instance.lines}

    @property
    def start(self) -> Ids:
        """The order that the search starts from."""
        return self._orders.get(None, {line: ids for line, ids in self._orders.items() if line})

    def flaws(self) -> Iterator[Flaw]:
        instance, has_sequence = self._instance, self._revision.sequence is not None
        lines_by_job = dict.fromkeys([*self._parent.jobs, *self._parent.runs]) | {
            name: instance.lines_of(name) for name in instance.jobs
        }
        given: list[Order] = [(_path(line), line, names) for line, names in self._given.items()]
        yield from order_flaws(given, lines_by_job)
        for line, fields in instance.lines.items():
            held_by = dict.fromkeys(() if has_sequence else self._kept.get(line, ()), "keep_order")
            held_by |= dict.fromkeys(self._frozen[line], "freeze_until")
            held_by |= dict.fromkeys(fields.get("frozen", ()), "frozen")
            for name, rule in held_by.items():
                if line not in instance.lines_of(name):
                    yield self._off_its_line(name, line, rule)
        yield from self._against_frozen()
        yield from self._against_after()

    def freeze(self) -> list[str]:
        """Returns the ids that were not frozen before."""
        added = []
        for line, fields in self._instance.lines.items():
            added += self._frozen[line][len(fields.get("frozen", ())) :]
            put(fields, "frozen", self._frozen[line])
        return added

    def keep_order(self) -> list[Fields]:
        """Returns what `lift` needs for each job."""
        kept = []
        for line, order in self._kept.items():
            for previous, name in zip([None, *order], order, strict=False):
                job = self._instance.jobs[name]
                own = {"id": name, "machines": job.get("machines"), "skip_cost": job.pop("skip_cost", None)}
                if previous is not None and previous not in job.get("after", ()):
                    job["after"], own["follows"] = [*job.get("after", ()), previous], previous
                self._instance.narrow(name, line)
                kept.append({field: value for field, value in own.items() if value is not None})
        return kept

    def price_moves(self) -> None:
        """An instance that knows nothing of moves gets no `planned_end`, which would change its answer."""
        fields = self._instance.fields
        fields |= self._revision.model_dump(include=_MOVES, exclude_none=True)
        if self._revision.steady:
            fields["move_cost"] = _steady_move_cost(self._parent)
        if fields.keys() & _MOVES or self._parent.instance.scaled.planned_end:
            for name, row in self._rows.items():
                self._instance.jobs[name]["planned_end"] = row.end_at or row.end

    def _frozen_on(self, line: LineId) -> list[str]:
        names, until = self._instance.lines[line].get("frozen", []), self._revision.freeze_until
        if until is None:
            return list(names)
        limit = self._parent.time(until)
        early = [name for name in self._old[line] if millionths(self._rows[name].start) < limit]
        return list(dict.fromkeys([*names, *early]))

    def _off_its_line(self, name: str, line: LineId, rule: str) -> Flaw:
        if path := self._change_of(name, "machines"):
            return Flaw(path, f"leaves out line {quoted(line)}, on which {rule} holds the job", "held", name)
        return Flaw(
            self._change_of(name, "after") or ("progress",),
            f"ties job {quoted(name)} to the line of a job that has started, but {rule} holds it on line "
            f"{quoted(line)}. Change its machines, or remove it",
            "held",
            name,
        )

    def _against_frozen(self) -> Iterator[Flaw]:
        named = {name for order in self._kept.values() for name in order}
        for line, order in self._kept.items():
            expected = [name for name in self._frozen[line] if name in named]
            if order[: len(expected)] != expected:
                names = listing([quoted(name) for name in expected])
                yield Flaw(_path(line), f"must begin with what is frozen there: {names}", "held", expected[0])

    def _against_after(self) -> Iterator[Flaw]:
        named = {name for order in self._kept.values() for name in order}
        for line, order in self._kept.items():
            before: set[str] = set()
            for name in order:
                for other in self._instance.jobs[name].get("after", ()):
                    if other in named and other not in before:
                        yield Flaw(
                            self._change_of(name, "after") or _path(line),
                            f"cannot hold with keep_order: job {quoted(name)} must follow job "
                            f"{quoted(other)} on its line, and does not in the order that is kept",
                            "held",
                            name,
                        )
                before.add(name)

    def _change_of(self, name: str, field: str) -> Path | None:
        for k, change in enumerate(self._revision.change):
            if change.id == name and field in change.model_fields_set:
                return "change", k, field
        return None


def _steady_move_cost(parent: Solved) -> Number:
    """A move then has to gain a tenth of what a typical job would pay for being as much too late."""
    rates = [millionths(max(job.earliness_cost, job.tardiness_cost)) for job in parent.jobs.values()]
    typical = statistics.median_high([rate for rate in rates if rate] or [MILLION])
    return unscaled(max((typical + 5) // 10, 1), MILLION)


def _order_of(line: LineId, sequence: Ids) -> list[str]:
    return sequence if isinstance(sequence, list) else sequence.get(line or "", [])


def _path(line: LineId) -> Path:
    return ("sequence",) if line is None else ("sequence", line)
