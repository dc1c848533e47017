"""Which formulations can represent an instance truthfully, and why the others cannot."""

from functools import cached_property

import numpy as np

from duewindow.model import Fault, Instance, InvalidInput, Request
from duewindow.model.faults import quoted
from duewindow.solvers.milp.domains import printed_space
from duewindow.solvers.milp.estimate import estimate
from duewindow.solvers.milp.space import Space
from duewindow.solvers.milp.triangle import find_shortcut
from duewindow.solvers.problem import Flags, compile_problem

_FORMULATIONS = ("auto", "G", "BG", "IT")


def misfits(instance: Instance, tighten: bool, memory_mb: int) -> dict[str, str]:
    """Every formulation that does not fit, and why."""
    fit = _Fit(instance, tighten, memory_mb)
    return {formulation: why for formulation in _FORMULATIONS if (why := fit.misfit(formulation))}


def require_fit(request: Request, memory_mb: int) -> None:
    fit = _Fit(request.instance, request.tighten, memory_mb)
    if why := fit.misfit(request.formulation):
        detail = f"{why} Formulations that fit: {', '.join(fit.fitting())}."
        raise InvalidInput([Fault(pointer="/formulation", detail=detail)])


class _Fit:
    """Keeps what several formulations need, as it takes a while for thousands of jobs."""

    def __init__(self, instance: Instance, tighten: bool, memory_mb: int) -> None:
        self._instance, self._tighten, self._memory_mb = instance, tighten, memory_mb

    def fitting(self) -> list[str]:
        return [formulation for formulation in _FORMULATIONS if not self.misfit(formulation)]

    def misfit(self, formulation: str) -> str | None:
        if formulation == "auto":
            return None
        rule = self._rule_beyond_it if formulation == "IT" else self._rule_beyond_a_tour
        if rule:
            return f"{formulation} cannot represent {rule}."
        # A tightened model's size is known only after the reduction, and the search's answer stands anyway.
        if self._tighten or self._space is None:
            return None
        objection = estimate(formulation, self._space).objection(self._memory_mb)
        return objection and f"{formulation} as printed is too large: {objection}. Set tighten to true."

    @cached_property
    def _space(self) -> Space | None:
        return printed_space(compile_problem(self._instance.scaled))

    @property
    def _rule_beyond_a_tour(self) -> str | None:
        machine, shifts = self._instance.machine, self._instance.weekly_shifts
        fields = ["machine.shifts"] if shifts and not shifts.never_close else []
        if machine.downtime and self._instance.scaled.downtime:
            fields.append("machine.downtime")
        return f"{' or '.join(fields)}: its clock never stops" if fields else None

    @cached_property
    def _rule_beyond_it(self) -> str | None:
        scaled = self._instance.scaled
        forbidden = ~scaled.allowed & ~np.eye(*scaled.allowed.shape, dtype=np.bool_)
        costly, rules = scaled.setup_cost > 0, []
        if forbidden.any():
            rules.append(f"forbidden changeovers, such as {self._first(forbidden)}")
        if costly.any():
            field = "changeovers" if self._instance.changeovers else "setup_costs"
            rules.append(f"setup costs ({field}), such as {self._first(costly)}")
        if rules:
            return f"{', or '.join(rules)}: it does not know which jobs are neighbours"
        return self._broken_triangle()

    def _broken_triangle(self) -> str | None:
        scaled = self._instance.scaled
        shortcut = find_shortcut(scaled.duration, scaled.setup_time)
        if shortcut is None:
            return None
        i, j, k = shortcut
        setup = scaled.setup_time
        direct, into, job, onward = (
            scaled.time(int(time)) for time in (setup[i, k], setup[i, j], scaled.duration[j], setup[j, k])
        )
        return (
            f"setups that break the triangle inequality (24): the setup from {self._name(i)} to "
            f"{self._name(k)} takes {direct}, but going through {self._name(j)} takes only "
            f"{into} + {job} + {onward}"
        )

    def _first(self, pairs: Flags) -> str:
        previous, job = divmod(int(pairs.argmax()), pairs.shape[1])
        return f"from {self._name(previous)} to {self._name(job)}"

    def _name(self, job: int) -> str:
        ids = self._instance.scaled.ids
        return f"job {quoted(ids[job])}" if job < len(ids) else "the machine's initial state"
