"""Chooses the rows that count, in any table: by their status, a note, or their being struck out."""

from collections import Counter

from duewindow.model.faults import listing, quoted
from duewindow.reading.answers import ANY
from duewindow.reading.cells.keywords import NO, YES
from duewindow.reading.cells.statuses import is_open_status, is_valid_status, says_cancelled, says_not_to_run
from duewindow.reading.columns.asking import unread
from duewindow.reading.columns.layout import Column, Layout
from duewindow.reading.columns.meanings.fields import JOBS
from duewindow.reading.options import ReadingOptions
from duewindow.reading.questions import Question
from duewindow.reading.source import Intake
from duewindow.reading.table import Row, folded, text_of

_BLANK, _STRUCK = "(blank)", "(struck out)"
MOST_CHOICES = 200

_Status = tuple[str, bool | None]  # with whether its row counts, or None where the words do not tell


def rows_that_count(layout: Layout, rows: list[Row], options: ReadingOptions, intake: Intake) -> list[Row]:
    """No order is left out unasked. A stop or the like that is plainly cancelled is."""
    columns, is_jobs = layout.all_of("status"), layout.subject is JOBS
    notes = [
        each for each in unread(layout) if any(_rules_out(text_of(cell), is_jobs) for cell in each.samples)
    ]
    if not (columns or notes or any(row.is_struck for row in rows)):
        return rows
    option = "statuses" if is_jobs else "other_statuses"
    found = [_status_of(row, columns, notes, is_jobs) for row in rows]
    counts, guesses = Counter(status for status, _ in found), dict(found)
    answers: dict[str, bool] = getattr(options, option)
    if not columns:
        answers = answers | {_BLANK: True}
    unanswered = {status: guess for status, guess in guesses.items() if not {status, ANY} & answers.keys()}
    column = columns[0] if columns else None
    if None in unanswered.values() or (is_jobs and False in unanswered.values()):
        may_be_places = column and folded(column.heading) in ("state", "estado") and not any(guesses.values())
        is_telling = (
            (len(counts) > 1 and not may_be_places)
            or not column
            or _STRUCK in counts
            or False in guesses.values()
        )
        _ask(layout, column, option, unanswered, is_telling or bool(answers), intake)
        return rows
    left_out = Counter({s: n for s, n in counts.items() if not answers.get(s, answers.get(ANY, guesses[s]))})
    if is_jobs and left_out == counts:
        detail = f"the option statuses leaves out every row: {counted(left_out)}"
        intake.fault(layout.place(None, column), "/statuses", detail)
    elif left_out:
        detail = f"{'not planned' if is_jobs else 'left out'}: {counted(left_out)}"
        intake.warn(layout.place(None, column), f"/{option}", detail)
    return [row for row, (status, _) in zip(rows, found, strict=True) if status not in left_out]


def counted(counts: Counter[str]) -> str:
    return listing(
        [f"{count:,} {'row' if count == 1 else 'rows'} of {quoted(key)}" for key, count in counts.items()]
    )


def _rules_out(note: str, is_order: bool) -> bool:
    return says_not_to_run(note) if is_order else says_cancelled(note)


def _status_of(row: Row, columns: list[Column], notes: list[Column], is_order: bool) -> _Status:
    """Of several columns, a flag that is set goes before the status."""
    if row.is_struck:
        return _STRUCK, None
    if note := next((each for each in notes if _rules_out(each.name_in(row), is_order)), None):
        return f"{note.heading}: {note.name_in(row)}", None
    plain: _Status = _BLANK, True
    for column in columns:
        text, ideas = text_of(row.cell(column.index)), column.words.ideas
        if ideas & {"done", "active"} and folded(text) in YES | NO:
            counts = (folded(text) in YES) == ("active" in ideas)
            if len(columns) == 1 and is_order:
                return text, counts
            if not counts:
                return f"{column.heading}: {text}", False
        elif text:
            plain = text, (is_open_status if is_order else is_valid_status)(text)
    return plain


def _ask(
    layout: Layout,
    column: Column | None,
    option: str,
    guesses: dict[str, bool | None],
    is_required: bool,
    intake: Intake,
) -> None:
    statuses = list(guesses)[:MOST_CHOICES]
    text = "Which orders are still to be made?"
    question = Question(
        kind="flags",
        option=option,
        text=text if option == "statuses" else "Which stops, shifts, setups and lines count?",
        required=is_required,
        column=column.heading if column else None,
        keys=statuses,
        proposal={status: guess for status in statuses if (guess := guesses[status]) is not None} or None,
    )
    found = f"{quoted(column.heading) if column else 'the table'} has {listing(list(map(quoted, statuses)))}"
    detail = f"{found}{'' if is_required else ', and all rows are planned'}"
    intake.ask(
        question, layout.place(None, column), detail, advice=f"; set the option {option} to those to plan"
    )
