"""An instance's numbers other than its setups, sorted by the unit that they are in."""

from collections.abc import Iterable
from typing import NamedTuple

from duewindow.model.faults import Path
from duewindow.model.plant.fields import InstanceFields
from duewindow.model.plant.job import JOB_POINTS, Job, Placement
from duewindow.model.values.timestamps import point_millionths

Values = dict[Path, int]  # by their place in the instance, so that a refusal can point at the largest
_Parts = list[tuple[Path, object]]


class Quantities(NamedTuple):
    points: Values  # in time
    lengths: Values  # of time
    rates: Values  # costs for each unit of time
    amounts: Values  # costs that are paid once


def quantities_of(instance: InstanceFields) -> Quantities:
    """In millionths of the user's units."""
    clock = instance.clock
    whole: _Parts = [((), instance)]
    jobs: _Parts = [(("jobs", j), job) for j, job in enumerate(instance.jobs)]
    lines: _Parts = [(line.path, line.machine) for line in instance.lines]
    stops: _Parts = [
        ((*line.path, "downtime", k), stop)
        for line in instance.lines
        for k, stop in enumerate(line.machine.downtime)
    ]
    placements: _Parts = [
        (("jobs", j, "machines", k), entry)
        for j, job in enumerate(instance.jobs)
        for k, entry in _telling(job)
    ]

    def values(parts: Iterable[tuple[Path, object]], *names: str) -> Values:
        return {
            (*path, name): point_millionths(value, clock)
            for path, part in parts
            for name in names
            if (value := getattr(part, name)) is not None
        }

    return Quantities(
        points=values(lines, "available_from") | values(jobs, *JOB_POINTS) | values(stops, "start", "end"),
        lengths=values(jobs + placements, "processing_time") | values(whole, "move_tolerance"),
        rates=values(jobs, "earliness_cost", "tardiness_cost")
        | values(lines, "setup_time_cost", "finish_cost")
        | values(whole, "move_cost"),
        amounts=values(jobs, "late_fee", "skip_cost") | values(placements, "cost"),
    )


def _telling(job: Job) -> list[tuple[int, Placement]]:
    """The entries that can decide a scale or an overflow: the largest, and any with decimals."""
    entries = {k: entry for k, entry in enumerate(job.machines or ()) if not isinstance(entry, str)}
    if not entries:
        return []
    longest = max(entries, key=lambda k: entries[k].processing_time or 0)
    dearest = max(entries, key=lambda k: entries[k].cost)
    return [
        (k, entry)
        for k, entry in entries.items()
        if k in (longest, dearest) or float in (type(entry.processing_time), type(entry.cost))
    ]


def largest_by_job(values: Values, *names: str) -> dict[int | str, int]:
    """For each job that has any of these fields, on whichever line: the largest of them."""
    largest: dict[int | str, int] = {}
    for path, value in values.items():
        if path[-1] in names and value > largest.get(path[1], 0):
            largest[path[1]] = value
    return largest
