"""Holds the old plan in place with ordinary rules, and lifts those of the revision before."""

from collections.abc import Iterator

from duewindow.model import Revision
from duewindow.model.decimals import millionths
from duewindow.model.faults import Flaw, Path, listing, quoted
from duewindow.model.imposed import Imposed
from duewindow.model.relations import Order, order_flaws
from duewindow.revising.draft import Draft, Fields, put, strike
from duewindow.revising.edits import edits_by_job
from duewindow.revising.solved import LineId, Solved

Orders = dict[LineId, list[str]]


def lift(imposed: Imposed, draft: Draft) -> None:
    for kept in imposed.jobs:
        if job := draft.jobs.get(kept.id):
            own = kept.model_dump(exclude_unset=True)
            strike(job, "after", {kept.follows} if kept.follows else set())
            put(job, "machines", own.get("machines") if len(draft.lines) > 1 else job.get("machines"))
            if kept.skip_cost is not None:
                job["skip_cost"] = kept.skip_cost
    for line in draft.lines.values():
        strike(line, "frozen", set(imposed.frozen))


class Holding:
    """For a draft whose jobs have been edited."""

    def __init__(self, parent: Solved, revision: Revision, draft: Draft) -> None:
        self._parent, self._revision, self._draft = parent, revision, draft
        # A job that is removed and added again is a new one.
        waiting = draft.jobs.keys() - revision.remove
        self._rows = {name: row for name, row in parent.rows.items() if name in waiting}
        self._old: Orders = {
            line: [row.id for row in rows if row.id in waiting] for line, rows in parent.rows_by_line.items()
        }
        given = revision.sequence
        self._given: Orders = {None: given} if isinstance(given, list) else {**(given or {})}  # type: ignore[dict-item]
        self.orders: Orders = {
            line: [
                name
                for name in (self._old if given is None else self._given).get(line, ())
                if name in draft.jobs
            ]
            for line in draft.lines
        }
        self._frozen = {line: self._to_freeze(line) for line in draft.lines}

    def flaws(self) -> Iterator[Flaw]:
        draft, revision = self._draft, self._revision
        lines_by_job = dict.fromkeys(self._parent.jobs) | {name: draft.lines_of(name) for name in draft.jobs}
        given: list[Order] = [(_path(line), line, names) for line, names in self._given.items()]
        yield from order_flaws(given, lines_by_job)
        for line, fields in draft.lines.items():
            kept = self._old[line] if revision.keep_order and revision.sequence is None else []
            reasons = dict.fromkeys(kept, "keep_order") | dict.fromkeys(self._frozen[line], "freeze_until")
            for name, reason in (reasons | dict.fromkeys(fields.get("frozen", ()), "frozen")).items():
                if line not in draft.lines_of(name):
                    yield self._off_its_line(name, line, reason)
            if revision.keep_order and revision.sequence is not None:
                yield from self._against_frozen(line, [*fields.get("frozen", ()), *self._frozen[line]])

    def freeze(self) -> list[str]:
        """Returns the ids that were not frozen before."""
        for line, names in self._frozen.items():
            fields = self._draft.lines[line]
            put(fields, "frozen", [*fields.get("frozen", ()), *names])
        return [name for names in self._frozen.values() for name in names]

    def keep_order(self) -> list[Fields]:
        """Returns what `lift` needs for each job."""
        kept = []
        for line, order in self.orders.items() if self._revision.keep_order else ():
            for previous, name in zip([None, *order], order, strict=False):
                job = self._draft.jobs[name]
                own = {"id": name, "machines": job.get("machines"), "skip_cost": job.pop("skip_cost", None)}
                if previous is not None and previous not in job.get("after", ()):
                    job["after"], own["follows"] = [*job.get("after", ()), previous], previous
                self._draft.pin(name, line)
                kept.append({field: value for field, value in own.items() if value is not None})
        return kept

    def price_moves(self) -> None:
        """An instance that knows nothing of moves gets no `planned_end`, which would change its answer."""
        fields, parent = self._draft.fields, self._parent
        fields |= self._revision.model_dump(include={"move_cost", "move_tolerance"}, exclude_none=True)
        if not (fields.keys() & {"move_cost", "move_tolerance"} or parent.instance.scaled.planned_end):
            return
        edits = edits_by_job(self._revision)
        for name, job in self._draft.jobs.items():
            if row := self._rows.get(name):
                job["planned_end"] = row.end_at or row.end
            elif name not in edits or (
                name in parent.jobs and job.get("planned_end") == parent.jobs[name].planned_end
            ):
                job.pop("planned_end", None)  # it stems from a plan before the one that skipped the job

    def _to_freeze(self, line: LineId) -> list[str]:
        if self._revision.freeze_until is None:
            return []
        until, frozen = self._parent.time(self._revision.freeze_until), self._draft.frozen
        return [n for n in self._old[line] if millionths(self._rows[n].start) < until and n not in frozen]

    def _off_its_line(self, name: str, line: LineId, reason: str) -> Flaw:
        for k, change in enumerate(self._revision.change):
            if change.id == name and "machines" in change.model_fields_set:
                complaint = f"leaves out line {quoted(line)}, on which {reason} holds the job"
                return Flaw(("change", k, "machines"), complaint)
        return Flaw(
            ("progress",) if reason == "frozen" else (reason,),
            f"cannot hold, as job {quoted(name)} would have to stay on line {quoted(line)}, and also to "
            "follow a job that has started on another. Change its machines, or remove it",
        )

    def _against_frozen(self, line: LineId, frozen: list[str]) -> Iterator[Flaw]:
        named = {name for order in self.orders.values() for name in order}
        expected = [name for name in frozen if name in named]
        if self.orders[line][: len(expected)] != expected:
            names = listing([quoted(name) for name in expected])
            yield Flaw(_path(line), f"must begin with the jobs that are frozen there: {names}")


def _path(line: LineId) -> Path:
    return ("sequence",) if line is None else ("sequence", line)
