"""From a rush order's POST to the released version, with a long solve of the same owner on every worker.

Run: python -m benchmarks.release INSTANCES [--match REGEX] [--plan 12] [--limit 2] [--orders 5] [--workers 2]
INSTANCES is the folder that holds plants.jsonl.gz. The plants of 300 and the order are rush_order.py's.

Each order goes to the version that the one before has made. The seconds are medians, but for the slowest.
"accepting" is until the 202, "to a worker" from storing to the start, and "solving" is `solve_seconds`.
"the rest" is reading the request, storing the result and telling the client who waits for the version.
"""

import argparse
import re
import tempfile
import time
from datetime import datetime
from pathlib import Path
from statistics import median
from typing import Any

from benchmarks.rush_order import plants, rush_order
from benchmarks.tables import print_header, print_row
from duewindow import Instance, Result
from tests.servers import Service


def next_order(service: Service, plan: str, number: int) -> dict[str, Any]:
    instance = Instance.model_validate(service.client.get(f"{plan}/request").json()["instance"])
    result = Result.model_validate(service.get(service.client.get(plan).json()["solve"])["result"])
    revision = rush_order(instance, result)
    revision["add"][0]["id"] = f"rush-{number}"
    return (
        revision if number == 1 else {"add": revision["add"]}
    )  # Time stands still, so that 300 orders stay.


def time_release(service: Service, plan: str, revision: dict[str, Any], version: int) -> list[float]:
    began = time.monotonic()
    solve_id = service.client.post(f"{plan}/revisions", json=revision).raise_for_status().json()["id"]
    accepting = time.monotonic() - began
    released = service.client.get(plan, params={"after": version, "wait": 60}).json()
    in_all = time.monotonic() - began
    solve = service.get(solve_id)
    assert released["solve"] == solve_id, solve["release"]
    created, started = (datetime.fromisoformat(solve[name]) for name in ("created_at", "started_at"))
    parts = [accepting, (started - created).total_seconds(), solve["result"]["solve_seconds"]]
    return [*parts, in_all - sum(parts), in_all]


def measure(service: Service, name: str, instance: dict[str, Any], options: argparse.Namespace) -> list[str]:
    plan = f"/v1/plans/{name}"
    first = service.ended(service.submit({"instance": instance, "time_limit": options.plan}))
    service.client.put(plan, json={"solve": first["id"]}).raise_for_status()
    long_ones = [service.submit({"instance": instance, "time_limit": 3600}) for _ in range(options.workers)]
    timings = []
    for number in range(1, options.orders + 1):
        revision = next_order(service, plan, number) | {"time_limit": options.limit, "release": True}
        for solve_id in long_ones:
            service.wait_for_solve(solve_id, lambda solve: solve["state"] == "running" and solve["result"])
        time.sleep(1 + number / 7)  # so that they are at work, and the order meets them at varying moments
        timings.append(time_release(service, plan, revision, number))
    for solve_id in long_ones:
        service.client.delete(f"/v1/solves/{solve_id}")
    figures = [*map(median, zip(*timings, strict=True)), max(timing[-1] for timing in timings)]
    return [f"{seconds:.2f}" for seconds in figures]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("instances", type=Path)
    parser.add_argument("--match", default="", help="only the plants whose names match")
    parser.add_argument("--plan", type=float, default=12, help="seconds for the first version")
    parser.add_argument("--limit", type=float, default=2, help="seconds for each revision")
    parser.add_argument("--orders", type=int, default=5, help="rush orders for each plant")
    parser.add_argument("--workers", type=int, default=2)
    options = parser.parse_args()

    print_header(["plant", "accepting", "to a worker", "solving", "the rest", "in all", "slowest"])
    with (
        tempfile.TemporaryDirectory() as directory,
        Service(directory, workers=options.workers).running() as service,
    ):
        for name, instance in plants(options.instances):
            if re.search(options.match, name):
                print_row([name, *measure(service, name, instance, options)])


if __name__ == "__main__":
    main()
