"""From a plan and a bound to the result that a user reads, and back to a plan's order."""

from fractions import Fraction

from duewindow.layout import ByLine, lay_out
from duewindow.model import Instance, Result, Row, SolverReport
from duewindow.model.decimals import Number, unscaled
from duewindow.model.regular_stops import warning_past_regular_stops
from duewindow.model.sequences import Ids


def build_result(
    instance: Instance,
    *,
    plan: ByLine | None,
    ends: ByLine | None,
    lower_bound: int,
    infeasible_reason: str | None,
    solver: SolverReport,
    seconds: float,
) -> Result:
    """`plan` holds each line's jobs in order. Their `ends` and `lower_bound` are in the units of `Scaled`."""
    seconds = round(seconds, 4)
    if plan is None or ends is None:
        return Result(
            status="unknown" if infeasible_reason is None else "infeasible",
            reason=infeasible_reason,
            solve_seconds=seconds,
            solver=solver,
            schedule=[],
            skipped=[] if instance.has_plant_totals else None,
        )
    schedule, lower_bound = lay_out(instance, plan, ends), max(int(lower_bound), 0)
    # The exact costs decide what is proved. A bound that falls short is rounded down, so that it stays one.
    is_proved = lower_bound == schedule.objective
    objective = instance.scaled.shown_cost(schedule.objective)
    bound = instance.scaled.shown_cost(lower_bound, round_down=not is_proved)
    if warning := warning_past_regular_stops(instance, schedule.rows):
        solver = solver.model_copy(update={"note": f"Warning: {warning} {solver.note or ''}".rstrip()})
    return Result(
        status="optimal" if is_proved else "feasible",
        reason=None,
        lower_bound=unscaled(*bound.as_integer_ratio()),
        gap=_share(objective - bound, objective),
        gap_over_bound=_share(objective - bound, bound),
        solve_seconds=seconds,
        solver=solver,
        **schedule.figures(instance),
    )


def _share(part: Fraction, whole: Fraction) -> Number | None:
    if part == 0:
        return 0
    return unscaled(*(part / whole).as_integer_ratio()) if whole else None


def sequence_of(instance: Instance, rows: list[Row]) -> Ids:
    """A schedule's order, in the form that `initial_sequence` and an evaluation take."""
    if instance.machines is None:
        return [row.id for row in rows]
    return {line.id: [row.id for row in rows if row.machine == line.id] for line in instance.machines}


def plan_of(instance: Instance, sequence: Ids) -> list[list[int]]:
    """The positions of these jobs, by line. Unknown jobs and lines are dropped."""
    position = {name: job for job, name in enumerate(instance.scaled.ids)}
    orders = (
        [sequence]
        if isinstance(sequence, list)
        else [sequence.get(m.id, []) for m in instance.machines or ()]
    )
    return [[position[name] for name in order if name in position] for order in orders]
