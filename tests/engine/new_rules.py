"""Tiny plants with two made-up rules, compiled just as a new rule would be, and taught to exhaustive search.

One gives each job an arbitrary piecewise-linear cost by its end, and the other limits its start and end.
"""

import random
from contextlib import contextmanager
from unittest.mock import patch

import numpy as np

from duewindow.solvers import compiler
from duewindow.solvers.compiler.job_rules import COSTS, RESTRICTIONS, Restriction
from duewindow.solvers.hinges import Hinge
from tests import exhaustive
from tests.strategies import CHOICES, RULES, plain_instance, whole_plant_instance

# By kind of cost: the ranges of its hinges' rates and fees.
KINDS = {
    "any": ((-6, 6), (-30, 30)),
    "jumps both ways": ((0, 0), (-30, 30)),
    "bends both ways": ((-6, 6), (0, 0)),
    "fees on both sides": ((0, 3), (0, 30)),
    "convex": ((0, 4), (0, 0)),
}
_TIMES = {*exhaustive.JOB_POINTS, "processing_time", "available_from", "start", "end", "move_tolerance"}
_TIMES |= {"time", "setup_times", "initial_setup_times"}


def instance_for(seed):
    """In whole numbers, so that the units of `Scaled` are the instance's."""
    if seed % 3 == 0:
        return plain_instance(f"new rules {seed}")
    rules = [rule for rule in RULES if rule not in ("timestamps", "fixed_start")]
    choices = [choice for choice in CHOICES if choice not in ("shifts", "cost_per")]
    return whole_plant_instance(f"new rules {seed}", rules=rules, choices=choices)


def cost_by_end(hinges, ends):
    costs = np.zeros_like(ends)
    for is_for_lateness, edge, rate, fee in hinges:
        costs += np.where(ends > edge if is_for_lateness else ends < edge, fee + rate * abs(ends - edge), 0)
    return costs


def draw_hinges(rng, sides, span, kind, unit=1):
    """One job's, as rows of (is_for_lateness, edge, rate, fee). Two more keep the sum from being negative."""
    rates, fees = KINDS[kind]
    span = rng.choice([span, span, 6])  # the short one makes edges coincide, and pieces of one moment
    hinges = [(side, unit * rng.randint(-2, span), rng.randint(*rates), rng.randint(*fees)) for side in sides]
    falling = min(sum(rate for is_for_lateness, _, rate, _ in hinges if is_for_lateness), 0)
    hinges.append((True, unit * rng.randint(0, span), -falling, 0))
    lowest = cost_by_end(hinges, np.arange(1, unit * span + 2)).min()
    return [*hinges, (True, 0, 0, max(-int(lowest), 0))]


@contextmanager
def with_new_rules(seed, instance):
    """Yields the instance. Every fourth has all its times tripled, which the compiler may divide out."""
    is_stretched = seed % 4 == 3 and "origin" not in instance
    rng, unit, jobs = random.Random(f"rules {seed}"), 3 if is_stretched else 1, range(len(instance["jobs"]))
    span = sum(job["processing_time"] + 4 for job in instance["jobs"]) * rng.choice([1, 1, 3]) + 10

    def draw_costs():
        sides = [rng.random() < 0.5 for _ in range(rng.randint(1, 4))]
        return [draw_hinges(rng, sides, span, list(KINDS)[seed % len(KINDS)], unit) for _ in jobs]

    shared, lines = draw_costs(), instance.get("machines", [{}])
    costs = {str(line.get("id")): shared if rng.random() < 0.7 else draw_costs() for line in lines}
    end_from, start_by = (
        {job: unit * rng.randint(0, span) for job in jobs if rng.random() < 0.08} for _ in range(2)
    )

    def cost_rule(scaled, line):
        columns = np.array(costs[str(line.id)]).transpose(1, 2, 0)
        return [Hinge(bool(sides[0]), edge, rate, fee) for sides, edge, rate, fee in columns]

    def limit_rule(scaled, line):
        return Restriction(end_from=end_from, start_by=start_by)

    class Line(exhaustive._Line):
        def lay_out_the_clock(self):
            self.plant.points.append(unit * span + 1)
            super().lay_out_the_clock()

        def _runs(self, j):
            starts, ends, others = super()._runs(j)
            legal = (ends >= end_from.get(j, 0)) & (starts <= start_by.get(j, starts))
            return starts[legal], ends[legal], (others + cost_by_end(costs[self.id][j], ends))[legal]

    with (
        patch.object(compiler, "COSTS", [*COSTS, cost_rule]),
        patch.object(compiler, "RESTRICTIONS", [*RESTRICTIONS, limit_rule]),
        patch.object(exhaustive, "_Line", Line),
    ):
        yield _stretched(instance, unit)


def _stretched(value, factor, is_time=False):
    if isinstance(value, dict):
        return {name: _stretched(part, factor, name in _TIMES) for name, part in value.items()}
    if isinstance(value, list):
        return [_stretched(part, factor, is_time) for part in value]
    return value * factor if is_time and value else value
