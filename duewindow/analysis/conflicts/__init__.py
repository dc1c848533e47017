"""Why an instance has no schedule, in words that a planner can act on."""

from duewindow.analysis.conflicts.plain import plain_conflict
from duewindow.analysis.conflicts.shrinking import explain

__all__ = ["explain", "plain_conflict"]
