"""A small MES. It makes a plan, releases it, and keeps it true to a made-up day on the shop floor.

DUEWINDOW_API_KEY=... python examples/client.py http://127.0.0.1:8000 instance.json
"""

import json
import os
import sys
import time
import uuid
from collections import Counter
from pathlib import Path
from typing import Any

import httpx

ATTEMPTS = 10


def call(client: httpx.Client, method: str, path: str, **arguments: Any) -> Any:
    """Retries while the service is away or its queue is full. Any other error is final."""
    for attempt in range(ATTEMPTS):
        pause = min(0.5 * 2**attempt, 30)
        try:
            response = client.request(method, path, **arguments)
        except httpx.TransportError:
            time.sleep(pause)
            continue
        if response.is_success:
            return response.json() if response.content else None
        if response.status_code not in (429, 502, 503, 504):
            sys.exit(f"{response.status_code}: {response.text}")
        time.sleep(float(response.headers.get("Retry-After", pause)))
    sys.exit(f"No luck in {ATTEMPTS} attempts.")


def solve(client: httpx.Client, path: str, body: dict[str, Any]) -> Any:
    # One key for all attempts: if only the answer was lost, the repeat gets the same solve.
    # Store the key with what you send, and the same holds when your own program restarts.
    current = call(client, "POST", path, json=body, headers={"Idempotency-Key": str(uuid.uuid4())})
    while current["state"] in ("queued", "running"):
        current = call(client, "GET", f"/v1/solves/{current['id']}", params={"wait": 30})
    return current


class Plan:
    """A named plan, and the version of it that the shop floor has seen."""

    def __init__(self, client: httpx.Client, name: str, solve_id: str) -> None:
        self.client, self.path = client, f"/v1/plans/{name}"
        self.version = call(client, "PUT", self.path, json={"solve": solve_id})["version"]

    def report(self, what: str, **facts: Any) -> None:
        """The service applies the facts to whichever version is in force, and releases the outcome."""
        revision = {"steady": True, "formulation": "auto", "time_limit": 2, "release": True} | facts
        release = solve(self.client, f"{self.path}/revisions", revision)["release"]
        if release["version"] is None:  # The plan has none of these facts, so a real MES would keep them.
            print(f"{what}: not released. {release['reason']}")
            return
        self.follow()
        worse = [setback["id"] for setback in call(self.client, "GET", f"{self.path}/changes")["worse"]]
        states = Counter(row["state"] for row in self.rows())
        tally = ", ".join(f"{states[state]} {state}" for state in ("done", "running", "planned"))
        print(f"version {self.version}, {what}: {tally}. Worse off: {', '.join(worse[:3]) or 'none'}")

    def follow(self) -> None:
        """A screen does this in a loop, and so also sees what others release."""
        self.version = call(self.client, "GET", self.path, params={"after": self.version, "wait": 30})[
            "version"
        ]

    def rows(self) -> Any:
        return call(self.client, "GET", f"{self.path}/schedule")["rows"]


def work_a_day(plan: Plan, jobs: list[dict[str, Any]]) -> None:
    first = min(plan.rows(), key=lambda row: row["start"])
    job = next(job for job in jobs if str(job["id"]) == first["id"])
    work = job["processing_time"]

    rush = {"id": "rush-order", "like": job["id"], "processing_time": work}
    plan.report("a rush order", add=[rush | {"due_date": first["end"] + work, "tardiness_cost": 100}])
    running = min(plan.rows(), key=lambda row: row["start"])
    now = (running["start"] + running["end"]) // 2
    plan.report("a slow job", now=now, progress=[{"id": running["id"], "remaining": work}])

    # An order keeps what its entry leaves out. The last is cancelled, and the rush order stays unlisted.
    book = [{"id": job["id"]} for job in jobs[:-1] or jobs]
    plan.report("a new book", now=now + work, orders=book)


def main(url: str, file: str) -> None:
    key = os.environ.get("DUEWINDOW_API_KEY")
    headers = {"Authorization": f"Bearer {key}"} if key else {}
    data = json.loads(Path(file).read_bytes())
    request = data if "instance" in data else {"instance": data}
    with httpx.Client(base_url=url, headers=headers, timeout=45) as client:  # longer than the wait
        ended = solve(client, "/v1/solves", request)
        if ended["state"] != "succeeded":
            sys.exit(f"The solve is {ended['state']}: {ended['error']}")
        result = ended["result"]
        print(result["status"], result["reason"] if result["objective"] is None else result["objective"])
        for row in result["schedule"]:
            print(row["id"], row["start"], row["end"])
        if result["schedule"]:
            plan = Plan(client, f"example-{ended['id']}", ended["id"])
            try:
                work_a_day(plan, request["instance"]["jobs"])
            finally:
                call(client, "DELETE", plan.path)  # A real plan keeps its name for good.


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(*sys.argv[1:])
