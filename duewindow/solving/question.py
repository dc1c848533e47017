"""The solve of a question: several searches under one time limit, and one result with the answer."""

import threading
import time
from collections.abc import Callable

from duewindow.analysis.layout import positions_of
from duewindow.check import check
from duewindow.model import Answer, Instance, Request, Result, StopReason
from duewindow.model.validation.sequences import Ids
from duewindow.model.values.decimals import MILLION, millionths
from duewindow.model.wish import Wish
from duewindow.questions.answering import answer_to
from duewindow.questions.inquiry import Finding, Found, inquire
from duewindow.solving.result import build_result

_LEAST_SECONDS = 0.01


def solve_question(
    request: Request, wish: Wish, run: Callable[..., Result], stop: threading.Event | None
) -> Result:
    """The result's status and bound are about the schedules that grant the wish."""
    searches = _TimedSearches(request, run, stop)
    finding = inquire(request, wish, searches)
    answer = answer_to(finding)
    result = _at_the_true_costs(request.instance, finding, answer)
    check(request.instance, result)
    solver = result.solver.model_copy(update={"stop_reason": searches.stop_reason(answer)})
    return result.model_copy(update={"answer": answer, "solver": solver, "solve_seconds": searches.seconds})


class _TimedSearches:
    def __init__(self, request: Request, run: Callable[..., Result], stop: threading.Event | None) -> None:
        self._request, self._run, self._stop = request, run, stop
        self._started = time.monotonic()
        self._cut_short_by: StopReason = "time_limit"

    @property
    def seconds(self) -> float:
        return round(time.monotonic() - self._started, 4)

    @property
    def is_stopped(self) -> bool:
        return self._stop is not None and self._stop.is_set()

    @property
    def has_time(self) -> bool:
        return self._request.time_limit - self.seconds > _LEAST_SECONDS and not self.is_stopped

    def search(
        self, instance: Instance, start: Ids, share: float, *, patience: float = 0, explains: bool = False
    ) -> Found:
        """Even with no time left, it times the order that it starts from."""
        left = max(self._request.time_limit - self.seconds, _LEAST_SECONDS)
        own = {"instance": instance, "initial_sequence": start, "time_limit": left * (patience or share)}
        request = self._request.model_copy(update=own | {"question": None})
        result = self._run(request, seconds_once_found=left * share, explains=explains)
        if result.solver.stop_reason not in (None, "proof"):
            self._cut_short_by = result.solver.stop_reason
        return Found(request, result)

    def stop_reason(self, answer: Answer) -> StopReason:
        if answer.proved:
            return "proof"
        return "stopped" if self.is_stopped else self._cut_short_by


def _at_the_true_costs(instance: Instance, finding: Finding, answer: Answer) -> Result:
    found = finding.wished.result
    if not found.has_plan:
        is_proved = found.status == "infeasible" and answer.outcome != "not_found"
        verdict = {"status": "infeasible", "reason": answer.reason}
        return found.model_copy(update=verdict if is_proved else {"status": "unknown", "reason": None})
    if finding.variants.move_cost == instance.move_cost:
        return found
    plan, scaled = positions_of(instance, finding.wished.sequence), instance.scaled
    ends = {row.id: millionths(row.end) * scaled.time_scale // MILLION for row in found.schedule}
    resets = {row.id for row in found.schedule if row.reset}
    return build_result(
        instance,
        plan=plan,
        ends=[[ends[scaled.ids[job]] for job in order] for order in plan],
        resets=[[scaled.ids[job] in resets for job in order] for order in plan],
        lower_bound=0,  # The search's bound holds only at its own price of moving.
        infeasible_reason=None,
        solver=found.solver.model_copy(update={"proved_by": None}),
        seconds=found.solve_seconds,
    )
