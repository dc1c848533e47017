"""A production line: when it is open, what it is set up for, and what its time costs."""

from pydantic import Field

from duewindow.model.base import Input, Many, is_absent
from duewindow.model.changeovers import Changeover
from duewindow.model.matrix import Matrix
from duewindow.model.shifts import Shift
from duewindow.model.values import Amount, Family, Label, Point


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
    setup_time_cost: Amount | None = Field(
        default=None,
        exclude_if=is_absent,
        description="Per time unit of setup work, the first job's included.",
    )
    finish_cost: Amount | None = Field(
        default=None,
        exclude_if=is_absent,
        description="Per time unit on the clock from `available_from` to the end of the line's last job.",
    )


class Line(Machine):
    """One of several lines. If it gives any setups of its own, it takes none of the instance's."""

    id: Label = Field(description="Unique among the lines.")
    frozen: Many[Label] = Field(default=[], description="Ids that open this line's sequence, in this order.")
    changeovers: Many[Changeover] | None = Field(
        default=None,
        description="They need to cover only the families that may run on this line. An empty list means "
        "that the line has no setups.",
    )
    setup_times: Matrix | None = Field(default=None, description="In the order of all `jobs`.")
    setup_costs: Matrix | None = Field(default=None, description="In the order of all `jobs`.")
    initial_setup_times: Many[Amount | None] | None = Field(
        default=None, description="In the order of all `jobs`."
    )
    initial_setup_costs: Many[Amount | None] | None = Field(
        default=None, description="In the order of all `jobs`."
    )
