"""The literature's .dat format: n, a row for each job, then the n by n setup matrix."""

from collections.abc import Iterator
from functools import partial

from duewindow.model import Limits
from duewindow.model.faults import quoted
from duewindow.reading.number_rows import NumberRow, number_rows
from duewindow.reading.source import Intake, refusal, require_job_count

_FIELDS = ("processing_time", "window_start", "window_end", "earliness_cost", "tardiness_cost")
_JOB_WIDTH = 1 + len(_FIELDS)


def read_dat(text: str, name: str, intake: Intake, limits: Limits) -> None:
    lines = list(number_rows(text, name))
    count = _job_count(lines, name)
    require_job_count(count, lines[0].place, limits)
    widths = [1] + [_JOB_WIDTH] * count + [count] * count
    rows = list(_rows(lines, widths) if len(lines) == len(widths) else _rewrapped(lines, widths))
    job_rows, setup_rows = rows[1 : count + 1], rows[count + 1 :]

    intake.instance["jobs"] = [_job(row) for row in job_rows]
    intake.instance["setup_times"] = [row.numbers() for row in setup_rows]
    intake.places.values |= {f"/instance/jobs/{index}": row.place for index, row in enumerate(job_rows)}
    intake.places.matrices["/instance/setup_times"] = partial(_setup_place, [row.place for row in setup_rows])


def _job_count(lines: list[NumberRow], name: str) -> int:
    word = lines[0].text.split(maxsplit=1)[0] if lines else ""
    if not (word.isdecimal() and len(word) < 10):
        raise refusal(name, f"a .dat file starts with the number of jobs, not {quoted(word)}")
    return int(word)


def _rows(lines: list[NumberRow], widths: list[int]) -> Iterator[NumberRow]:
    """With a line for each row, one number too many must not make up for one too few elsewhere."""
    for line, width in zip(lines, widths, strict=False):
        if (found := len(line.text.split())) != width:
            raise refusal(line.place, f"expected {width} numbers, found {found}")
        yield line


def _rewrapped(lines: list[NumberRow], widths: list[int]) -> Iterator[NumberRow]:
    """The rows of a file whose lines break elsewhere."""
    found, needed = sum(len(line.text.split()) for line in lines), sum(widths)
    if found != needed:
        count = len(widths) // 2
        layout = f"the count, {count} rows of {_JOB_WIDTH} and a {count} by {count} setup matrix"
        raise refusal(lines[0].file, f"expected {needed:,} numbers ({layout}), found {found:,}")
    words = ((line, word) for line in lines for word in line.text.split())
    for width in widths:
        row = [next(words) for _ in range(width)]
        yield row[0][0]._replace(text=" ".join(word for _, word in row))


def _job(row: NumberRow) -> dict[str, object]:
    job_id, *words = row.text.split()
    return {"id": job_id} | {field: row.number_in(word) for field, word in zip(_FIELDS, words, strict=True)}


def _setup_place(row_places: list[str], row: int, column: int) -> str:
    return f"{row_places[row]}, number {column + 1}"
