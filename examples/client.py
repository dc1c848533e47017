"""A correct client: it sends its key, retries without ever submitting twice, and waits for the end.

DUEWINDOW_API_KEY=... python examples/client.py http://127.0.0.1:8000 instance.json
"""

import json
import os
import sys
import time
import uuid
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
            return response.json()
        if response.status_code not in (429, 502, 503, 504):
            sys.exit(f"{response.status_code}: {response.text}")
        time.sleep(float(response.headers.get("Retry-After", pause)))
    sys.exit(f"No luck in {ATTEMPTS} attempts.")


def solve(client: httpx.Client, request: dict[str, Any]) -> Any:
    # One key for all attempts: if only the answer was lost, the repeat gets the same solve.
    # Store the key with your plan, and the same holds when your own program restarts.
    headers = {"Idempotency-Key": str(uuid.uuid4())}
    current = call(client, "POST", "/v1/solves", json=request, headers=headers)
    while current["state"] in ("queued", "running"):
        current = call(client, "GET", f"/v1/solves/{current['id']}", params={"wait": 30})
    return current


def main(url: str, file: str) -> None:
    key = os.environ.get("DUEWINDOW_API_KEY")
    headers = {"Authorization": f"Bearer {key}"} if key else {}
    data = json.loads(Path(file).read_bytes())
    with httpx.Client(base_url=url, headers=headers, timeout=45) as client:  # longer than the wait
        ended = solve(client, data if "instance" in data else {"instance": data})
    if ended["state"] != "succeeded":
        sys.exit(f"The solve is {ended['state']}: {ended['error']}")
    result = ended["result"]
    print(result["status"], result["reason"] if result["objective"] is None else result["objective"])
    for row in result["schedule"]:
        print(row["id"], row["start"], row["end"])


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(*sys.argv[1:])
