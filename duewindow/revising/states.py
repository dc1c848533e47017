"""What each line is set up for and how far it is worn, after the work that has started.

The parent's instance has the state after the work on record, and the record has the state before each piece
of it. So new work goes on from the first, and where work is taken back we go on from the second.
"""

from typing import NamedTuple, Self

from duewindow.model.values.attributes import Value
from duewindow.model.values.decimals import MILLION, millionths, unscaled
from duewindow.revising.line_past import LinePast
from duewindow.revising.next_instance import NextInstance, Sum, apply, by_sum, duration_on, limits_of
from duewindow.revising.past import Past
from duewindow.revising.record import Fields, LineId, Run

Values = dict[str, Value]  # the attributes, and the family under that name

_BEFORE = ("family_before", "attributes_before", "wear_before")


class Wear(NamedTuple):
    used: int = 0  # in millionths
    since: str | None = None  # the work with which the sum started again, if that is being retraced


class State(NamedTuple):
    values: Values
    wear: dict[Sum, Wear]

    @classmethod
    def of(cls, family: str | None, attributes: Values | None, limits: dict[Sum, Fields]) -> Self:
        wear = {each: Wear(millionths(limit.get("used", 0))) for each, limit in limits.items()}
        return cls((attributes or {}) | ({} if family is None else {"family": family}), wear)


class Inherited(NamedTuple):
    """A line's state in the parent, and the names of the values that mattered there."""

    state: State
    heeded: set[str]
    ruled_fields: set[str]  # those of its state from which its first setups followed
    is_setup_done: bool


def inherited_states(instance: NextInstance) -> dict[LineId, Inherited]:
    return {
        name: Inherited(
            State.of(line.get("initial_family"), line.get("initial_attributes"), limits_of(line)),
            instance.heeded_on(name),
            {field for field in map(_field_of, instance.ruled_on(name)) if line.get(field)},
            bool(line.get("setup_done")),
        )
        for name, line in instance.lines.items()
    }


def carry_states(past: Past, inherited: dict[LineId, Inherited], told: dict[LineId, Fields]) -> None:
    """Writes each line's state into the instance, apart from what `plant` has said of it."""
    for name, line in past.lines.items():
        fields, old, heeded = past.instance.lines[name], inherited[name], past.instance.heeded_on(name)
        state = _History(past, name, old).retrace()
        values = {each: value for each, value in state.values.items() if each in heeded}
        written: Fields = {
            "initial_family": values.get("family"),
            "initial_attributes": _attributes_in(values) or None,
        }
        if not line.has_new_last_work:
            written = {field: written[field] for field in map(_field_of, heeded ^ old.heeded)}
        is_done = bool(line.setup) if line.has_new_last_work else old.is_setup_done
        if told[name].keys() & {"initial_family", "initial_attributes"}:
            is_done = False
        written["setup_done"] = (is_done and past.instance.repeats_setups(name, values)) or None
        apply(fields, {field: value for field, value in written.items() if field not in told[name]})

        corrections = limits_of(told[name])
        for each, limit in limits_of(fields).items():
            if "used" not in corrections.get(each, ()):
                apply(limit, {"used": unscaled(state.wear.get(each, Wear()).used, MILLION) or None})


class _History:
    """Of one line. It notes on each piece of work the state before it."""

    def __init__(self, past: Past, name: LineId, old: Inherited) -> None:
        self._line: LinePast = past.lines[name]
        self._name, self._parent = name, past.parent
        self._recorded, self._sums = self._line.recorded_work, list(old.state.wear)
        self._heeded = {"family", *old.heeded, *past.instance.heeded_on(name)}
        # What nothing heeded so far was not carried on, but the last work still shows it.
        last = self._values_of(self._recorded[-1]) if self._recorded else {}
        unheeded = {each: value for each, value in last.items() if each not in old.heeded}
        self._inherited = old.state._replace(values=unheeded | old.state.values)

    def retrace(self) -> State:
        line, recorded, confirmed = self._line, self._recorded, self._line.confirmed
        if confirmed == len(recorded):
            return self._go_on(self._inherited, sum(run.id in self._parent.runs for run in line.runs))
        state = self._go_on(self._before(confirmed), confirmed)
        # What `plant` has corrected since still holds, for each sum that runs from the same point as then.
        expected = self._before(confirmed)
        for run in recorded[confirmed:]:
            expected = self._after(expected, run)
        wear = dict(state.wear)
        for each in self._sums:
            (used, since), then = wear.get(each, Wear()), expected.wear[each]
            if since == then.since:
                wear[each] = Wear(max(used + self._inherited.wear[each].used - then.used, 0))
        return State(state.values if line.has_new_last_work else self._inherited.values, wear)

    def _go_on(self, state: State, first: int) -> State:
        """Through the line's jobs from this one on, and a setup that has begun since."""
        line, begun = self._line, self._parent.setups.get(self._name)
        is_begun_over = line.confirmed == len(self._recorded)
        for k, run in enumerate(line.runs[first:], first):
            if begun and self._has_had(run, begun):
                names = ("reset", "setup_reason", *(_BEFORE if is_begun_over else ()))
                run = run.with_notes(self._notes_on(state) | {name: begun.notes.get(name) for name in names})
                line.runs[k], state = run, self._after(state, run, is_reset_over=is_begun_over)
            else:
                line.runs[k], state = run.with_notes(self._notes_on(state)), self._after(state, run)
            begun = begun if run.id in self._parent.runs else None
        if line.setup and (line.has_new_last_work or not is_begun_over):
            line.setup, state = line.setup.with_notes(self._notes_on(state)), self._after(state, line.setup)
        return state

    def _has_had(self, run: Run, begun: Run) -> bool:
        """Whether the setup on record is this job's, which is the first to run since."""
        row = self._parent.rows.get(run.id)
        if run.id in self._parent.runs or run.is_reset or run.work.end <= begun.work.end:
            return False
        if run.id == begun.id:
            return not (row and row.setup_time)
        return begun.is_reset and self._line.confirmed == len(self._recorded)

    def _before(self, piece: int) -> State:
        """The record knows best, as `plant` or a setup for another job may have changed it since the last."""
        notes = self._recorded[piece].notes
        state = State.of(
            notes.get("family_before"), notes.get("attributes_before"), by_sum(notes.get("wear_before"))
        )
        if not piece:
            return state
        last = self._line.runs[piece - 1]
        own, has_overrun = self._values_of(last), last.work.end > self._recorded[piece - 1].work.end
        return state._replace(values=state.values | own if has_overrun else own | state.values)

    def _after(self, state: State, run: Run, *, is_reset_over: bool = False) -> State:
        """A job counts whole, and a setup by itself wears nothing."""
        values, wear = self._values_of(run), {}
        for each in self._sums:
            of, name, _ = each
            has_changed = name is not None and values.get(name) != state.values.get(name)
            starts_again = has_changed or (run.is_reset and not is_reset_over)
            used, since = Wear(0, run.id) if starts_again else state.wear.get(each, Wear())
            wear[each] = Wear(used + (self._wear_of(run.job, of) if run.job else 0), since)
        return State(values, wear)

    def _wear_of(self, job: Fields, of: str) -> int:
        if of == "processing_time":
            return duration_on(self._name, job)
        amount = 1 if of == "jobs" else (job.get("attributes") or {}).get(of, 0)
        return 0 if isinstance(amount, str) else max(millionths(amount), 0)  # It may be older than the limit.

    def _values_of(self, run: Run) -> Values:
        """After a reset by itself any job may follow, so the line is set up for nothing."""
        waiting = None if run.is_reset else self._parent.jobs.get(run.id)
        job = run.job or (waiting.model_dump(include={"family", "attributes"}) if waiting else {})
        return State.of(job.get("family"), job.get("attributes"), {}).values

    def _notes_on(self, state: State) -> Fields:
        values = {name: value for name, value in state.values.items() if name in self._heeded}
        wear = [
            {"of": of, "used": unscaled(used, MILLION)} | ({"while_same": name} if name else {})
            for (of, name, _), (used, _) in state.wear.items()
        ]
        return dict(zip(_BEFORE, (values.get("family"), _attributes_in(values), wear), strict=True))


def _field_of(name: str) -> str:
    return "initial_family" if name == "family" else "initial_attributes"


def _attributes_in(values: Values) -> Values:
    return {name: value for name, value in values.items() if name != "family"}
