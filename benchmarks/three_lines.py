"""A made-up plant on three unlike lines, with only those rules that PyJobShop states exactly as we do.

That rules out downtime, since its setups do not pause, and a first setup. It has one weight a job,
so the rates for earliness and tardiness are in the same ratio for all jobs.
"""

import random
from itertools import permutations
from typing import Any, NamedTuple

FAMILIES = ["white", "yellow", "orange", "red", "blue", "black"]
PACE = {"fast": 0.8, "standard": 1.0, "old": 1.4}  # minutes for a minute's work
CLEANING = {"fast": 1.5, "standard": 1.0, "old": 0.7}  # the faster the line, the longer its changeovers
EARLINESS_COST, TARDINESS_COST, SETUP_TIME_COST = 1, 10, 20  # a minute; the first two times the weight
MINUTES_A_JOB = 27  # on the plant's clock, which leaves time for a changeover every few jobs


class Order(NamedTuple):
    family: str
    minutes: dict[str, int]  # by each line that it may use
    release: int
    due: int
    weight: int


class Run(NamedTuple):
    line: str
    start: int


class Plant(NamedTuple):
    orders: list[Order]
    changeovers: dict[str, dict[tuple[str, str], int]]  # minutes, by line and pair of families

    def setup(self, line: str, previous: Order | None, order: Order) -> int:
        return self.changeovers[line].get((previous.family, order.family), 0) if previous else 0

    def cost(self, runs: list[Run]) -> int:
        """Checks and prices a run for each order, without the help of either solver."""
        total, free = 0, dict.fromkeys(PACE, 0)
        last: dict[str, Order] = {}
        for (line, start), order in sorted(zip(runs, self.orders, strict=True), key=lambda pair: pair[0]):
            setup = self.setup(line, last.get(line), order)
            assert start >= max(free[line] + setup, order.release)
            end = start + order.minutes[line]
            penalty = max(EARLINESS_COST * (order.due - end), TARDINESS_COST * (end - order.due))
            total += order.weight * penalty + SETUP_TIME_COST * setup
            last[line], free[line] = order, end
        return total

    def as_instance(self) -> dict[str, Any]:
        jobs = [
            {
                "id": f"order-{number}",
                "family": order.family,
                "processing_time": min(order.minutes.values()),
                "machines": [{"id": line, "processing_time": time} for line, time in order.minutes.items()],
                "release": order.release,
                "due_date": order.due,
                "earliness_cost": EARLINESS_COST * order.weight,
                "tardiness_cost": TARDINESS_COST * order.weight,
            }
            for number, order in enumerate(self.orders)
        ]
        machines = [
            {
                "id": line,
                "setup_time_cost": SETUP_TIME_COST,
                "changeovers": [{"from": a, "to": b, "time": time} for (a, b), time in times.items()],
            }
            for line, times in self.changeovers.items()
        ]
        return {"jobs": jobs, "machines": machines}


def three_lines(jobs: int, seed: int) -> Plant:
    rng = random.Random(seed)
    usual = {
        (a, b): rng.randint(15, 35) if FAMILIES.index(a) < FAMILIES.index(b) else rng.randint(45, 90)
        for a, b in permutations(FAMILIES, 2)  # going lighter needs a full clean
    }
    changeovers = {
        line: {pair: round(factor * time) for pair, time in usual.items()}
        for line, factor in CLEANING.items()
    }
    return Plant([_order(rng, MINUTES_A_JOB * jobs) for _ in range(jobs)], changeovers)


def _order(rng: random.Random, period: int) -> Order:
    work, lines = rng.randint(20, 100), rng.sample(list(PACE), rng.choice([1, 2, 3, 3, 3]))
    due = work + rng.randint(0, period)
    release = max(due - work - rng.randint(240, 960), 0) if rng.random() < 0.3 else 0
    minutes = {line: round(pace * work) for line, pace in PACE.items() if line in lines}
    return Order(rng.choice(FAMILIES), minutes, release, due, weight=rng.randint(1, 5))
