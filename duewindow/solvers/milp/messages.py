"""What the solve and its CBC process tell each other. Costs are in the model's own units."""

from typing import NamedTuple

from duewindow.solvers.milp.space import Space


class Task(NamedTuple):
    formulation: str
    space: Space
    warm_start: tuple[list[int], list[int]] | None  # a sequence, and its starts by position
    memory_mb: int


class Started(NamedTuple):
    variables: int
    constraints: int


class Found(NamedTuple):
    sequence: list[int]


class Bounded(NamedTuple):
    bound: float


class Finished(NamedTuple):
    status: str  # the name of mip's OptimizationStatus
    objective: float | None


class Failed(NamedTuple):
    cause: str


Message = Started | Found | Bounded | Finished | Failed
