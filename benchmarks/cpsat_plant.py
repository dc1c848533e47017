"""One line with plant rules on OR-Tools' CP-SAT, as a yardstick."""

from itertools import combinations, pairwise

import numpy as np
from ortools.sat.python import cp_model

from benchmarks.dispatching import best_dispatch
from benchmarks.open_time_line import OpenTimeLine
from benchmarks.solver_process import Outcome
from duewindow.model import Instance

LARGE = 100  # jobs


def solve_plant(instance: Instance, seconds: float, workers: int) -> Outcome:
    """The clock starts once the model is built, so that Python's speed does not count against CP-SAT."""
    line = OpenTimeLine(instance)
    hint = best_dispatch(line)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = workers
    solver.parameters.max_time_in_seconds = seconds
    if len(line.jobs) >= LARGE:
        # With so many arcs, a full presolve can use up a short limit before the search begins.
        solver.parameters.cp_model_probing_level = 0
        solver.parameters.symmetry_level = 0
        solver.parameters.max_presolve_iterations = 1
    status = solver.solve(_Model(line, hint.starts if hint else {}).model)
    assert status != cp_model.MODEL_INVALID, solver.solution_info()
    if status == cp_model.INFEASIBLE:
        return Outcome("infeasible", solver.wall_time, [])

    # Its user would still have the hint if CP-SAT came back with nothing.
    costs = [hint.cost] if hint and not hint.overrun else []
    if status != cp_model.UNKNOWN:
        costs.append(round(solver.objective_value))
    cost = line.scaled.cost(min(costs)) if costs else None
    bound = line.scaled.cost(max(round(solver.best_objective_bound), 0))
    return Outcome(solver.status_name(status).lower(), solver.wall_time, [(solver.wall_time, cost, bound)])


class _Model:
    """Intervals in open time, and their order. All variables are hinted, so the hint is taken whole."""

    def __init__(self, line: OpenTimeLine, hinted_starts: dict[int, int]) -> None:
        self.model = cp_model.CpModel()
        self._line, self._hinted = line, hinted_starts
        self._costs: list[cp_model.LinearExprT] = []
        self._start = [self._new_start(job) for job in line.jobs]
        for job in line.jobs:
            self._price_window(job)
        self._run_one_job_at_a_time()
        for earlier, later in line.scaled.after:
            self.model.add(self._start[later] >= self._start[earlier] + line.duration[earlier])
        if self._setups_bind_any_two_jobs():
            self._order_each_pair()
        else:
            self._link_neighbours()
        self.model.minimize(cp_model.LinearExpr.sum(self._costs))

    def _hint(self, variable: cp_model.IntVar, value: int) -> None:
        if self._hinted:
            self.model.add_hint(variable, value)

    def _new_start(self, job: int) -> cp_model.IntVar:
        line, duration = self._line, self._line.duration[job]
        domain = cp_model.Domain(line.earliest_start[job], line.latest_end[job] - duration)
        if not line.scaled.pausable[job] and duration > 1:
            across_stops = cp_model.Domain.from_intervals(
                [[at - duration + 1, at - 1] for at, _ in line.stops]
            )
            domain = domain.intersection_with(across_stops.complement())
        if domain.is_empty():  # CP-SAT would call that invalid, not infeasible
            self.model.add_bool_or([])
            domain = cp_model.Domain(0, 0)
        start = self.model.new_int_var_from_domain(domain, "")
        self._hint(start, self._hinted.get(job, 0))
        return start

    def _price_window(self, job: int) -> None:
        line, scaled = self._line, self._line.scaled
        if not (scaled.earliness_cost[job] or scaled.tardiness_cost[job]):
            return
        end = self._end_on_the_clock(job)
        hinted_end = line.calendar.end_at(self._hinted.get(job, 0) + line.duration[job])
        extremes = line.opening, line.calendar.start_at(line.latest_end[job])
        for sign, edge, rate in (
            (-1, int(scaled.window_start[job]), int(scaled.earliness_cost[job])),
            (1, int(scaled.window_end[job]), int(scaled.tardiness_cost[job])),
        ):
            most = max(sign * (extreme - edge) for extreme in extremes)
            if rate and most > 0:
                deviation = self.model.new_int_var(0, most, "")
                self.model.add(deviation >= sign * (end - edge))
                self._hint(deviation, max(sign * (hinted_end - edge), 0))
                self._costs.append(rate * deviation)

    def _end_on_the_clock(self, job: int) -> cp_model.LinearExprT:
        """Penalties run on through stops, so each stop before the job's end is added back."""
        line, duration = self._line, self._line.duration[job]
        open_end = self._start[job] + duration
        terms: list[cp_model.LinearExprT] = [line.opening, open_end]
        for at, length in line.stops:
            if at < line.earliest_start[job] + duration:
                terms.append(length)
            elif at < line.latest_end[job]:
                is_past = self.model.new_bool_var("")
                self.model.add(open_end > at).only_enforce_if(is_past)
                self.model.add(open_end <= at).only_enforce_if(~is_past)
                self._hint(is_past, self._hinted.get(job, 0) + duration > at)
                terms.append(length * is_past)
        return cp_model.LinearExpr.sum(terms)

    def _run_one_job_at_a_time(self) -> None:
        """Redundant, but it propagates well. Each job also holds the line for its shortest setup before."""
        line, intervals = self._line, []
        for job, shortest in enumerate(line.scaled.lines[0].setups.shortest.tolist()):
            begin, length = self._start[job] - shortest, shortest + line.duration[job]
            intervals.append(self.model.new_fixed_size_interval_var(begin, length, ""))
        self.model.add_no_overlap(intervals)

    def _setups_bind_any_two_jobs(self) -> bool:
        """True if setups are free of cost and prohibitions, and no job in between shortens one."""
        line, setups = self._line, self._line.scaled.lines[0].setups
        if setups.cost.any() or setups.forbids_any:
            return False
        time = setups.time
        return all((time <= time[:, [via]] + line.duration[via] + time[via]).all() for via in line.jobs)

    def _order_each_pair(self) -> None:
        """Where it is valid, this does far better than a circuit."""
        line = self._line
        for job in line.jobs:
            self.model.add(self._start[job] >= self._ready(line.depot, job))
        for i, j in combinations(line.jobs, 2):
            i_is_first = self.model.new_bool_var("")
            self._hint(i_is_first, self._hinted.get(i, 0) < self._hinted.get(j, 0))
            self.model.add(self._start[j] >= self._ready(i, j)).only_enforce_if(i_is_first)
            self.model.add(self._start[i] >= self._ready(j, i)).only_enforce_if(~i_is_first)

    def _link_neighbours(self) -> None:
        line, arcs = self._line, []
        hinted = set(pairwise([line.depot, *self._hinted, line.depot]))
        for i, j in self._possible_neighbours():
            follows = self.model.new_bool_var("")
            self._hint(follows, (i, j) in hinted)
            arcs.append((i, j, follows))
            if j != line.depot:
                self.model.add(self._start[j] >= self._ready(i, j)).only_enforce_if(follows)
                self._costs.append(line.setup_cost[i][j] * follows)
        # The circuit would pass over a node without any arc.
        for node in range(line.depot + 1):
            arcs.append((node, node, self.model.new_constant(0)))
        self.model.add_circuit(arcs)

    def _possible_neighbours(self) -> list[tuple[int, int]]:
        line, precedes = self._line, self._line.precedes
        has_job_between = precedes @ precedes
        pairs = [(job, line.depot) for job in line.jobs if not precedes[job].any()]
        pairs += [(line.depot, j) for j in line.jobs if line.allowed[-1][j] and not precedes[:, j].any()]
        for i, j in np.argwhere(~precedes.T & ~has_job_between).tolist():
            soonest_end = line.earliest_start[i] + line.duration[i] + line.setup_time[i][j] + line.duration[j]
            if line.allowed[i][j] and soonest_end <= line.latest_end[j]:
                pairs.append((i, j))
        return pairs

    def _ready(self, i: int, j: int) -> cp_model.LinearExprT:
        """When j can start after i, or first of all if i is the depot."""
        free = 0 if i == self._line.depot else self._start[i] + self._line.duration[i]
        return free + self._line.setup_time[i][j]
