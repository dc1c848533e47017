"""An instance: the jobs, the setups between them, and the plant's rules."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any, Self

from pydantic import ConfigDict, ValidationInfo, field_validator, model_validator

from duewindow.model.faults import Flaw
from duewindow.model.integers.scaled import Scaled
from duewindow.model.integers.scaling import scale
from duewindow.model.plant.fields import InstanceFields
from duewindow.model.plant.job import Job
from duewindow.model.validation.relations import instance_flaws
from duewindow.model.values.base import Fields

EXAMPLE: dict[str, Any] = {
    "name": "bar mill, week 12",
    "jobs": [
        {
            "id": "flat-40",
            "processing_time": 12,
            "window_start": 30,
            "window_end": 40,
            "earliness_cost": 2,
            "tardiness_cost": 5,
        },
        {
            "id": "rebar-10",
            "processing_time": 20,
            "window_start": 25,
            "window_end": 35,
            "earliness_cost": 1,
            "tardiness_cost": 8,
        },
    ],
    "setup_times": [[0, 7], [9, 0]],
}

MAY_BE_EMPTY = "revised"  # the context in which to validate a running plan, as all its jobs may have started


class Instance(InstanceFields):
    """What to schedule. Numbers have at most six decimals."""

    model_config = ConfigDict(json_schema_extra={"examples": [EXAMPLE]})

    @classmethod
    def _flaws_between(cls, fields: Fields) -> Iterator[Flaw]:
        return instance_flaws(fields)

    @field_validator("jobs")
    @classmethod
    def _need_a_job(cls, jobs: list[Job], info: ValidationInfo) -> list[Job]:
        if not jobs and info.context != MAY_BE_EMPTY:
            raise ValueError("is empty: an instance needs at least one job")
        return jobs

    @model_validator(mode="after")
    def _fit_the_integers(self) -> Self:
        _ = self.scaled  # scaling refuses what could overflow
        return self

    @cached_property
    def scaled(self) -> Scaled:
        """The instance in exact integers, with timestamps, due dates and changeovers resolved."""
        return scale(self)

    def moment(self, ticks: int) -> str:
        """A time of `scaled` as a message gives it: a timestamp if there is an origin, or else a number."""
        clock = self.clock
        return clock.timestamp(ticks, self.scaled.time_scale) if clock else str(self.scaled.time(ticks))

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:
        """Validate a changed copy, which pydantic would hand out with the original's `scaled`."""
        copy = super().model_copy(deep=deep)
        if not update:
            return copy
        return self.model_validate(
            {**{name: getattr(copy, name) for name in copy.model_fields_set}, **update}
        )
