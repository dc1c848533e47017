"""A production line: when it is open, what it is set up for, and what its time costs."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self, cast

from pydantic import Field, StrictBool

from duewindow.model.calendar.shifts import Shift
from duewindow.model.faults import Path
from duewindow.model.plant.campaign import Campaign, CampaignLimit
from duewindow.model.plant.changeovers import Changeover, Families, RuleTable, match_rules
from duewindow.model.plant.job import Job, Placement
from duewindow.model.plant.setup_rules import AttributeRules, SetupRule, SetupTimeMode
from duewindow.model.values.attributes import RESERVED_NAMES, Attributes, Value
from duewindow.model.values.base import Input, Many, is_absent
from duewindow.model.values.decimals import Number, millionths
from duewindow.model.values.matrix import Cells, Matrix
from duewindow.model.values.types import Amount, Duration, Factor, Family, Label, LastPoint, Point, Rate


class Downtime(Input):
    """A stop. Nothing happens from its start up to, but not including, its end."""

    start: LastPoint = Field(description="The first closed moment.")
    end: Point = Field(description="The first open moment after the stop.")


class Overtime(Input):
    """Hours in which the line is open, whatever its shifts say."""

    start: Point = Field(description="The first open moment.")
    end: LastPoint = Field(description="From then on, the shifts hold again.")


class Machine(Input):
    """The state and the calendar of the production line."""

    available_from: Point = Field(
        default=0, description="Nothing, setups included, happens earlier. 0 or more."
    )
    initial_family: Family | None = Field(
        default=None,
        description="The family that the machine is set up for. It needs `changeovers`, or a limit "
        "with `family` as its `while_same`.",
    )
    downtime: Many[Downtime] = Field(default=[], description="Stops. They may overlap or be unsorted.")
    shifts: Many[Shift] | None = Field(
        default=None,
        exclude_if=is_absent,
        description="The line is open only in these, every week and without end. `downtime` closes it on "
        "top. Needs `time_zone`.",
    )
    overtime: Many[Overtime] | None = Field(
        default=None,
        exclude_if=is_absent,
        description="Opens the line outside its `shifts`. `downtime` still closes it.",
    )
    setup_time_cost: Rate | None = Field(
        default=None,
        exclude_if=is_absent,
        description="Per time unit of setup work, the first job's included.",
    )
    finish_cost: Rate | None = Field(
        default=None,
        exclude_if=is_absent,
        description="Per time unit on the clock from `available_from` to the end of the line's last job.",
    )
    initial_attributes: Attributes | None = Field(
        default=None,
        exclude_if=is_absent,
        description="What the line is set up for. An attribute that it leaves out needs no setup before the "
        "first job.",
    )
    setup_done: StrictBool | None = Field(
        default=None,
        exclude_if=is_absent,
        description="The line has just been set up for its initial family and attributes, so no rule from a "
        "value to itself holds for the first job.",
    )
    campaign: Campaign | None = Field(
        default=None,
        exclude_if=is_absent,
        description="Resets, such as roll changes or cleaning, and how much may run between two of them.",
    )
    table_efficiency: Factor | None = Field(
        default=None,
        exclude_if=is_absent,
        description="Durations that are read from a table for this line are divided by it. It changes no "
        "job of the instance, as their durations already include it.",
    )


class Line(Machine):
    """One of several lines. If it gives any setups of its own, it takes none of the instance's."""

    id: Label = Field(description="Unique among the lines.")
    frozen: Many[Label] = Field(default=[], description="Ids that open this line's sequence, in this order.")
    changeovers: Many[Changeover] | None = Field(
        default=None,
        description="They need to cover only the families that may run on this line. An empty list means "
        "that the line has no setups.",
    )
    setup_rules: Many[SetupRule] | None = Field(
        default=None, exclude_if=is_absent, description="This line's setups from the jobs' `attributes`."
    )
    setup_time_mode: SetupTimeMode | None = Field(
        default=None, exclude_if=is_absent, description="Beside the line's own `setup_rules`."
    )
    setup_times: Matrix | None = Field(default=None, description="In the order of all `jobs`.")
    setup_costs: Matrix | None = Field(default=None, description="In the order of all `jobs`.")
    initial_setup_times: Many[Duration | None] | None = Field(
        default=None, description="In the order of all `jobs`."
    )
    initial_setup_costs: Many[Amount | None] | None = Field(
        default=None, description="In the order of all `jobs`."
    )
    shares_matrices: StrictBool | None = Field(
        default=None,
        exclude_if=is_absent,
        description="Only its initial setups are the line's own. It takes the instance's `setup_times` and "
        "`setup_costs`.",
    )


MATRICES = ("setup_times", "setup_costs")
FIRST_SETUPS = ("initial_setup_times", "initial_setup_costs")
RULE_LISTS = ("changeovers", "setup_rules")
SETUP_FIELDS = (*RULE_LISTS, "setup_time_mode", *MATRICES, *FIRST_SETUPS)


@dataclass(frozen=True, eq=False)
class GivenSetups:
    """The setup fields that apply to a line, wherever they stand."""

    path: Path  # to the part of the instance that holds those between jobs
    first_path: Path  # to the part that holds the initial ones
    changeovers: list[Changeover] | None
    setup_rules: list[SetupRule] | None
    setup_time_mode: SetupTimeMode | None
    setup_times: Cells | None
    setup_costs: Cells | None
    initial_setup_times: list[Number | None] | None
    initial_setup_costs: list[Number | None] | None

    @classmethod
    def of(cls, instance: object, line: Machine, path: Path) -> Self:
        """`path` leads to the line."""
        shares = getattr(line, "shares_matrices", None)
        has_own = shares or any(getattr(line, name, None) is not None for name in SETUP_FIELDS)
        first, first_path = (line, path) if has_own else (instance, ())
        between, path = (instance, ()) if shares else (first, first_path)
        fields = {name: getattr(first if name in FIRST_SETUPS else between, name) for name in SETUP_FIELDS}
        return cls(path, first_path, **fields)

    @property
    def between_jobs(self) -> tuple[object, ...]:
        """Lines for which this is equal differ at most in the setup of their first job."""
        rules = (self.setup_rules, self.setup_time_mode or "sum") if self.setup_rules else None
        return self.changeovers or None, rules, self.setup_times, self.setup_costs

    @property
    def are_rules(self) -> bool:
        """Otherwise they are matrices, or there are none."""
        return self.changeovers is not None or self.setup_rules is not None

    def path_to(self, matrix: str) -> Path:
        """To this field, or to the rules that stand in for it. Of two lists, to that with larger numbers."""
        if self.setup_rules is not None:
            name = "time" if matrix.endswith("times") else "cost"
            largest = max((getattr(rule, name) for rule in self.changeovers or ()), default=-1)
            if largest < 0 or any(
                getattr(rule, name) > largest or getattr(rule, f"{name}_per_unit")
                for rule in self.setup_rules
            ):
                return *self.path, "setup_rules"
        if self.changeovers is not None:
            return *self.path, "changeovers"
        return *(self.first_path if matrix in FIRST_SETUPS else self.path), matrix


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

    def value(self, name: str, job: int | None) -> Value | None:
        """Of an attribute or of `family`. Without a job, what the line is set up for at first."""
        if name == "family":
            return self.machine.initial_family if job is None else self.jobs[job].family
        attributes = self.machine.initial_attributes if job is None else self.jobs[job].attributes
        return (attributes or {}).get(name)

    @property
    def limits(self) -> list[CampaignLimit]:
        return self.machine.campaign.limits if self.machine.campaign else []

    @property
    def attributes_in_use(self) -> set[str]:
        """Those that its setup rules and its limits name."""
        names = {rule.attribute for rule in self.setups.setup_rules or ()}
        names |= {name for limit in self.limits for name in (limit.of, limit.while_same) if name}
        return names.difference(RESERVED_NAMES)

    def wear(self, limit: CampaignLimit, job: int) -> Number:
        """What the job adds to the limit's sum."""
        if limit.of == "processing_time":
            return self.processing_time(job)
        return 1 if limit.of == "jobs" else cast(Number, self.value(limit.of, job))

    def limit_passed_by(self, job: int) -> CampaignLimit | None:
        """One that the job passes by itself, so that it cannot run here."""
        return next((limit for limit in self.limits if self.wear(limit, job) > limit.max), None)


def rule_table(lines: list[GivenLine]) -> RuleTable:
    """Which rule applies between which families, on lines that have the same changeovers."""
    rules = [(rule.from_, rule.to) for rule in lines[0].setups.changeovers or ()]
    return match_rules(rules, [line.families for line in lines])


def attribute_rules(lines: list[GivenLine]) -> list[AttributeRules]:
    """For each attribute that the rules name, on lines that have the same `setup_rules`."""
    rules: dict[str, dict[int, SetupRule]] = {}
    for position, rule in enumerate(lines[0].setups.setup_rules or ()):
        rules.setdefault(rule.attribute, {})[position] = rule
    jobs = {j: job for line in lines for j, job in line.jobs.items()} if rules else {}
    given = [*(job.attributes for job in jobs.values()), *(line.machine.initial_attributes for line in lines)]
    return [
        AttributeRules(own, (each[name] for each in given if each and name in each))
        for name, own in rules.items()
    ]
