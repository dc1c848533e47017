"""A job: one thing that a line makes."""

from collections.abc import Iterator, Mapping
from typing import Annotated, Any

from pydantic import ConfigDict, Field, StrictBool, ValidatorFunctionWrapHandler, WrapValidator

from duewindow.model.faults import Flaw
from duewindow.model.values.attributes import Attributes
from duewindow.model.values.base import Fields, Input, Many, is_absent
from duewindow.model.values.kinds import Trait
from duewindow.model.values.types import (
    Amount,
    Family,
    Label,
    LastPoint,
    Metadata,
    Point,
    Rate,
    Work,
    label,
    not_negative,
)
from duewindow.model.values.unchecked import valid

WINDOW_FIELDS = ("window_start", "window_end", "due_date")
WINDOW_COSTS = ("earliness_cost", "tardiness_cost", "late_fee")
_WITHOUT_A_WINDOW: dict[str, Any] = {
    "properties": {name: {"const": None} for name in WINDOW_FIELDS}
    | {name: {"enum": [0, None]} for name in WINDOW_COSTS}
}
_WITH_A_WINDOW: dict[str, Any] = {
    "anyOf": [
        {"required": [*window, cost]}
        for window in (("window_start", "window_end"), ("due_date",))
        for cost in ("tardiness_cost", "late_fee")
    ]
}


class Placement(Input):
    """A line on which a job may run, with another duration or an extra cost there."""

    id: Label = Field(description="The line's.")
    processing_time: Work | None = Field(default=None, description="On this line, in place of the job's.")
    cost: Amount = Field(default=0, description="Paid once if the job runs on this line.")


_OBJECTS = (dict, Mapping, Placement)


def _line_or_placement(value: object, _as_union: ValidatorFunctionWrapHandler) -> str | Placement:
    """Chooses by itself, as a union would complain once for each of its members."""
    return Placement.model_validate(value) if isinstance(value, _OBJECTS) else label(value)


Place = Annotated[
    str | Placement, WrapValidator(_line_or_placement, json_schema_input_type=Label | Placement)
]


class Job(Input):
    """One order. Its costs need a window: `window_start` and `window_end`, or `due_date`."""

    # An `anyOf` beside the properties would leave a job without a type in generated clients.
    model_config = ConfigDict(json_schema_extra={"if": _WITHOUT_A_WINDOW, "else": _WITH_A_WINDOW})

    id: Label = Field(description="Unique. A whole number is accepted and returned as text.")
    processing_time: Work = Field(description="How long the machine works on the job.")
    window_start: LastPoint | None = Field(default=None, description="Ending before this is early.")
    window_end: LastPoint | None = Field(default=None, description="Ending after this is late.")
    due_date: LastPoint | None = Field(
        default=None, description="Short for a window that starts and ends here."
    )
    earliness_cost: Rate = Field(default=0, description="Per time unit that the job ends before its window.")
    tardiness_cost: Rate = Field(
        default=0,
        description="Per time unit that the job ends after its window. A window needs this or `late_fee`.",
    )
    release: Annotated[Point, Trait.HARD] | None = Field(
        default=None, description="Processing starts no earlier. The setup may."
    )
    deadline: Annotated[LastPoint, Trait.HARD] | None = Field(
        default=None, description="Hard: the job ends no later."
    )
    fixed_start: Annotated[Point, Trait.HARD] | None = Field(
        default=None, description="Processing starts exactly then."
    )
    after: Many[Label] = Field(
        default=[], description="Ids of jobs that come anywhere before this one, on the same line."
    )
    pausable: StrictBool = Field(
        default=False, description="The job may stop for downtime and go on after it."
    )
    family: Family | None = Field(default=None, description="The product family, for `changeovers`.")
    metadata: Metadata | None = Field(
        default=None, description="Any small object; returned on the job's row."
    )
    machines: Many[Place] | None = Field(
        default=None,
        exclude_if=is_absent,
        description="The lines on which the job may run; left out, any. It runs whole on one of them.",
    )
    skip_cost: Amount | None = Field(
        default=None,
        exclude_if=is_absent,
        description="The job may be left out at this cost, unless it is frozen or a job that runs has it "
        "in `after`.",
    )
    late_fee: Amount | None = Field(
        default=None, exclude_if=is_absent, description="Paid once if the job ends after its window."
    )
    setup_release: Annotated[Point, Trait.HARD] | None = Field(
        default=None, exclude_if=is_absent, description="Neither the job's setup nor the job begins earlier."
    )
    planned_end: Point | None = Field(
        default=None,
        exclude_if=is_absent,
        description="The job's end in an earlier plan. Moving away from it pays `move_cost`.",
    )
    attributes: Attributes | None = Field(
        default=None,
        exclude_if=is_absent,
        examples=[{"width": 1500, "colour": "black"}],
        description="Up to 32 names with text or numbers, for `setup_rules` and a campaign's `limits`.",
    )

    @classmethod
    def _flaws_between(cls, fields: Fields) -> Iterator[Flaw]:
        if isinstance(fields.get("machines"), list | tuple) and not fields["machines"]:
            yield Flaw(("machines",), "is empty, so the job could run nowhere: name a line, or leave it out")
        if all(fields.get(name) is None for name in WINDOW_FIELDS):
            if not any(valid(not_negative, fields.get(name)) for name in WINDOW_COSTS):
                return
        elif "tardiness_cost" not in fields and fields.get("late_fee") is None:
            yield Flaw(("tardiness_cost",), "is required, as the job has a window")
        missing = [name for name in ("window_start", "window_end") if fields.get(name) is None]
        if fields.get("due_date") is None:
            for name in missing:
                yield Flaw((name,), "is required: give window_start and window_end, or due_date alone")
        elif len(missing) < 2:
            yield Flaw(("due_date",), "is short for window_start and window_end: give either it or them")

    @property
    def has_window(self) -> bool:
        return self.window is not None

    @property
    def window(self) -> tuple[Point, Point] | None:
        if self.window_start is None or self.window_end is None:
            return None if self.due_date is None else (self.due_date, self.due_date)
        return self.window_start, self.window_end
