"""Runs `auto` on every set, in turns with another checkout of duewindow, and prints one table.

Run: python -m benchmarks.all_sets FOLDER [--beside CHECKOUT] [--only REGEX] [--limit SECONDS] [--seeds N...]
FOLDER holds the public sets, as `converted_sets` and `public_sets` describe them. One that it lacks is
left out, and the made-up ones need none. A cost is compared with the listed value or, where that is
lower or none is listed, with the best that any run has found. `--best` keeps those between runs.
"""

import argparse
import csv
import json
import re
from collections.abc import Iterator
from pathlib import Path
from statistics import mean, median
from typing import Any, NamedTuple

from benchmarks.converted_sets import ROUNDING, Run, cases_in, percent
from benchmarks.made_up import KINDS, made_up
from benchmarks.solver_process import SolverProcess
from benchmarks.tables import print_header, print_row
from duewindow import Instance, generate, read

Case = dict[str, Any]

CONVERTED = (
    "galvanising",
    "furnace",
    "slow",
    "crane",
    "sop",
    "atsp",
    "parallel",
    "landings",
    "acceptance",
    "masclib",
)
LARGE_CLASSES = ((0.1, 0.4), (0.5, 1.0), (0.1, 1.3))  # tardiness factor and window range


class Work(NamedTuple):
    name: str
    seconds: float
    cases: Iterator[Case]


def case(name: str, instance: Instance | Case, value: float | None = None, proven: bool = False) -> Case:
    data = (
        instance.model_dump(mode="json", exclude_unset=True) if isinstance(instance, Instance) else instance
    )
    return {"name": name, "instance": data, "value": value, "proven": proven}


def plants(orders: int, count: int) -> Iterator[Case]:
    for kind in KINDS:
        for k in range(1, count + 1):
            yield case(f"{kind}-{orders}-{k}", made_up(kind, orders, f"shared-{k}"))


def converted(folder: Path, name: str) -> Iterator[Case]:
    """Two sets may use the same name for different instances."""
    return (its | {"name": f"{name}/{its['name']}"} for its in cases_in(folder / f"{name}.jsonl.gz"))


def files(folder: Path, sizes: range) -> Iterator[Case]:
    with (folder / "values.csv").open() as values:
        for row in (row for row in csv.DictReader(values) if int(row["jobs"]) in sizes):
            yield case(row["file"], read(folder / row["file"]), float(row["value"]), row["proven"] == "yes")


def all_work(folder: Path) -> Iterator[Work]:
    yield from (Work(f"plants, {orders} orders, briefly", 5, plants(orders, 2)) for orders in (100, 300))
    yield from (
        Work(f"plants, {orders} orders, at length", 60, plants(orders, 1)) for orders in (50, 100, 300)
    )
    large = (
        case(
            f"recipe-1000-{factor}-{width}",
            generate(1000, tardiness_factor=factor, window_range=width, triangle=False),
        )
        for factor, width in LARGE_CLASSES
    )
    yield Work("the paper's recipe, 1,000 jobs", 60, large)
    for name in (name for name in CONVERTED if (folder / f"{name}.jsonl.gz").exists()):
        yield Work(name, 10, converted(folder, name))
    for name, least, most in (
        ("cicirello", 60, 60),
        ("rosa", 30, 50),
        ("gomes", 30, 50),
        ("rosa", 75, 75),
        ("gomes", 75, 75),
    ):
        if (folder / name).exists():
            sizes = str(least) if least == most else f"{least} to {most}"
            yield Work(f"{name}, {sizes} jobs", 10, files(folder / name, range(least, most + 1)))


def figures(runs: list[Run], best: dict[str, float]) -> list[object]:
    costs, gaps = [run.outcome.objective() for run in runs], [run.outcome.gap() for run in runs]
    least = [best[run.case["name"]] for run in runs]
    above = [0 if cost == its else (cost - its) / max(its, 1) for cost, its in zip(costs, least, strict=True)]
    return [
        len(runs),
        sum(cost <= its + ROUNDING for cost, its in zip(costs, least, strict=True)),
        percent(mean(above)),
        sum(run.outcome.status == "optimal" for run in runs),
        percent(median(gaps)),
        percent(max(gaps)),
        f"{mean(run.outcome.seconds for run in runs):.2f}",
        sum(run.contradicts_the_list for run in runs),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--beside", type=Path, help="another checkout, which solves each instance too")
    parser.add_argument("--only", default="", help="only the work whose name matches")
    parser.add_argument("--limit", type=float, help="seconds for each solve, in place of each set's own")
    parser.add_argument("--seeds", type=int, nargs="+", default=[0])
    parser.add_argument("--best", type=Path, help="a JSON file of the best cost found for each instance")
    options = parser.parse_args()

    versions = {"this": SolverProcess(Path(__file__).parents[1])}
    versions |= {"other": SolverProcess(options.beside)} if options.beside else {}
    best = json.loads(options.best.read_text()) if options.best and options.best.exists() else {}
    rows = []
    for work in (work for work in all_work(options.folder) if re.search(options.only, work.name)):
        seconds = options.limit or work.seconds
        runs = [
            Run(version, its, process.solve(its["instance"], time_limit=seconds, seed=seed))
            for its in work.cases
            for seed in options.seeds
            for version, process in versions.items()
        ]
        for run in runs:
            known = (best.get(run.case["name"]), run.case["value"], run.outcome.objective())
            best[run.case["name"]] = min(cost for cost in known if cost is not None)
        rows += [
            (work.name, seconds, version, [run for run in runs if run.version == version])
            for version in versions
        ]
    for process in versions.values():
        process.close()
    if options.best:
        options.best.write_text(json.dumps(best, indent=1))
    titles = ["work", "limit, s", "version", "runs", "at the best", "% above: mean", "proved"]
    print_header([*titles, "gap %: median", "worst", "mean s", "contradictions"])
    for name, seconds, version, runs in rows:
        print_row([name, f"{seconds:g}", version, *figures(runs, best)])


if __name__ == "__main__":
    main()
