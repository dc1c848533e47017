"""An option that stands in for a column: one amount for all jobs, or one for each material or priority."""

from collections.abc import Mapping

from duewindow.model.faults import listing, quoted
from duewindow.reading.answers import ANY
from duewindow.reading.columns.asking import candidates, headings_of, is_obscure
from duewindow.reading.columns.layout import Column, Layout
from duewindow.reading.questions import Question
from duewindow.reading.source import Intake
from duewindow.reading.table import Cell, Row, text_of


class KeyedOption:
    """Looks up each row's amount, and remembers the rows that have none, to ask for them all at once."""

    def __init__(self, name: str, amounts: Mapping[str, Cell], layout: Layout, *key_fields: str) -> None:
        self.name, self._amounts, self._layout = name, amounts, layout
        self._key_columns = [column for field in key_fields if (column := layout.of(field))]
        self.key_column: Column | None = next(iter(self._key_columns), None)
        self.lacking: list[Row] = []
        self._first_pointer: str | None = None

    def key_for(self, row: Row) -> str | None:
        keys = [*(text_of(row.cell(column.index)) for column in self._key_columns), ANY]
        return next(filter(self._amounts.__contains__, keys), None)

    def amount_for(self, row: Row, pointer: str, intake: Intake) -> Cell | None:
        if (key := self.key_for(row)) is not None:
            return self._amounts[key]
        self.lacking.append(row)
        self._first_pointer = self._first_pointer or pointer
        intake.unread.add(pointer)
        return None

    def question(self, text: str, unit: str | None) -> Question:
        column = self.key_column
        keys = [text_of(row.cell(column.index)) or ANY for row in self.lacking] if column else []
        return Question(
            kind="number",
            option=self.name,
            text=text,
            column=column.heading if column else None,
            keys=list(dict.fromkeys(keys)),
            unit=unit,
        )

    def ask(self, question: Question, field: str, example: str, intake: Intake) -> None:
        """`field` is the one whose column is missing, or has blank cells."""
        layout, column = self._layout, self._layout.of(field)
        where = layout.place(self.lacking[0], column) if column else layout.place()
        lack = "a blank cell has no value" if column else f"no column for {field}"
        each = f" for each {quoted(question.column)}: {listing(list(map(quoted, question.keys)))}"
        detail = f"{lack}; set the option {self.name} to {example}{each if question.keys else ''}"
        if not column and (obscure := list(filter(is_obscure, candidates(layout, field)))):
            detail += f". If {headings_of(obscure)} holds it, say so in the option columns"
        intake.ask(question, where, detail, self._first_pointer if column else None)
