"""Builds the files that the tests read."""

import io

import openpyxl
import pytest

from duewindow.model import InvalidInput, Limits
from duewindow.reading import RefusedTable, Upload, read_upload
from duewindow.reading.options import as_text

HEADER = "id,processing_time,window_start,window_end,earliness_cost,tardiness_cost"
JOBS = f"{HEADER}\n007,12,30,40,2,5\n7,20.5,25,35,1,8\nAço,4,-10,0,0,3\n"
CLEAN = [
    dict(zip(HEADER.split(","), row, strict=True))
    for row in (("007", 12, 30, 40, 2, 5), ("7", 20.5, 25, 35, 1, 8), ("Aço", 4, -10, 0, 0, 3))
]
CLOCK = {"origin": "2026-03-02 06:00", "time_zone": "Europe/Lisbon", "time_unit": "minute"}


def reading(content, setups=None, *, file="jobs.csv", limits=None, **fields):
    contents = {"file": content, "setups": setups} | {
        part: fields.pop(part, None) for part in ("downtime", "shifts", "lines", "campaigns")
    }
    files = {
        part: Upload(
            file if part == "file" else f"{part}.csv", text.encode() if isinstance(text, str) else text
        )
        for part, text in contents.items()
        if text is not None
    }
    return read_upload(files, {name: as_text(value) for name, value in fields.items()}, limits or Limits())


def instance(*files, **options):
    return reading(*files, **options).request.instance.model_dump(mode="json", exclude_unset=True)


def warnings(*files, **options):
    return "\n".join(warning.detail for warning in reading(*files, **options).warnings)


def faults(*files, **options):
    with pytest.raises(InvalidInput) as caught:
        reading(*files, **options)
    return [fault.detail for fault in caught.value.faults]


def with_column(heading, *cells, delimiter=";"):
    """A table of plain jobs A, B and so on, with one column replaced or added."""
    plain = {"id": "", "processing_time": 5, "due_date": 10, "earliness_cost": 1, "tardiness_cost": 2}
    rows = [plain | {"id": chr(ord("A") + index), heading: cell} for index, cell in enumerate(cells)]
    return "".join(
        delimiter.join(map(str, line)) + "\n" for line in (rows[0], *(row.values() for row in rows))
    )


def workbook(edit=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    if edit:
        edit(book)
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def refusal(*files, **options):
    with pytest.raises(RefusedTable) as caught:
        reading(*files, **options)
    return caught.value


def asked(*files, **options):
    """The questions that must be answered."""
    return [question for question in refusal(*files, **options).interpretation.questions if question.required]


def column_of(field, *files, **options):
    """Each job's value of a field, or None."""
    return [job.get(field) for job in instance(*files, **options)["jobs"]]
