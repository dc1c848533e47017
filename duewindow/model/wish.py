"""What a request carries so that its solve answers a question."""

from collections.abc import Iterator
from typing import Any, Literal

from pydantic import Field, StrictBool

from duewindow.model.faults import Flaw, quoted
from duewindow.model.plant.job import WINDOW_FIELDS
from duewindow.model.validation.parts import job_ids
from duewindow.model.validation.sequences import JobOrder, form_flaws
from duewindow.model.values.base import Fields, Input, is_absent
from duewindow.model.values.types import Label, Rate, label
from duewindow.model.values.unchecked import fields_of, items_of, valid


class Wish(Input):
    """A question, as its request holds it. The instance has the order as it is, without the wish."""

    kind: Literal["ready", "on_time"] = Field(description="Which of the two questions it is.")
    order: Label = Field(description="The id of the job that it is about.")
    sequence: JobOrder = Field(description="The plan's order of the jobs.")
    keep_order: StrictBool = Field(description="The other jobs keep that order, if a way is found.")
    let_go_move_cost: Rate | None = Field(
        default=None,
        exclude_if=is_absent,
        description="In place of the instance's `move_cost`, if they cannot keep it.",
    )
    revision: dict[str, Any] = Field(description="The revision that led to the instance.")


def wish_flaws(request: Fields) -> Iterator[Flaw]:
    """The request need not be valid."""
    wish, instance = fields_of(request.get("question")), fields_of(request.get("instance"))
    if not wish:
        return
    if str(request.get("formulation", "auto")).lower() != "auto":
        yield Flaw(("formulation",), "must be auto for a question")
    for flaw in form_flaws("sequence", wish.get("sequence"), instance):
        yield Flaw(("question", *flaw.path), flaw.complaint)
    jobs = dict(zip(job_ids(instance), map(fields_of, items_of(instance.get("jobs"))), strict=True))
    if (name := valid(label, wish.get("order"))) is None:
        return
    if name not in jobs:
        complaint = f"names job {quoted(name)}, which is unknown, has started or is removed"
        yield Flaw(("question", "order"), complaint)
    elif wish.get("kind") == "on_time" and all(jobs[name].get(field) is None for field in WINDOW_FIELDS):
        yield Flaw(("question", "order"), f"names job {quoted(name)}, which has no due date to meet")
