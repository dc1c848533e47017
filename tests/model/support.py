"""Short ways to write instances, and to read what is said about them."""

import pytest

from duewindow.model import InvalidInput, SolverReport, parse_instance
from duewindow.solving.result import build_result


def job(name, duration=5, due=10, **fields):
    window = {} if "window_start" in fields else {"due_date": due}
    return {
        "id": name,
        "processing_time": duration,
        **window,
        "earliness_cost": 1,
        "tardiness_cost": 2,
        **fields,
    }


def plan(*jobs, **fields):
    return {"jobs": list(jobs), **fields}


def stops(*spans, **fields):
    return {"downtime": [{"start": start, "end": end} for start, end in spans], **fields}


def lines(*names, **fields_by_name):
    return [{"id": name} for name in names] + [{"id": name, **own} for name, own in fields_by_name.items()]


def faults(data, parse=parse_instance, **arguments):
    """Each fault's detail by its pointer."""
    with pytest.raises(InvalidInput) as refusal:
        parse(data, **arguments)
    return {fault.pointer: fault.detail for fault in refusal.value.faults}


def result_of(instance, order, ends, lower_bound=0, infeasible_reason=None):
    """The result for these ids and end times on one line."""
    return result_by_line(instance, order and [order], ends and [ends], lower_bound, infeasible_reason)


def result_by_line(instance, orders, ends, lower_bound=0, infeasible_reason=None, resets=None):
    """The result for each line's ids and end times."""
    scaled = instance.scaled
    return build_result(
        instance,
        plan=orders and [[scaled.ids.index(name) for name in order] for order in orders],
        ends=ends and [[round(end * scaled.time_scale) for end in line] for line in ends],
        resets=resets,
        lower_bound=lower_bound,
        infeasible_reason=infeasible_reason,
        solver=SolverReport(),
        seconds=0.01,
    )
