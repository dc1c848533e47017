"""Makes sure that the lines which a table's headings name are lines that work side by side."""

from duewindow.model.faults import quoted
from duewindow.model.limits import MAX_LINES
from duewindow.reading.answers import EACH
from duewindow.reading.cells.contents import is_nothing
from duewindow.reading.columns.layout import Layout
from duewindow.reading.columns.meanings.line_names import is_plainly_a_line
from duewindow.reading.columns.setups.names import listed, lookalike_hint
from duewindow.reading.questions import Question, choices
from duewindow.reading.source import Intake

_SIDE_BY_SIDE = "and each order runs whole on one of those for which it has a value"


def check_headed_lines(jobs: Layout, sheet: list[str], chosen: str | None, intake: Intake) -> None:
    """`sheet` holds the names in the table of lines, and `chosen` is the option line."""
    columns = jobs.by_line()
    if chosen not in (None, EACH):
        if chosen not in columns:
            _ask(jobs, f"but not {quoted(chosen)}", intake)
    elif sheet:
        for name in (name for name in columns if name not in sheet):
            detail = f"{quoted(name)} is {not_listed(name, sheet, intake)}"
            intake.fault(jobs.place(None, columns[name][0]), "/lines", detail)
        if not intake.plan and (idle := [name for name in sheet if name not in columns]):
            detail = f"no column gives a duration or a speed for {listed(idle)}, so no job runs there"
            intake.warn(jobs.place(), "/lines", detail)
        if chosen is None and _may_be_steps(jobs):
            _ask(jobs, _SIDE_BY_SIDE, intake, is_required=False)
    elif len(columns) > MAX_LINES:
        _ask(jobs, f"which is more than the limit of {MAX_LINES} lines", intake)
    elif chosen is None:
        doubt = _doubt_about(jobs)
        _ask(jobs, doubt or _SIDE_BY_SIDE, intake, is_required=bool(doubt))


def not_listed(name: str, lines: list[str], intake: Intake) -> str:
    where = f"among the plan's lines, {listed(lines)}" if intake.plan else "in the table of lines"
    return f"not {where}{lookalike_hint(name, lines)}"


def _doubt_about(jobs: Layout) -> str:
    names = jobs.by_line()
    if not all(map(is_plainly_a_line, names)):
        return "which may be no lines"
    return "which may be steps that an order passes one after another" if _may_be_steps(jobs) else ""


def _may_be_steps(jobs: Layout) -> bool:
    """Every order has a time on every line."""
    columns = [column for own in jobs.by_line().values() for column in own]
    has_gaps = any(is_nothing(row.cell(column.index)) for column in columns for row in jobs.rows)
    return not (has_gaps or jobs.of("rate"))


def _ask(jobs: Layout, why: str, intake: Intake, *, is_required: bool = True) -> None:
    names = list(jobs.by_line())
    labels = {EACH: "all of them side by side, each order on one"} | {name: f"only {name}" for name in names}
    question = Question(
        kind="choice",
        option="line",
        text="The table has a column for each of several lines. Which lines should be planned?",
        required=is_required,
        choices=choices(labels),
        proposal=None if is_required else EACH,
    )
    advice = f"; set the option line to {EACH} for lines side by side, or to the one to plan"
    intake.ask(question, jobs.place(), f"the headings name {listed(names)}, {why}", advice=advice)
