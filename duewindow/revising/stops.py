"""A revision's new stops, and what they do to the work that is under way."""

from bisect import bisect_right
from collections.abc import Iterator

from duewindow.model import Fault, Instance, InvalidInput, Revision, Row, parse_instance
from duewindow.model.faults import Flaw, quoted
from duewindow.model.revision import NewStop
from duewindow.model.values.decimals import MILLION, millionths
from duewindow.revising.next_instance import NextInstance
from duewindow.revising.past import Past
from duewindow.revising.solved import LineId, Point, Solved


def add_stops(instance: NextInstance, revision: Revision) -> None:
    for stop in revision.downtime:
        line = instance.lines[stop.machine or next(iter(instance.lines))]
        line.setdefault("downtime", []).append({"start": stop.start, "end": stop.end})


def hit_flaws(parent: Solved, revision: Revision, past: Past) -> Iterator[Flaw]:
    """A job cannot end as planned if a stop hits it while it runs, or has held it up until now."""
    scaled = parent.instance.scaled
    step = MILLION // scaled.time_scale
    for line in scaled.lines:
        calendar, rows = line.calendar, [row for row in past.as_planned if row.machine == line.id]
        row_ends = [millionths(row.end) for row in rows]
        for k, stop in _stops_on(revision, line.id):
            begins, ends = parent.time(stop.start), parent.time(stop.end)
            first = bisect_right(row_ends, begins if past.is_ahead(stop.end) else max(begins, past.now or 0))
            for row in rows[first:]:
                start, end = max(begins, millionths(row.start)), min(ends, millionths(row.end))
                if start < end and calendar.open_time(start // step) < calendar.open_time(-(-end // step)):
                    yield Flaw(
                        ("downtime", k),
                        f"hits job {quoted(row.id)}, which has started. Give that job's progress: when it "
                        "ends, or null if it is to run again",
                    )


def end_of_setup(
    parent: Solved, revision: Revision, past: Past, instance: NextInstance, row: Row
) -> Point | None:
    """It pauses over the new stops, which the instance has. None if they have kept it from beginning."""
    begin, end = millionths(row.setup_start or 0), millionths(row.setup_end or 0)
    stops = (stop for _, stop in _stops_on(revision, row.machine))
    if not any(parent.time(stop.start) < end and parent.time(stop.end) > begin for stop in stops):
        return row.setup_end_at or row.setup_end
    alone = _setup_as_an_instance(instance, row)
    line = alone.scaled.lines[0]
    begin, end = line.calendar.earliest_run(0, int(line.duration[0]), pausable=True)
    if not past.has_come(alone.scaled.time(begin)):
        return None
    return alone.moment(end) if parent.clock else alone.scaled.time(end)


def _setup_as_an_instance(instance: NextInstance, row: Row) -> Instance:
    """Shifts are written out only as far as an instance needs them, so the parent's may end too soon."""
    clock = {name: instance.fields.get(name) for name in ("origin", "time_unit", "time_zone")}
    hours = {
        name: value for name, value in instance.lines[row.machine].items() if name in ("downtime", "shifts")
    }
    work = {"id": row.id, "processing_time": row.setup_time, "pausable": True}
    try:
        return parse_instance(
            clock | {"jobs": [work], "machine": hours | {"available_from": row.setup_start}}
        )
    except InvalidInput as error:
        raise type(error)(Fault(pointer="/downtime", detail=fault.detail) for fault in error.faults) from None


def _stops_on(revision: Revision, line: LineId) -> Iterator[tuple[int, NewStop]]:
    return ((k, stop) for k, stop in enumerate(revision.downtime) if stop.machine in (line, None))
