"""How soon a made-up month of 300 orders, with every kind of rule, gets a feasible schedule.

Run: python -m benchmarks.month [--seeds 5] [--time-limit 30]
"""

import argparse
import random
import threading
import time
from datetime import datetime, timedelta
from typing import Any, NamedTuple

from duewindow.model import Instance, Result, parse_instance

ORDERS = 300
HOUR, DAY = 60, 24 * 60
ORIGIN = datetime.fromisoformat("2026-03-02T06:00:00+01:00")
OPENING = 90
FAMILIES = ["flat-light", "flat-heavy", "angle-light", "angle-heavy", "rebar-thin", "rebar-thick"]
FORBIDDEN = {("rebar-thin", "flat-light"), ("rebar-thick", "flat-light"), ("rebar-thick", "angle-light")}
STOPS = [(day * DAY, day * DAY + (8 if day % 7 == 2 else 3) * HOUR) for day in range(35) if day % 7 in (2, 5)]

Fields = dict[str, Any]


class Run(NamedTuple):
    """A job's place in the hidden plan."""

    job: Fields
    start: int
    end: int


def month(seed: int) -> Instance:
    return month_with_plan(seed)[0]


def month_with_plan(seed: int) -> tuple[Instance, list[str]]:
    """The rules are drawn closely around a plan, so that at least its order is feasible.

    Nothing gives the plan away: ids and the list of jobs are shuffled, and a window lies up to a
    day and a half from its job's planned end.
    """
    rng = random.Random(seed)
    changeovers = _changeovers(rng)
    plan = _plan(rng, {(rule["from"], rule["to"]): rule.get("time") for rule in changeovers})
    for position, run in enumerate(plan):
        _add_rules(rng, run, earlier=plan[max(position - 15, 0) : position])
        _add_window(rng, run)
    order = [run.job["id"] for run in plan]
    instance = {
        "name": f"A made-up month, seed {seed}",
        "origin": ORIGIN.isoformat(),
        "time_unit": "minute",
        "jobs": sorted((run.job for run in plan), key=lambda job: job["id"]),
        "changeovers": changeovers,
        "frozen": order[:4],
        "machine": {
            "available_from": _timestamp(OPENING),
            "initial_family": FAMILIES[0],
            "downtime": [{"start": _timestamp(start), "end": _timestamp(end)} for start, end in STOPS],
        },
    }
    return parse_instance(instance), order


def _timestamp(minutes: int) -> str:
    return (ORIGIN + timedelta(minutes=minutes)).isoformat()


def _changeovers(rng: random.Random) -> list[Fields]:
    def rule(source: str, target: str) -> Fields:
        if (source, target) in FORBIDDEN:
            return {"forbidden": True}
        if source == target:
            return {"time": 5}
        same_shape = source.split("-")[0] == target.split("-")[0]
        minutes = rng.randint(15, 30) if same_shape else rng.randint(40, 80)
        return {"time": minutes, "cost": 6 * minutes}

    return [
        {"from": source, "to": target, **rule(source, target)} for source in FAMILIES for target in FAMILIES
    ]


def _plan(rng: random.Random, setup: dict[tuple[str, str], int | None]) -> list[Run]:
    """Campaigns of about four orders of one family, with hardly any idle time."""
    plan, family, free = [], FAMILIES[0], OPENING
    for number in rng.sample(range(1000, 1000 + ORDERS), ORDERS):
        choices = {name: minutes for name in FAMILIES if (minutes := setup[family, name])}
        if rng.random() < 0.3:
            family = rng.choice(list(choices))
        duration, pausable = rng.randint(40, 190), rng.random() < 0.25
        start = _after_work(free, choices[family] + rng.choice([0] * 9 + [30]))
        for closes, opens in STOPS:
            if start < opens and closes < start + (1 if pausable else duration):
                start = opens
        free = _after_work(start, duration)
        job = {"id": f"order-{number}", "family": family, "processing_time": duration, "pausable": pausable}
        plan.append(Run(job, start, free))
    return plan


def _after_work(start: int, minutes: int) -> int:
    end = start + minutes
    for closes, opens in STOPS:
        if start < opens and closes < end:
            end += opens - max(closes, start)
    return end


def _add_rules(rng: random.Random, run: Run, earlier: list[Run]) -> None:
    if rng.random() < 0.4:
        run.job["deadline"] = run.end + rng.randint(0, 8 * HOUR)
    if rng.random() < 0.3:
        run.job["release"] = max(run.start - rng.randint(0, DAY), 0)
    if rng.random() < 0.03:
        run.job["fixed_start"] = run.start
    if earlier and rng.random() < 0.15:
        run.job["after"] = [rng.choice(earlier).job["id"]]


def _add_window(rng: random.Random, run: Run) -> None:
    due = run.end + rng.randint(-36 * HOUR, 36 * HOUR)
    due = min(due, run.job.get("deadline", due))
    run.job["window_start"] = _timestamp(due - rng.choice([4, 8, 12, 24]) * HOUR)
    run.job["window_end"] = _timestamp(due)
    run.job["earliness_cost"] = rng.randint(1, 3) / 10
    run.job["tardiness_cost"] = rng.randint(5, 30) / 10


def seconds_to_first_schedule(instance: Instance, time_limit: float) -> float | None:
    from duewindow.solving import solve

    stop, moments = threading.Event(), []

    def note(result: Result) -> None:
        if result.schedule:
            moments.append(time.perf_counter())
            stop.set()

    began = time.perf_counter()
    note(solve(instance, time_limit=time_limit, on_progress=note, stop=stop))
    return moments[0] - began if moments else None


def main() -> None:
    from duewindow.solving import warm_up

    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=5, help="how many months to build")
    parser.add_argument("--time-limit", type=float, default=30, help="seconds for each")
    arguments = parser.parse_args()
    warm_up()
    print("| seed | seconds to the first feasible schedule |\n| --- | --- |")
    for seed in range(arguments.seeds):
        seconds = seconds_to_first_schedule(month(seed), arguments.time_limit)
        print(f"| {seed} | {'none found' if seconds is None else f'{seconds:.2f}'} |", flush=True)


if __name__ == "__main__":
    main()
