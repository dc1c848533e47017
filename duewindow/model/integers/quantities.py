"""An instance's numbers other than its setups, sorted by their kind."""

from collections.abc import Iterator
from typing import NamedTuple

from duewindow.model.faults import Path
from duewindow.model.plant.fields import InstanceFields
from duewindow.model.plant.job import Job, Placement
from duewindow.model.plant.line import SETUP_FIELDS, Machine
from duewindow.model.values.kinds import Kind, fields_marked, numbers_in
from duewindow.model.values.timestamps import point_millionths

Values = dict[Path, int]  # by their place in the instance, so that a refusal can point at the largest


class Quantities(NamedTuple):
    points: Values
    durations: Values
    rates: Values
    amounts: Values


def quantities_of(instance: InstanceFields) -> Quantities:
    """In millionths of the user's units."""
    clock = instance.clock
    return Quantities(
        *(
            {path: point_millionths(value, clock) for path, value in _numbers(instance, kind)}
            for kind in (Kind.POINT, Kind.DURATION, Kind.RATE, Kind.AMOUNT)
        )
    )


def _numbers(instance: InstanceFields, kind: Kind) -> Iterator[tuple[Path, float | str]]:
    # Setups and placements can be very many, and go into arrays by themselves.
    parts = [*numbers_in(InstanceFields, instance, kind, leaving_out=("machine", "machines", *SETUP_FIELDS))]
    for line in instance.lines:
        parts += numbers_in(Machine, line.machine, kind, line.path)
    for path, _, numbers in parts:
        yield from (((*path, name), value) for name, value in numbers.items())
    for name in fields_marked(Placement, kind):
        for j, job in enumerate(instance.jobs):
            yield from ((("jobs", j, "machines", k, name), value) for k, value in _telling(job, name))


def _telling(job: Job, name: str) -> list[tuple[int, float]]:
    """The placements' values that can decide a scale or an overflow: the largest, and any with decimals."""
    values = {k: value for k, place in enumerate(job.machines or ()) if (value := getattr(place, name, None))}
    largest = max(values, key=values.__getitem__, default=None)
    return [(k, value) for k, value in values.items() if k == largest or type(value) is float]


def sum_over_jobs(values: Values) -> int:
    """Each field of each job counts once, on the line where it is largest."""
    largest: Values = {}
    for path, value in values.items():
        if path[0] == "jobs" and value > largest.get(field := (path[1], path[-1]), 0):
            largest[field] = value
    return sum(largest.values())


def sum_apart_from_jobs(values: Values) -> int:
    return sum(value for path, value in values.items() if path[0] != "jobs")
