"""The fields of an instance as its author gave them, before they are turned into integers."""

from collections.abc import Iterator
from zoneinfo import ZoneInfo

from pydantic import Field

from duewindow.model.base import Fields, Input, Many, is_absent
from duewindow.model.changeovers import Changeover, RuleTable, match_rules
from duewindow.model.faults import Flaw
from duewindow.model.job import Job
from duewindow.model.machine import Machine
from duewindow.model.matrix import Matrix
from duewindow.model.relations import instance_flaws
from duewindow.model.shifts import WeeklyShifts
from duewindow.model.timestamps import Clock, RateUnit, TimeUnit, instant
from duewindow.model.values import Amount, Label, Text, Timestamp, ZoneName


class InstanceFields(Input):
    name: Text | None = Field(default=None, description="A title for people.")
    origin: Timestamp | None = Field(
        default=None, description="The instant of time 0. With it, any point in time may be a timestamp."
    )
    time_unit: TimeUnit | None = Field(
        default=None,
        description="The unit of durations, and of cost rates unless `cost_per` is given. "
        "Required with `origin`.",
    )
    time_zone: ZoneName | None = Field(
        default=None,
        exclude_if=is_absent,
        examples=["Europe/Berlin"],
        description="An IANA name. Timestamps in results then have the offset in force at their instant. "
        "Needs `origin`.",
    )
    cost_per: RateUnit | None = Field(
        default=None,
        exclude_if=is_absent,
        description="The unit of the cost rates, where a day is 24 hours. Needs `time_unit`, which is its "
        "default. Costs are optimised exactly, and rounded to six decimals in the result.",
    )
    jobs: Many[Job] = Field(json_schema_extra={"minItems": 1}, description="The orders to make.")
    setup_times: Matrix | None = Field(
        default=None,
        description="Row = previous job, column = next job, in the order of `jobs`. Each is 0 or more, "
        "or null where the column's job may not directly follow the row's. The diagonal is ignored.",
    )
    setup_costs: Matrix | None = Field(
        default=None, description="A matrix like `setup_times`, added to the objective."
    )
    initial_setup_times: Many[Amount] | None = Field(
        default=None, description="Per job: its setup if it runs first."
    )
    changeovers: Many[Changeover] | None = Field(
        default=None,
        description="In place of the matrices and `initial_setup_times`: rules that cover every pair of "
        "different families. The first match wins.",
    )
    frozen: Many[Label] = Field(default=[], description="Ids that open the sequence, in this order.")
    machine: Machine = Field(default_factory=Machine)

    @classmethod
    def _flaws_between(cls, fields: Fields) -> Iterator[Flaw]:
        if isinstance(fields.get("jobs"), list | tuple) and not fields["jobs"]:
            yield Flaw(("jobs",), "is empty: an instance needs at least one job")
        yield from instance_flaws(fields)

    @property
    def clock(self) -> Clock | None:
        if not (self.origin and self.time_unit):
            return None
        return Clock(
            instant(self.origin), self.time_unit, ZoneInfo(self.time_zone) if self.time_zone else None
        )

    @property
    def weekly_shifts(self) -> WeeklyShifts | None:
        shifts = self.machine.shifts
        return WeeklyShifts(shifts, ZoneInfo(self.time_zone)) if shifts and self.time_zone else None

    @property
    def has_plant_totals(self) -> bool:
        """Whether it uses a field for which results carry the figures of `PlantTotals`."""
        return self.cost_per is not None

    def rule_table(self) -> RuleTable:
        """Which of the changeovers applies between which families."""
        rules = [(rule.from_, rule.to) for rule in self.changeovers or ()]
        families = [job.family for job in self.jobs if job.family is not None]
        return match_rules(rules, families, self.machine.initial_family)
