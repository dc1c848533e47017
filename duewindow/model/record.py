"""What a revision leaves in its request for the next one: the work that has started, and its own rules."""

from pydantic import Field, StrictBool, StrictStr

from duewindow.model.plant.job import Job, Place
from duewindow.model.values.attributes import Attributes, GroupingName, Measure, SummedName
from duewindow.model.values.base import Input, Many, is_absent
from duewindow.model.values.types import Amount, Family, Label, Time


class Period(Input):
    start: Time = Field(description="On the instance's clock.")
    end: Time = Field(description="On the instance's clock.")


class Stretch(Period):
    """Work from its start to its end."""

    pauses: Many[Period] = Field(default=[], description="When the line is closed in between.")


class Wear(Input):
    """How far the sum of a campaign's limit has come."""

    of: SummedName = Field(description="As in the limit.")
    while_same: GroupingName | None = Field(default=None, description="As in the limit.")
    used: Measure = Field(description="As in the limit.")


class BegunSetup(Stretch):
    """The setup for a job that has not started itself."""

    id: Label = Field(description="The job's.")
    machine: Label | None = Field(default=None, description="With `machines`: the line's id.")
    family_before: Family | None = Field(
        default=None, description="What the line was set up for before this work."
    )
    attributes_before: Attributes | None = Field(default=None, description="The same for its attributes.")
    wear_before: Many[Wear] = Field(default=[], description="The same for its campaign.")
    reset: StrictBool = Field(default=False, description="The setup is a reset.")
    setup_reason: StrictStr | None = Field(default=None, description="As in its row of the plan.")


class StartedJob(BegunSetup):
    """A job that is done or running."""

    setup: Stretch | None = Field(default=None, description="The job's own, if it is known.")
    job: Job | None = Field(default=None, description="Its fields, unless it ended long ago.")
    followers: Many[Label] = Field(default=[], description="The jobs that had it in `after`.")
    frozen: StrictBool = Field(default=False, description="It was in `frozen`.")


class TiedJob(Input):
    """A job that is held to one line, as it is pinned or follows work that has started there."""

    id: Label = Field(description="The job's.")
    machines: Many[Place] | None = Field(default=None, description="Its own, which it gets back afterwards.")


class ReusedId(Input):
    """An id that a new job has taken over from a done one."""

    id: Label = Field(description="Both jobs'.")
    end: Time = Field(description="When the done job ended, on the instance's clock.")


class Record(Input):
    """The work that has left the instance, and what the books of `orders` have said."""

    now: Time | None = Field(default=None, description="The latest that any revision has given.")
    jobs: Many[StartedJob] = Field(default=[], description="On each line, in the order in which they ran.")
    setups: Many[BegunSetup] = Field(default=[], description="At most one for each line.")
    added: Many[Label] = Field(default=[], description="Ids that came by `add`, and in no book since.")
    unlisted: Many[Label] = Field(default=[], description="Other ids that the last book lacked.")
    tied: Many[TiedJob] = Field(default=[], description="Jobs that have fewer lines for now.")
    reused: Many[ReusedId] = Field(default=[], description="So that no comparison takes the two for one.")


class KeptJob(Input):
    """A job that `keep_order` holds in its place."""

    id: Label = Field(description="The job's.")
    follows: Label | None = Field(
        default=None, exclude_if=is_absent, description="The id that was added to the job's `after`."
    )
    machines: Many[Place] | None = Field(
        default=None, exclude_if=is_absent, description="The job's own, if it has any."
    )
    skip_cost: Amount | None = Field(
        default=None, exclude_if=is_absent, description="The job's own, if it has one."
    )


class ReadyFamily(Input):
    """An `initial_family` for a line on which the changeover within a family is already done."""

    name: Family = Field(description="The changeovers from it were added.")
    family: Family = Field(description="The family that it stands for.")


class Imposed(Input):
    """The rules in the instance that come from a revision, and not from the plant."""

    jobs: Many[KeptJob] = Field(default=[], description="The jobs that `keep_order` holds.")
    frozen: Many[Label] = Field(default=[], description="The ids that `freeze_until` added to `frozen`.")
    families: Many[ReadyFamily] = Field(
        default=[], description="Only from release 0.2.0, for setups that had begun."
    )
