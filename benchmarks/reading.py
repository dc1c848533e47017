"""Times the reading of tables at a usual size and at ten times that, to show that it grows with the file.

    python -m benchmarks.reading

"Tables" is the readers alone. "All" adds validating the instance, which has a setup for each pair of jobs.
"""

import argparse
import csv
import io
import random
import time
from collections.abc import Callable, Sequence
from datetime import datetime, timedelta

from benchmarks.tables import print_header, print_row
from duewindow.model import Limits, parse_request
from duewindow.reading import Upload, read_upload
from duewindow.writing.workbook import Value, new_book

Rows = Sequence[Sequence[Value]]
Files = dict[str, Upload]

ORIGIN = datetime(2026, 4, 13, 6)
MATERIALS = [f"RB-{size}" for size in range(8, 48, 2)]
OPTIONS = {
    "origin": f"{ORIGIN}",
    "time_zone": "Europe/Berlin",
    "decimal": "comma",
    "rate": "48",
    "tardiness_cost": "500/day",
    "statuses": "REL",
}
LIMITS = Limits(max_jobs=100_000, max_body_bytes=2**30)


def orders(count: int) -> Rows:
    """As SAP lists them, with a tenth already closed."""
    rng = random.Random(count)
    header = [
        "Order",
        "Material",
        "Description",
        "Order quantity",
        "Unit",
        "Earliest start",
        "Finish date",
        "Status",
    ]
    rows: list[list[Value]] = [[*header]]
    for number in range(count):
        due = ORIGIN + timedelta(minutes=rng.randrange(100_000))
        start, material = f"{due - timedelta(days=3):%d.%m.%Y}", rng.choice(MATERIALS)
        quantity, status = f"{rng.uniform(10, 200):.1f}".replace(".", ","), "REL" if number % 10 else "TECO"
        rows.append([f"P{number}", material, "Rebar", quantity, "TO", start, f"{due:%d.%m.%Y %H:%M}", status])
    return rows


def as_csv(rows: Rows) -> Upload:
    text = io.StringIO()
    csv.writer(text, delimiter=";").writerows(rows)
    return Upload("table.csv", text.getvalue().encode())


def as_workbook(rows: Rows) -> Upload:
    buffer = io.BytesIO()
    with new_book(buffer) as book:
        book.add_table("jobs", rows)
    return Upload("table.xlsx", buffer.getvalue())


def with_matrix(cells: int) -> Files:
    jobs = orders(round(cells**0.5))
    ids, rng = [row[0] for row in jobs[1:]], random.Random(cells)
    matrix = [[job, *(rng.randrange(5, 90) for _ in ids)] for job in ids]
    return {"file": as_csv(jobs), "setups": as_csv([["to/from (min)", *ids], *matrix])}


def with_setup_rows(count: int) -> Files:
    jobs = orders(round(count**0.5))
    ids, rng = [row[0] for row in jobs[1:]], random.Random(count)
    pairs = [[one, other, rng.randrange(5, 90)] for one in ids for other in ids]
    return {"file": as_csv(jobs), "setups": as_csv([["Next", "Previous", "Setup (min)"], *pairs])}


def with_stops(count: int) -> Files:
    days = (ORIGIN + timedelta(days=day) for day in range(count))
    stops = [[f"{day:%d.%m.%Y}", "12:00", "12:30"] for day in days]
    return {"file": as_csv(orders(20)), "downtime": as_csv([["Date", "From", "To"], *stops])}


CASES: dict[str, tuple[int, Callable[[int], Files]]] = {
    "orders in a CSV file": (300, lambda count: {"file": as_csv(orders(count))}),
    "orders in a workbook": (300, lambda count: {"file": as_workbook(orders(count))}),
    "cells of a matrix": (90_000, with_matrix),
    "rows of setups": (90_000, with_setup_rows),
    "stops": (300, with_stops),
}


def seconds_to_read(files: Files, repeats: int) -> tuple[float, float]:
    """The least processor time of the readers alone, and of the whole."""
    whole, validation = [], []
    for _ in range(repeats):
        started = time.process_time()
        request = read_upload(files, OPTIONS, LIMITS).request
        whole.append(time.process_time() - started)
        data = request.model_dump(exclude_unset=True)
        started = time.process_time()
        parse_request(data, LIMITS)
        validation.append(time.process_time() - started)
    return min(whole) - min(validation), min(whole)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--repeats", type=int, default=3)
    repeats = parser.parse_args().repeats
    print_header(["what", "usual", "tables, s", "all, s", "tenfold", "tables, s", "all, s", "tables grew by"])
    for name, (size, files_of) in CASES.items():
        usual, tenfold = (seconds_to_read(files_of(count), repeats) for count in (size, 10 * size))
        figures = [
            f"{size:,}",
            *(f"{s:.3f}" for s in usual),
            f"{10 * size:,}",
            *(f"{s:.3f}" for s in tenfold),
        ]
        print_row([name, *figures, f"{tenfold[0] / usual[0]:.1f}"])


if __name__ == "__main__":
    main()
