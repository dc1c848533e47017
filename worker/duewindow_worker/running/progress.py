"""The best result over all attempts at a solve, and the way to it in a bounded number of points."""

import math
import threading

from duewindow.check import check
from duewindow.model import Instance, Request, Result, StopReason
from duewindow_worker.store.records import ProgressPoint

MAX_POINTS = 100


class Progress:
    def __init__(
        self, request: Request, earlier: Result | None, points: list[ProgressPoint], spent_seconds: float
    ) -> None:
        self._request = request
        # An answer belongs to its own schedule, and the cheaper of two need not be the better answer.
        self._earlier = None if request.question else earlier
        self._spent_seconds = spent_seconds
        self._best: Result | None = None
        self._points = points
        self._lock = threading.Lock()

    def record(self, result: Result) -> bool:
        """Takes this attempt's latest result. Returns whether the attempts together have done enough."""
        seconds = round(self._spent_seconds + result.solve_seconds, 4)
        result, reason = result.model_copy(update={"solve_seconds": seconds}), None
        if self._earlier is not None:
            result = merge(self._request.instance, self._earlier, result)
            check(self._request.instance, result)
            reason = self._reason_to_end(result)
        # The solver knows nothing of the earlier bound, so it only sees that it was stopped.
        if reason and result.solver.stop_reason is not None:
            result.solver = result.solver.model_copy(update={"stop_reason": reason})
        point = ProgressPoint(
            seconds=result.solve_seconds, objective=result.objective, lower_bound=result.lower_bound
        )
        with self._lock:
            self._best = result
            if point not in self._points[-1:]:
                self._points = thinned([*self._points, point])
        return reason is not None

    def _reason_to_end(self, best: Result) -> StopReason | None:
        if best.status == "optimal":
            return "proof"
        gap_limit = self._request.gap_limit
        return "gap_limit" if gap_limit and best.gap is not None and best.gap <= gap_limit else None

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


def merge(instance: Instance, earlier: Result, latest: Result) -> Result:
    """The better schedule with the better bound, so that a new attempt never shows less than the last."""
    if earlier.objective is None:
        return latest
    found = latest if latest.objective is not None and latest.objective <= earlier.objective else earlier
    proved = latest if (latest.lower_bound or 0) >= (earlier.lower_bound or 0) else earlier
    if "optimal" in (earlier.status, latest.status):
        found = proved = latest if latest.status == "optimal" else earlier
    objective, bound = found.objective or 0, proved.lower_bound or 0
    is_proved = found.status == "optimal" or (bound == objective and _is_exact(instance, objective))
    # The solver would credit the earlier schedule to the order that it was started from.
    finder = earlier if objective == earlier.objective else latest
    credits = {"found_by": finder.solver.found_by, "proved_by": proved.solver.proved_by}
    return found.model_copy(
        update={
            "status": "optimal" if is_proved else "feasible",
            "lower_bound": bound,
            "gap": (objective - bound) / objective if objective else 0.0,
            "gap_over_bound": (objective - bound) / bound if bound else None if objective else 0.0,
            "solve_seconds": latest.solve_seconds,
            "solver": latest.solver.model_copy(update=credits),
        }
    )


def _is_exact(instance: Instance, cost: float) -> bool:
    """Whether no other cost is shown as this figure. Two rounded figures that agree are no proof."""
    scaled = instance.scaled
    return not scaled.rounds_costs and 2 * math.ulp(cost) * scaled.time_scale * scaled.cost_scale < 1
