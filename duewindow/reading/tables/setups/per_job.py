"""Setups that go by one job alone: its own, and the one that it has if it runs first."""

from duewindow.reading.cells.contents import is_nothing
from duewindow.reading.source import Intake, refusal
from duewindow.reading.table import Row
from duewindow.reading.tables.rows import RowReader
from duewindow.reading.values.durations import duration


def read_setup_columns(reader: RowReader, rows: list[Row]) -> None:
    """A job's own setup is the same after any other job, and also where it runs first."""

    def column(field: str, pointer: str) -> list[float | None]:
        return [
            None
            if is_nothing(reader.cell(row, field))
            else reader.measured(row, field, duration, f"{pointer}/{index}")
            for index, row in enumerate(rows)
        ]

    intake = reader.values.intake
    own = [time or 0 for time in column("setup_time", "/instance/initial_setup_times")]
    initial = column("initial_setup_time", "/instance/initial_setup_times")
    if any(own):
        intake.instance["setup_times"] = [[*own[:index], 0, *own[index + 1 :]] for index in range(len(own))]
        intake.places.matrices["/instance/setup_times"] = lambda _, job: reader.place(rows[job], "setup_time")
    if any(own) or any(time is not None for time in initial):
        times = [usual if first is None else first for usual, first in zip(own, initial, strict=True)]
        intake.instance["initial_setup_times"] = times


def store_initial_setups(times: list[float | None], places: list[str], where: str, intake: Intake) -> None:
    if "initial_setup_times" in intake.instance:
        raise refusal(where, "the jobs have a column of initial setups already", "/setups")
    intake.instance["initial_setup_times"] = times
    intake.places.values |= {
        f"/instance/initial_setup_times/{job}": place for job, place in enumerate(places)
    }
