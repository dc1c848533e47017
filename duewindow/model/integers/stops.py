"""When each line is closed: its downtime, and its time off shift as far as a plan can reach."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from duewindow.model.calendar.open_time import Span, merged, without
from duewindow.model.calendar.shift_stops import ShiftStops, Workload, shift_stops
from duewindow.model.integers.quantities import Values
from duewindow.model.integers.setups import SetupArrays
from duewindow.model.plant.fields import InstanceFields
from duewindow.model.plant.job import Job
from duewindow.model.plant.line import Machine
from duewindow.model.values.decimals import MILLION, millionths
from duewindow.model.values.kinds import Kind, fields_marked


class LineStops(NamedTuple):
    """Times are in millionths."""

    stops: list[Span]  # merged, and no earlier than the line's opening
    edges: list[int]  # of the shifts, which the grid must hold
    longest_opening: int | None  # known only where some job is too long for the usual ones
    last_ends: dict[int, int]  # of the jobs that only overtime has room for


def stops_by_line(instance: InstanceFields, points: Values, arrays: list[SetupArrays]) -> list[LineStops]:
    found: dict[int, LineStops] = {}
    settled = _last_reasons_to_wait(instance, points)
    for setups in arrays:
        longest_setups = [math.ceil(time * MILLION) for time in setups.time.max(axis=0).tolist()]
        for index, line in setups.lines.items():
            hours, opening = instance.hours(line.machine), points[*line.path, "available_from"]
            downtime = [(max(start, opening), end) for start, end in hours.downtime if end > opening]
            if not (hours.clock and hours.shifts):
                found[index] = LineStops(downtime, [], None, {})
                continue
            own_points = [points.get((*line.path, name), 0) for name in fields_marked(Machine, Kind.POINT)]
            own_points += [end for _, end in hours.overtime]
            unpausable = {j: time for j, time in line.durations.items() if not line.jobs[j].pausable}
            reset = millionths(line.machine.campaign.reset_time) if line.machine.campaign else 0
            load = Workload(
                available_from=opening,
                settled=max(*own_points, opening, *(settled[j] for j in line.jobs)),
                work=sum(time + max(longest_setups[j], reset) for j, time in line.durations.items()),
                unpausable=list(unpausable.values()),
                downtime=downtime,
                overtime_end=hours.overtime[-1][1] if hours.overtime else None,
            )
            off_shift = shift_stops(hours.shifts, hours.clock, load, (*line.path, "shifts"))
            found[index] = _with_overtime(off_shift, hours.overtime, load, unpausable)
    return [found[index] for index in range(len(found))]


def _with_overtime(
    off_shift: ShiftStops, overtime: Sequence[Span], load: Workload, unpausable: dict[int, int]
) -> LineStops:
    """Overtime makes no plan longer. A job that fits no shift has until the last opening that it does fit."""
    stops = merged([*load.downtime, *without(off_shift.stops, overtime)])
    longest, last_ends = off_shift.longest_opening, {}
    if longest is not None and overtime and off_shift.stops:
        openings = without([(load.available_from, off_shift.stops[-1][1])], stops)
        longer = [(end - start, end) for start, end in openings if end - start > longest]
        for job, duration in unpausable.items():
            if duration > longest and (ends := [end for length, end in longer if length >= duration]):
                last_ends[job] = ends[-1]
        longest = max([longest, *(length for length, _ in longer)])
    return LineStops(stops, off_shift.edges, longest, last_ends)


def _last_reasons_to_wait(instance: InstanceFields, points: Values) -> list[int]:
    """By job: the moment from which it neither must wait nor gains by it.

    Every point in time counts unless it is known not to, so a new rule cannot outrun the shifts.
    """
    reasons = []
    for j, job in enumerate(instance.jobs):
        harmless = ["window_end", "deadline"]
        harmless += [] if job.earliness_cost else ["window_start", "due_date"]
        harmless += [] if instance.move_cost else ["planned_end"]
        names = (name for name in fields_marked(Job, Kind.POINT) if name not in harmless)
        reasons.append(max(points.get(("jobs", j, name), 0) for name in names))
    shared = [points.get((name,), 0) for name in fields_marked(InstanceFields, Kind.POINT)]
    return [max([reason, *shared]) for reason in reasons]
