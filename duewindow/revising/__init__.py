"""Makes the next request from a running plan, and says how two plans differ."""

from duewindow.revising.comparison import compare
from duewindow.revising.next_request import preview, revise
from duewindow.revising.whole_schedule import whole_schedule

__all__ = ["compare", "preview", "revise", "whole_schedule"]
