"""A job: one thing that the machine makes."""

from collections.abc import Iterator
from typing import Any

from pydantic import ConfigDict, Field, StrictBool

from duewindow.model.base import Fields, Input, Many
from duewindow.model.faults import Flaw
from duewindow.model.unchecked import valid
from duewindow.model.values import Amount, Family, Label, Metadata, Point, Positive, amount

_WINDOW = ("window_start", "window_end", "due_date")
_RATES = ("earliness_cost", "tardiness_cost")
_WITHOUT_A_WINDOW: dict[str, Any] = {
    name: {"const": 0 if name in _RATES else None} for name in _WINDOW + _RATES
}


class Job(Input):
    """One order. Its costs need a window: `window_start` and `window_end`, or `due_date`."""

    model_config = ConfigDict(
        json_schema_extra={
            "anyOf": [
                {"required": ["window_start", "window_end", "tardiness_cost"]},
                {"required": ["due_date", "tardiness_cost"]},
                {"properties": _WITHOUT_A_WINDOW},
            ]
        }
    )

    id: Label = Field(description="Unique. A whole number is accepted and returned as text.")
    processing_time: Positive = Field(description="How long the machine works on the job.")
    window_start: Point | None = Field(default=None, description="Ending before this is early.")
    window_end: Point | None = Field(default=None, description="Ending after this is late.")
    due_date: Point | None = Field(default=None, description="Short for a window that starts and ends here.")
    earliness_cost: Amount = Field(
        default=0, description="Per time unit that the job ends before its window."
    )
    tardiness_cost: Amount = Field(
        default=0, description="Per time unit that the job ends after its window. Required with a window."
    )
    release: Point | None = Field(default=None, description="Processing starts no earlier. The setup may.")
    deadline: Point | None = Field(default=None, description="Hard: the job ends no later.")
    fixed_start: Point | None = Field(default=None, description="Processing starts exactly then.")
    after: Many[Label] = Field(default=[], description="Ids of jobs that come anywhere before this one.")
    pausable: StrictBool = Field(
        default=False, description="The job may stop for downtime and go on after it."
    )
    family: Family | None = Field(default=None, description="The product family, for `changeovers`.")
    metadata: Metadata | None = Field(
        default=None, description="Any small object; returned on the job's row."
    )

    @classmethod
    def _flaws_between(cls, fields: Fields) -> Iterator[Flaw]:
        if all(fields.get(name) is None for name in _WINDOW):
            if not any(valid(amount, fields.get(name)) for name in _RATES):
                return
        elif "tardiness_cost" not in fields:
            yield Flaw(("tardiness_cost",), "is required, as the job has a window")
        missing = [name for name in ("window_start", "window_end") if fields.get(name) is None]
        if fields.get("due_date") is None:
            for name in missing:
                yield Flaw((name,), "is required: give window_start and window_end, or due_date alone")
        elif len(missing) < 2:
            yield Flaw(("due_date",), "is short for window_start and window_end: give either it or them")

    @property
    def has_window(self) -> bool:
        return self.due_date is not None or self.window_end is not None
