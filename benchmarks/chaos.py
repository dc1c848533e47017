"""Kills a random process of the service every few seconds, and accounts for every solve.

python -m benchmarks.chaos
"""

import argparse
import contextlib
import random
import sys
import tempfile
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import httpx
import psutil

from duewindow.generation import generate
from tests.servers import Service, wait_for

VICTIMS = ("cbc", "work-horse", "worker", "api", "valkey", "everything")
CLIENTS = 8
PATIENCE_SECONDS = 180

Solve = dict[str, Any]


def make_request(number: int) -> dict[str, Any]:
    """Mostly quick ones. Some run on CBC or for a second, so that there is work in hand to kill."""
    jobs, options = 8, {}
    if number % 40 == 0:
        jobs, options = 12, {"formulation": "BG", "tighten": False, "time_limit": 1}
    elif number % 40 == 20:
        jobs, options = 60, {"time_limit": 1}
    return {"instance": generate(jobs, seed=number).model_dump(mode="json", exclude_unset=True), **options}


def follow(client: httpx.Client, number: int) -> tuple[str, Solve | None]:
    """Submits and waits as a correct client does. Returns the id, and the solve unless it is lost."""
    request, key = make_request(number), {"Idempotency-Key": str(number)}

    def ask(method: str, address: str, **arguments: Any) -> httpx.Response | None:
        with contextlib.suppress(httpx.TransportError):
            answer = client.request(method, address, **arguments)
            if answer.status_code != 503:
                return answer
        time.sleep(0.2)
        return None

    accepted = wait_for(lambda: ask("POST", "/v1/solves", json=request, headers=key), PATIENCE_SECONDS)
    solve_id = accepted.raise_for_status().json()["id"]
    deadline = time.monotonic() + PATIENCE_SECONDS
    while time.monotonic() < deadline:
        answer = ask("GET", f"/v1/solves/{solve_id}?wait=10")
        if answer is not None and answer.status_code == 404:
            break
        if answer is not None and answer.raise_for_status().json()["finished_at"]:
            return solve_id, answer.json()
    return solve_id, None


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


def report(service: Service, outcomes: list[tuple[str, Solve | None]]) -> bool:
    """Prints the account, and returns whether it balances."""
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
    for name, count in faults.items():
        print(f"{name}: {count}")
    return not any(faults.values())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--solves", type=int, default=1000)
    parser.add_argument("--kill-every", type=float, default=2, metavar="SECONDS")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as directory, contextlib.ExitStack() as stack:
        service = stack.enter_context(Service(Path(directory), workers=2, threads=1).running())
        service.settings["port"] = httpx.URL(service.url).port  # Clients find it again after a restart.
        client = stack.enter_context(service.client_with(""))
        done, started = threading.Event(), time.monotonic()
        with ThreadPoolExecutor(CLIENTS + 1) as pool:
            havoc = pool.submit(wreak_havoc, service, options.kill_every, options.seed, done)
            try:
                outcomes = list(pool.map(lambda number: follow(client, number), range(options.solves)))
            finally:
                done.set()
        print(f"{options.solves} solves on two workers in {time.monotonic() - started:.0f} s")
        print(f"killed: {dict(havoc.result().most_common())}")
        service.wait_until_ready()
        sys.exit(0 if report(service, outcomes) else 1)


if __name__ == "__main__":
    main()
