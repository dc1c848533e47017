"""A table whose columns are known: what the first step hands to the second."""

from dataclasses import dataclass, field

from duewindow.reading.cells.contents import EMPTY, Content
from duewindow.reading.cells.dates import is_no_date
from duewindow.reading.cells.numbers import number_readings
from duewindow.reading.cells.units import NO_UNIT, TIME_OF_DAY, Unit, unit_named
from duewindow.reading.columns.meanings.claims import Claim
from duewindow.reading.columns.meanings.fields import Scale, Subject
from duewindow.reading.columns.meanings.headings import Heading
from duewindow.reading.table import Cell, Row, Table, folded, place, text_of


@dataclass(eq=False)
class Column:
    index: int
    heading: str  # unique in its table, and never blank
    words: Heading
    samples: list[Cell] = field(default_factory=list)  # its first distinct values
    holds: Content = EMPTY
    claim: Claim | None = None
    is_given: bool = False  # by an option, so that no guess may change it
    unit: Unit = NO_UNIT
    unit_column: "Column | None" = None  # gives each row a unit of its own
    field: str | None = None
    line: str | None = None  # the line that its heading names, where there is such a column for each

    def bare_numbers(self) -> list[float]:
        """Those of its first values that a unit would change. Zero is zero in all of them."""
        readings = (number_readings(text_of(cell)) for cell in self.samples if not is_no_date(cell))
        return [number for each in readings if (number := min(each.values(), default=0))]

    def unit_in(self, row: Row) -> Unit:
        text = text_of(row.cell(self.unit_column.index)) if self.unit_column else ""
        if not folded(text) and not unit_named(text):
            return self.unit
        # A unit that nobody knows, such as a box, still differs from a tonne.
        return (unit_named(text) or Unit(measure=folded(text))).filled_from(self.unit)


@dataclass
class Layout:
    subject: Subject
    table: Table
    header: Row  # blank, and numbered 0, for a table that has none
    columns: list[Column]
    rows: list[Row]
    titles: list[str]  # the sheet's name, and the text above and below the table

    def all_of(self, field: str) -> list[Column]:
        return [each for each in self.columns if each.field == field and each.unit.time != TIME_OF_DAY]

    def of(self, field: str) -> Column | None:
        return next(iter(self.all_of(field)), None)

    def by_line(self) -> dict[str, list[Column]]:
        """The columns that give the duration or the speed on one line each."""
        columns: dict[str, list[Column]] = {}
        for column in self.columns:
            if column.line is not None:
                columns.setdefault(column.line, []).append(column)
        return columns

    def clock_of(self, column: Column) -> Column | None:
        """The column that holds the times of day for a column of dates."""
        clocks = [
            each for each in self.columns if each.field == column.field and each.unit.time == TIME_OF_DAY
        ]
        return min(clocks, key=lambda clock: abs(clock.index - column.index - 0.5), default=None)

    def scale_of(self, column: Column) -> Scale:
        return self.subject.fields[column.field].scale if column.field else Scale.NONE

    def with_scale(self, *scales: Scale) -> list[Column]:
        return [column for column in self.columns if self.scale_of(column) in scales]

    def cells(self, field: str, rows: list[Row] | None = None) -> list[Cell]:
        rows = self.rows if rows is None else rows
        if (column := self.of(field)) is None:
            return [""] * len(rows)
        index = column.index
        return [cells[index] if index < len(cells) else "" for _, cells in rows]

    def figures(self, rows: list[Row]) -> set[Cell]:
        """The cells that hold a number or a date."""
        columns = self.with_scale(*(scale for scale in Scale if scale is not Scale.NONE))
        return {cells[at] for at in (each.index for each in columns) for _, cells in rows if at < len(cells)}

    def place(self, row: Row | None = None, column: Column | None = None) -> str:
        """Without a row, the place of the header or of a column's heading."""
        number = (row or self.header).number
        if not number:
            return self.table.name
        if column is None:
            return place(self.table.name, number)
        return place(self.table.name, number, column.index, column.heading if row else "")
