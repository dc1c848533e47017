"""What a revision wrote into its instance for one solve only, so that the next revision can lift it."""

from pydantic import Field

from duewindow.model.base import Input, Many, is_absent
from duewindow.model.job import Place
from duewindow.model.values import Amount, Family, Label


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
    families: Many[ReadyFamily] = Field(default=[], description="For setups that had begun.")
