"""How `auto` scales with the number of jobs, the unit of time and rules that never bind.

Run: python -m benchmarks.scaling {sizes,largest,lines,speeds,stops,campaigns,units,seconds} [--limit 60]
"""

import argparse
import random
import resource
import time
from collections.abc import Callable
from statistics import median
from typing import Any

from benchmarks.made_up import made_up
from benchmarks.table1 import recipe
from benchmarks.tables import print_header, print_row
from duewindow import Instance, Result, generate, solve
from duewindow.model import parse_instance
from duewindow.solving import warm_up

Fields = dict[str, Any]
JOB_COUNTS = [100, 200, 1000]
CHANGEOVER = {"from": "*", "to": "*", "time": 30, "cost": 500}
UNIX_TIME = 1_700_000_000


def sizes(limit: float) -> None:
    print_header(["jobs", "gap % by class", "median gap %", "s by class"])
    for jobs in JOB_COUNTS:
        loosest = generate(jobs, tardiness_factor=0.1, window_range=1.3)
        results = [
            solve(instance, time_limit=limit) for instance in [*recipe(jobs, 4, triangle=False), loosest]
        ]
        print_row([jobs, *gaps_and_seconds(results)])


def gaps_and_seconds(results: list[Result]) -> list[str]:
    gaps = [100 * result.gap for result in results]
    seconds = ", ".join(f"{result.solve_seconds:.1f}" for result in results)
    return [", ".join(f"{gap:.2f}" for gap in gaps), f"{median(gaps):.2f}", seconds]


def largest(limit: float) -> None:
    watch(generate(2000), limit)


def lines(limit: float) -> None:
    """2,000 orders of 20 families on 50 lines that open at different times."""
    rng = random.Random(0)
    jobs = [order(name, rng, 4000) | {"family": rng.randrange(20)} for name in range(2000)]
    machines = [{"id": line, "available_from": 5 * line} for line in range(50)]
    watch({"jobs": jobs, "machines": machines, "changeovers": [CHANGEOVER]}, limit)


def speeds(limit: float) -> None:
    """2,000 orders, each with its own duration to a tenth of a minute on 45 of 50 lines with shifts."""
    rng = random.Random(0)
    jobs = [order(name, rng, 6000) | {"family": rng.randrange(20)} for name in range(2000)]
    for job in jobs:
        places = rng.sample(range(50), 45)
        job["machines"] = [
            {"id": f"L{line}", "processing_time": rng.randint(200, 1500) / 10} for line in places
        ]
    shift = {"days": ["mon", "tue", "wed", "thu", "fri"], "start": "06:00"}
    machines = [{"id": f"L{line}", "shifts": [shift | {"end": f"{14 + line % 9}:00"}]} for line in range(50)]
    clock = {"origin": "2026-03-02T06:00:00+01:00", "time_unit": "minute", "time_zone": "Europe/Berlin"}
    watch({"jobs": jobs, "machines": machines, "changeovers": [CHANGEOVER], **clock}, limit)


def stops(limit: float) -> None:
    """300 orders among 10,000 stops."""
    rng = random.Random(0)
    jobs = [order(name, rng, 1_900_000) | {"family": rng.randrange(5)} for name in range(300)]
    downtime = [{"start": start, "end": start + 20} for start in range(180, 2_000_000, 200)]
    watch({"jobs": jobs, "machine": {"downtime": downtime}, "changeovers": [CHANGEOVER]}, limit)


def campaigns(limit: float) -> None:
    """2,000 slabs of the made-up strip mill, with its rules and its two limits."""
    watch(made_up("strip", 2000, 1), limit)


def order(name: int, rng: random.Random, latest: int) -> Fields:
    costs = {"earliness_cost": 1, "tardiness_cost": rng.randint(2, 9)}
    return {"id": name, "processing_time": rng.randint(20, 150), "due_date": rng.randrange(latest), **costs}


def watch(instance: Instance | Fields, limit: float) -> None:
    began, moments = time.monotonic(), []

    def note(best: Result) -> None:
        moments.extend([time.monotonic() - began] if best.schedule else [])

    result = solve(instance, time_limit=limit, on_progress=note)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024
    print_header(["first schedule s", "gap %", "ended after s", "peak MB"])
    print_row([f"{moments[0]:.2f}", f"{100 * result.gap:.2f}", f"{moments[-1]:.2f}", peak])


def retimed(instance: Instance, length: Callable[[int], int], shift: int = 0) -> Fields:
    fields = instance.model_dump(mode="json", exclude_unset=True)
    for job in fields["jobs"]:
        job["processing_time"] = length(job["processing_time"])
        edges = sorted(length(job[edge]) + shift for edge in ("window_start", "window_end"))
        job["window_start"], job["window_end"] = edges
    fields["setup_times"] = [[length(setup) for setup in row] for row in fields["setup_times"]]
    return fields | {"machine": {"available_from": shift}}


def with_idle_rules(instance: Instance) -> Fields:
    fields = retimed(instance, int)
    for job in fields["jobs"]:
        job.update(release=0, deadline=100_000)
    return fields | {"machine": {"downtime": [{"start": 50_000, "end": 50_100}]}}


def units(limit: float) -> None:
    """The variants take turns, on one thread, so that noise hits them alike and they take the same way."""
    variants: dict[str, Callable[[Instance], Fields]] = {
        "as generated": lambda instance: retimed(instance, int),
        "times x60": lambda instance: retimed(instance, lambda time: 60 * time),
        "at Unix time": lambda instance: retimed(instance, int, UNIX_TIME),
        "rules that never bind": with_idle_rules,
    }
    totals = dict.fromkeys(variants, 0.0)
    for instance in recipe(30, 16, triangle=False):
        for name, variant in variants.items():
            totals[name] += solve(
                parse_instance(variant(instance)), time_limit=limit, threads=1
            ).solve_seconds
    print_header([f"{name} s" for name in totals])
    print_row(f"{total / 16:.3f}" for total in totals.values())


def seconds(limit: float) -> None:
    jitter = random.Random(0)
    instances = [
        retimed(i, lambda time: 60 * time + jitter.randrange(60)) for i in recipe(30, 4, triangle=False)
    ]
    print_header(["gap % by class", "median gap %", "s by class"])
    print_row(gaps_and_seconds([solve(instance, time_limit=limit) for instance in instances]))


def main() -> None:
    studies = {
        study.__name__: study for study in (sizes, largest, lines, speeds, stops, campaigns, units, seconds)
    }
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("study", choices=studies)
    parser.add_argument("--limit", type=float, default=60, help="seconds for each solve")
    parser.add_argument("--jobs", type=int, nargs="+", help="for sizes: other numbers of jobs")
    options = parser.parse_args()
    JOB_COUNTS[:] = options.jobs or JOB_COUNTS
    warm_up()
    studies[options.study](options.limit)


if __name__ == "__main__":
    main()
