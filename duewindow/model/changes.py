"""How one plan differs from another."""

from pydantic import BaseModel, Field

from duewindow.model.base import is_absent
from duewindow.model.result import Figure


class Move(BaseModel):
    """A job that ends at another time, or runs on another line."""

    id: str
    by: Figure = Field(description="The new end minus the old, in the new instance's time unit.")
    from_machine: str | None = Field(default=None, exclude_if=is_absent, description="With `machines`.")
    to_machine: str | None = Field(default=None, exclude_if=is_absent, description="With `machines`.")


class Changes(BaseModel):
    """From an old plan to a new one. All but `added` and `removed` concern the jobs that both have."""

    added: list[str] = Field(description="The jobs that only the new request has.")
    removed: list[str] = Field(description="The jobs that only the old request has, done ones included.")
    newly_skipped: list[str]
    no_longer_skipped: list[str]
    newly_late: list[str]
    no_longer_late: list[str] = Field(description="They were late, and now run without being late.")
    moved: list[Move] = Field(description="In the order of the new schedule.")
    cost_change: Figure = Field(description="`new_cost` minus `old_cost`.")
    old_cost: Figure = Field(
        description="The jobs' earliness and tardiness penalties, and their setup, line and skip costs. "
        "Penalties for moves and for finishing are left out, and so is a setup that only one plan has "
        "still to do because it has begun in the other."
    )
    new_cost: Figure = Field(description="The same sum in the new plan.")
