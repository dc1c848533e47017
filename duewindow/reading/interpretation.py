"""How the tables of an upload were understood. The API calls this `reading`."""

from collections.abc import Iterable

from pydantic import BaseModel, Field

from duewindow.model import Fault, InvalidInput
from duewindow.reading.questions import Choice, Question


class ColumnReading(BaseModel):
    heading: str = Field(description="Unique in its table, and the key by which an option corrects it.")
    field: str | None = Field(description="Null for a column that is only carried along.")
    unit: str | None
    values: list[str] = Field(description="A few of its values.")


class FieldChoice(BaseModel):
    field: str
    label: str
    units: list[Choice]


class Interpretation(BaseModel):
    """What each column of the tables was taken as. The option of each list's name corrects it."""

    signature: str = Field(description="The same for all tables of jobs that have the same headings.")
    columns: list[ColumnReading] = []
    setup_columns: list[ColumnReading] = []
    downtime_columns: list[ColumnReading] = []
    shift_columns: list[ColumnReading] = []
    line_columns: list[ColumnReading] = []
    campaign_columns: list[ColumnReading] = []
    fields: dict[str, list[FieldChoice]] = Field(description="For each list, what a column can be.")
    questions: list[Question] = []
    origin: str | None = Field(default=None, description="The plan's start.")
    time_zone: str | None = None
    time_unit: str | None = None
    cost_per: str | None = None
    initial_sequence: list[str] | dict[str, list[str]] | None = Field(
        default=None, description="The order of an exported schedule that was among the tables."
    )


class RefusedTable(InvalidInput):
    """A refusal that also says how far the tables were understood."""

    def __init__(self, faults: Iterable[Fault], interpretation: Interpretation | None = None) -> None:
        super().__init__(faults)
        self.interpretation = interpretation
