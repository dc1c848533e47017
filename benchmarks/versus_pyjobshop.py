"""Our schedule after 1 s beside PyJobShop's after a minute, on three unlike lines, with two cores each.

Run: python -m benchmarks.versus_pyjobshop [--jobs 30 100 300] [--limit 60] [--seed 0]
A cost of inf means that no schedule came back. PyJobShop's user would then still have the hint.
"""

import argparse
from pathlib import Path

from benchmarks.pyjobshop_plant import solve_pyjobshop
from benchmarks.solver_process import SolverProcess
from benchmarks.tables import print_header, print_row
from benchmarks.three_lines import three_lines

CORES = 2
OUR_SECONDS = 1


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--jobs", type=int, nargs="+", default=[30, 100, 300])
    parser.add_argument("--limit", type=float, default=60, help="seconds for each of PyJobShop's runs")
    parser.add_argument("--seed", type=int, default=0, help="of the plant")
    options = parser.parse_args()

    process = SolverProcess(Path(__file__).parents[1])
    titles = ["jobs", f"ours after {OUR_SECONDS} s", "our bound", "our s"]
    print_header([*titles, f"PyJobShop after {options.limit:g} s", "its bound", "its s", "its hint"])
    for jobs in options.jobs:
        plant = three_lines(jobs, options.seed)
        ours = process.solve(plant.as_instance(), time_limit=OUR_SECONDS)
        theirs, hint = solve_pyjobshop(plant, options.limit, CORES)
        cells: list[object] = [jobs]
        for outcome in (ours, theirs):
            cells += [outcome.objective(), outcome.bound(), f"{outcome.seconds:.2f}"]
        print_row([*cells, hint])
        least = min(ours.objective(), theirs.objective(), hint)
        assert max(ours.bound(), theirs.bound()) <= least, "A bound contradicts a schedule."
    process.close()


if __name__ == "__main__":
    main()
