"""When each line is closed: its downtime, and its time off shift as far as a plan can reach."""

import math

from duewindow.model.calendar.open_time import Span, merged
from duewindow.model.calendar.shift_stops import ShiftStops, Workload, shift_stops
from duewindow.model.integers.quantities import Values
from duewindow.model.integers.setups import SetupArrays
from duewindow.model.plant.fields import InstanceFields
from duewindow.model.plant.job import Job
from duewindow.model.plant.line import GivenLine, Machine
from duewindow.model.values.decimals import MILLION
from duewindow.model.values.kinds import Kind, fields_marked


def stops_by_line(instance: InstanceFields, points: Values, arrays: list[SetupArrays]) -> list[ShiftStops]:
    """Times are in millionths. The stops are merged, and begin no earlier than their line."""
    found: dict[int, ShiftStops] = {}
    settled, clock = _last_reasons_to_wait(instance, points), instance.clock
    for setups in arrays:
        longest_setups = [math.ceil(time * MILLION) for time in setups.time.max(axis=0).tolist()]
        for index, line in setups.lines.items():
            downtime, off_shift = _downtime(line, points), ShiftStops([], [], None)
            if clock and (shifts := instance.weekly_shifts(line)):
                opening, durations = points[*line.path, "available_from"], line.durations
                own_points = [
                    points.get((*line.path, name), 0) for name in fields_marked(Machine, Kind.POINT)
                ]
                load = Workload(
                    available_from=opening,
                    settled=max(*own_points, opening, *(settled[j] for j in line.jobs)),
                    work=sum(time + longest_setups[j] for j, time in durations.items()),
                    unpausable=[time for j, time in durations.items() if not line.jobs[j].pausable],
                    downtime=downtime,
                )
                off_shift = shift_stops(shifts, clock, load, (*line.path, "shifts"))
            found[index] = off_shift._replace(stops=merged([*downtime, *off_shift.stops]))
    return [found[index] for index in range(len(found))]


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


def _downtime(line: GivenLine, points: Values) -> list[Span]:
    opening, path = points[*line.path, "available_from"], (*line.path, "downtime")
    return [
        (max(points[*path, k, "start"], opening), points[*path, k, "end"])
        for k in range(len(line.machine.downtime))
    ]
