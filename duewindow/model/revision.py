"""What has happened since a plan was made, what is to change, and how much of the plan may move."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from pydantic import ConfigDict, Field, StrictBool, create_model

from duewindow.model.faults import Flaw
from duewindow.model.plant.job import Job
from duewindow.model.plant.line import Downtime
from duewindow.model.request import Options, Url
from duewindow.model.validation.sequences import JobOrder
from duewindow.model.values.base import Fields, Input, Many, Patch
from duewindow.model.values.types import Duration, Label, Point, Rate

_EXAMPLE: dict[str, Any] = {
    "now": 10,
    "add": [{"id": "rush", "like": "flat-40", "processing_time": 5, "due_date": 35, "tardiness_cost": 20}],
    "keep_order": True,
}


class Progress(Input):
    """What really happened to a job, where that differs from the plan."""

    id: Label = Field(description="The job's.")
    end: Point | None = Field(
        description="The job is done or running, and ends then. Null: neither it nor its setup has started."
    )
    machine: Label | None = Field(default=None, description="The line that it ran on, if not the plan's.")

    @classmethod
    def _flaws_between(cls, fields: Fields) -> Iterator[Flaw]:
        if "end" in fields and fields["end"] is None and fields.get("machine") is not None:
            yield Flaw(("machine",), "has no meaning for a job that has not started: remove it, or give end")


def _each_optional(model: type[Input]) -> dict[str, Any]:
    return {
        name: (field.rebuild_annotation() | None, Field(default=None, description=field.description))
        for name, field in model.model_fields.items()
    }


if TYPE_CHECKING:

    class JobChange(Patch):
        id: str

else:
    JobChange = create_model(
        "JobChange",
        __base__=Patch,
        __module__=__name__,
        __doc__="A job's id, and the fields to set. Null unsets a field.",
        **_each_optional(Job) | {"id": (Label, Field(description="The job to change."))},
    )


class NewJob(Job):
    """A job to add."""

    like: Label | None = Field(
        default=None,
        description="A job of the parent whose setups this one copies, with none between the two. "
        "Required with setup matrices.",
    )


class NewStop(Downtime):
    """A stop to add."""

    machine: Label | None = Field(default=None, description="Its line. Required where there are several.")


class Revision(Options, Patch):
    """Changes to a solved request. They apply in the order from `now` to `move_cost`.

    An option that is left out is the parent's, except for `initial_sequence` and `callback_url`.
    """

    model_config = ConfigDict(json_schema_extra={"examples": [_EXAMPLE]})

    now: Point | None = Field(
        default=None,
        description="Jobs that start before it in the old plan are done or running, and leave the instance. "
        "A setup that has begun is finished.",
    )
    progress: Many[Progress] = Field(default=[], description="What differs from the old plan.")
    remove: Many[Label] = Field(default=[], description="Ids, which leave every list that names them.")
    change: Many[JobChange] = Field(default=[], description="A job that has started cannot be changed.")
    add: Many[NewJob] = Field(default=[], description="New jobs.")
    downtime: Many[NewStop] = Field(
        default=[], description="More stops. One that hits a running job needs that job's `progress`."
    )
    freeze_until: Point | None = Field(
        default=None,
        description="Jobs that start before it in the old plan keep their line and open its sequence, in "
        "their order.",
    )
    keep_order: StrictBool = Field(
        default=False,
        description="The jobs of the old schedule all run, on their lines and in their order among "
        "themselves. Times, new jobs and skipped jobs are free.",
    )
    sequence: JobOrder | None = Field(
        default=None,
        description="In place of the old schedule's order, as the one that `keep_order` keeps and the search "
        "starts from. Jobs that it leaves out are free, and those that have started or are removed are "
        "dropped. With `machines`, an object of line id to job ids.",
    )
    move_cost: Rate | None = Field(
        default=None,
        description="Per time unit by which a job ends further than `move_tolerance` from its end in the old "
        "plan. The parent's if left out.",
    )
    move_tolerance: Duration | None = Field(default=None, description="The parent's if left out.")
    callback_url: Url | None = Field(default=None, description="Gets the finished revision.")
