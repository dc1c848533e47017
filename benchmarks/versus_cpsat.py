"""`auto` beside CP-SAT in one run: time to the proof at 10 jobs, and schedules from 20 to 200.

Run: python -m benchmarks.versus_cpsat FOLDER... [--limit 60] [--plot docs/images/progress.png]
The 10-job files come from the folders, and the larger instances from the paper's recipe.
"""

import argparse
import csv
from pathlib import Path
from statistics import median

import matplotlib.pyplot as plt

from benchmarks.cpsat import Point, solve_cpsat
from benchmarks.tables import print_header, print_row
from duewindow import Instance, generate, read, solve

CORES = 2
PLOTTED_JOBS = 50


def proofs(folders: list[Path], limit: float) -> None:
    print_header(["file", "ours s", "CP-SAT s", "ratio"])
    for folder in folders:
        with (folder / "values.csv").open(newline="") as file:
            names = [row["file"] for row in csv.DictReader(file) if row["jobs"] == "10"]
        ratios = []
        for name in names:
            instance = read(folder / name)
            ours, theirs = solve(instance), solve_cpsat(instance, limit, CORES)
            assert ours.status == "optimal" and theirs.bound <= ours.objective <= theirs.objective
            ratios.append(theirs.seconds / ours.solve_seconds)
            unproved = "" if theirs.status == "optimal" else " (no proof)"
            print_row(
                [name, f"{ours.solve_seconds:.4f}", f"{theirs.seconds:.2f}{unproved}", f"{ratios[-1]:.0f}"]
            )
        print_row([f"median of {folder.name}", "", "", f"{median(ratios):.0f}"])


def schedules(limit: float, plot: Path | None) -> None:
    print_header(["jobs", "ours after 1 s", "our bound", f"CP-SAT after {limit:g} s", "its bound"])
    for jobs in (20, 50, 100, 200):
        instance = generate(jobs)
        ours, theirs = solve(instance, time_limit=1), solve_cpsat(instance, limit, CORES)
        print_row([jobs, ours.objective, ours.lower_bound, theirs.objective, theirs.bound])
        if plot and jobs == PLOTTED_JOBS:
            draw({"duewindow": our_trace(instance, limit), "CP-SAT": theirs.trace}, plot)


def our_trace(instance: Instance, limit: float) -> list[Point]:
    results = []
    solve(instance, time_limit=limit, on_progress=results.append)
    return [Point(result.solve_seconds, result.objective, result.lower_bound) for result in results]


def draw(traces: dict[str, list[Point]], path: Path) -> None:
    figure, axes = plt.subplots(figsize=(7, 3.6), layout="constrained")
    for (name, trace), colour in zip(traces.items(), ("#0b5cad", "#c2570c"), strict=True):
        seconds, objectives, bounds = zip(*trace, strict=True)
        axes.step(seconds, objectives, where="post", color=colour, label=f"{name}: best schedule")
        axes.step(seconds, bounds, where="post", color=colour, linestyle="--", label=f"{name}: bound")
    proof = traces["duewindow"][-1]
    axes.plot(proof.seconds, proof.objective, "o", color="#0b5cad")
    axes.set(
        xscale="log", xlabel="seconds", ylabel="cost", title=f"{PLOTTED_JOBS} jobs by the paper's recipe"
    )
    axes.legend(frameon=False, fontsize="small")
    figure.savefig(path, dpi=110)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folders", type=Path, nargs="*", help="each with .dat files and their values.csv")
    parser.add_argument("--limit", type=float, default=60, help="seconds for each of CP-SAT's runs")
    parser.add_argument("--plot", type=Path, help="where to save the picture")
    options = parser.parse_args()
    proofs(options.folders, options.limit)
    print()
    schedules(options.limit, options.plot)


if __name__ == "__main__":
    main()
