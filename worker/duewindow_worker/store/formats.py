"""Which release can read which stored solve.

Format 1 holds the requests that release 0.1.0 can read. That release fails any other, so the others are
stored in format 2, in a queue that it does not look at. Later workers try a request, and leave it for another
worker if they cannot read it. So a new field needs no change here, and no new format.

Format 3 holds the revisions that the service releases itself, which earlier workers would only solve.
"""

import functools
import hashlib
import json
from typing import Any, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, ValidationError, model_validator

from duewindow.model import Request, Result, Revision
from duewindow.version import VERSION

FORMAT = 3  # as in record.lua


class Unreadable(Exception):  # noqa: N818
    """A request or result was valid when it was stored, so it comes from a release that knows more."""


def format_of(request: dict[str, Any]) -> int:
    """The oldest format that can hold this valid request."""
    try:
        _FirstRequest.model_validate(request)
    except ValidationError:
        return 2
    return 1


@functools.cache
def reader_id() -> str:
    """The same for all processes that read the same things, so that one tries for them all."""
    model = [VERSION, *(each.model_json_schema() for each in (Request, Result, Revision))]
    return hashlib.sha256(json.dumps(model, sort_keys=True).encode()).hexdigest()[:12]


class _First(BaseModel):
    """The shapes below are those of release 0.1.0, so they never change."""

    model_config = ConfigDict(extra="forbid")


class _FirstJob(_First):
    id: Any
    processing_time: float
    earliness_cost: float
    tardiness_cost: float
    window_start: Any = None
    window_end: Any = None
    due_date: Any = None
    release: Any = None
    deadline: Any = None
    fixed_start: Any = None
    after: list[str] = []
    pausable: bool = False
    family: str | None = None
    metadata: Any = None

    @model_validator(mode="after")
    def _require_a_window(self) -> Self:
        if self.due_date is None and None in (self.window_start, self.window_end):
            raise ValueError("has no window")
        return self


class _FirstChangeover(_First):
    from_: str = Field(alias="from")
    to: str
    time: float = 0
    cost: float = 0
    forbidden: bool = False


class _FirstDowntime(_First):
    start: float | str
    end: float | str


class _FirstMachine(_First):
    available_from: float | str = 0
    initial_family: str | None = None
    downtime: list[_FirstDowntime] = []


class _FirstInstance(_First):
    name: str | None = None
    origin: str | None = None
    time_unit: Literal["second", "minute", "hour"] | None = None
    jobs: list[_FirstJob]
    setup_times: Any = None
    setup_costs: Any = None
    initial_setup_times: list[float] | None = None
    changeovers: list[_FirstChangeover] | None = None
    frozen: list[str] = []
    machine: _FirstMachine = _FirstMachine()


class _FirstRequest(_First):
    instance: _FirstInstance
    formulation: Literal["auto", "G", "BG", "IT"] = "auto"
    tighten: bool = True
    time_limit: float = 60
    gap_limit: float = 0
    seed: int = 0
    initial_sequence: list[str] | None = None
    callback_url: str | None = None
