"""Solves in a process of its own, so that another checkout of duewindow can be measured in the same run.

The child uses only the library's public names, which every release has.
"""

import json
import subprocess
import sys
from pathlib import Path
from typing import Any, NamedTuple

_CHILD = """
import json, sys
from duewindow import solve

for line in sys.stdin:
    trace = []
    note = lambda best: trace.append((best.solve_seconds, best.objective, best.lower_bound))
    result = solve(json.loads(line), on_progress=note)
    print(json.dumps([result.status, result.solve_seconds, trace]), flush=True)
"""


class Outcome(NamedTuple):
    status: str
    seconds: float
    trace: list[tuple[float, float | None, float | None]]  # seconds, objective and bound

    def objective(self, after: float = float("inf")) -> float:
        """The best schedule's cost after so many seconds; infinite without one."""
        return min(
            (cost for seconds, cost, _ in self.trace if seconds <= after and cost is not None),
            default=float("inf"),
        )

    def bound(self, after: float = float("inf")) -> float:
        return max((bound or 0 for seconds, _, bound in self.trace if seconds <= after), default=0)

    def gap(self, after: float = float("inf")) -> float:
        return 1 - self.bound(after) / self.objective(after) if self.objective(after) else 0


class SolverProcess:
    def __init__(self, checkout: Path) -> None:
        command = [sys.executable, "-c", _CHILD]  # -c puts the working folder first on the path
        self._child = subprocess.Popen(
            command, cwd=checkout, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
        )

    def solve(self, instance: dict[str, Any], **options: float) -> Outcome:
        assert self._child.stdin and self._child.stdout
        print(json.dumps({"instance": instance, **options}), file=self._child.stdin, flush=True)
        return Outcome(*json.loads(self._child.stdout.readline()))

    def close(self) -> None:
        self._child.communicate()
