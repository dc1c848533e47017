"""The made-up steel mills: the schedule early and late in one solve, its gap, and PyVRP on `rounds`.

Run: python -m benchmarks.mills [--orders 30 100 300] [--kinds KIND...] [--seeds 1 2] [--limit 60]
With `--pyvrp`, PyVRP runs `rounds` in turns with us, for the same time. It uses one core, and we use two.
"""

import argparse
from pathlib import Path
from typing import Any

from benchmarks.converted_sets import percent
from benchmarks.made_up import STEEL, made_up
from benchmarks.solver_process import SolverProcess
from benchmarks.tables import print_header, print_row
from duewindow.model import parse_instance

EARLY_SECONDS = 5
FORBIDDEN = 100_000


def solve_pyvrp(instance: dict[str, Any], seconds: float) -> float:
    """A round is a vehicle's route, and each but the first costs a reset."""
    import pyvrp
    from pyvrp.stop import MaxRuntime

    scaled, campaign = parse_instance(instance).scaled, instance["machine"]["campaign"]
    setups, model = scaled.lines[0].setups, pyvrp.Model()
    hub, *places = (model.add_location(0, 0) for _ in range(len(instance["jobs"]) + 1))
    model.add_depot(hub)
    reset_cost = scaled.lines[0].campaign.reset_cost
    model.add_vehicle_type(len(places), campaign["limits"][0]["max"], fixed_cost=reset_cost)
    for job, place in enumerate(places):
        model.add_client(place, delivery=instance["jobs"][job]["attributes"]["km"])
        model.add_edge(hub, place, 0)
        model.add_edge(place, hub, 0)
        for other in (other for other in range(len(places)) if other != job):
            cost = (
                int(setups.cost[job, other]) if setups.allowed[job, other] else FORBIDDEN * scaled.cost_scale
            )
            model.add_edge(place, places[other], cost)
    result = model.solve(MaxRuntime(seconds), collect_stats=False, display=False)
    return float(scaled.cost(int(result.cost()) - reset_cost)) if result.is_feasible() else float("inf")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--orders", type=int, nargs="+", default=[30, 100, 300])
    parser.add_argument("--kinds", nargs="+", choices=STEEL, default=list(STEEL))
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2], help="of the instances")
    parser.add_argument("--limit", type=float, default=60)
    parser.add_argument("--pyvrp", action="store_true")
    options = parser.parse_args()

    process = SolverProcess(Path(__file__).parents[1])
    print_header(
        ["mill", "cost", f"% above it at {EARLY_SECONDS} s", "gap %", "s", "PyVRP", "we are % above"]
    )
    for kind, orders, seed in (
        (kind, orders, seed) for kind in options.kinds for orders in options.orders for seed in options.seeds
    ):
        instance = made_up(kind, orders, seed)
        ours = process.solve(instance, time_limit=options.limit)
        cost = ours.objective()
        cells = [
            cost,
            percent(ours.objective(EARLY_SECONDS) / cost - 1),
            percent(ours.gap()),
            f"{ours.seconds:.1f}",
        ]
        theirs = solve_pyvrp(instance, options.limit) if options.pyvrp and kind == "rounds" else None
        assert theirs is None or ours.bound() <= theirs, "A bound contradicts a schedule."
        print_row(
            [
                f"{kind}-{orders}-{seed}",
                *cells,
                *([theirs, percent(cost / theirs - 1)] if theirs else ["", ""]),
            ]
        )
    process.close()


if __name__ == "__main__":
    main()
