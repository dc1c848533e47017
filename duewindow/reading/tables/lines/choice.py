"""Decides which lines are planned, and which rows of each table hold for a line."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import accumulate

from duewindow.model.faults import listing, quoted
from duewindow.model.limits import MAX_LINES
from duewindow.reading.answers import ANY, EACH
from duewindow.reading.cells.units import words_in
from duewindow.reading.columns.layout import Column, Layout
from duewindow.reading.columns.meanings.line_names import ANY_LINE, LIST_MARK
from duewindow.reading.columns.setups.names import listed, lookalike_hint
from duewindow.reading.options import ReadingOptions
from duewindow.reading.questions import QUESTION_FOR, Question, choices
from duewindow.reading.source import Intake, disagreement
from duewindow.reading.table import DASHES, Cell, Row, folded, text_of
from duewindow.reading.tables.lines.headed import check_headed_lines, not_listed
from duewindow.reading.tables.selection import MOST_CHOICES, counted, rows_that_count

_NO_LINE = DASHES | {"", ANY, "False", "FALSE", "n/a", "N/A"}
_ANY_MARK = re.compile(r"[,;|\n/+&]|\s(?:or|and|ou|e|o|y|oder|und)\s")  # these may be part of a name
_ALSO_OF_AN_ORDER = frozenset({"line", "linha", "linea"})
_STEP = re.compile("opera|oper$|opno|vorgang|vornr|step|etapa|arbeitsgang")


def listed_in(sheet: Layout | None) -> list[str]:
    """The names in the table of lines."""
    return [name for cell in (sheet.cells("line") if sheet else ()) if (name := text_of(cell))]


def named_in(jobs: Layout) -> list[str]:
    """The names that the jobs may mean as lines, for knowing a title by."""
    texts = map(text_of, dict.fromkeys(jobs.line_cells(jobs.rows)))
    names = dict.fromkeys(name for text in texts for name in LIST_MARK.split(text) if name not in _NO_LINE)
    return [*jobs.by_line(), *names][: 4 * MAX_LINES]


def with_lines_filled(jobs: Layout, options: ReadingOptions, intake: Intake) -> list[Row]:
    """Reports and merged cells name each line only once, beside the first of its orders."""
    column, cells = jobs.of("line"), jobs.cells("line")
    if column is None or "" not in cells or options.blank_line == "any":
        return jobs.rows
    if options.blank_line == "above":
        filled: Iterator[str] = accumulate(map(text_of, cells), lambda above, name: name or above)
        return [row.with_cell(column.index, cell) for row, cell in zip(jobs.rows, filled, strict=True)]
    names, first = [cell for cell in cells if cell != ""], cells.index("")
    if 0 < first < len(names) == len(set(names)) <= cells.count("") and options.line != ANY:
        detail = "this is blank; set the option blank_line to any, or to above to repeat that cell"
        intake.ask(QUESTION_FOR["blank_line"], jobs.place(jobs.rows[first], column), detail)
    return jobs.rows


class Lines:
    """The lines to plan: those of the table of lines, or else those that the jobs name."""

    def __init__(self, jobs: Layout, sheet: Layout | None, options: ReadingOptions, intake: Intake) -> None:
        self._unused = _unused_lines(sheet, options, intake) if sheet else set()
        self._intake, self._by_cell = intake, dict[Cell, list[str]]()
        self._titled: dict[str, None] = {}  # the lines that have a table of their own
        self._only = None if options.line == EACH else options.line
        self._of_plan = intake.plan.lines if intake.plan else []
        self._listed = self._of_plan or listed_in(sheet)
        if self._of_plan and self._only:
            detail = "a book holds the orders of all the plan's lines, so leave this option out"
            intake.fault("The option line", "/line", detail)
        alone = {
            text for cell in set(jobs.line_cells(jobs.rows)) if not _ANY_MARK.search(text := text_of(cell))
        }
        self._known = {*(self._listed or alone), *self._unused, self._only}
        counts = self._counts(jobs, jobs.rows)
        self.names = (
            [self._only] if self._only else list(dict.fromkeys(self._listed or counts or jobs.by_line()))
        )
        if intake.plan and not self._of_plan and self.are_several:
            self._ask(jobs, jobs.of("line"), counts or Counter(self.names), "but the plan has only one line")
        elif column := next(iter(jobs.line_columns()), None):
            self._check_jobs(jobs, column, counts, is_confirmed=options.line == EACH)
        elif jobs.by_line():
            check_headed_lines(jobs, self._listed, options.line, intake)

    @property
    def are_several(self) -> bool:
        return len(self.names) > 1 or bool(self._of_plan)

    @property
    def are_merged(self) -> bool:
        """Whether every row goes on one line, whichever it names."""
        return self._only == ANY

    def named_by(self, layout: Layout, rows: list[Row]) -> list[list[str]]:
        """The lines of each row. A row that names none holds for all."""
        return list(map(self._named_in, layout.line_cells(rows)))

    def rows_of(self, line: str, layout: Layout, rows: list[Row]) -> list[Row]:
        named = self.named_by(layout, rows)
        return [row for row, own in zip(rows, named, strict=True) if not own or line in own]

    def planned_rows(self, layout: Layout, rows: list[Row]) -> list[Row]:
        """Without those of lines that are not planned."""
        column = next(iter(layout.line_columns()), None)
        if layout.line and (self.are_merged or not self.names):
            self._titled[layout.line] = None
            if len(self._titled) > 1:
                detail = f"there are tables for {listed(self._titled)}, but the plan has only one line"
                self._intake.fault(
                    layout.place(), "/line", f"{detail}; set the option line to the one to plan"
                )
        if not (column or layout.line) or self.are_merged:
            return rows
        counts, planned = self._counts(layout, rows), set(self.names)
        if not planned:
            if len(counts) > 1:
                self._ask(layout, column, counts, "but the jobs name none and there is no table of lines")
            return rows
        left_out = Counter({name: count for name, count in counts.items() if name not in planned})
        is_jobs = layout.subject.option == "columns"
        if left_out and (is_jobs or self.are_several or planned.isdisjoint(counts)):
            which = "lines {} are" if self.are_several else "line {} is"
            detail = f"only the {which.format(listed(self.names))} planned, which leaves out "
            self._intake.warn(layout.place(None, column), "/line", detail + counted(left_out))
        named = self.named_by(layout, rows)
        return [row for row, own in zip(rows, named, strict=True) if not own or not planned.isdisjoint(own)]

    def _named_in(self, cell: Cell) -> list[str]:
        if cell not in self._by_cell:
            self._by_cell[cell] = self._split(text_of(cell))
        return self._by_cell[cell]

    def _split(self, text: str) -> list[str]:
        if text in _NO_LINE or (folded(text) in ANY_LINE and text not in self._listed):
            return []
        splits = [
            list(dict.fromkeys(filter(None, map(str.strip, parts))))
            for parts in ([text], LIST_MARK.split(text), _ANY_MARK.split(text))
        ]
        names = next(filter(self._known.issuperset, splits), splits[1])
        return [name for name in names if name not in self._unused] or names

    def _counts(self, layout: Layout, rows: list[Row]) -> Counter[str]:
        return Counter(name for own in self.named_by(layout, rows) for name in own)

    def _check_jobs(self, jobs: Layout, column: Column, counts: Counter[str], *, is_confirmed: bool) -> None:
        if column.field == "line_tick" and "" in (cells := jobs.line_cells(jobs.rows)):
            detail = "this order has a tick for no line; tick those on which it may run"
            self._intake.fault(jobs.place(jobs.rows[cells.index("")]), "/instance/jobs", detail)
        if self._only:
            if counts and self._only not in (ANY, *counts, *self._listed):
                self._ask(jobs, column, counts, f"but not {quoted(self._only)}")
        elif self._listed:
            self._require_listed(jobs, column)
        elif len(counts) > MAX_LINES:
            self._ask(jobs, column, counts, f"which is more than the limit of {MAX_LINES} lines")
        elif self.are_several:
            if not is_confirmed:
                doubt = _doubt_about(jobs, column)
                why = doubt or "which are planned side by side"
                self._ask(jobs, column, counts, why, may_be_each=True, is_required=bool(doubt))
            self._warn_of_slips(jobs, column)

    def _require_listed(self, jobs: Layout, column: Column) -> None:
        strangers: dict[str, Row] = {}
        for row, own in zip(jobs.rows, self.named_by(jobs, jobs.rows), strict=True):
            strangers |= {name: row for name in own if name not in self._listed and name not in strangers}
        for name, row in strangers.items():
            why = "not in use" if name in self._unused else not_listed(name, self._listed, self._intake)
            detail = f"{quoted(name)} is {why}"
            self._intake.fault(jobs.place(row, column), "/lines", detail)

    def _warn_of_slips(self, jobs: Layout, column: Column) -> None:
        """A slip of the pen would buy a whole line."""
        for at, name in enumerate(self.names):
            if hint := lookalike_hint(name, self.names[:at]):
                detail = f"{quoted(name)} is planned as a line of its own{hint}"
                self._intake.warn(jobs.place(None, column), "/line", detail)
        if blank := [
            row for row, cell in zip(jobs.rows, jobs.line_cells(jobs.rows), strict=True) if cell == ""
        ]:
            detail = "a job that names no line may run on any"
            self._intake.warn(jobs.place(blank[0], column), "/line", detail)

    def _ask(
        self,
        layout: Layout,
        column: Column | None,
        counts: Counter[str],
        why: str,
        *,
        may_be_each: bool = False,
        is_required: bool = True,
    ) -> None:
        labels = {EACH: "all of them, with the lines side by side"} if may_be_each else {}
        for name, count in counts.most_common(MOST_CHOICES):
            labels[name] = f"only {name} ({count:,} of {len(layout.rows):,} rows)"
        question = Question(
            kind="choice",
            option="line",
            text="The rows name several lines. Which rows should be planned?",
            required=is_required,
            column=column.heading if column else None,
            choices=choices(labels | {ANY: "all of them, one after another on one line"}),
            proposal=None if is_required else EACH,
        )
        each = f"to {EACH} for lines side by side, " if may_be_each else ""
        source = quoted(column.heading) if column else "the header"
        detail = f"{source} names {listing(list(map(quoted, counts)))}, {why}"
        advice = f"; set the option line {each}to the one to plan, or to * to plan all rows on one line"
        self._intake.ask(question, layout.place(None, column), detail, advice=advice)


def _unused_lines(sheet: Layout, options: ReadingOptions, intake: Intake) -> set[str]:
    """Takes the rows that do not count out of the table of lines, and gives their names."""
    names = set(listed_in(sheet))
    sheet.rows = rows_that_count(sheet, sheet.rows, options, intake)
    unused = names - set(listed_in(sheet))
    if names and unused == names:
        intake.fault(sheet.place(), "/lines", "none of these lines is in use")
    elif intake.plan and (planned := unused.intersection(intake.plan.lines)):
        detail = f"{sheet.place()}: the plan uses {listed(planned)}"
        intake.faults.append(disagreement("/lines", detail, "lines", "Close a line with a stop"))
    return unused


def _doubt_about(jobs: Layout, column: Column) -> str:
    """What speaks against lines that work side by side, if anything."""
    texts, ids = set(map(text_of, jobs.line_cells(jobs.rows))) - _NO_LINE, jobs.cells("id")
    if len(texts) == 1 and len(jobs.line_columns()) == 1:
        return "which may be the name of one line"
    if all(map(str.isdecimal, texts)) and not _ALSO_OF_AN_ORDER.isdisjoint(words_in(column.heading)):
        return "which may number the items of an order"
    has_steps = any(_STEP.search(folded(each.heading)) for each in jobs.columns if each.field is None)
    if has_steps and len(set(ids)) < len(ids):
        return "which may be steps that an order passes one after another"
    return ""
