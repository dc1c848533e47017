"""Random instances by the recipe in section 6 of Rosa, de Souza and Souza's paper."""

import numpy as np
from numpy.typing import NDArray

from duewindow.model import Fault, Instance, InvalidInput, Limits, parse_instance
from duewindow.model.limits import MAX_NUMBER

_SHORTEST_SETUP, _LONGEST_SETUP = 5, 15
_MOST_JOBS = 10_000  # the matrix alone then takes gigabytes
_CELLS_TO_DRAW = 10**8  # the triangle filter gives up after about a second


def generate(
    jobs: int,
    *,
    seed: int = 0,
    tardiness_factor: float = 0.3,
    window_range: float = 0.7,
    triangle: bool = False,
) -> Instance:
    """The same arguments give the same instance.

    The windows' centres spread over `window_range` of the total processing time, around
    `1 - tardiness_factor` of it. With `triangle`, draws that break the paper's inequality (24)
    are discarded, which from 50 jobs on is nearly all of them.
    """
    _require_ranges(jobs, seed, tardiness_factor, window_range)
    random = np.random.default_rng(seed)
    durations, setups = _draw_work(random, jobs, triangle)
    total = int(durations.sum())
    earliest = round((1 - tardiness_factor - window_range / 2) * total)
    latest = round((1 - tardiness_factor + window_range / 2) * total)
    centres = random.integers(earliest, latest, size=jobs, endpoint=True)
    widths = random.integers(0, total // jobs, size=jobs, endpoint=True)
    tardiness_costs = random.integers(1, 10, size=jobs, endpoint=True)
    columns = {
        "id": np.arange(1, jobs + 1),
        "processing_time": durations,
        "window_start": centres - widths // 2,
        "window_end": centres - widths // 2 + widths,
        "earliness_cost": random.integers(1, tardiness_costs, endpoint=True),
        "tardiness_cost": tardiness_costs,
    }
    instance = {
        "name": f"{jobs} random jobs, seed {seed}",
        "jobs": [{field: int(column[j]) for field, column in columns.items()} for j in range(jobs)],
        "setup_times": setups,
    }
    return parse_instance(instance, Limits(max_jobs=jobs))


def _require_ranges(jobs: int, seed: int, tardiness_factor: float, window_range: float) -> None:
    ranges = [
        ("jobs", jobs, 1, _MOST_JOBS),
        ("seed", seed, 0, MAX_NUMBER),
        ("tardiness_factor", tardiness_factor, 0, 1),
        ("window_range", window_range, 0, 100),
    ]
    faults = [
        Fault(pointer=f"/{name}", detail=f"{name} must be from {least} to {most:,}, not {value}.")
        for name, value, least, most in ranges
        if not least <= value <= most
    ]
    if faults:
        raise InvalidInput(faults)


def _draw_work(
    random: np.random.Generator, jobs: int, triangle: bool
) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    draws = max(_CELLS_TO_DRAW // jobs**2, 1)
    for _ in range(draws):
        durations = random.integers(1, 40, size=jobs, endpoint=True)
        setups = random.integers(_SHORTEST_SETUP, _LONGEST_SETUP, size=(jobs, jobs), endpoint=True)
        np.fill_diagonal(setups, 0)
        if not triangle or _obeys_triangle_inequality(durations, setups):
            return durations, setups
    detail = (
        f"None of {draws:,} draws of {jobs:,} jobs obeys the triangle inequality. "
        "Ask for fewer jobs, or turn the filter off."
    )
    raise InvalidInput([Fault(pointer="/triangle", detail=detail)])


def _obeys_triangle_inequality(durations: NDArray[np.int64], setups: NDArray[np.int64]) -> bool:
    """Only a very short job in the middle can make a detour quicker than the direct setup."""
    short = np.flatnonzero(durations + 2 * _SHORTEST_SETUP < _LONGEST_SETUP)
    return all((setups <= setups[:, [j]] + durations[j] + setups[[j], :]).all() for j in short)
