"""What each line is set up for, after the work that has started."""

from typing import NamedTuple

from duewindow.revising.past import Past
from duewindow.revising.record import Fields, LineId, Run


class SetUp(NamedTuple):
    """The state of a line."""

    job: str | None  # None: as it was before its first job
    family: str | None
    is_waiting: bool  # the job's setup is done, but the job has not run


def line_states(past: Past, told: dict[LineId, Fields]) -> dict[LineId, SetUp]:
    """Of the lines whose state has changed, or must be written anew for other setups."""
    states = {}
    for name, line in past.lines.items():
        last, old = line.last_work, line.recorded_last_work
        is_same = last and old and _identity(last) == _identity(old)
        has_new_rules = told[name].get("changeovers") and not past.parent.initial_family(name)
        if last and (has_new_rules or not is_same):
            job = last.job or (past.parent.jobs[last.id].model_dump() if last.id in past.parent.jobs else {})
            states[name] = SetUp(last.id, job.get("family"), is_waiting=line.setup is not None)
        elif old and not last:
            first = next((run for run in past.taken_back if run.line == name), old)
            states[name] = SetUp(None, first.notes.get("family_before"), is_waiting=False)
    return states


def _identity(work: Run) -> object:
    """A job runs once, but may be set up for more than once."""
    return work.id if work.job else (work.id, work.work.start)
