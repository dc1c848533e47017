"""The lines from `now` on: a revision's changes to them, and their new stops."""

from collections.abc import Iterator

from duewindow.model import Machine, Revision
from duewindow.model.faults import Flaw, Path, quoted
from duewindow.model.plant.line import FIRST_SETUPS, MATRICES, RULE_LISTS
from duewindow.model.validation.setups import shape_flaws
from duewindow.revising.next_instance import NextInstance, apply, limits_of
from duewindow.revising.record import Fields, LineId
from duewindow.revising.solved import Solved

_CLOCK = ("origin", "time_unit", "time_zone", "cost_per")
_BETWEEN_JOBS = {*RULE_LISTS, *MATRICES}
_PAST_STOPS_KEPT = 20  # enough to see that a list of nights is running out


class Plant:
    """`told` holds for each line the fields that the revision gives it, its own or the instance's."""

    def __init__(self, parent: Solved, revision: Revision, instance: NextInstance) -> None:
        self._parent, self._revision, self._instance = parent, revision, instance
        self._given: Fields = revision.plant.model_dump(exclude_unset=True) if revision.plant else {}
        self._by_line: dict[LineId, tuple[Path, Fields]] = {
            line["id"]: (("plant", "machines", k), line)
            for k, line in enumerate(self._given.get("machines") or ())
        }
        self._has_started_work = bool(parent.runs or parent.setups)
        self.told: dict[LineId, Fields] = {}

    def flaws(self) -> Iterator[Flaw]:
        parent, given = self._parent, self._given
        for name in _CLOCK:
            if given.get(name, old := getattr(parent.instance, name)) != old:
                yield Flaw(("plant", name), "cannot change, as all of the plan's times and costs rest on it")
        if parent.instance.machines is None and "machines" in given:
            yield Flaw(("plant", "machines"), "cannot be given, as the plan has only its machine")
        elif given.get("machines", []) is None:
            yield Flaw(("plant", "machines"), "cannot be unset: leave it out to keep the lines")
        for name in ("machine", "frozen"):
            if parent.instance.machines and name in given:
                yield Flaw(("plant", name), "cannot be given, as the plan has machines: change those")
        for k, line in enumerate(given.get("machines") or ()):
            if self._by_line[line["id"]][1] is not line:
                yield Flaw(
                    ("plant", "machines", k, "id"),
                    "names a line that is named again further on",
                    "duplicate_id",
                )
        new_ids = {job.id for job in (*self._revision.add, *(self._revision.orders or ()))}
        for path, owner in [(("plant",), given), *self._by_line.values()]:
            yield from shape_flaws(path, owner, len(parent.jobs))
            for k, name in enumerate(owner.get("frozen") or ()):
                if not parent.knows(name) and name not in new_ids:
                    yield Flaw(
                        (*path, "frozen", k),
                        f"names an unknown job: none has the id {quoted(name)}",
                        "unknown_job",
                    )

    def change(self) -> None:
        instance = self._instance
        shared = {
            name: value
            for name, value in self._given.items()
            if name not in ("machine", "machines", "frozen")
        }
        by_line = {name: fields for name, (_, fields) in self._by_line.items()}
        if None in instance.lines:
            machine = self._given.get("machine", {})
            by_line[None] = dict.fromkeys(Machine.model_fields) if machine is None else machine
            by_line[None] |= {name: self._given[name] for name in ("frozen",) if name in self._given}
        for name, given in by_line.items():
            if name not in instance.lines:
                instance.add_line(name)
                # The instance's first setups may by now be the state of another line.
                if self._has_started_work and self._shares(name, given):
                    instance.lines[name]["shares_matrices"] = True
            self._change_line(name, given)
        self._tie_followers()
        sharers = [name for name in instance.lines if instance.setups_of(name) is instance.fields]
        apply(instance.fields, _completed(instance.fields, shared))
        if shared.keys() & _BETWEEN_JOBS and not instance.fields.keys() & MATRICES:
            _forget_first_setups(instance.fields, shared)
            for name in sharers:
                _forget_first_setups(instance.lines[name], by_line.get(name, {}))
        self.told = {
            name: (shared if name in sharers else {}) | by_line.get(name, {}) for name in instance.lines
        }
        self._forget_old_stops()
        for stop in self._revision.downtime:
            line = instance.lines[stop.machine or next(iter(instance.lines))]
            line["downtime"] = [*line.get("downtime", ()), {"start": stop.start, "end": stop.end}]

    def _tie_followers(self) -> None:
        """While there was only one line, nothing had to hold them on that of their started work."""
        if len(self._parent.instance.lines) > 1:
            return
        not_started = {entry.id for entry in self._revision.progress if not entry.has_started}
        for run in (run for run in self._parent.runs.values() if run.id not in not_started):
            for name in self._instance.jobs.keys() & run.notes.get("followers", ()):
                self._instance.tie(name, run.line)

    def _shares(self, name: LineId, given: Fields) -> bool:
        """Whether the line takes the instance's matrices, and is given none of its own."""
        fields = self._instance.fields
        has_own = any(given.get(field) is not None for field in _BETWEEN_JOBS)
        return self._instance.setups_of(name) is fields and bool(fields.keys() & MATRICES) and not has_own

    def _change_line(self, name: LineId, given: Fields) -> None:
        line, fields = self._instance.lines[name], self._instance.fields
        took_shared, keeps_sharing = self._instance.setups_of(name) is fields, self._shares(name, given)
        first = line if line.get("shares_matrices") or not took_shared else fields
        state = {field: first[field] for field in FIRST_SETUPS if field in first}
        given = _completed(line, given)
        apply(line, given)
        if keeps_sharing and given.keys() & FIRST_SETUPS:
            apply(line, state | {"shares_matrices": True} | given)
        elif line.keys() & MATRICES:
            apply(line, state | {"shares_matrices": None} | given)
        elif given.keys() & _BETWEEN_JOBS and not keeps_sharing:
            _forget_first_setups(line, given)
            if self._has_started_work and self._shares(name, given):
                apply(line, state | {"shares_matrices": True} | given)

    def _forget_old_stops(self) -> None:
        parent = self._parent
        for line in self._instance.lines.values():
            for name in ("downtime", "overtime"):
                if parent.now is None or len(periods := line.get(name) or ()) <= _PAST_STOPS_KEPT:
                    continue
                ends = [parent.time(period["end"]) for period in periods]
                if len(over := sorted(end for end in ends if end <= parent.now)) > _PAST_STOPS_KEPT:
                    line[name] = [
                        its for its, end in zip(periods, ends, strict=True) if end >= over[-_PAST_STOPS_KEPT]
                    ]


def _completed(owner: Fields, given: Fields) -> Fields:
    """A campaign keeps what its change leaves out, and `setup_time_mode` goes with its rules."""
    if given.get("setup_rules", ()) is None:
        given = {"setup_time_mode": None} | given
    if (change := given.get("campaign")) is None:
        return given
    campaign, old = dict(owner.get("campaign") or {}), limits_of(owner)
    apply(campaign, change)
    if change.get("limits"):
        limits = (old.get(each, {}) | limit for each, limit in limits_of(given).items())
        campaign["limits"] = [{name: v for name, v in limit.items() if v is not None} for limit in limits]
    return given | {"campaign": campaign}


def _forget_first_setups(owner: Fields, given: Fields) -> None:
    """Revisions wrote them from matrices that are gone."""
    apply(owner, {name: None for name in (*FIRST_SETUPS, "shares_matrices") if name not in given})
