"""`delivery`: which orders will be on time, and how busy the lines are."""

from pydantic import BaseModel, Field

from duewindow.model import Request, Result
from duewindow.model.result import Entry, Figure
from duewindow.model.values.base import is_absent
from duewindow.model.values.decimals import MILLION, millionths, unscaled
from duewindow.revising import whole_schedule
from duewindow.revising.solved import Data, Solved
from duewindow.writing.loads import loads


class LineLoad(BaseModel):
    """The planned work of a line, from its opening to the end of the whole schedule."""

    machine: str | None = Field(default=None, exclude_if=is_absent, description="With `machines`.")
    jobs: int
    work_time: Figure
    setup_time: Figure
    open_time: Figure
    load: float = Field(description="The share of the open time that goes into work and setups.")


class Delivery(BaseModel):
    """The open orders are those that run, are planned or are skipped."""

    orders: int = Field(description="All open ones, which is the sum of the next four.")
    on_time: int = Field(description="Those that are early at no cost, or have no window, are among them.")
    late: int
    early: int = Field(description="Planned orders that pay for being early.")
    skipped: int
    late_orders: list[Entry] = Field(description="The longest delay first.")
    setup_time: Figure = Field(description="Of all lines.")
    lines: list[LineLoad]


def delivery(request: Request | Data, result: Result | Data) -> Delivery:
    """The figures that a planner looks at first. Each argument is an object or its JSON data."""
    plan = Solved(request, result)
    whole = whole_schedule(plan.request, plan.result)
    rows = [row for row in whole.rows if row.state != "done"]
    late = sorted((row for row in rows if row.tardiness), key=lambda row: -(row.tardiness or 0))
    early = sum(bool(row.earliness_penalty) for row in plan.result.schedule)
    lines = [
        LineLoad(**load._asdict(), load=round(load.share, 4))
        for load in loads(plan.instance, plan.result.schedule)
    ]
    return Delivery(
        orders=len(rows) + len(whole.skipped),
        on_time=len(rows) - len(late) - early,
        late=len(late),
        early=early,
        skipped=len(whole.skipped),
        late_orders=late,
        setup_time=unscaled(sum(millionths(line.setup_time) for line in lines), MILLION),
        lines=lines,
    )
