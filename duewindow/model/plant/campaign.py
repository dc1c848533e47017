"""Campaigns: the jobs between two resets of a line, and how much may go into one."""

from typing import Annotated

from pydantic import BeforeValidator, Field

from duewindow.model.limits import MAX_CAMPAIGN_LIMITS
from duewindow.model.values.attributes import GroupingName, Measure, SummedName
from duewindow.model.values.base import Input, Many, is_absent
from duewindow.model.values.types import Amount, Duration
from duewindow.model.values.unchecked import items_of


class CampaignLimit(Input):
    """The most that the jobs between two resets may add up to."""

    of: SummedName = Field(
        description="An attribute with numbers of 0 or more, `processing_time` on this line, or `jobs`, "
        "which counts them."
    )
    max: Measure = Field(description="A job that passes it by itself cannot run on this line.")
    used: Measure = Field(
        default=0, description="How much is used up when the line becomes available. It may be above `max`."
    )
    while_same: GroupingName | None = Field(
        default=None,
        exclude_if=is_absent,
        description="An attribute, or `family`. The sum also starts again wherever that value changes. "
        "`used` then counts only if the first job has the line's initial value.",
    )


def _only_a_few(limits: object) -> object:
    if (count := len(items_of(limits))) > MAX_CAMPAIGN_LIMITS:
        raise ValueError(f"has {count:,} entries, and a campaign can have {MAX_CAMPAIGN_LIMITS}")
    return limits


class Campaign(Input):
    """The line may be reset before any job, in place of its setup, even where that is forbidden."""

    reset_time: Duration = Field(default=0, description="How long a reset takes.")
    reset_cost: Amount = Field(default=0, description="Added to the objective for each reset.")
    limits: Annotated[Many[CampaignLimit], BeforeValidator(_only_a_few)] = Field(
        default=[], description="Up to four. A reset starts every sum again."
    )
