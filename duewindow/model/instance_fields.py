"""The fields of an instance as its author gave them, before they are turned into integers."""

from collections.abc import Iterator

from pydantic import Field

from duewindow.model.base import Fields, Input, Many
from duewindow.model.changeovers import Changeover, RuleTable, match_rules
from duewindow.model.faults import Flaw
from duewindow.model.job import Job
from duewindow.model.machine import Machine
from duewindow.model.matrix import Matrix
from duewindow.model.relations import instance_flaws
from duewindow.model.timestamps import Clock, TimeUnit, instant
from duewindow.model.values import Amount, Label, Text, Timestamp


class InstanceFields(Input):
    name: Text | None = Field(default=None, description="A title for people.")
    origin: Timestamp | None = Field(
        default=None, description="The instant of time 0. With it, any point in time may be a timestamp."
    )
    time_unit: TimeUnit | None = Field(
        default=None, description="The unit of durations and cost rates. Required with `origin`."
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
        return Clock(instant(self.origin), self.time_unit) if self.origin and self.time_unit else None

    def rule_table(self) -> RuleTable:
        """Which of the changeovers applies between which families."""
        rules = [(rule.from_, rule.to) for rule in self.changeovers or ()]
        families = [job.family for job in self.jobs if job.family is not None]
        return match_rules(rules, families, self.machine.initial_family)
