"""Finds for each job of a part the few that are likely to run well next to it."""

import numpy as np

from duewindow.solvers.arrays import Floats
from duewindow.solvers.costs import cost_at
from duewindow.solvers.kernels import kernel, routine
from duewindow.solvers.search.draft import Draft, retime
from duewindow.solvers.search.moves import Neighbours
from duewindow.solvers.search.part import Part, line_of
from duewindow.solvers.search.wear import tally_wear

LISTED = 12
DISTANCE_WEIGHT = 0.2  # how much a job's cost at the other's time counts beside the setup between them


def find_neighbours(part: Part, draft: Draft, random: np.random.Generator) -> Neighbours:
    size = len(part.skip_cost)
    distance = np.zeros((size + 1, size + 1))
    _measure_distances(part, draft, distance)
    price = float(draft.slots["price"].sum()) / size + 1e-3
    effort = part.lines.setup_cost + price * part.lines.setup_time
    setup = effort.min(axis=0)
    usual = float(np.median(setup[:-1, :-1]))
    is_changeover = setup > (usual / 2 if usual else setup[:-1, :-1].mean())
    is_changeover[:, -1] = True

    # A setup counts by how much it exceeds the best ones of its two jobs.
    is_reset = np.append(part.lines.jobs["duration"][0] == 0, False)  # it would go well with every job
    setup[is_reset] = setup[:, is_reset] = 1e18
    setup -= setup[:, :-1].min(axis=1, keepdims=True)
    setup -= setup[:-1].min(axis=0)
    unfitness = setup + DISTANCE_WEIGHT * np.minimum(distance, distance.T) + 1e-4 * random.random(setup.shape)
    np.fill_diagonal(unfitness, np.inf)
    unfitness[is_reset] = unfitness[:, is_reset] = np.inf
    successors, predecessors = (
        np.argsort(side[:, :-1])[:, :LISTED].copy() for side in (unfitness, unfitness.T)
    )
    return Neighbours(successors, predecessors, is_changeover)


@kernel
def _measure_distances(part: Part, draft: Draft, distance: Floats) -> None:
    """[other, job]: how far the job's cost changes if it ends when the other does. This times the draft."""
    for index in range(len(part.frames)):
        retime(part, draft, index)
        tally_wear(part, draft, index)
    for other in range(len(part.skip_cost)):
        _measure_from(part, draft, other, distance[other])


@routine
def _measure_from(part: Part, draft: Draft, other: int, distance: Floats) -> None:
    there, overrun_cost = draft.places[other], part.penalties.overrun_cost
    if there.line == len(part.frames):
        distance[:] = 1e18
        return
    line, end = line_of(part, there.line), draft.slots[there.line, there.slot].end
    for job in range(len(part.skip_cost)):
        place, data = draft.places[job], line.jobs[job]
        cost = cost_at(line, job, end, overrun_cost) + overrun_cost * max(data.earliest_end - end, 0)
        distance[job] = abs(cost - draft.slots[place.line, place.slot].own_cost)
