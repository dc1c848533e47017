"""From a schedule and a bound to the result that a user reads."""

from fractions import Fraction

from duewindow.analysis.layout import ByLine, Timed, lay_out
from duewindow.analysis.regular_stops import warning_past_regular_stops
from duewindow.model import Instance, Result, SolverReport
from duewindow.model.values.decimals import Number, unscaled


def build_result(
    instance: Instance,
    *,
    plan: ByLine | None,
    ends: ByLine | None,
    resets: ByLine | None = None,
    lower_bound: int,
    infeasible_reason: str | None,
    solver: SolverReport,
    seconds: float,
) -> Result:
    """`plan` holds each line's jobs in order. Their `ends` and `lower_bound` are in the units of `Scaled`.

    `resets` flags the jobs whose setup is one, if there are any.
    """
    seconds = round(seconds, 4)
    if plan is None or ends is None:
        return Result(
            status="unknown" if infeasible_reason is None else "infeasible",
            reason=infeasible_reason,
            solve_seconds=seconds,
            solver=solver,
            schedule=[],
            skipped=[] if instance.has_plant_totals else None,
            resets=0 if instance.has_campaigns else None,
        )
    resets = resets or [[False] * len(jobs) for jobs in plan]
    schedule, lower_bound = lay_out(instance, list(map(Timed, plan, ends, resets))), max(int(lower_bound), 0)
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
