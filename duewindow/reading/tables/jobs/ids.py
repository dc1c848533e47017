"""Rows that share an id are jobs of their own, which a further column names, or else they are one order."""

import json
from collections import defaultdict
from collections.abc import Collection

from duewindow.model.faults import quoted
from duewindow.reading.columns.assignment import column_finder
from duewindow.reading.columns.layout import Column, Layout
from duewindow.reading.options import ReadingOptions
from duewindow.reading.questions import Question, choices
from duewindow.reading.source import Intake
from duewindow.reading.table import Cell, Row, text_of
from duewindow.reading.tables.lines.choice import Lines

_JOINER = "-"
_OF_A_PART = frozenset({"suffix", "lot", "sequence"})
_MOST_CHOICES = 30


class Ids:
    """`rows` are those to plan. A row that is left out shares its id with nothing."""

    def __init__(
        self, layout: Layout, rows: list[Row], lines: Lines, options: ReadingOptions, intake: Intake
    ) -> None:
        [self._id] = layout.all_of("id")
        self._layout, self._intake = layout, intake
        naming = [] if lines.are_merged else layout.line_columns()
        self._line = [column.index for column in naming]
        self._others = [column for column in layout.columns if column not in (self._id, *naming)]
        self.parts = self._given(options.id_columns) if options.id_columns else self._found(rows)

    def joined(self, rows: list[Row]) -> list[Row]:
        return [row.with_cell(self._id.index, self._id_of(row, self.parts)) for row in rows]

    def merged(self, rows: list[Row]) -> list[Row]:
        """One row for all that agree on what is planned. Its other cells list theirs."""
        merged = {id(row): row for row in rows}
        repeats = [group for group in self._groups(rows, self._line) if self._agree([group])]
        for first, *others in repeats:
            for column in self._differing([[first, *others]]):
                texts = dict.fromkeys(text_of(row.cell(column.index)) for row in (first, *others))
                merged[id(first)] = merged[id(first)].with_cell(column.index, "; ".join(filter(None, texts)))
            for row in others:
                del merged[id(row)]
        if repeats:
            detail = (
                f"rows that agree on all that is planned are one order, as those of {self._name(repeats)} are"
            )
            self._intake.warn(self._layout.place(repeats[0][1]), "/id_columns", detail)
        return list(merged.values())

    def _id_of(self, row: Row, parts: list[Column]) -> Cell:
        """An order keeps the id under which the plan has it, from a day on which none repeated."""
        own, plan = text_of(row.cell(self._id.index)), self._intake.plan
        texts = {column.heading: text for column in parts if (text := text_of(row.cell(column.index)))}
        planned = (plan.orders.get(own, {}).get("metadata") or {}) if plan else {}
        if not (own and texts) or texts.items() <= planned.items():
            return row.cell(self._id.index)
        return _JOINER.join([own, *texts.values()])

    def _given(self, headings: list[str]) -> list[Column]:
        columns = dict(zip(headings, map(column_finder(self._layout), headings), strict=True))
        for heading in (heading for heading, column in columns.items() if column is None):
            detail = f"{self._layout.table.name} has no column {quoted(heading)}"
            self._intake.fault("The option id_columns", "/id_columns", detail)
        return [column for column in columns.values() if column and column is not self._id]

    def _found(self, rows: list[Row]) -> list[Column]:
        free = [column for column in self._others if column.field in (None, "material", "attribute", "line")]
        if plan := self._intake.plan:
            for column in free:
                if any(self._is_joined_in(plan.orders, row, column) for row in rows):
                    return [column]
        clashes, groups = self._groups(rows, self._line), self._groups(rows, [])
        telling = [each for each in free if groups and not self._groups(rows, [*self._line, each.index])]
        telling = [each for each in telling if each in self._differing(clashes or groups)]
        parts = [each for each in telling if each.words.ideas & _OF_A_PART and "work" not in each.words.ideas]
        if not clashes:  # An order may be listed once for each line on which it can run.
            parts = [each for each in parts if "sequence" not in each.words.ideas]
            if parts:
                self._ask(groups, parts, "the rows of an order are the lines on which it may run")
            return []
        differing, agree = self._differing(clashes), self._agree(clashes)
        has_components = any("component" in column.words.ideas for column in differing)
        if agree and (has_components or not differing):
            return []
        if parts and not has_components and (not agree or "suffix" in parts[0].words.ideas):
            detail = (
                f"{self._name(clashes)} has several rows, so each id ends in its {quoted(parts[0].heading)}"
            )
            self._intake.warn(self._layout.place(clashes[0][1]), "/id_columns", detail)
            return parts[:1]
        if agree or any(not column.words.ideas & {"other", "label", "customer"} for column in telling):
            self._ask(clashes, telling, "the rows of an order are one job" if agree else None)
        return []

    def _is_joined_in(self, orders: Collection[str], row: Row, column: Column) -> bool:
        own = text_of(row.cell(self._id.index))
        return own not in orders and f"{own}{_JOINER}{text_of(row.cell(column.index))}" in orders

    def _groups(self, rows: list[Row], further: list[int]) -> list[list[Row]]:
        """The rows that share their id and these cells with others."""
        groups = defaultdict(list)
        for row in (row for row in rows if row.cell(self._id.index) != ""):
            groups[tuple(text_of(row.cell(index)) for index in (self._id.index, *further))].append(row)
        return [group for group in groups.values() if len(group) > 1]

    def _differing(self, groups: list[list[Row]]) -> list[Column]:
        return [
            column
            for column in self._others
            if any(len({row.cell(column.index) for row in group}) > 1 for group in groups)
        ]

    def _agree(self, groups: list[list[Row]]) -> bool:
        return not any(column.field or column.attribute for column in self._differing(groups))

    def _name(self, groups: list[list[Row]]) -> str:
        return quoted(text_of(groups[0][0].cell(self._id.index)))

    def _ask(self, groups: list[list[Row]], telling: list[Column], as_one: str | None) -> None:
        def answer(*columns: Column) -> str:
            return json.dumps([column.heading for column in (self._id, *columns)], ensure_ascii=False)

        labels = {
            answer(each): f"each row is a job of its own, named by {self._id.heading} and {each.heading}"
            for each in telling[:_MOST_CHOICES]
        } | ({answer(): as_one} if as_one else {})
        question = Question(
            kind="choice",
            option="id_columns",
            text=f"The order {self._name(groups)} has several rows. What are they?",
            column=self._id.heading,
            choices=choices(labels),
        )
        advice = [f"to {answer(telling[0])} if each is a job of its own"] if telling else []
        advice += [f"to {answer()} if {as_one}"] if as_one else []
        detail = f"{self._name(groups)} has several rows; set the option id_columns {', or '.join(advice)}"
        self._intake.ask(question, self._layout.place(groups[0][1], self._id), detail)
