"""Runs `auto` on a set of instances in our own format, alone or in turns with another checkout of duewindow.

Run: python -m benchmarks.converted_sets SET.jsonl.gz [--limit 10] [--match REGEX] [--beside CHECKOUT]
Each line of the set has `name`, `instance`, `value` (the best published cost, or null) and `proven`.
Without a published value, costs are compared with the best that any run has found. `--best` keeps those
between runs.
"""

import argparse
import gzip
import json
import re
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path
from statistics import mean, median
from typing import Any, NamedTuple

from benchmarks.solver_process import Outcome, SolverProcess
from benchmarks.tables import print_header, print_row

ROUNDING = 0.01  # some published values come from rounded weights


class Run(NamedTuple):
    version: str
    case: dict[str, Any]
    outcome: Outcome

    @property
    def jobs(self) -> int:
        return len(self.case["instance"]["jobs"])

    @property
    def contradicts_the_list(self) -> bool:
        listed = self.case["value"]
        if listed is None:
            return False
        is_beaten = self.case["proven"] and self.outcome.objective() < listed - ROUNDING
        return is_beaten or self.outcome.bound() > listed + ROUNDING


def cases_in(path: Path, pattern: str = "") -> Iterator[dict[str, Any]]:
    with gzip.open(path, "rt") as lines:
        yield from (case for case in map(json.loads, lines) if re.search(pattern, case["name"]))


def percent(share: float) -> str:
    return f"{100 * share:.2f}"


def summarise(runs: list[Run], best: dict[str, float], early: float, by_size: bool) -> None:
    def key(run: Run) -> tuple[str, int | str]:
        return run.version, run.jobs if by_size else "all"

    def reference(run: Run) -> float:
        return best[run.case["name"]] if run.case["value"] is None else run.case["value"]

    titles = [
        "version",
        "jobs",
        "runs",
        "proved",
        "most s",
        "at or below best",
        f"% above after {early:g} s: mean",
    ]
    print_header(
        [*titles, "most", "% above at the end: mean", "gap %: mean", "median", "worst", "contradictions"]
    )
    for name, group in groupby(sorted(runs, key=key), key=key):
        own = list(group)
        above, finally_above = (
            [(run.outcome.objective(after) - reference(run)) / max(reference(run), 1) for run in own]
            for after in (early, float("inf"))
        )
        gaps = [run.outcome.gap() for run in own]
        cells = [*name, len(own), sum(run.outcome.status == "optimal" for run in own)]
        cells += [f"{max(run.outcome.seconds for run in own):.1f}"]
        cells += [sum(run.outcome.objective() <= reference(run) + ROUNDING for run in own)]
        cells += map(
            percent, (mean(above), max(above), mean(finally_above), mean(gaps), median(gaps), max(gaps))
        )
        print_row([*cells, sum(run.contradicts_the_list for run in own)])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("set", type=Path)
    parser.add_argument("--limit", type=float, default=10, help="seconds for each solve")
    parser.add_argument("--early", type=float, default=5, help="also report the cost after so many seconds")
    parser.add_argument("--match", default="", help="only the instances whose names match")
    parser.add_argument("--seeds", type=int, nargs="+", default=[0])
    parser.add_argument("--by-size", action="store_true", help="a summary for each number of jobs")
    parser.add_argument("--beside", type=Path, help="another checkout, which solves each instance too")
    parser.add_argument("--beside-limit", type=float, help="its seconds, if they differ")
    parser.add_argument("--best", type=Path, help="a JSON file of the best cost found for each instance")
    options = parser.parse_args()

    versions = {"this": (SolverProcess(Path(__file__).parents[1]), options.limit)}
    if options.beside:
        versions["other"] = SolverProcess(options.beside), options.beside_limit or options.limit
    best = json.loads(options.best.read_text()) if options.best and options.best.exists() else {}
    runs = []
    titles = [
        "instance",
        "version",
        "seed",
        "listed",
        f"after {options.early:g} s",
        "cost",
        "bound after 1 s",
    ]
    print_header([*titles, "bound", "gap %", "s"])
    for case in cases_in(options.set, options.match):
        for seed in options.seeds:
            for version, (process, limit) in versions.items():
                outcome = process.solve(case["instance"], time_limit=limit, seed=seed)
                runs.append(Run(version, case, outcome))
                best[case["name"]] = min(best.get(case["name"], float("inf")), outcome.objective())
                warning = " CONTRADICTS THE LIST" if runs[-1].contradicts_the_list else ""
                cells = [
                    case["name"],
                    version,
                    seed,
                    case["value"],
                    outcome.objective(options.early),
                    outcome.objective(),
                ]
                print_row(
                    [
                        *cells,
                        outcome.bound(1),
                        outcome.bound(),
                        percent(outcome.gap()),
                        f"{outcome.seconds:.2f}{warning}",
                    ]
                )
    for process, _ in versions.values():
        process.close()
    if options.best:
        options.best.write_text(json.dumps(best, indent=1))
    print()
    summarise(runs, best, options.early, options.by_size)


if __name__ == "__main__":
    main()
