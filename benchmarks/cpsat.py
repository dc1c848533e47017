"""The rule-free problem on OR-Tools' CP-SAT, as a yardstick: python -m benchmarks.cpsat FILE"""

import argparse
import time
from itertools import combinations, pairwise, permutations
from pathlib import Path
from typing import NamedTuple

import numpy as np
from ortools.sat.python import cp_model

from duewindow import Instance, read
from duewindow.solvers.compiler import compile_problem
from duewindow.solvers.milp.domains import horizon
from duewindow.solvers.milp.triangle import find_shortcut
from duewindow.solvers.problem import Problem

_STATUS = {cp_model.OPTIMAL: "optimal", cp_model.FEASIBLE: "feasible", cp_model.UNKNOWN: "unknown"}


class Point(NamedTuple):
    seconds: float
    objective: float | None
    bound: float


class Outcome(NamedTuple):
    status: str  # optimal, feasible or unknown
    objective: float | None
    bound: float
    seconds: float  # model building included, as in duewindow's own figure
    trace: list[Point]


def solve_cpsat(instance: Instance, seconds: float, workers: int) -> Outcome:
    began = time.monotonic()
    problem = _rule_free_problem(instance)
    model = _Model(problem).model
    scaled = instance.scaled
    recorder = _Recorder(began, unit=problem.cost_step / (scaled.time_scale * scaled.cost_scale))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = workers
    solver.parameters.max_time_in_seconds = max(seconds - (time.monotonic() - began), 0)
    solver.best_bound_callback = recorder.record
    status = _STATUS[solver.solve(model, recorder)]
    recorder.record(solver.best_objective_bound)
    last = recorder.trace[-1]
    return Outcome(status, last.objective, last.bound, last.seconds, recorder.trace)


def _rule_free_problem(instance: Instance) -> Problem:
    scaled, line = instance.scaled, instance.scaled.lines[0]
    rules = scaled.release, scaled.deadline, scaled.fixed_start, scaled.after, line.frozen, line.downtime
    if any(rules) or line.setups.cost.any() or line.setups.forbids_any or instance.has_plant_totals:
        raise ValueError("The CP-SAT model takes no plant rules.")
    return compile_problem(scaled)


class _Model:
    """Intervals that may not overlap, with the setups between them, hinted with due-date order."""

    def __init__(self, problem: Problem) -> None:
        self.model = cp_model.CpModel()
        (line,), (self._hinges,) = problem.lines, problem.hinges
        self._problem, self._jobs = problem, range(problem.size)
        self._duration, self._setup = line.jobs.duration.tolist(), line.setup_time.tolist()
        self._first, self._last = horizon(problem)
        self._start = [self.model.new_int_var(self._first, self._last, "") for _ in self._jobs]
        self._order = np.argsort(self._hinges[1].edge, kind="stable").tolist()
        self._hinted_start = self._hint_starts()
        self._price_deviations()
        self._run_one_job_at_a_time()
        if find_shortcut(line.jobs.duration, line.setup_time):
            self._link_neighbours()
        elif line.setup_time.any():
            self._order_each_pair()

    def _hint_starts(self) -> dict[int, int]:
        starts, previous, free = {}, self._problem.size, 0
        for job in self._order:
            starts[job] = max(free + self._setup[previous][job], self._first)
            self.model.add_hint(self._start[job], starts[job])
            previous, free = job, starts[job] + self._duration[job]
        return starts

    def _price_deviations(self) -> None:
        terms = []
        for i in self._jobs:
            for is_for_lateness, edges, rates, _ in self._hinges:
                rate, sign, edge = rates[i], 1 if is_for_lateness else -1, int(edges[i]) - self._duration[i]
                most = max(sign * (self._first - edge), sign * (self._last - edge))
                if rate and most > 0:
                    deviation = self.model.new_int_var(0, most, "")
                    self.model.add(deviation >= sign * (self._start[i] - edge))
                    self.model.add_hint(deviation, max(sign * (self._hinted_start[i] - edge), 0))
                    terms.append(int(rate) * deviation)
        self.model.minimize(sum(terms))

    def _run_one_job_at_a_time(self) -> None:
        """Each job also holds the machine for its shortest setup afterwards."""
        intervals = []
        for i in self._jobs:
            shortest_setup = min((self._setup[i][j] for j in self._jobs if j != i), default=0)
            hold = self._duration[i] + shortest_setup
            intervals.append(self.model.new_fixed_size_interval_var(self._start[i], hold, ""))
        self.model.add_no_overlap(intervals)

    def _order_each_pair(self) -> None:
        """Under the triangle inequality a setup binds any two jobs. This does far better than a circuit."""
        for j in self._jobs:
            self.model.add(self._start[j] >= self._setup[-1][j])
        for i, j in combinations(self._order, 2):
            in_due_order = self.model.new_bool_var("")
            self.model.add_hint(in_due_order, True)
            self.model.add(self._start[j] >= self._ready(i, j)).only_enforce_if(in_due_order)
            self.model.add(self._start[i] >= self._ready(j, i)).only_enforce_if(~in_due_order)

    def _link_neighbours(self) -> None:
        depot = self._problem.size
        hinted, arcs = set(pairwise([depot, *self._order, depot])), []
        for i, j in permutations(range(depot + 1), 2):
            follows = self.model.new_bool_var("")
            self.model.add_hint(follows, (i, j) in hinted)
            arcs.append((i, j, follows))
            if j != depot:
                self.model.add(self._start[j] >= self._ready(i, j)).only_enforce_if(follows)
        self.model.add_circuit(arcs)

    def _ready(self, i: int, j: int) -> cp_model.LinearExprT:
        """When j can start after i, or first of all if i is the depot."""
        free = self._start[i] + self._duration[i] if i in self._jobs else 0
        return free + self._setup[i][j]


class _Recorder(cp_model.CpSolverSolutionCallback):
    def __init__(self, began: float, unit: float) -> None:
        super().__init__()
        self.trace: list[Point] = []
        self._began, self._unit = began, unit
        self._objective: float | None = None

    def on_solution_callback(self) -> None:
        self._objective = self.objective_value * self._unit
        self.record(self.best_objective_bound)

    def record(self, bound: float) -> None:
        self.trace.append(Point(time.monotonic() - self._began, self._objective, max(bound, 0) * self._unit))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path)
    parser.add_argument("--limit", type=float, default=60, help="seconds")
    parser.add_argument("--workers", type=int, default=2)
    options = parser.parse_args()
    outcome = solve_cpsat(read(options.file), options.limit, options.workers)
    print(f"{outcome.status}: objective {outcome.objective}, bound {outcome.bound}, {outcome.seconds:.2f} s")


if __name__ == "__main__":
    main()
