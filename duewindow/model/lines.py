"""One view of a line, whether the instance gives it as `machine` or as one of `machines`."""

from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Self

from duewindow.model.changeovers import Changeover, Families, RuleTable, match_rules
from duewindow.model.decimals import Number, millionths
from duewindow.model.faults import Path
from duewindow.model.job import Job, Placement
from duewindow.model.machine import Machine
from duewindow.model.matrix import Cells


@dataclass(frozen=True, eq=False)
class GivenSetups:
    """The setup fields of the instance, or of a line that has its own."""

    path: Path = field(kw_only=True)  # to the part of the instance that holds them
    changeovers: list[Changeover] | None
    setup_times: Cells | None
    setup_costs: Cells | None
    initial_setup_times: list[Number | None] | None
    initial_setup_costs: list[Number | None] | None

    @classmethod
    def of(cls, owner: object, path: Path) -> Self:
        return cls(*(getattr(owner, name) for name in SETUP_FIELDS), path=path)

    @property
    def between_jobs(self) -> tuple[object, ...]:
        """Lines for which this is equal differ at most in the setup of their first job."""
        return self.changeovers or None, self.setup_times, self.setup_costs

    def path_to(self, matrix: str) -> Path:
        """To this field, or to the changeovers that stand in for it."""
        return (*self.path, matrix if self.changeovers is None else "changeovers")


SETUP_FIELDS = tuple(each.name for each in fields(GivenSetups) if each.name != "path")


@dataclass(frozen=True, eq=False)
class GivenLine:
    id: str | None  # None for the plain `machine`
    path: Path  # to `machine`
    machine: Machine
    frozen: list[str]
    setups: GivenSetups
    jobs: dict[int, Job]  # those that may run here, by their position
    placements: dict[int, Placement]  # of the jobs that have their own duration or cost here

    @property
    def families(self) -> Families:
        names = [job.family for job in self.jobs.values() if job.family is not None]
        return Families(names, self.machine.initial_family)

    @cached_property
    def durations(self) -> dict[int, int]:
        """Of the jobs that may run here, in millionths."""
        return {j: millionths(self.processing_time(j)) for j in self.jobs}

    def processing_time(self, job: int) -> Number:
        placement = self.placements.get(job)
        return (placement and placement.processing_time) or self.jobs[job].processing_time


def rule_table(lines: list[GivenLine]) -> RuleTable:
    """Which rule applies between which families, on lines that have the same changeovers."""
    rules = [(rule.from_, rule.to) for rule in lines[0].setups.changeovers or ()]
    return match_rules(rules, [line.families for line in lines])
