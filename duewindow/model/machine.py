"""The machine: when it is open, and what it is set up for."""

from pydantic import Field

from duewindow.model.base import Input, Many, is_absent
from duewindow.model.shifts import Shift
from duewindow.model.values import Family, Point


class Downtime(Input):
    """A stop. Nothing happens from its start up to, but not including, its end."""

    start: Point = Field(description="The first closed moment.")
    end: Point = Field(description="The first open moment after the stop.")


class Machine(Input):
    """The state and the calendar of the production line."""

    available_from: Point = Field(
        default=0, description="Nothing, setups included, happens earlier. 0 or more."
    )
    initial_family: Family | None = Field(
        default=None, description="With `changeovers`: the family that the machine is set up for."
    )
    downtime: Many[Downtime] = Field(default=[], description="Stops. They may overlap or be unsorted.")
    shifts: Many[Shift] | None = Field(
        default=None,
        exclude_if=is_absent,
        description="The line is open only in these, every week and without end. `downtime` closes it on "
        "top. Needs `time_zone`.",
    )
