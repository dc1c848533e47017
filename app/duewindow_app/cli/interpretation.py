"""Prints how the tables were understood, so that a wrong guess shows before the schedule does."""

from datetime import datetime
from typing import TYPE_CHECKING

from duewindow_app.cli.terminal import tell

if TYPE_CHECKING:
    from duewindow.reading import Interpretation
    from duewindow.reading.interpretation import ColumnReading

_MOST_NAMED = 40


def print_interpretation(reading: "Interpretation | None") -> None:
    if reading is None:
        return
    tables = {
        "Jobs": reading.columns,
        "Setups": reading.setup_columns,
        "Downtime": reading.downtime_columns,
        "Shifts": reading.shift_columns,
        "Lines": reading.line_columns,
        "Campaigns": reading.campaign_columns,
    }
    for title, columns in tables.items():
        _print_columns(title, columns)
    facts = [
        reading.origin and f"starts {datetime.fromisoformat(reading.origin):%Y-%m-%d %H:%M}",
        reading.origin and reading.time_zone,
        reading.time_unit and f"times in {reading.time_unit}s",
        reading.cost_per and f"costs per {reading.cost_per}",
    ]
    if any(facts):
        tell(", ".join(filter(None, facts)), "SavedSolve")


def _print_columns(title: str, columns: "list[ColumnReading]") -> None:
    read = [column for column in columns if column.field]
    width = max((len(column.heading) for column in read), default=0)
    if columns:
        tell("the columns are read as follows", title)
    for column in read:
        tell(f"  {column.heading:<{width}}  {column.field}" + (f" ({column.unit})" if column.unit else ""))
    if others := [column.heading for column in columns if not column.field]:
        more = f" and {len(others) - _MOST_NAMED:,} more" if len(others) > _MOST_NAMED else ""
        fate = "only carried along" if title == "Jobs" else "not read"
        tell(f"  {fate}: {', '.join(others[:_MOST_NAMED])}{more}")
