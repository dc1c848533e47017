"""Builds a formulation and has CBC solve it. This cannot be interrupted, so it runs in a child process."""

import os
from collections.abc import Callable
from typing import Any

from mip import CBC, Model, OptimizationStatus
from mip.cbc import cbc_set_parameter, cbclib, ffi

from duewindow.solvers.milp import bg, g, it, trails
from duewindow.solvers.milp.formulation import Built
from duewindow.solvers.milp.messages import Bounded, Finished, Found, Message, Started, Task, TrailTask

Send = Callable[[Message], None]

_BUILDERS = {"G": g.build, "BG": bg.build, "IT": it.build}
_NEW_SOLUTION, _SEARCH_ENDED = 0, 3
_GO_ON, _STOP = 0, 1

# After our search and reduction, CBC's heuristics, preprocessing and cuts cost more than they save.
_FOR_A_TIGHTENED_START = {
    "heur": "off",
    "VndVariableNeighborhoodSearch": "off",
    "preprocess": "off",
    "cuts": "off",
    "clique": "on",
}

_FOR_TRAILS = {"heur": "off", "preprocess": "off", "cuts": "off"}  # its own cuts do the work

# mip's own progress log and incumbent updater do not work with this CBC.
ffi.cdef("""
    typedef struct {
        int struct_size, kind;
        double seconds, primal, dual, gap;
        int nodes, has_incumbent, has_bound;
        const char *source;
    } Cbc_ProgressInfo;
    void Cbc_setProgressCallback(void *, int (*)(void *, const Cbc_ProgressInfo *, void *), void *);
""")


def solve(task: Task | TrailTask, send: Send, *, watch: bool = True) -> None:
    """Runs to the proof. CBC gets no time limit, because what it says on reaching one can be false."""
    model = _new_model()
    if isinstance(task, TrailTask):
        _set(model, _FOR_TRAILS)
        trails.solve(model, task, send)
        return
    built = _BUILDERS[task.formulation](model, task.space)
    if task.warm_start and (chosen := built.chosen_by(*task.warm_start)):
        model.start = [(variable, 1.0) for variable in chosen]
        if task.space.tightened:
            _set(model, _FOR_A_TIGHTENED_START)
    send(Started(model.num_cols, model.num_rows))
    watcher = _Watcher(model, send) if watch else None
    status = model.optimize()
    if status in (OptimizationStatus.OPTIMAL, OptimizationStatus.FEASIBLE):
        send(Found(_order(task, built)))
    if not (watcher and watcher.is_copy):
        send(Finished(status.name, model.objective_value))


def _new_model() -> Model:
    model = Model(solver_name=CBC)
    model.verbose = 0
    model.threads = 0  # even 1 starts a worker thread, which a forked copy would wait for in vain
    model.max_mip_gap = 0
    model.max_mip_gap_abs = 0.9  # the optimum is a whole number
    model.integer_tol = 1e-8  # times the largest M that we trust, still far below one time unit
    _set(model, {"lpMethod": "dual", "progressInterval": "0.2"})  # the default LP method stalls on big M
    return model


def _set(model: Model, parameters: dict[str, str]) -> None:
    for name, value in parameters.items():
        cbc_set_parameter(model.solver, name, value)


def _order(task: Task, built: Built) -> list[int]:
    """Only the order is taken from CBC. Its times are floats, so the solve times the order again."""
    return sorted(task.space.jobs, key=built.start_of)


class _Watcher:
    """Sends bounds and schedules during the search, so that CBC can be killed at any moment.

    CBC shows a solution only once it has stopped. So on each new solution the process forks:
    the copy stops and sends it, while the original searches on.
    """

    def __init__(self, model: Model, send: Send) -> None:
        self.is_copy = False
        self._send = send
        self._copy_pid = 0
        self._has_unsent_solution = False
        self._callback = ffi.callback("int(void *, const Cbc_ProgressInfo *, void *)", self._on_progress)
        cbclib.Cbc_setProgressCallback(model.solver._model, self._callback, ffi.NULL)

    def _on_progress(self, _model: object, event: Any, _data: object) -> int:
        if not self.is_copy and event.kind != _SEARCH_ENDED:
            # A bound that meets the solution is a proof, which only the final status may claim.
            if event.has_bound and not (event.has_incumbent and event.dual > event.primal - 1):
                self._send(Bounded(event.dual))
            self._has_unsent_solution |= event.kind == _NEW_SOLUTION
            if self._has_unsent_solution and not self._copy_is_busy():
                self._has_unsent_solution = False
                self._copy_pid = os.fork()
                self.is_copy = self._copy_pid == 0
        return _STOP if self.is_copy else _GO_ON

    def _copy_is_busy(self) -> bool:
        if self._copy_pid and os.waitpid(self._copy_pid, os.WNOHANG)[0]:
            self._copy_pid = 0
        return bool(self._copy_pid)
