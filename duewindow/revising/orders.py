"""Turns a whole book of open orders into the jobs to add, to change and to remove."""

from pydantic import ValidationError

from duewindow.model import Job, Revision
from duewindow.model.faults import Flaw, Path
from duewindow.model.plant.job import WINDOW_COSTS, WINDOW_FIELDS
from duewindow.model.result import BookDifference, WorkLeft
from duewindow.model.revision import BookedOrder, JobChange, NewJob
from duewindow.model.values.base import flaws_in
from duewindow.model.values.decimals import MILLION, unscaled
from duewindow.model.values.kinds import Kind, fields_marked
from duewindow.revising.next_instance import NextInstance, duration_on, places_on, with_whole_attributes
from duewindow.revising.past import Past
from duewindow.revising.record import Books, Fields, Run


class OrderEdits:
    """`revision` has the book written out as its edits. Without a book, it is the one that was given."""

    def __init__(self, given: Revision, past: Past, instance: NextInstance) -> None:
        self._past, self._jobs = past, instance.jobs
        self.revision, self.flaws = given, list[Flaw]()
        self.difference: BookDifference | None = None
        self._origins: dict[Path, Path] = {}
        self._followed: dict[str, list[Run]] = {}
        old, new_ids = past.parent.books, {job.id for job in given.add}
        self.books = Books(old.added | new_ids, old.unlisted - new_ids)
        if given.orders is not None:
            self._take(given.orders)

    def origin_of(self, path: Path) -> Path:
        """A place in `revision`, as a place in the one that was given."""
        if self.difference is None or path[:1] not in (("add",), ("change",), ("remove",)):
            return path
        return (*self._origins[path[:2]], *path[2:]) if path[:2] in self._origins else ("orders",)

    def _take(self, orders: list[BookedOrder]) -> None:
        started, listed = self._past.started, {order.id for order in orders}
        for run in started.values():
            for follower in run.notes.get("followers", ()):
                self._followed.setdefault(follower, []).append(run)
        add, change, changed = list[NewJob](), list[JobChange](), dict[str, Fields]()
        for k, order in enumerate(orders):
            given = order.model_dump(exclude_unset=True)
            if order.id in started:
                continue
            if order.id not in self._jobs:
                given = with_whole_attributes({}, given)
                try:
                    add.append(NewJob.model_validate({name: v for name, v in given.items() if v is not None}))
                    self._origins["add", len(add) - 1] = "orders", k
                except ValidationError as error:
                    self.flaws += [flaw.at("orders", k, *flaw.path) for flaw in flaws_in(error)]
            elif fields := self._differences(self._jobs[order.id], given):
                self._origins["change", len(change)], changed[order.id] = ("orders", k), fields
                change.append(JobChange.model_validate(fields | {"id": order.id}))

        added = {name for name in self.books.added - listed if name not in started or self._runs(name)}
        lacking = [name for name in self._jobs if name not in listed and name not in started]
        stays = added | {name for name in lacking if self._jobs[name].get("fixed_start") is not None}
        kept = [name for name in lacking if name in stays]
        remove = [name for name in lacking if name not in stays]
        self.books = Books(added, {*self._jobs, *started} - listed - added)
        self.revision = self.revision.model_copy(update={"add": add, "change": change, "remove": remove})
        self.difference = BookDifference(
            added=[job.id for job in add],
            changed=changed,
            removed=remove,
            kept=kept,
            started=[order.id for order in orders if order.id in started],
            progress=[left for order in orders if (left := self._work_left(order))],
        )

    def _work_left(self, order: BookedOrder) -> WorkLeft | None:
        """Where a book has less work for a running job than it began with, it lists the open quantity."""
        past, run = self._past, self._past.started.get(order.id)
        if past.said_now is None or not (run and run.job and past.is_running(run)) or run.id in past.reported:
            return None
        given = order.model_dump(include={"processing_time", "machines"}, exclude_none=True)
        left, whole = duration_on(run.line, run.job | given), duration_on(run.line, run.job)
        if left >= whole or left == run.work.left_at(past.said_now):
            return None
        return WorkLeft(id=run.id, remaining=unscaled(left, MILLION))

    def _runs(self, name: str) -> bool:
        return self._past.is_running(self._past.started[name])

    def _differences(self, job: Fields, given: Fields) -> Fields:
        given = {name: value for name, value in given.items() if name not in ("like", "planned_end")}
        if given.get("attributes") is not None:
            old = job.get("attributes") or {}
            others = {
                name: value for name, value in given.pop("attributes").items() if value != old.get(name)
            }
            given |= {"attributes": others} if others else {}
        if given.get("due_date") is not None:
            given = {"window_start": None, "window_end": None} | given
        elif given.get("window_start") is not None or given.get("window_end") is not None:
            given = {"due_date": None} | given
        if all((job | given).get(name) is None for name in WINDOW_FIELDS):
            given = dict.fromkeys(WINDOW_COSTS) | given  # they have no meaning without a window
        if "machines" in given and given["machines"] != job.get("machines"):
            given |= self._as_tied(job["id"], given)
        return {
            name: value
            for name, value in given.items()
            if self._meaning(name, value) != self._meaning(name, job.get(name))
        }

    def _as_tied(self, name: str, given: Fields) -> Fields:
        """A book repeats all of an order's lines, but one that follows started work stays on that line."""
        instance, places = self._past.instance, given["machines"]
        runs = [run for run in self._followed.get(name, ()) if run.id in (given.get("after", [run.id]) or ())]
        if not runs or len(instance.lines) == 1:
            return {}
        return {"machines": places_on(runs[0].line, places) or places}

    def _meaning(self, field: str, value: object) -> object:
        """The same for two ways to write the same."""
        if value is None:
            return Job.model_fields[field].get_default()
        if field in fields_marked(Job, Kind.POINT) and isinstance(value, int | float | str):
            return self._past.parent.time(value)
        if field == "after" and isinstance(value, list):
            # A job that follows started work has been tied to that work's line instead.
            return [name for name in value if name not in self._past.parent.runs]
        return value
