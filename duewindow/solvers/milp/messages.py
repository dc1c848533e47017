"""What the solve and its CBC process tell each other. Costs are in the model's own units."""

from typing import NamedTuple

from duewindow.solvers.arrays import Flags, Floats, Ints
from duewindow.solvers.milp.space import Space


class Task(NamedTuple):
    formulation: str
    space: Space
    warm_start: tuple[list[int], list[int]] | None  # a sequence, and its starts by position
    memory_mb: int


class TrailTask(NamedTuple):
    costs: Ints  # [previous kind, kind], and two more rows: a line's start and a reset. NEVER bars an arc.
    counts: Ints  # by kind: its jobs
    kind_of: Ints  # by job
    lines: int
    limits: list[tuple[Floats, Ints, float]]  # as `WearShares`, by kind
    memory_mb: int


class Started(NamedTuple):
    variables: int
    constraints: int


class Found(NamedTuple):
    sequence: list[int]


class Bounded(NamedTuple):
    bound: float


class Solved(NamedTuple):
    """A relaxation of the model, and the work goes on."""

    objective: float


class Cut(NamedTuple):
    """The trails enter these kinds at least so often."""

    kinds: Flags
    entries: int
    counts_the_start: bool  # of a line, as an entry


class Priced(NamedTuple):
    """The cuts that hold the linear program's optimum up, each with its dual value."""

    cuts: list[tuple[Cut, int]]


class Finished(NamedTuple):
    status: str  # the name of mip's OptimizationStatus
    objective: float | None


class Failed(NamedTuple):
    cause: str


Message = Started | Found | Bounded | Solved | Priced | Finished | Failed
