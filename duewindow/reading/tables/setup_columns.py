"""Setups that stand in the table of jobs: each job's own, and the one that it has if it runs first."""

from duewindow.reading.cells.kinds import is_nothing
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

    draft = reader.values.draft
    own = [time or 0 for time in column("setup_time", "/instance/initial_setup_times")]
    initial = column("initial_setup_time", "/instance/initial_setup_times")
    if any(own):
        draft.instance["setup_times"] = [[*own[:index], 0, *own[index + 1 :]] for index in range(len(own))]
        draft.places.matrices["/instance/setup_times"] = lambda _, job: reader.place(rows[job], "setup_time")
    if any(own) or any(time is not None for time in initial):
        times = [usual if first is None else first for usual, first in zip(own, initial, strict=True)]
        draft.instance["initial_setup_times"] = times
