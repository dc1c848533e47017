"""The best result over all attempts at a solve, and the way to it in a bounded number of points."""

import threading
from collections.abc import Callable

from duewindow.model import Result
from duewindow_worker.store.records import ProgressPoint

MAX_POINTS = 100


class Progress:
    def __init__(self, earlier: Result | None, points: list[ProgressPoint], spent_seconds: float) -> None:
        self._earlier = earlier
        self._spent_seconds = spent_seconds
        self._best: Result | None = None
        self._points = points
        self._lock = threading.Lock()

    def record(self, result: Result, verify: Callable[[Result], None]) -> None:
        """Takes this attempt's latest result. `verify` sees any result that is put together here."""
        if self._earlier is not None:
            result = merge(self._earlier, result, self._spent_seconds + result.solve_seconds)
            verify(result)
        point = ProgressPoint(
            seconds=result.solve_seconds, objective=result.objective, lower_bound=result.lower_bound
        )
        with self._lock:
            self._best = result
            if point not in self._points[-1:]:
                self._points = thinned([*self._points, point])

    def snapshot(self) -> tuple[Result | None, list[ProgressPoint]]:
        with self._lock:
            return self._best, self._points


def thinned(points: list[ProgressPoint]) -> list[ProgressPoint]:
    """Drops the points that lie closest between their neighbours in time. The first and last stay."""
    points = list(points)
    while len(points) > MAX_POINTS:
        # Relative to the time so far, since most happens at the start.
        spans = [
            (after.seconds - before.seconds) / (after.seconds + 0.01)
            for before, after in zip(points, points[2:], strict=False)
        ]
        del points[1 + spans.index(min(spans))]
    return points


def merge(earlier: Result, latest: Result, seconds: float) -> Result:
    """The better schedule with the better bound, so that a new attempt never shows less than the last."""
    if earlier.objective is None or latest.status == "optimal":
        return latest.model_copy(update={"solve_seconds": seconds})
    found = latest if latest.objective is not None and latest.objective <= earlier.objective else earlier
    proved = latest if (latest.lower_bound or 0) >= (earlier.lower_bound or 0) else earlier
    if proved.lower_bound == found.objective and isinstance(found.objective, float):
        proved = found  # Two rounded figures that agree are no proof.
    objective, bound = found.objective or 0, proved.lower_bound or 0
    is_proved = found.status == "optimal" or (bound == objective and isinstance(objective, int))
    credits = {"found_by": found.solver.found_by, "proved_by": proved.solver.proved_by}
    return found.model_copy(
        update={
            "status": "optimal" if is_proved else "feasible",
            "lower_bound": bound,
            "gap": (objective - bound) / objective if objective else 0.0,
            "gap_over_bound": (objective - bound) / bound if bound else None if objective else 0.0,
            "solve_seconds": seconds,
            "solver": latest.solver.model_copy(update=credits),
        }
    )
