"""When each line is closed: its downtime, and its time off shift as far as a plan can reach."""

import math

from duewindow.model.calendar.open_time import Span, merged
from duewindow.model.calendar.shift_stops import ShiftStops, Workload, shift_stops
from duewindow.model.integers.quantities import Values
from duewindow.model.integers.setups import SetupArrays
from duewindow.model.plant.fields import InstanceFields
from duewindow.model.plant.line import GivenLine
from duewindow.model.values.decimals import MILLION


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
                load = Workload(
                    available_from=opening,
                    settled=max([opening, *(settled[j] for j in line.jobs)]),
                    work=sum(time + longest_setups[j] for j, time in durations.items()),
                    unpausable=[time for j, time in durations.items() if not line.jobs[j].pausable],
                    downtime=downtime,
                )
                off_shift = shift_stops(shifts, clock, load, (*line.path, "shifts"))
            found[index] = off_shift._replace(stops=merged([*downtime, *off_shift.stops]))
    return [found[index] for index in range(len(found))]


def _last_reasons_to_wait(instance: InstanceFields, points: Values) -> list[int]:
    """By job: the moment from which it neither must wait nor gains by it."""
    reasons = []
    for j, job in enumerate(instance.jobs):
        names = ["release", "setup_release", "fixed_start"]
        names += ["window_start", "due_date"] if job.earliness_cost else []
        names += ["planned_end"] if instance.move_cost else []
        reasons.append(max(points.get(("jobs", j, name), 0) for name in names))
    return reasons


def _downtime(line: GivenLine, points: Values) -> list[Span]:
    opening, path = points[*line.path, "available_from"], (*line.path, "downtime")
    return [
        (max(points[*path, k, "start"], opening), points[*path, k, "end"])
        for k in range(len(line.machine.downtime))
    ]
