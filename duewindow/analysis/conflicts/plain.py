"""Infeasibility that can be proved without a search."""

from itertools import chain

from duewindow.analysis.conflicts.case import SKIPPING, Case, Conflict
from duewindow.analysis.conflicts.order import order_conflicts
from duewindow.analysis.conflicts.overloads import overloads
from duewindow.analysis.conflicts.places import place_conflicts
from duewindow.analysis.conflicts.times import time_conflicts
from duewindow.analysis.obligations import own_places
from duewindow.model import Instance


def plain_conflict(instance: Instance) -> str | None:
    """A proof that no schedule exists. None proves nothing."""
    case = Case(instance)
    # Only the first conflict is worked out, so each proof may assume that those before it found none.
    if conflict := next(place_conflicts(case), None):
        remarks = [_why_not_skipped(case, conflict)]
    elif conflict := next(order_conflicts(case), None):
        remarks = [_why_not_elsewhere(case, conflict), _why_not_skipped(case, conflict)]
    elif conflict := next(chain(time_conflicts(case), overloads(case)), None):
        remarks = [_why_not_elsewhere(case, conflict), _why_not_skipped(case, conflict) or SKIPPING]
    else:
        return None
    return " ".join(filter(None, [conflict.reason, *remarks]))


def _why_not_elsewhere(case: Case, conflict: Conflict) -> str | None:
    is_tied = (own_places(case.scaled) != case.obligations.places).any(axis=0)
    if tied := case.words.names(job for job in conflict.jobs if is_tied[job]):
        return f"No other line can take {tied}, because jobs that are linked by after share a line."
    return None


def _why_not_skipped(case: Case, conflict: Conflict) -> str | None:
    if optional := [job for job in conflict.jobs if job in case.scaled.skip_cost]:
        return (
            f"The skip_cost of {case.words.names(optional)} does not help, because a job must run if it is "
            "frozen, or if a job that runs has it in after."
        )
    return None
