"""Anneals one region of a schedule: cuts the part out, finds its temperatures, and cools it in slices."""

from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from duewindow.solvers.arrays import NEVER, Flags, Floats
from duewindow.solvers.problem import Problem, Sequences
from duewindow.solvers.search.annealing import PROGRESS, Annealing, anneal, sample_moves
from duewindow.solvers.search.candidates import Candidate
from duewindow.solvers.search.draft import new_draft
from duewindow.solvers.search.neighbours import find_neighbours
from duewindow.solvers.search.part import Penalties, cut_part
from duewindow.solvers.search.randomness import new_generator
from duewindow.solvers.search.rebuilding import new_workbench
from duewindow.solvers.search.regions import Region

MOST_SAMPLES = 2000
WORK_PER_SWEPT_JOB = 9000
WORK_TO_CUT = 1_500_000
WORK_PER_SLICE = 15_000_000
MOST_JOBS_TO_REBUILD = 150  # on a line, as each rebuilding looks at them all
SPAN = 80
WARM_SPAN, WARM_SHARE = 8, 0.75


class Cooling(NamedTuple):
    """The first temperature is the cost of a move that this share of all uphill moves stay below."""

    heat: float
    sweeps: int


class Outcome(NamedTuple):
    sequences: Sequences
    hottest: float
    work: int
    kept_the_rules: bool  # at the end, which shows whether the penalties are high enough


def reanneal(
    problem: Problem,
    start: Candidate,
    region: Region,
    cooling: Cooling,
    penalties: Penalties,
    random: np.random.Generator,
    interrupt: Flags,
) -> Generator[int, None, Outcome]:
    """Yields the work done, in about nanoseconds."""
    rows = region.rows(start.sequences)
    members = np.concatenate(rows)
    part = cut_part(problem, start.sequences, start.ends, region.stretches, members, penalties)
    ends = [start.ends[stretch.line][stretch.first : stretch.stop] for stretch in region.stretches]
    draft = new_draft(part, [len(row) for row in rows], np.concatenate(ends))
    progress = np.zeros(1, PROGRESS)
    progress["best_cost"] = progress["best_excess"] = NEVER
    annealing = Annealing(
        draft=draft,
        near=find_neighbours(part, draft, random),
        bench=new_workbench(draft, is_used=len(members) <= MOST_JOBS_TO_REBUILD * len(region.stretches)),
        random=new_generator(int(random.integers(2**63))),
        scratch=np.zeros((2, len(members)), np.int64),
        best=np.zeros(draft.slots.shape, np.int64),
        progress=progress,
    )
    estimates = np.zeros(min(MOST_SAMPLES, 40 * len(members)))
    sample_moves(part, annealing, estimates)
    temperatures = _temperatures(estimates, cooling)
    progress["usual_error"] = temperatures[0]
    work = WORK_TO_CUT + 100 * len(members) ** 2 * len(rows) + 1000 * problem.size
    yield work

    work_per_sweep = WORK_PER_SWEPT_JOB * (region.free_jobs + 1) * max(1, region.free_jobs // 100)
    slices = min(len(temperatures), 2 + len(temperatures) * work_per_sweep // WORK_PER_SLICE)
    for index, piece in enumerate(np.array_split(temperatures, slices)):
        if index == slices // 2:  # the start is known, and another good order is worth more than that
            progress["best_cost"] = progress["best_excess"] = NEVER
        anneal(part, annealing, piece, interrupt)
        yield work_per_sweep * len(piece)
    best = [members[row[1 : 1 + np.argmax(row[1:] == len(members))]] for row in annealing.best[:-1]]
    return Outcome(
        region.replaced(start.sequences, best),
        temperatures[0],
        work + work_per_sweep * len(temperatures),
        not draft.totals["excess"][0],
    )


def _temperatures(estimates: Floats, cooling: Cooling) -> Floats:
    """Most sweeps are near the hottest, where runs still form and dissolve. The last is at 0."""
    uphill = np.sort(estimates[estimates > 0.5]) if (estimates > 0.5).any() else np.ones(1)
    hottest = np.interp(
        cooling.heat * len(uphill), np.arange(len(uphill) + 1), np.append(uphill[0] / 8, uphill)
    )
    stages = np.interp(
        np.linspace(0, 1, cooling.sweeps - 1), [0, WARM_SHARE, 1], np.log([1, WARM_SPAN, SPAN])
    )
    return np.append(hottest * np.exp(-stages), 0.0)
