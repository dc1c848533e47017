"""Which formulations can represent an instance truthfully, and why the others cannot."""

from functools import cached_property

import numpy as np

from duewindow.model import Fault, Instance, InvalidInput, Request
from duewindow.model.faults import quoted
from duewindow.model.values.decimals import Flags
from duewindow.solvers.compiler import compile_problem
from duewindow.solvers.compiler.job_rules import RESTRICTIONS
from duewindow.solvers.milp.domains import printed_space
from duewindow.solvers.milp.estimate import estimate
from duewindow.solvers.milp.space import Space
from duewindow.solvers.milp.triangle import find_shortcut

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
        self._line = instance.scaled.lines[0]

    def fitting(self) -> list[str]:
        return [formulation for formulation in _FORMULATIONS if not self.misfit(formulation)]

    def misfit(self, formulation: str) -> str | None:
        if formulation == "auto" or not self._instance.jobs:
            return None
        rule = self._fields_beyond_the_paper or (
            self._rule_beyond_it if formulation == "IT" else self._rule_beyond_a_tour
        )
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
    def _fields_beyond_the_paper(self) -> str | None:
        scaled = self._instance.scaled
        if len(scaled.lines) > 1:
            return "several machines: it is a model of one"
        if self._line.campaign:
            return f"{'machine' if self._line.id is None else 'machines[0]'}.campaign: it has no resets"
        if scaled.skip_cost.keys() - self._line.frozen:
            return "skip_cost: it runs every job"
        return None

    @property
    def _rule_beyond_a_tour(self) -> str | None:
        line = self._instance.lines[0]
        shifts, owner = (
            self._instance.hours(line.machine).shifts,
            "machine" if line.id is None else "machines[0]",
        )
        fields = [f"{owner}.shifts"] if shifts and not shifts.never_close else []
        if line.machine.downtime and self._line.downtime:
            fields.append(f"{owner}.downtime")
        return f"{' or '.join(fields)}: its clock never stops" if fields else None

    @cached_property
    def _rule_beyond_it(self) -> str | None:
        setups, given = self._line.setups, self._instance.lines[0].setups
        forbidden = ~setups.allowed & ~np.eye(*setups.allowed.shape, dtype=np.bool_)
        costly, rules = setups.cost > 0, []
        if forbidden.any():
            field = given.path_to("initial_setup_times")[-1]
            if any(rule.forbidden for rule in given.setup_rules or ()):
                named = " (setup_rules)"
            else:
                named = "" if forbidden[:-1].any() else f" ({field})"
            rules.append(f"forbidden changeovers{named}, such as {self._first(forbidden)}")
        if costly.any():
            matrix = "setup_costs" if costly[:-1].any() else "initial_setup_costs"
            field = given.path_to(matrix)[-1]
            rules.append(f"setup costs ({field}), such as {self._first(costly)}")
        if self._line.setup_time_cost and setups.time.any():
            rules.append("setup_time_cost")
        for rule in RESTRICTIONS:
            if setups.time[:, list(rule(self._instance.scaled, self._line).setup_from)].any():
                rules.append(f"{rule.__name__} for a job that has a setup")
        if rules:
            return f"{', or '.join(rules)}: it does not know which jobs are neighbours"
        return self._broken_triangle()

    def _broken_triangle(self) -> str | None:
        scaled, duration, setup = self._instance.scaled, self._line.duration, self._line.setups.time
        # Where a job fits no opening, there is no schedule for the model to get wrong.
        shortcut = find_shortcut(duration, setup) if self._line.may_run.all() else None
        if shortcut is None:
            return None
        i, j, k = shortcut
        direct, into, job, onward = (
            scaled.time(int(time)) for time in (setup[i, k], setup[i, j], duration[j], setup[j, k])
        )
        named = " (setup_rules)" if self._instance.lines[0].setups.setup_rules else ""
        return (
            f"setups{named} that break the triangle inequality (24): the setup from {self._name(i)} to "
            f"{self._name(k)} takes {direct}, but going through {self._name(j)} takes only "
            f"{into} + {job} + {onward}"
        )

    def _first(self, pairs: Flags) -> str:
        previous, job = divmod(int(pairs.argmax()), pairs.shape[1])
        return f"from {self._name(previous)} to {self._name(job)}"

    def _name(self, job: int) -> str:
        ids = self._instance.scaled.ids
        return f"job {quoted(ids[job])}" if job < len(ids) else "the machine's initial state"
