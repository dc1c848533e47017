"""Measures the service's latency and memory under load, on loopback.

python -m benchmarks.load
"""

import argparse
import contextlib
import json
import math
import socket
import statistics
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import httpx
import redis

from duewindow.generation import generate
from tests.servers import Service

WAITERS = 200


def request_of(jobs: int, **options: Any) -> dict[str, Any]:
    return {"instance": generate(jobs, seed=1).model_dump(mode="json", exclude_unset=True), **options}


TINY = request_of(5)


def timed(action: Callable[[], object]) -> float:
    started = time.perf_counter()
    action()
    return (time.perf_counter() - started) * 1000


def show(what: str, milliseconds: list[float]) -> None:
    ordered = sorted(milliseconds)
    median, slow = statistics.median(ordered), ordered[math.ceil(0.99 * len(ordered)) - 1]
    print(
        f"{what}: median {median:.1f} ms, 99th percentile {slow:.1f} ms, most {ordered[-1]:.1f} ms",
        flush=True,
    )


def sample(service: Service, address: str, count: int) -> list[float]:
    """Spread over time, so that the samples meet whatever else is going on."""
    milliseconds = []
    for _ in range(count):
        milliseconds.append(timed(lambda: service.client.get(address).raise_for_status()))
        time.sleep(0.005)
    return milliseconds


def solve_tiny(service: Service) -> str:
    solve = service.get(service.submit(TINY), wait=60)
    assert solve["result"]["status"] == "optimal"
    return str(solve["id"])


@contextlib.contextmanager
def both_workers_busy(service: Service) -> Iterator[str]:
    ids = [service.submit(request_of(200, time_limit=900)) for _ in range(2)]
    for solve_id in ids:
        service.wait_for_solve(solve_id, lambda solve: solve["result"])
    yield ids[0]
    for solve_id in ids:
        milliseconds = timed(lambda solve_id=solve_id: service.client.post(f"/v1/solves/{solve_id}/cancel"))
    print(f"cancelling a running solve: {milliseconds:.0f} ms")


def measure_polling(service: Service, samples: int) -> None:
    with both_workers_busy(service) as solve_id, contextlib.ExitStack() as waiters:
        show("polling 200 jobs, both workers solving", sample(service, f"/v1/solves/{solve_id}", samples))
        url = httpx.URL(service.url)
        for _ in range(WAITERS):  # Bare sockets: so many threads would slow the measuring process itself.
            waiter = waiters.enter_context(socket.create_connection((url.host, url.port)))
            waiter.sendall(f"GET /v1/solves/{solve_id}?wait=60 HTTP/1.1\r\nHost: localhost\r\n\r\n".encode())
        show(f"/healthz, both solving and {WAITERS} waiting", sample(service, "/healthz", samples))


def measure_bodies(service: Service, most_jobs: int) -> None:
    """The matrix grows with the square of the jobs, so each body is ten times the last."""
    service.client.post("/v1/checks", json=request_of(100))  # starts a helper process
    for jobs in (round(most_jobs / 10), round(most_jobs / 10**0.5), most_jobs):
        request = request_of(jobs, time_limit=0.1)
        instance = request["instance"]
        instance["setup_costs"] = [[time + 0.125 for time in row] for row in instance["setup_times"]]
        body, health = json.dumps(request).encode(), []
        with ThreadPoolExecutor() as pool:
            submitted = pool.submit(service.client.post, "/v1/solves", content=body)
            while not (health and submitted.done()):
                health += sample(service, "/healthz", 1)
        answer = submitted.result().raise_for_status()
        seconds, megabytes = answer.elapsed.total_seconds(), len(body) / 2**20
        print(
            f"{jobs} jobs, {megabytes:.1f} MB: accepted in {seconds:.2f} s, {seconds / megabytes:.3f} s a MB"
        )
        show("  /healthz meanwhile", health)
        solve_id = service.ended(answer.json()["id"])["id"]
        show("  polling its schedule", sample(service, f"/v1/solves/{solve_id}", 50))
        service.client.delete(f"/v1/solves/{solve_id}")


def measure_growth(service: Service, solves: int) -> None:
    first_id, done = solve_tiny(service), 0
    server = redis.Redis.from_url(service.redis_url)
    for total in (solves // 10, solves // 2, solves):
        started = time.monotonic()
        with ThreadPoolExecutor(4) as pool:
            list(pool.map(lambda _: solve_tiny(service), range(total - done)))
        rate, done = (total - done) / (time.monotonic() - started), total
        memory = {
            role: [round(process.memory_info().rss / 2**20) for process in service.children(role)]
            for role in ("api", "worker")
        }
        stored = server.info("memory")["used_memory"] / 2**20
        print(f"after {total} solves ({rate:.0f} a second): resident MB {memory}, stored {stored:.1f} MB")
        show("  polling", sample(service, f"/v1/solves/{first_id}", 100))
        show("  listing 50", sample(service, "/v1/solves", 100))
        show("  submit to result", [timed(lambda: solve_tiny(service)) for _ in range(20)])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--solves", type=int, default=5000)
    parser.add_argument("--samples", type=int, default=500)
    parser.add_argument("--jobs", type=int, default=2000, help="in the largest body")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as directory, Service(Path(directory), workers=2).running() as service:
        show(
            "submit to result, 5 jobs",
            [timed(lambda: solve_tiny(service)) for _ in range(options.samples // 5)],
        )
        measure_growth(service, options.solves)
        measure_polling(service, options.samples)
        measure_bodies(service, options.jobs)


if __name__ == "__main__":
    main()
