"""Kills a random process of the service every few seconds, and accounts for every solve and every order.

python -m benchmarks.chaos [--only solves|plan]

First eight clients submit solves. Then twenty send rush orders to one plan at once, each with `release`.
"""

import argparse
import contextlib
import random
import sys
import tempfile
import threading
import time
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

import httpx
import psutil

from duewindow.generation import generate
from tests.servers import Service, wait_for

VICTIMS = ("cbc", "work-horse", "worker", "api", "valkey", "everything")
CLIENTS = 8
PLAN, PLAN_CLIENTS = "/v1/plans/mill", 20
PATIENCE_SECONDS = 180

Solve = dict[str, Any]
T = TypeVar("T")


def make_request(number: int) -> dict[str, Any]:
    """Mostly quick ones. Some run on CBC or for a second, so that there is work in hand to kill."""
    jobs, options = 8, {}
    if number % 40 == 0:
        jobs, options = 12, {"formulation": "BG", "tighten": False, "time_limit": 1}
    elif number % 40 == 20:
        jobs, options = 60, {"time_limit": 1}
    return {"instance": generate(jobs, seed=number).model_dump(mode="json", exclude_unset=True), **options}


def follow(client: httpx.Client, address: str, body: dict[str, Any], key: str) -> tuple[str, Solve | None]:
    """Submits and waits as a correct client does. Returns the id, and the solve unless it is lost."""

    def ask(method: str, address: str, **arguments: Any) -> httpx.Response | None:
        with contextlib.suppress(httpx.TransportError):
            answer = client.request(method, address, **arguments)
            if answer.status_code != 503:
                return answer
        time.sleep(0.2)
        return None

    headers = {"Idempotency-Key": key}
    accepted = wait_for(lambda: ask("POST", address, json=body, headers=headers), PATIENCE_SECONDS)
    solve_id = accepted.raise_for_status().json()["id"]
    deadline = time.monotonic() + PATIENCE_SECONDS
    while time.monotonic() < deadline:
        answer = ask("GET", f"/v1/solves/{solve_id}?wait=10")
        if answer is not None and answer.status_code == 404:
            break
        if answer is not None and answer.raise_for_status().json()["finished_at"]:
            return solve_id, answer.json()
    return solve_id, None


def make_plan(service: Service) -> None:
    first = service.ended(service.submit({"instance": {"jobs": [order("first")]}, "time_limit": 0.2}))
    service.client.put(PLAN, json={"solve": first["id"]}).raise_for_status()


def order(name: str) -> dict[str, Any]:
    """It starts after any client's `now`, so it stays among the plan's jobs."""
    chance = random.Random(name)
    times = {
        "processing_time": chance.randint(1, 20),
        "release": 1000,
        "due_date": chance.randint(1000, 2000),
    }
    return {"id": name, **times, "earliness_cost": 1, "tardiness_cost": chance.randint(1, 9)}


def send_order(client: httpx.Client, number: int) -> list[Solve | None]:
    """The clients' clocks differ. An order is sent again only if its revision has used up its attempts."""
    revision = {
        "now": random.Random(number).randrange(1000),
        "add": [order(f"rush-{number}")],
        "release": True,
    }
    tries: list[Solve | None] = []
    while not tries or (tries[-1] and tries[-1]["state"] == "failed"):
        tries.append(follow(client, f"{PLAN}/revisions", revision, f"rush-{number}-{len(tries)}")[1])
    return tries


def all_items(client: httpx.Client, address: str) -> list[dict[str, Any]]:
    """Oldest first."""
    items, cursor = [], ""
    while cursor is not None:
        page = client.get(address, params={"limit": 1000, "cursor": cursor}).raise_for_status().json()
        items, cursor = items + page["items"], page["next_cursor"]
    return items[::-1]


def plan_faults(client: httpx.Client, orders: list[list[Solve | None]]) -> dict[str, int]:
    """What is wrong with the plan after these orders. Every count should be 0."""
    versions = all_items(client, f"{PLAN}/versions")
    jobs = Counter(job["id"] for job in client.get(f"{PLAN}/request").json()["instance"]["jobs"])
    released = {solve["id"]: solve for *_, solve in orders if solve and solve["release"]["version"]}
    arrivals = [solve["id"] for solve in all_items(client, "/v1/solves") if "release" in solve]
    later = [version["solve"] for version in versions[1:]]
    parents = [released.get(solve_id, {}).get("parent") for solve_id in later]
    return {
        "orders not in the plan exactly once": sum(
            jobs[f"rush-{number}"] != 1 for number in range(len(orders))
        ),
        "orders not released": len(orders) - len(released),
        "revisions stored twice": len(arrivals) - sum(map(len, orders)),
        "versions too many or too few": abs(len(later) - len(orders)),
        "gaps in the versions": sum(
            each["version"] != number for number, each in enumerate(versions, start=1)
        ),
        "releases out of order": int(later != [solve_id for solve_id in arrivals if solve_id in released]),
        "versions not made of the one before": sum(
            parent != before["solve"] for parent, before in zip(parents, versions, strict=False)
        ),
    }


def processes_of(service: Service, victim: str) -> list[psutil.Process]:
    if victim == "cbc":
        return [child for horse in service.horses() for child in horse.children()]
    return service.horses() if victim == "work-horse" else service.children(victim)


def wreak_havoc(service: Service, seconds: float, seed: int, done: threading.Event) -> Counter[str]:
    chance, kills = random.Random(seed), Counter[str]()
    while not done.wait(seconds * chance.uniform(0.5, 1.5)):
        victim = chance.choices(VICTIMS, weights=(3, 4, 3, 3, 3, 1))[0]
        if victim == "everything":
            service.kill()
            service.start(ready=False)
            kills[victim] += 1
            continue
        with contextlib.suppress(psutil.Error, AssertionError):  # There may be none to kill just now.
            chance.choice(wait_for(lambda victim=victim: processes_of(service, victim), seconds)).kill()
            kills[victim] += 1
    return kills


def under_havoc(
    service: Service, options: argparse.Namespace, task: Callable[[int], T], count: int, clients: int
) -> list[T]:
    done, started = threading.Event(), time.monotonic()
    with ThreadPoolExecutor(clients + 1) as pool:
        havoc = pool.submit(wreak_havoc, service, options.kill_every, options.seed, done)
        try:
            outcomes = list(pool.map(task, range(count)))
        finally:
            done.set()
    print(f"{count} from {clients} clients on two workers in {time.monotonic() - started:.0f} s")
    print(f"killed: {dict(havoc.result().most_common())}")
    service.wait_until_ready()
    return outcomes


def try_solves(service: Service, client: httpx.Client, options: argparse.Namespace) -> dict[str, int]:
    def submit(number: int) -> tuple[str, Solve | None]:
        return follow(client, "/v1/solves", make_request(number), str(number))

    outcomes = under_havoc(service, options, submit, options.solves, CLIENTS)
    solves = [solve for _, solve in outcomes if solve]
    metrics = service.metrics()
    ends = sum(value for name, value in metrics.items() if name.startswith("duewindow_solves_ended_total"))
    faults = {
        "lost": len(outcomes) - len(solves),
        "stored twice": int(metrics["duewindow_solves_accepted_total"]) - len(outcomes),
        "ended twice": max(int(ends) - len(solves), 0),
        "changed after ending": sum(service.get(solve["id"]) != solve for solve in solves),
    }
    failed = [solve for solve in solves if solve["state"] == "failed"]
    print(f"succeeded: {sum(solve['state'] == 'succeeded' for solve in solves)}")
    print(f"by attempts: {dict(sorted(Counter(solve['attempts'] for solve in solves).items()))}")
    print(f"used up their attempts: {len(failed)}")
    for solve in failed:
        print(f"  {solve['id']}: {solve['error']}")
    return faults


def try_plan(service: Service, client: httpx.Client, options: argparse.Namespace) -> dict[str, int]:
    make_plan(service)
    orders = under_havoc(service, options, partial(send_order, client), options.orders, PLAN_CLIENTS)
    attempts = Counter(solve["attempts"] for tries in orders for solve in tries if solve)
    print(f"by attempts: {dict(sorted(attempts.items()))}")
    print(f"used up their attempts, and were sent again: {sum(map(len, orders)) - len(orders)}")
    return plan_faults(client, orders)


def main() -> None:
    trials = {"solves": try_solves, "plan": try_plan}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=trials)
    parser.add_argument("--solves", type=int, default=1000)
    parser.add_argument("--orders", type=int, default=200)
    parser.add_argument("--kill-every", type=float, default=2, metavar="SECONDS")
    parser.add_argument("--seed", type=int, default=0)
    options, fault_count = parser.parse_args(), 0
    for name in [options.only] if options.only else trials:
        print(f"{name}:")
        with tempfile.TemporaryDirectory() as directory, contextlib.ExitStack() as stack:
            service = stack.enter_context(Service(Path(directory), workers=2, threads=1).running())
            service.settings["port"] = httpx.URL(service.url).port  # Clients find it again after a restart.
            faults = trials[name](service, stack.enter_context(service.client_with("")), options)
        for fault, count in faults.items():
            print(f"{fault}: {count}")
        fault_count += sum(map(abs, faults.values()))
    sys.exit(1 if fault_count else 0)


if __name__ == "__main__":
    main()
