"""Chooses the rows to plan: those of one line, and of the statuses that are still to be made."""

from collections import Counter

from duewindow.model.faults import listing, quoted
from duewindow.reading.answers import ANY
from duewindow.reading.cells.keywords import NO, YES
from duewindow.reading.cells.statuses import is_open_status
from duewindow.reading.columns.layout import Column, Layout
from duewindow.reading.options import ReadingOptions
from duewindow.reading.questions import Question, choices
from duewindow.reading.source import Draft
from duewindow.reading.table import DASHES, Row, folded, text_of

_BLANK = "(blank)"
_NO_LINE = DASHES | {ANY, "False", "FALSE", "n/a", "N/A"}
_MOST_CHOICES = 200


def line_of(layout: Layout, rows: list[Row], options: ReadingOptions) -> str | None:
    """The line that is planned, if an option or the jobs name just one."""
    lines = set(_lines(layout, rows)) - {""}
    return options.line or (lines.pop() if len(lines) == 1 else None)


def rows_of_line(layout: Layout, rows: list[Row], line: str | None, draft: Draft) -> list[Row]:
    """A row that names no line holds for any. Several lines are never planned as one unasked."""
    column = layout.of("line")
    if column is None or line == ANY:
        return rows
    lines = _lines(layout, rows)
    counts = Counter(filter(None, lines))
    if line is None and len(counts) <= 1:
        return rows
    is_jobs = layout.subject.option == "columns"
    if line is None or (counts and line not in counts and is_jobs):
        _ask_for_line(layout, column, counts, line, draft)
        return rows
    chosen = [row for row, own in zip(rows, lines, strict=True) if own in ("", line)]
    if len(chosen) < len(rows) and (is_jobs or line not in counts):
        del counts[line]
        detail = f"only the line {quoted(line)} is planned, which leaves out {_counted(counts)}"
        draft.warn(layout.place(None, column), "/line", detail)
    return chosen


def rows_to_plan(layout: Layout, rows: list[Row], options: ReadingOptions, draft: Draft) -> list[Row]:
    if (column := layout.of("status")) is None:
        return rows
    statuses = [text_of(cell) or _BLANK for cell in layout.cells("status", rows)]
    counts, answers = Counter(statuses), options.statuses
    guesses = {status: _is_open(status, column) for status in counts}
    unanswered = [status for status in counts if status not in answers and ANY not in answers]
    if not all(guesses[status] for status in unanswered):
        may_be_places = folded(column.heading) in ("state", "estado") and not any(guesses.values())
        is_required = (len(counts) > 1 and not may_be_places) or bool(answers) or False in guesses.values()
        _ask_for_statuses(
            layout, column, {status: guesses[status] for status in unanswered}, is_required, draft
        )
        return rows
    left_out = Counter({s: n for s, n in counts.items() if not answers.get(s, answers.get(ANY, True))})
    if left_out == counts:
        detail = f"the option statuses leaves out every row: {_counted(left_out)}"
        draft.fault(layout.place(None, column), "/statuses", detail)
    elif left_out:
        draft.warn(layout.place(None, column), "/statuses", f"not planned: {_counted(left_out)}")
    return [row for row, status in zip(rows, statuses, strict=True) if status not in left_out]


def _lines(layout: Layout, rows: list[Row]) -> list[str]:
    return ["" if cell in _NO_LINE else text_of(cell) for cell in layout.cells("line", rows)]


def _counted(counts: Counter[str]) -> str:
    return listing(
        [f"{count:,} {'row' if count == 1 else 'rows'} of {quoted(key)}" for key, count in counts.items()]
    )


def _is_open(status: str, column: Column) -> bool | None:
    """Whether an order of this status is still to be made. None where the words do not tell."""
    if status == _BLANK:
        return True
    if "done" in column.words.ideas and folded(status) in YES | NO:
        return folded(status) in NO
    return is_open_status(status)


def _ask_for_line(
    layout: Layout, column: Column, counts: Counter[str], line: str | None, draft: Draft
) -> None:
    labels = {
        name: f"only {name} ({count:,} of {counts.total():,} rows)"
        for name, count in counts.most_common(_MOST_CHOICES)
    }
    question = Question(
        kind="choice",
        option="line",
        text="A plan is for one line. Which rows should be planned?",
        column=column.heading,
        choices=choices(labels | {ANY: "all of them, one after another on one line"}),
    )
    found = f"{quoted(column.heading)} names {listing(list(map(quoted, counts)))}"
    detail = (
        f"{found}, but {f'not {quoted(line)}' if line else 'a plan is for one line'}; "
        "set the option line to the one to plan, or to * to plan all rows on one line"
    )
    draft.ask(question, layout.place(None, column), detail)


def _ask_for_statuses(
    layout: Layout, column: Column, guesses: dict[str, bool | None], is_required: bool, draft: Draft
) -> None:
    statuses = list(guesses)[:_MOST_CHOICES]
    question = Question(
        kind="flags",
        option="statuses",
        text="Which orders are still to be made?",
        required=is_required,
        column=column.heading,
        keys=statuses,
        proposal={status: guesses[status] is not False for status in statuses},
    )
    found = f"{quoted(column.heading)} has {listing(list(map(quoted, statuses)))}"
    detail = f"{found}{'' if is_required else ', and all rows are planned'}"
    draft.ask(question, layout.place(None, column), f"{detail}; set the option statuses to those to plan")
