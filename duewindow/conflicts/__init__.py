"""Why an instance has no schedule, in words that a planner can act on."""

from duewindow.conflicts.plain import plain_conflict
from duewindow.conflicts.shrinking import explain

__all__ = ["explain", "plain_conflict"]
