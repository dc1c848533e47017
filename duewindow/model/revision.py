"""What has happened since a plan was made, what is to change, and how much of the plan may move."""

from collections.abc import Collection, Iterator
from typing import TYPE_CHECKING, Any

from pydantic import ConfigDict, Field, StrictBool, create_model

from duewindow.model.faults import Flaw
from duewindow.model.plant.campaign import Campaign, CampaignLimit
from duewindow.model.plant.fields import InstanceFields
from duewindow.model.plant.job import Job
from duewindow.model.plant.line import Downtime, Line, Machine
from duewindow.model.request import Options, Url
from duewindow.model.validation.sequences import JobOrder
from duewindow.model.values.attributes import AttributeChanges, SummedName
from duewindow.model.values.base import Fields, Input, Many, Patch
from duewindow.model.values.types import Duration, Label, Point, Rate
from duewindow.model.values.unchecked import items_of

_EXAMPLE: dict[str, Any] = {
    "now": 10,
    "add": [{"id": "rush", "like": "flat-40", "processing_time": 5, "due_date": 35, "tardiness_cost": 20}],
    "keep_order": True,
}


class Progress(Patch):
    """What really happened to a job, where that differs from the plan. Give `end` or `remaining`."""

    id: Label = Field(description="The job's.")
    end: Point | None = Field(
        default=None,
        description="The job is done or running, and ends then. Null: neither it nor its setup has started.",
    )
    remaining: Duration | None = Field(
        default=None, description="The work that is left at `now`. The end follows from the line's calendar."
    )
    machine: Label | None = Field(default=None, description="The line that it ran on, if not the plan's.")

    @classmethod
    def _flaws_between(cls, fields: Fields) -> Iterator[Flaw]:
        if fields.get("remaining") is not None:
            if fields.get("end") is not None:
                yield Flaw(("remaining",), "stands in place of end: give one or the other")
        elif "end" not in fields:
            yield Flaw(("end",), "is required, or remaining in its place")
        elif fields["end"] is None and fields.get("machine") is not None:
            yield Flaw(("machine",), "has no meaning for a job that has not started: remove it, or give end")

    @property
    def has_started(self) -> bool:
        return self.end is not None or self.remaining is not None


def _patch_of(model: type[Input], name: str, summary: str, *, but: Collection[str] = (), **own: Any) -> Any:
    """A model with the same fields, each of them optional, so that a new rule can be changed at once."""
    fields = {
        field: (its.rebuild_annotation() | None, Field(default=None, description=its.description))
        for field, its in model.model_fields.items()
        if field not in but
    }
    return create_model(name, __base__=Patch, __module__=__name__, __doc__=summary, **fields | own)


class NewJob(Job):
    """A job to add."""

    like: Label | None = Field(
        default=None,
        description="A job of the parent whose setups this one copies, with none between the two. "
        "Required with setup matrices. Otherwise it fills in the family, and the attributes that rules name.",
    )


if TYPE_CHECKING:

    class JobChange(Job): ...

    class BookedOrder(NewJob): ...

    class MachineChange(Machine): ...

    class LineChange(Line): ...

    class PlantChange(InstanceFields): ...

else:
    _UNSETS = "A field that is left out stays as it is, and null unsets one."
    _ID = (Label, Field(description="Which one is meant."))
    _ATTRIBUTES = (
        AttributeChanges | None,
        Field(default=None, description="Others stay, and null drops one."),
    )
    JobChange = _patch_of(Job, "JobChange", f"Changes to a job. {_UNSETS}", id=_ID, attributes=_ATTRIBUTES)
    BookedOrder = _patch_of(
        NewJob, "BookedOrder", f"An open order. {_UNSETS}", id=_ID, attributes=_ATTRIBUTES
    )
    LimitChange = _patch_of(
        CampaignLimit,
        "LimitChange",
        "A limit. It keeps the `max` and `used` of the line's one with the same `of` and `while_same`, "
        "unless it gives them. `used` is the sum after the work that has started.",
        of=(SummedName, Field(description="What it adds up.")),
    )
    CampaignChange = _patch_of(
        Campaign,
        "CampaignChange",
        f"Changes to a line's campaign, or a new one. {_UNSETS}",
        limits=(Many[LimitChange] | None, Field(default=None, description="All that are to hold.")),
    )
    _CAMPAIGN = (CampaignChange | None, None)
    MachineChange = _patch_of(
        Machine, "MachineChange", f"Changes to the one line. {_UNSETS}", campaign=_CAMPAIGN
    )
    LineChange = _patch_of(
        Line, "LineChange", f"Changes to a line, or a new one. {_UNSETS}", id=_ID, campaign=_CAMPAIGN
    )
    PlantChange = _patch_of(
        InstanceFields,
        "PlantChange",
        f"Changes to the lines and their setups, with lists in the order of the parent's jobs. {_UNSETS}",
        but=("name", "jobs", "move_cost", "move_tolerance", "resolution"),
        machine=(MachineChange | None, None),
        machines=(Many[LineChange] | None, Field(default=None, description="Matched by `id`. Others stay.")),
    )


class NewStop(Downtime):
    """A stop to add."""

    machine: Label | None = Field(default=None, description="Its line. Required where there are several.")
    interrupts: StrictBool = Field(
        default=False, description="A running job that it hits pauses, and needs no `progress`."
    )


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
    plant: PlantChange | None = Field(
        default=None, description="It holds from `now` on. Running work keeps what it has left to do."
    )
    remove: Many[Label] = Field(default=[], description="Ids, which leave every list that names them.")
    change: Many[JobChange] = Field(default=[], description="A job that has started cannot be changed.")
    add: Many[NewJob] = Field(default=[], description="New jobs.")
    orders: Many[BookedOrder] | None = Field(
        default=None,
        description="The whole book of open orders, in place of `remove`, `change` and `add`. One that has "
        "started is not planned again. One that the book lacks is removed, unless it has a `fixed_start`, or "
        "came by `add` and has not been in a book since.",
    )
    pin: Many[Label] = Field(
        default=[],
        description="Ids of jobs to hold to their start and line in the old plan, from now on. A change that "
        "unsets `fixed_start` ends that, and gives the job its other lines back.",
    )
    downtime: Many[NewStop] = Field(
        default=[],
        description="More stops. One that hits a running job needs `interrupts`, or that job's `progress`.",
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
    steady: StrictBool = Field(
        default=False,
        description="In place of `move_cost`: a tenth of what a typical job pays for missing its window.",
    )
    callback_url: Url | None = Field(default=None, description="Gets the finished revision.")

    @classmethod
    def _flaws_between(cls, fields: Fields) -> Iterator[Flaw]:
        if fields.get("steady") is True and fields.get("move_cost") is not None:
            yield Flaw(("steady",), "stands in place of move_cost: give one or the other")
        for name in ("remove", "change", "add"):
            if fields.get("orders") is not None and len(items_of(fields.get(name))):
                yield Flaw((name,), "cannot be combined with orders, which is the whole book")
