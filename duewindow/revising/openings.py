"""When each line opens again, and what it is then set up for."""

from typing import NamedTuple

from duewindow.model import Revision
from duewindow.revising.next_instance import NextInstance
from duewindow.revising.past import Past
from duewindow.revising.solved import LineId, Solved
from duewindow.revising.stops import end_of_setup


class SetUp(NamedTuple):
    """The state of a line."""

    job: str  # of the parent
    is_waiting: bool  # the job's setup is done, but the job has not run


def reopen_lines(
    parent: Solved, revision: Revision, past: Past, instance: NextInstance
) -> dict[LineId, SetUp]:
    """Returns the states of the lines on which anything has happened."""
    states = {}
    for name, line in instance.lines.items():
        moments = [] if revision.now is None else [revision.now]
        if last := past.last.get(name):
            moments.append(last.end)
            states[name] = SetUp(last.id, is_waiting=False)
        if (row := past.setup_due(name)) and (end := end_of_setup(parent, revision, past, instance, row)):
            moments.append(end)
            states[name] = SetUp(row.id, is_waiting=True)
        if moments:
            line["available_from"] = max([line.get("available_from", 0), *moments], key=parent.time)
    return states
