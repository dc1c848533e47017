"""A rush order in a running plan of 300, revised in each of the page's three ways.

Run: python -m benchmarks.rush_order INSTANCES [--match REGEX] [--plan 12] [--answer 2] [--limit 6]
INSTANCES is the folder that holds plants.jsonl.gz. The plant of three_lines.py runs after those of that set.

A twentieth of the jobs has started when the order comes. It is like a job from the middle of the plan, is due
when another twentieth would have started, and costs five times the highest rate if it is late.
Seconds include `revise`. The cost leaves out the penalties for moves. "above" says how far the answer's
objective lies above the one at the limit, and "within 1%" when the solve first came that close to the latter.
"""

import argparse
import re
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median_high
from typing import Any

from benchmarks.converted_sets import cases_in, percent
from benchmarks.tables import print_header, print_row
from benchmarks.three_lines import three_lines
from duewindow import Instance, Result, compare, revise, solve
from duewindow.model import Request, parse_request

JOBS = 300


def steady_move_cost(instance: Instance) -> float:
    """A tenth of what a typical job pays for missing its window. docs/plans.md states the rule."""
    rates = [max(job.earliness_cost, job.tardiness_cost) for job in instance.jobs]
    return max(round(median_high([rate for rate in rates if rate] or [1]) / 10, 6), 1e-6)


def plants(folder: Path) -> Iterator[tuple[str, dict[str, Any]]]:
    for case in cases_in(folder / "plants.jsonl.gz", f"-{JOBS}-1$"):
        yield case["name"], case["instance"]
    yield f"three-lines-{JOBS}", three_lines(JOBS, seed=1).as_instance()


def rush_order(instance: Instance, plan: Result) -> dict[str, Any]:
    rows = sorted(plan.schedule, key=lambda row: row.start)
    now, due, middle = rows[len(rows) // 20].start, rows[len(rows) // 10].start, rows[len(rows) // 2].id
    model = next(job for job in instance.jobs if job.id == middle)
    order = model.model_dump(include={"processing_time", "machines", "pausable"}, exclude_unset=True)
    order |= {"id": "rush", "like": middle, "due_date": due}
    order["tardiness_cost"] = 5 * max(job.tardiness_cost for job in instance.jobs)
    return {"now": now, "add": [order]}


def measure(parent: Request, plan: Result, revision: dict[str, Any], answer_after: float) -> list[object]:
    began, reports = time.monotonic(), []
    request = revise(parent, plan, revision)
    solve(
        request, on_progress=lambda best: best.has_plan and reports.append((time.monotonic() - began, best))
    )
    if not (in_time := [best for seconds, best in reports if seconds <= answer_after]):
        return ["no schedule in time", *[""] * 7]
    answer, last = in_time[-1], reports[-1][1]
    changes = compare(parent, plan, request, answer)
    return [
        f"{reports[0][0]:.2f}",
        f"{next(seconds for seconds, best in reports if best.objective <= 1.01 * last.objective):.2f}",
        f"{reports[-1][0]:.2f}" if last.status == "optimal" else "no",
        f"{answer.objective - (answer.move_penalty or 0):,.0f}",
        percent(answer.objective / last.objective - 1 if last.objective else 0),
        f"{changes.cost_change:+,.0f}",
        f"{len(changes.moved)} of {len(request.instance.jobs) - 1}",
        f"{sum(abs(move.by) for move in changes.moved) / (len(changes.moved) or 1):,.0f}",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("instances", type=Path)
    parser.add_argument("--match", default="", help="only the plants whose names match")
    parser.add_argument("--plan", type=float, default=12, help="seconds for the first plan")
    parser.add_argument("--answer", type=float, default=2, help="seconds after which the answer is taken")
    parser.add_argument("--limit", type=float, default=6, help="seconds for each revision")
    options = parser.parse_args()

    times = ["first schedule, s", "within 1%, s", "proved, s"]
    answer = [f"cost at {options.answer:g} s", "% above", "change for the others", "jobs moved", "mean move"]
    print_header(["plant", "choice", *times, *answer])
    for name, instance in plants(options.instances):
        if not re.search(options.match, name):
            continue
        parent = parse_request({"instance": instance, "time_limit": options.plan})
        plan = solve(parent)
        news = rush_order(parent.instance, plan) | {"time_limit": options.limit}
        choices = {
            "only fit in": {"keep_order": True},
            "steady": {"move_cost": steady_move_cost(parent.instance)},
            "afresh": {},
        }
        for choice, fields in choices.items():
            print_row([name, choice, *measure(parent, plan, news | fields, options.answer)])


if __name__ == "__main__":
    main()
