"""Redraws the paper's Table 1 for the printed and the tightened models, in Markdown.

Run: python -m benchmarks.table1 [--limit 10] [--instances 4] [--sizes 6 7 8]
Or, to prove every 12-job file of Rosa's set: python -m benchmarks.table1 --rosa FOLDER
"""

import argparse
import csv
import sys
from collections.abc import Sequence
from pathlib import Path
from statistics import mean

from benchmarks.tables import print_header, print_row
from duewindow import Instance, Result, generate, read, solve

FORMULATIONS = ("G", "BG", "IT")
TARDINESS_FACTORS = (0.1, 0.3, 0.5, 0.8)
WINDOW_RANGES = (0.4, 0.7, 1.0, 1.3)


def recipe(jobs: int, count: int, *, triangle: bool = True) -> list[Instance]:
    """The paper's 16 classes, diagonal by diagonal, so that any four in a row cover every value."""
    return [
        generate(
            jobs,
            seed=number,
            tardiness_factor=TARDINESS_FACTORS[number % 4],
            window_range=WINDOW_RANGES[(number + number // 4) % 4],
            triangle=triangle,
        )
        for number in range(count)
    ]


def proved_by_cbc(result: Result) -> bool:
    """The relaxation often proves a tightened model's optimum first. That does not count here."""
    return result.status == "optimal" and result.solver.cbc_status == "OPTIMAL"


def figures(results: Sequence[Result]) -> list[str]:
    gaps = [100 if result.gap is None else 100 * result.gap for result in results]
    return [
        f"{100 * mean(map(proved_by_cbc, results)):.0f}",
        f"{mean(gaps):.1f}",
        f"{mean(result.solve_seconds for result in results):.2f}",
    ]


def table_1(sizes: Sequence[int], count: int, limit: float, tighten: bool) -> None:
    print(f"{'Tightened' if tighten else 'As printed'}: {count} instances a size, {limit:g} s each.\n")
    print_header(["jobs", *(f"{f} {what}" for f in FORMULATIONS for what in ("proved %", "gap %", "s"))])
    for jobs in sizes:
        instances, cells = recipe(jobs, count), []
        for formulation in FORMULATIONS:
            results = [
                solve(i, formulation=formulation, tighten=tighten, time_limit=limit) for i in instances
            ]
            cells += figures(results)
        print_row([jobs, *cells])
    print()


def prove_rosa(folder: Path, limit: float) -> bool:
    """Whether CBC proves every 12-job file at its listed value."""
    with (folder / "values.csv").open(newline="") as file:
        listed = {row["file"]: int(row["value"]) for row in csv.DictReader(file) if row["jobs"] == "12"}
    print_header(["file", "listed", *(f"{formulation} s" for formulation in FORMULATIONS)])
    proofs = 0
    for name, value in listed.items():
        instance, cells = read(folder / name), []
        for formulation in FORMULATIONS:
            result = solve(instance, formulation=formulation, time_limit=limit)
            is_right = proved_by_cbc(result) and result.objective == value
            miss = f" ({result.status} {result.objective}, CBC {result.solver.cbc_status})"
            cells.append(f"{result.solve_seconds:.2f}{'' if is_right else miss}")
            proofs += is_right
        print_row([name, value, *cells])
    runs = len(listed) * len(FORMULATIONS)
    print(f"\n{proofs} of {runs} proved by CBC at the listed value within {limit:g} s.")
    return 0 < proofs == runs


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--limit", type=float, default=10, help="seconds for each solve")
    parser.add_argument("--instances", type=int, default=4, help="for each size; the paper has 16")
    parser.add_argument("--sizes", type=int, nargs="+", default=range(6, 15), help="numbers of jobs")
    parser.add_argument("--only", choices=["printed", "tightened"], help="one of the two tables")
    parser.add_argument("--rosa", type=Path, metavar="FOLDER", help="Rosa's files and their values.csv")
    options = parser.parse_args()
    if options.rosa:
        sys.exit(0 if prove_rosa(options.rosa, options.limit) else 1)
    for models in [options.only] if options.only else ["printed", "tightened"]:
        table_1(options.sizes, options.instances, options.limit, tighten=models == "tightened")
    print("The gap is (objective - bound) / objective, and 100% where no schedule was found.")


if __name__ == "__main__":
    main()
