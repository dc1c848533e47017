"""A model's size and largest numbers, known before it is built."""

from typing import NamedTuple

import numpy as np

from duewindow.solvers.arrays import Flags
from duewindow.solvers.hinges import Hinge
from duewindow.solvers.milp.space import Space

# With an M near 10**8, CBC proves false optima. Its tolerances also blur one unit of a large objective.
LARGEST_TRUSTED_COEFFICIENT = 10**6
LARGEST_TRUSTED_OBJECTIVE = 10**10

# Fitted to the peak memory of large models, over building and the start of CBC's search.
_BYTES_PER_VARIABLE = 10_000
_BYTES_PER_CONSTRAINT = 1500
_BYTES_PER_NONZERO = 200


class Estimate(NamedTuple):
    """Each figure is at least the true one."""

    variables: int
    constraints: int
    nonzeros: int
    largest_coefficient: int
    largest_objective: int

    @property
    def memory_mb(self) -> int:
        needed = (
            self.variables * _BYTES_PER_VARIABLE
            + self.constraints * _BYTES_PER_CONSTRAINT
            + self.nonzeros * _BYTES_PER_NONZERO
        )
        return needed // 2**20 + 1

    def objection(self, memory_mb: int) -> str | None:
        """Why CBC should not get this model."""
        if self.memory_mb > memory_mb:
            return (
                f"it would have about {self.variables:,} variables, {self.constraints:,} constraints and "
                f"{self.nonzeros:,} nonzeros, and need about {self.memory_mb:,} MB of memory, "
                f"over the budget of {memory_mb:,} MB"
            )
        for name, value, limit in (
            ("largest coefficient", self.largest_coefficient, LARGEST_TRUSTED_COEFFICIENT),
            ("objective", self.largest_objective, LARGEST_TRUSTED_OBJECTIVE),
        ):
            if value > limit:
                return f"its {name} would reach about {value:,}, and past {limit:,} CBC's proofs can be false"
        return None


def estimate(formulation: str, space: Space) -> Estimate:
    if formulation == "IT":
        paper = _tightened_it(space) if space.tightened else _printed_it(space)
        return _with_plant_costs(paper, space, terms_of_an_end=int(_choices(space).max()))
    return _with_plant_costs(_tour(space), space, terms_of_an_end=len(space.jobs))


def _with_plant_costs(paper: Estimate, space: Space, terms_of_an_end: int) -> Estimate:
    rows = sum(_rows_of(hinge) for hinge in space.other_hinges)
    rows += int((space.setup_release > 0).sum()) + (2 * len(space.jobs) if space.finish_cost else 0)
    if not rows:
        return paper
    has_gains = any(_gains(hinge).any() for hinge in space.other_hinges)
    widest = int((space.last_end - space.first_end).max())
    objective = sum(_beside_the_dearer_end(hinge, space) for hinge in space.other_hinges)
    return Estimate(
        variables=paper.variables + rows,
        constraints=paper.constraints + rows,
        nonzeros=paper.nonzeros + rows * (terms_of_an_end + 1 + has_gains),
        largest_coefficient=max(paper.largest_coefficient, widest, int(space.setup.max())),
        largest_objective=paper.largest_objective + objective + space.finish_cost * (widest + 1),
    )


def _gains(hinge: Hinge) -> Flags:
    gains: Flags = np.minimum(hinge.rate, hinge.fee) < 0
    return gains


def _rows_of(hinge: Hinge) -> int:
    return int(np.where(_gains(hinge), 4, np.sign(hinge.rate) + np.sign(hinge.fee)).sum())


def _beside_the_dearer_end(hinge: Hinge, space: Space) -> int:
    """The paper's figures have every job at the dearer end of its range.

    A fee may not be due there, and a gain may hide as much of the other costs as it is worth.
    """
    units = np.where(_gains(hinge), space.last_end - space.first_end, 1)
    return int((np.abs(hinge.rate) * units + np.abs(hinge.fee)).sum())


def _tour(space: Space) -> Estimate:
    """G, of which BG is a little less."""
    n, precedences = len(space.jobs), len(space.precedences)
    arcs = int(space.arcs.sum()) + 3 * n + 2
    if space.tightened:
        width = space.latest_start - space.earliest_start
        big_m = 2 * int(width.max()) + int(space.duration.max())
        rows, nonzeros = 3 * arcs // 2 + 6 * n, 8 * arcs + 6 * n
    else:
        big_m = space.horizon + int(space.duration.max() + space.setup.max())
        rows, nonzeros = arcs + 2 * n + 1, 5 * arcs + 4 * n
    objective = _largest_objective(space) + int(np.where(space.arcs, space.setup_cost, 0).max(axis=0).sum())
    return Estimate(arcs + 3 * n + 2, rows + precedences, nonzeros + 2 * precedences, big_m, objective)


def _printed_it(space: Space) -> Estimate:
    n, choices = len(space.jobs), _choices(space)
    terms = 1 + np.minimum(space.duration[:, None] + space.setup[:-1], choices)
    np.fill_diagonal(terms, 0)
    return Estimate(
        variables=int(choices.sum()) + 2 * n,
        constraints=int(choices.sum()) * (n - 1) + _job_rows(space, 3),
        nonzeros=int(choices @ terms.sum(axis=1) + 4 * choices.sum()) + 2 * n + _precedence_terms(space),
        largest_coefficient=int(space.clock_end(space.latest_start + space.duration).max()),
        largest_objective=_largest_objective(space),
    )


def _tightened_it(space: Space) -> Estimate:
    choices = _choices(space)
    held = space.duration[:, None] + space.setup[:-1]
    # A pair has at most one row for each time at which both may hold the machine, and one for each start.
    free_from = space.latest_start[:, None] + held
    shared = np.minimum(free_from, free_from.T) - np.maximum.outer(space.earliest_start, space.earliest_start)
    pair_rows = np.clip(shared, 0, np.add.outer(choices, choices))
    np.fill_diagonal(pair_rows, 0)
    pair_terms = (pair_rows * np.minimum(held, choices[:, None])).sum()
    before, after = space.sure_setups
    capacity_rows = min(choices.sum(), space.latest_start.max() - (space.earliest_start - before).min() + 1)
    capacity_terms = choices @ np.minimum(before + space.duration + after, capacity_rows)
    ordered = [job for pair in space.precedences for job in pair]
    return Estimate(
        variables=int(choices.sum()),
        constraints=int(pair_rows.sum() / 2 + capacity_rows) + _job_rows(space, 1),
        nonzeros=int(pair_terms + capacity_terms + 2 * choices.sum()) + _precedence_terms(space),
        largest_coefficient=int((space.latest_start - space.earliest_start)[ordered].max(initial=1)),
        largest_objective=_largest_objective(space),
    )


def _choices(space: Space) -> np.typing.NDArray[np.float64]:
    """How many starts each job has. As floats, whose products cannot overflow."""
    return np.array([(ranges[:, 1] - ranges[:, 0] + 1).sum() for ranges in space.starts], np.float64)


def _job_rows(space: Space, per_job: int) -> int:
    return per_job * len(space.jobs) + int(np.count_nonzero(space.setup[-1])) + len(space.precedences)


def _precedence_terms(space: Space) -> int:
    return int(_choices(space)[np.array(space.precedences, np.intp)].sum())


def _largest_objective(space: Space) -> int:
    """Every job at its dearest start, and at least one unit off its window."""
    everyone = slice(None)
    at_an_edge = space.penalty(everyone, space.earliest_start), space.penalty(everyone, space.latest_start)
    return int(np.maximum.reduce([*at_an_edge, space.earliness_cost, space.tardiness_cost]).sum())
