"""Runs `auto` on one public set, and compares it with the values listed beside the files.

Run: python -m benchmarks.public_sets FOLDER [--limit 60] [--jobs 30 50] [--every 1]
FOLDER holds the files and a values.csv with the columns file, jobs, value and proven. For Biskup and
Feldmann's files it also has problem and h.
"""

import argparse
import csv
from fractions import Fraction
from itertools import groupby
from pathlib import Path
from statistics import mean
from typing import NamedTuple

import numpy as np

from benchmarks.tables import print_header, print_row
from duewindow import Instance, Result, read, solve
from duewindow.model import parse_instance


class Run(NamedTuple):
    jobs: int
    listed: int | None
    is_optimum: bool
    result: Result

    @property
    def excess(self) -> float:
        """Over the listed value, as a fraction."""
        return (self.result.objective - self.listed) / max(self.listed, 1)

    @property
    def contradicts_the_list(self) -> bool:
        if self.listed is None:
            return False
        return self.result.lower_bound > self.listed or (self.is_optimum and self.excess < 0)


def common_due_date(path: Path, problem: int, share: Fraction) -> Instance:
    numbers = [int(word) for word in path.read_text().split()]
    size = numbers[1]
    rows = np.reshape(numbers[1:], (numbers[0], -1))[problem - 1, 1:].reshape(size, 3).tolist()
    due = int(share * sum(row[0] for row in rows))
    jobs = [
        {"id": job, "processing_time": time, "due_date": due, "earliness_cost": early, "tardiness_cost": late}
        for job, (time, early, late) in enumerate(rows)
    ]
    return parse_instance({"jobs": jobs})


def run_row(folder: Path, row: dict[str, str], limit: float) -> Run:
    path = folder / row["file"]
    instance = common_due_date(path, int(row["problem"]), Fraction(row["h"])) if "h" in row else read(path)
    result = solve(instance, time_limit=limit)
    run = Run(int(row["jobs"]), int(row["value"]) if row["value"] else None, row["proven"] == "yes", result)
    name = " ".join(row[column] for column in ("file", "problem", "h") if column in row)
    warning = " CONTRADICTS THE LIST" if run.contradicts_the_list else ""
    print_row(
        [name, row["value"], result.objective, result.lower_bound, f"{result.solve_seconds:.2f}{warning}"]
    )
    return run


def summarise(runs: list[Run]) -> None:
    titles = ["jobs", "files", "proved", "mean s", "most s", "largest gap %", "at or below listed"]
    print_header([*titles, "most above listed %", "contradictions"])
    for jobs, group in groupby(sorted(runs, key=lambda run: run.jobs), key=lambda run: run.jobs):
        same_size = list(group)
        results = [run.result for run in same_size]
        seconds = [result.solve_seconds for result in results]
        excesses = [run.excess for run in same_size if run.listed is not None]
        proved = sum(result.status == "optimal" for result in results)
        cells = [jobs, len(results), proved, f"{mean(seconds):.2f}", f"{max(seconds):.2f}"]
        cells += [
            f"{100 * max(result.gap for result in results):.2f}",
            sum(excess <= 0 for excess in excesses),
        ]
        cells += [f"{100 * max(excesses, default=0):.3f}", sum(run.contradicts_the_list for run in same_size)]
        print_row(cells)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--limit", type=float, default=60, help="seconds for each file")
    parser.add_argument("--jobs", nargs="+", help="only these sizes")
    parser.add_argument("--every", type=int, default=1, help="take only each such row of those")
    options = parser.parse_args()
    with (options.folder / "values.csv").open(newline="") as file:
        rows = [row for row in csv.DictReader(file) if not options.jobs or row["jobs"] in options.jobs]
    print_header(["file", "listed", "objective", "bound", "s"])
    runs = [run_row(options.folder, row, options.limit) for row in rows[:: options.every]]
    print()
    summarise(runs)


if __name__ == "__main__":
    main()
