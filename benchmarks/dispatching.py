"""A first schedule for one line by dispatching rules, so that a peer does not start from nothing."""

from itertools import product
from typing import NamedTuple

from benchmarks.open_time_line import OpenTimeLine


class Plan(NamedTuple):
    overrun: int  # past the deadlines, in all; first, so that the least plan is a feasible one
    cost: int
    starts: dict[int, int]  # in running order


def best_dispatch(line: OpenTimeLine) -> Plan | None:
    """None if forbidden pairs or `after` lead every rule into a dead end."""
    due = [
        min(line.calendar.open_time(int(line.scaled.window_end[job])), line.latest_end[job])
        if line.scaled.tardiness_cost[job]
        else line.latest_end[job]
        for job in line.jobs
    ]
    rules = product((due, line.latest_end), (0, 1, 3, 10, 30, 100))
    orders = [_order(line, urgency, thrift) for urgency, thrift in rules]
    plans = [_timed(line, order) for order in orders if order]
    return min(plans, key=lambda plan: (plan.overrun, plan.cost), default=None)


def _order(line: OpenTimeLine, urgency: list[int], thrift: int) -> list[int] | None:
    """The most urgent job next, where each unit of time that is lost before it counts `thrift` times."""
    # A setup's cost counts as the time in which a late job costs as much.
    usual_rate = max(float(line.scaled.tardiness_cost.mean()), 1)
    waits_for = line.precedes.sum(axis=0)
    order, left, previous, free = [], set(line.jobs), line.depot, 0
    while left:
        choices = []
        for job in left:
            if not waits_for[job] and line.allowed[previous][job]:
                start = max(free + line.setup_time[previous][job], line.earliest_start[job])
                lost = start - free + line.setup_cost[previous][job] / usual_rate
                choices.append((urgency[job] + thrift * lost, job, start))
        if not choices:
            return None
        _, previous, start = min(choices)
        free = line.next_start(previous, start) + line.duration[previous]
        waits_for -= line.precedes[previous]
        left.remove(previous)
        order.append(previous)
    return order


def _timed(line: OpenTimeLine, order: list[int]) -> Plan:
    """As early as possible. Then, from the back, early jobs move towards their windows."""
    starts, cost, previous, free = {}, 0, line.depot, 0
    for job in order:
        starts[job] = line.next_start(job, free + line.setup_time[previous][job])
        cost += line.setup_cost[previous][job]
        previous, free = job, starts[job] + line.duration[job]
    overrun, following = 0, None
    for job in reversed(order):
        end = min(line.calendar.open_time(int(line.scaled.window_start[job])), line.latest_end[job])
        if following is not None:
            end = min(end, starts[following] - line.setup_time[job][following])
        later = end - line.duration[job]
        if later > starts[job] and line.next_start(job, later) == later:
            starts[job] = later
        overrun += max(starts[job] + line.duration[job] - line.latest_end[job], 0)
        cost += line.penalty(job, starts[job])
        following = job
    return Plan(overrun, cost, starts)
