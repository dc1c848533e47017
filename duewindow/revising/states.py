"""What each line is set up for, after the work that has started."""

from typing import NamedTuple

from duewindow.revising.past import Past
from duewindow.revising.record import Fields, LineId


class SetUp(NamedTuple):
    """The state of a line."""

    job: str | None  # None: as it was before its first job
    family: str | None
    is_waiting: bool  # the job's setup is done, but the job has not run


def line_states(past: Past, told: dict[LineId, Fields]) -> dict[LineId, SetUp]:
    """Of the lines whose state has changed, or must be written anew for other setups."""
    states, parent = {}, past.parent
    had_rules = {line.id for line in parent.instance.lines if line.setups.changeovers}
    for name, line in past.lines.items():
        may_be_new = name not in had_rules or (
            told[name].get("changeovers") and not parent.initial_family(name)
        )
        has_new_rules = may_be_new and past.instance.setups_of(name).get("changeovers")
        if not (line.has_new_last_work or (has_new_rules and line.last_work)):
            continue
        if line.setup:
            job = parent.jobs.get(line.setup.id)
            states[name] = SetUp(line.setup.id, job.family if job else None, is_waiting=True)
        else:
            last = line.runs[-1].id if line.runs else None
            states[name] = SetUp(last, line.family_after_runs(), is_waiting=False)
    return states
