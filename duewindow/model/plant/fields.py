"""The fields of an instance as its author gave them, before they are turned into integers."""

from collections.abc import Sequence
from functools import cached_property
from zoneinfo import ZoneInfo

from pydantic import Field, SerializerFunctionWrapHandler, model_serializer

from duewindow.model.calendar.hours import Hours
from duewindow.model.calendar.open_time import Span, merged
from duewindow.model.calendar.shifts import WeeklyShifts
from duewindow.model.faults import Path
from duewindow.model.plant.changeovers import Changeover
from duewindow.model.plant.job import Job
from duewindow.model.plant.line import Downtime, GivenLine, GivenSetups, Line, Machine, Overtime
from duewindow.model.plant.setup_rules import SetupRule, SetupTimeMode
from duewindow.model.values.base import Input, Many, is_absent
from duewindow.model.values.matrix import Matrix
from duewindow.model.values.timestamps import Clock, RateUnit, TimeUnit, instant, point_millionths
from duewindow.model.values.types import Amount, Duration, Label, Rate, Text, Timestamp, Work, ZoneName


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
    resolution: Work | None = Field(
        default=None,
        exclude_if=is_absent,
        description="Starts have at least as many decimals as this, even if no other time has.",
    )
    jobs: Many[Job] = Field(
        description="The orders to make. At least one, except in a request that a revision has made."
    )
    setup_times: Matrix | None = Field(
        default=None,
        description="Row = previous job, column = next job, in the order of `jobs`. Each is 0 or more, "
        "or null where the column's job may not directly follow the row's. The diagonal is ignored.",
    )
    setup_costs: Matrix | None = Field(
        default=None, description="A matrix like `setup_times`, added to the objective."
    )
    initial_setup_times: Many[Duration | None] | None = Field(
        default=None, description="Per job: its setup if it runs first, or null if it may not run first."
    )
    initial_setup_costs: Many[Amount | None] | None = Field(
        default=None, exclude_if=is_absent, description="Per job: the cost of its setup if it runs first."
    )
    changeovers: Many[Changeover] | None = Field(
        default=None,
        description="In place of the matrices and the initial setups: rules that cover every pair of "
        "different families. The first match wins.",
    )
    setup_rules: Many[SetupRule] | None = Field(
        default=None,
        exclude_if=is_absent,
        description="Setups from the jobs' `attributes`. They may stand beside `changeovers`, but not beside "
        "matrices. An attribute for which no rule matches needs no setup.",
    )
    setup_time_mode: SetupTimeMode | None = Field(
        default=None,
        exclude_if=is_absent,
        description="Beside `setup_rules`. `sum`, the default, adds the times of all attributes and of the "
        "family's changeover. `longest` takes the longest. Costs always add up.",
    )
    frozen: Many[Label] = Field(default=[], description="Ids that open the sequence, in this order.")
    machine: Machine = Field(default_factory=Machine)
    machines: Many[Line] | None = Field(
        default=None,
        exclude_if=is_absent,
        description="Up to 50 lines that work side by side, in place of `machine` and `frozen`.",
    )
    move_cost: Rate | None = Field(
        default=None,
        exclude_if=is_absent,
        description="Per time unit by which a job ends further than `move_tolerance` from its `planned_end`. "
        "0 if left out.",
    )
    move_tolerance: Duration | None = Field(
        default=None,
        exclude_if=is_absent,
        description="How far a job may end from its `planned_end`, either way, at no cost. 0 if left out.",
    )

    # A return annotation would replace the fields in the JSON schema.
    @model_serializer(mode="wrap")
    def _leave_out_what_machines_replaces(self, serialize: SerializerFunctionWrapHandler):  # type: ignore[no-untyped-def]
        fields = serialize(self)
        replaced = () if self.machines is None else ("machine", "frozen")
        return {name: value for name, value in fields.items() if name not in replaced}

    @property
    def clock(self) -> Clock | None:
        if not (self.origin and self.time_unit):
            return None
        return Clock(
            instant(self.origin), self.time_unit, ZoneInfo(self.time_zone) if self.time_zone else None
        )

    @cached_property
    def lines(self) -> list[GivenLine]:
        """Those of `machines`, or else the one `machine`."""
        if self.machines is None:
            jobs, setups = dict(enumerate(self.jobs)), GivenSetups.of(self, self.machine, ("machine",))
            return [GivenLine(None, ("machine",), self.machine, self.frozen, setups, jobs, {})]
        lines = {}
        for k, line in enumerate(self.machines):
            setups = GivenSetups.of(self, line, ("machines", k))
            lines[line.id] = GivenLine(line.id, ("machines", k), line, line.frozen, setups, {}, {})
        for j, job in enumerate(self.jobs):
            for place in job.machines or lines:
                if isinstance(place, str):
                    lines[place].jobs[j] = job
                else:
                    lines[place.id].jobs[j], lines[place.id].placements[j] = job, place
        return list(lines.values())

    @cached_property
    def lines_by_setups(self) -> dict[Path, list[int]]:
        """The lines that take their setups between jobs from each place. The empty path is the instance."""
        lines: dict[Path, list[int]] = {}
        for index, line in enumerate(self.lines):
            lines.setdefault(line.setups.path, []).append(index)
        return lines

    def hours(self, machine: Machine) -> Hours:
        """The calendar of one of its lines, or of one that is to be."""
        clock = self.clock

        def spans(periods: Sequence[Downtime | Overtime]) -> list[Span]:
            return merged((point_millionths(p.start, clock), point_millionths(p.end, clock)) for p in periods)

        shifts = WeeklyShifts(machine.shifts, clock.zone) if machine.shifts and clock and clock.zone else None
        return Hours(clock, shifts, spans(machine.overtime or ()), spans(machine.downtime))

    @property
    def has_campaigns(self) -> bool:
        """Whether results say where the resets are."""
        return any(line.machine.campaign for line in self.lines)

    @property
    def has_setup_reasons(self) -> bool:
        """Whether the rows of results say what their setups are for."""
        return self.has_campaigns or any(line.setups.setup_rules for line in self.lines)

    @property
    def has_plant_totals(self) -> bool:
        """Whether it uses a field for which results carry the figures of `PlantTotals`."""
        given: list[object] = [self.machines, self.cost_per, self.move_cost, self.move_tolerance]
        given += [self.machine.setup_time_cost, self.machine.finish_cost]
        for job in self.jobs:
            given += [job.skip_cost, job.late_fee, job.setup_release, job.planned_end]
        return any(value is not None for value in given)
