"""`auto` and CP-SAT in turns on one line with plant rules, with two cores and the same time each.

Run: python -m benchmarks.versus_cpsat_plants SET.jsonl.gz [--match REGEX] [--limit 10]
A cost of inf means that no schedule was found. "(hint)" marks one that CP-SAT was given and did not return.
"""

import argparse
from collections.abc import Callable
from math import inf
from pathlib import Path

from benchmarks.converted_sets import cases_in
from benchmarks.cpsat_plant import solve_plant
from benchmarks.open_time_line import UnmodelledRuleError
from benchmarks.solver_process import Outcome, SolverProcess
from benchmarks.tables import print_header, print_row
from duewindow.model import parse_instance

CORES = 2


def bound(outcome: Outcome) -> float:
    return inf if outcome.status == "infeasible" else outcome.bound()


def is_proved(outcome: Outcome) -> bool:
    return outcome.status in ("optimal", "infeasible")


def contradict(ours: Outcome, theirs: Outcome) -> bool:
    return max(bound(ours), bound(theirs)) > min(ours.objective(), theirs.objective())


def cells(outcome: Outcome) -> list[object]:
    is_hint = outcome.status == "unknown" and outcome.objective() < inf
    return [f"{outcome.objective()}{' (hint)' if is_hint else ''}", bound(outcome), f"{outcome.seconds:.2f}"]


def summarise(runs: list[tuple[Outcome, Outcome]]) -> None:
    merits: dict[str, Callable[[Outcome], float]] = {
        "better schedule": lambda outcome: -outcome.objective(),
        "better bound": bound,
        "sooner proof": lambda outcome: -outcome.seconds if is_proved(outcome) else -inf,
    }
    print_header([f"of {len(runs)} instances", "duewindow", "CP-SAT", "neither"])
    for title, merit in merits.items():
        wins = sum(merit(ours) > merit(theirs) for ours, theirs in runs)
        losses = sum(merit(ours) < merit(theirs) for ours, theirs in runs)
        print_row([title, wins, losses, len(runs) - wins - losses])
    proofs = [(is_proved(ours), is_proved(theirs)) for ours, theirs in runs]
    by_us, by_them = sum(ours for ours, _ in proofs), sum(theirs for _, theirs in proofs)
    print_row(["proofs", by_us, by_them, proofs.count((False, False))])
    print(f"\nContradictions: {sum(contradict(*run) for run in runs)}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("set", type=Path)
    parser.add_argument("--match", default="", help="only the instances whose names match")
    parser.add_argument("--limit", type=float, default=10, help="seconds for each solve")
    options = parser.parse_args()

    process, runs = SolverProcess(Path(__file__).parents[1]), []
    print_header(
        ["instance", "our cost", "our bound", "our s", "CP-SAT's cost", "its bound", "its s", "note"]
    )
    for case in cases_in(options.set, options.match):
        try:
            theirs = solve_plant(parse_instance(case["instance"]), options.limit, CORES)
        except UnmodelledRuleError as refusal:
            print_row([case["name"], *[""] * 6, refusal])
            continue
        ours = process.solve(case["instance"], time_limit=options.limit)
        runs.append((ours, theirs))
        note = "A BOUND CONTRADICTS A SCHEDULE" if contradict(ours, theirs) else ""
        print_row([case["name"], *cells(ours), *cells(theirs), note])
    process.close()
    print()
    summarise(runs)


if __name__ == "__main__":
    main()
