"""Chooses the rows to plan: those of the statuses that are still to be made."""

from collections import Counter

from duewindow.model.faults import listing, quoted
from duewindow.reading.answers import ANY
from duewindow.reading.cells.keywords import NO, YES
from duewindow.reading.cells.statuses import is_open_status
from duewindow.reading.columns.layout import Column, Layout
from duewindow.reading.options import ReadingOptions
from duewindow.reading.questions import Question
from duewindow.reading.source import Intake
from duewindow.reading.table import Row, folded, text_of

_BLANK = "(blank)"
MOST_CHOICES = 200


def rows_to_plan(layout: Layout, rows: list[Row], options: ReadingOptions, intake: Intake) -> list[Row]:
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
            layout, column, {status: guesses[status] for status in unanswered}, is_required, intake
        )
        return rows
    left_out = Counter({s: n for s, n in counts.items() if not answers.get(s, answers.get(ANY, True))})
    if left_out == counts:
        detail = f"the option statuses leaves out every row: {counted(left_out)}"
        intake.fault(layout.place(None, column), "/statuses", detail)
    elif left_out:
        intake.warn(layout.place(None, column), "/statuses", f"not planned: {counted(left_out)}")
    return [row for row, status in zip(rows, statuses, strict=True) if status not in left_out]


def counted(counts: Counter[str]) -> str:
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


def _ask_for_statuses(
    layout: Layout, column: Column, guesses: dict[str, bool | None], is_required: bool, intake: Intake
) -> None:
    statuses = list(guesses)[:MOST_CHOICES]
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
    intake.ask(question, layout.place(None, column), f"{detail}; set the option statuses to those to plan")
