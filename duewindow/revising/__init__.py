"""Makes the next request from a running plan, and says how two plans differ."""

from duewindow.revising.comparison import compare
from duewindow.revising.next_request import revise

__all__ = ["compare", "revise"]
