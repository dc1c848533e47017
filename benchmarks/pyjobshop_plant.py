"""The plant on three lines in PyJobShop, on CP-SAT, as a yardstick."""

from itertools import pairwise, permutations, product

from pyjobshop import Model, ProblemData, ScheduledTask, Solution, SolveStatus
from pyjobshop.solvers.ortools import CPModel

from benchmarks.solver_process import Outcome
from benchmarks.three_lines import EARLINESS_COST, PACE, SETUP_TIME_COST, TARDINESS_COST, Order, Plant, Run

LINES = list(PACE)


def solve_pyjobshop(plant: Plant, seconds: float, workers: int) -> tuple[Outcome, int]:
    """Also returns the cost of the hint. The clock starts once the model is built."""
    data = _model(plant).data()
    hint = min((_dispatch(plant, thrift) for thrift in (0, 1, 2, 3, 5, 10, 20)), key=plant.cost)
    model = CPModel(data)
    model.variables.warmstart(_as_solution(data, plant, hint))
    _hint_only_neighbours(model, hint)
    result = model.solve(time_limit=seconds, num_workers=workers)
    assert result.status not in (SolveStatus.INFEASIBLE, SolveStatus.UNKNOWN)  # unknown is an invalid model
    status, cost = "unknown", None
    if result.best.tasks:
        status = result.status.value.lower()
        cost = plant.cost([Run(LINES[task.resources[0]], task.start) for task in result.best.tasks])
        # Until it has a proof, its objective may count more than its schedule costs.
        assert cost <= round(result.objective), f"PyJobShop counts {result.objective}, and we {cost}."
        assert cost == round(result.objective) or status != "optimal"
    trace = [(result.runtime, cost, round(result.lower_bound))]
    return Outcome(status, result.runtime, trace), plant.cost(hint)


def _model(plant: Plant) -> Model:
    model = Model()
    machines = {line: model.add_machine(name=line) for line in LINES}
    horizon, tasks = _horizon(plant), []
    for order in plant.orders:
        job = model.add_job(order.weight, release_date=order.release, deadline=horizon, due_date=order.due)
        tasks.append(model.add_task(job))
        for line, minutes in order.minutes.items():
            model.add_mode(tasks[-1], machines[line], minutes)
    for line, ((i, first), (j, second)) in product(LINES, permutations(enumerate(plant.orders), 2)):
        if line in first.minutes and line in second.minutes and (setup := plant.setup(line, first, second)):
            model.add_setup_time(machines[line], tasks[i], tasks[j], setup)
    model.set_objective(
        weight_total_earliness=EARLINESS_COST,
        weight_total_tardiness=TARDINESS_COST,
        weight_total_setup_time=SETUP_TIME_COST,
    )
    return model


def _horizon(plant: Plant) -> int:
    """No best schedule ends later. Without it, every time would range up to 2**42."""
    longest_setup = max(max(times.values()) for times in plant.changeovers.values())
    work = sum(max(order.minutes.values()) + longest_setup for order in plant.orders)
    return max(order.due for order in plant.orders) + work


def _dispatch(plant: Plant, thrift: int) -> list[Run]:
    """The line that is free first takes its most urgent order, where lost time counts `thrift` times."""
    left, free = dict(enumerate(plant.orders)), dict.fromkeys(LINES, 0)
    runs: dict[int, Run] = {}
    last: dict[str, Order] = {}
    while left:
        line = min((line for order in left.values() for line in order.minutes), key=free.__getitem__)
        choices = []
        for number, order in left.items():
            if line in order.minutes:
                start = max(free[line] + plant.setup(line, last.get(line), order), order.release)
                choices.append((order.due + thrift * (start - free[line]), number, start))
        _, number, start = min(choices)
        last[line], runs[number] = left.pop(number), Run(line, start)
        free[line] = start + last[line].minutes[line]
    return [runs[number] for number in sorted(runs)]


def _as_solution(data: ProblemData, plant: Plant, runs: list[Run]) -> Solution:
    tasks = []
    for number, (order, (line, start)) in enumerate(zip(plant.orders, runs, strict=True)):
        mode = data.task2modes(number)[list(order.minutes).index(line)]
        tasks.append(ScheduledTask(mode, [LINES.index(line)], start, start + order.minutes[line]))
    return Solution(data, tasks)


def _hint_only_neighbours(model: CPModel, runs: list[Run]) -> None:
    """PyJobShop 0.0.9 hints an arc from each job to all later ones on its line, which no circuit allows."""
    corrected = {}
    for machine, sequence in model.variables.sequence_vars.items():
        jobs = sorted((run.start, job) for job, run in enumerate(runs) if run.line == LINES[machine])
        neighbours = set(pairwise([sequence.DUMMY, *(job for _, job in jobs), sequence.DUMMY]))
        corrected |= {arc.index: (i, j) in neighbours for (i, j), arc in sequence.arcs.items() if i != j}
    hint = model.model.proto.solution_hint
    for position, variable in enumerate(hint.vars):
        if variable in corrected:
            hint.values[position] = int(corrected[variable])
