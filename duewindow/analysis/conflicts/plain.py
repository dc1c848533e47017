"""Infeasibility that can be proved without a search."""

from itertools import chain

from duewindow.analysis.conflicts.order import order_conflicts
from duewindow.analysis.conflicts.times import time_conflicts
from duewindow.analysis.wording import Words
from duewindow.model import Instance


def plain_conflict(instance: Instance) -> str | None:
    """A proof that no schedule exists. None proves nothing."""
    scaled, words = instance.scaled, Words(instance)
    # Only the first conflict is worked out, so each proof may assume that those before it found none.
    return next(chain(order_conflicts(scaled, words), time_conflicts(scaled, words)), None)
