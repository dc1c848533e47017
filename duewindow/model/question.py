"""A question to a plan: when a new order could be ready, or what it would take for one to be on time."""

from collections.abc import Iterator
from typing import Any

from pydantic import ConfigDict, Field

from duewindow.model.faults import Flaw
from duewindow.model.request import Seconds, Share, Url
from duewindow.model.revision import NewJob, Revision
from duewindow.model.values.base import Fields
from duewindow.model.values.types import Label

_EXAMPLE: dict[str, Any] = {"ready": {"id": "enquiry", "like": "flat-40", "processing_time": 5}}


class PlanQuestion(Revision):
    """Either `ready` or `on_time`, on top of a revision that says what has happened and how much may move.

    Without `steady` and `move_cost`, the plan is kept steady, or with `keep_order` times shift at no cost.
    """

    model_config = ConfigDict(json_schema_extra={"examples": [_EXAMPLE]})

    ready: NewJob | None = Field(
        default=None,
        description="When could this new order be ready? With a due date it is put where it costs least, "
        "and without one as early as the search can.",
    )
    on_time: Label | None = Field(
        default=None, description="What would it take for the order with this id to be on time?"
    )
    time_limit: Seconds = Field(default=5, description="Seconds for all searches together. 5 if left out.")
    stall_limit: Seconds | None = Field(default=1, description="For each search. 1 if left out.")
    gap_limit: Share = Field(default=0, description="For each search. 0 if left out.")
    callback_url: Url | None = Field(default=None, description="Gets the solve with the answer.")

    @classmethod
    def _flaws_between(cls, fields: Fields) -> Iterator[Flaw]:
        yield from super()._flaws_between(fields)
        if fields.get("ready") is None and fields.get("on_time") is None:
            yield Flaw((), "needs ready, with a new order, or on_time, with the id of an order")
        elif fields.get("ready") is not None and fields.get("on_time") is not None:
            yield Flaw(("on_time",), "is a second question beside ready: ask one at a time")
        elif fields.get("ready") is not None and fields.get("orders") is not None:
            yield Flaw(
                ("ready",), "cannot be combined with orders: revise the plan with the book, and then ask"
            )
