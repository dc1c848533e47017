"""A table whose columns are known: what the first step hands to the second."""

from dataclasses import KW_ONLY, dataclass, field

from duewindow.reading.cells.contents import EMPTY, Content, is_nothing
from duewindow.reading.cells.dates import is_no_date
from duewindow.reading.cells.keywords import YES
from duewindow.reading.cells.numbers import number_readings
from duewindow.reading.cells.units import NO_UNIT, TIME_OF_DAY, Unit, unit_named
from duewindow.reading.columns.meanings.claims import Claim
from duewindow.reading.columns.meanings.fields import LINE_NAMING_FIELDS, Scale, Subject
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
    ticked_line: str | None = None  # the line that a tick in it stands for
    is_label: bool = False  # made of the names of sheets or sections, which must not go unread
    attribute: str | None = None  # the name under which rules and limits know it, whatever its field

    def claims(self, field: str) -> bool:
        """Whether its heading leaves no doubt that it would hold this field."""
        return bool(self.claim and self.claim.is_sure and self.claim.field == field)

    @property
    def is_a_share(self) -> bool:
        return "%" in self.heading or any(text_of(cell).endswith("%") for cell in self.samples)

    def bare_numbers(self) -> list[float]:
        """Those of its first values that a unit would change. Zero is zero in all of them."""
        readings = (number_readings(text_of(cell)) for cell in self.samples if not is_no_date(cell))
        return [number for each in readings if (number := min(each.values(), default=0))]

    def name_in(self, row: Row) -> str:
        cell = row.cell(self.index)
        if self.field == "line_tick":
            return (self.ticked_line or self.heading) if folded(cell) in YES else ""
        return "" if is_nothing(cell) else text_of(cell)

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
    _: KW_ONLY
    line: str | None = None  # the only one that the table holds for, as its title or its sheet's name says
    attribute: str | None = None  # the one whose values a table of setups names
    meanings: dict[str, str] = field(default_factory=dict)  # the attribute that each name in its cells is

    def all_of(self, field: str) -> list[Column]:
        return [each for each in self.columns if each.field == field and each.unit.time != TIME_OF_DAY]

    def line_columns(self) -> list[Column]:
        """Those that say on which lines a row holds."""
        return [column for field in LINE_NAMING_FIELDS for column in self.all_of(field)]

    def line_cells(self, rows: list[Row]) -> list[Cell]:
        """The lines of each row, as one cell would list them."""
        columns = self.line_columns()
        if all(column.field == "line" for column in columns):
            return self.cells("line", rows) if columns else [self.line or ""] * len(rows)
        return ["; ".join(filter(None, (each.name_in(row) for each in columns))) for row in rows]

    def attributes(self) -> dict[str, Column]:
        return {column.attribute: column for column in self.columns if column.attribute}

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
        return [row.cells[index] if index < len(row.cells) else "" for row in rows]

    def figures(self, rows: list[Row]) -> list[set[Cell]]:
        """For each column of numbers or dates, its cells."""
        columns = [each for each in self.columns if self.scale_of(each) is not Scale.NONE or each.attribute]
        return [{row.cell(column.index) for row in rows} for column in columns]

    def place(self, row: Row | None = None, column: Column | None = None) -> str:
        """Without a row, the place of the header or of a column's heading."""
        number, _, _, source = row or self.header
        name = source.table if source else self.table.name
        if not number:
            return name
        if column is None or column.is_label:
            return place(name, number)
        index = source.columns.get(column.index) if source else column.index
        return place(name, number, index, column.heading if row else "")
