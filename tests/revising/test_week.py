"""A plan lives through a week of mishaps, and the pieces that were run keep every rule of the plant."""

import json
import math
from collections import Counter

import pytest

from duewindow import revise, solve
from tests.revising.shop_floor import ShopFloor

SEEDS = range(4)


def best(request):
    return solve(request, stall_limit=0.03, threads=1)


def breakdown(floor, line, since, now, revision):
    end = now + floor.rng.randint(1, 9)
    paused = floor.break_down(line, now, end)
    if paused and paused.start < since:  # it is in no plan any more, so the stop has to cover it
        end = paused.end
    elif paused and paused.kind == "job":
        revision["progress"].append({"id": paused.job, "end": floor.point(paused.end)})
    revision["downtime"].append({"start": floor.point(now), "end": floor.point(end), "machine": line})
    return paused and f"breakdown in a {paused.kind}"


def delay(floor, line, since, now, revision):
    pieces = floor.pieces[line]
    if not any(piece.kind == "job" and piece.start >= since for piece in pieces):
        return None
    if pieces[-1].kind == "setup":  # the job before it is not done after all, so the setup has not begun
        pieces.pop()
    late = floor.move_last_end(line, floor.end_of(line, max(pieces[-1].end, now), floor.rng.randint(1, 6)))
    revision["progress"].append({"id": late.job, "end": floor.point(late.end)})
    return "delay"


def no_start(floor, line, since, now, revision):
    pieces = floor.pieces[line]
    if not (pieces and pieces[-1].kind == "job" and pieces[-1].start >= since):
        return None
    revision["progress"].append({"id": pieces[-1].job, "end": None})
    del pieces[-2:]
    return "no start"


def all_is_well(*_):
    return None


def news(floor, plan, since, now, seen):
    """Runs the plan until now, and gives the revision that reports what has happened."""
    rng, known = floor.rng, [row.id for row in plan.schedule] + (plan.skipped or [])
    revision = {"now": floor.point(now), "progress": [], "downtime": []}
    for line in floor.names:
        floor.run(line, [row for row in plan.schedule if row.machine == line], now)
        mishap = rng.choice([breakdown, breakdown, delay, no_start, all_is_well])
        seen[mishap(floor, line, since, now, revision)] += 1

    started = {piece.job for pieces in floor.pieces.values() for piece in pieces if piece.kind == "job"}
    waiting = [name for name in known if name not in started]
    if waiting and rng.random() < 0.3:
        set_up = [its[-1].job for its in floor.pieces.values() if its and its[-1].job in waiting]
        revision["remove"] = [rng.choice(set_up or waiting)]
        floor.cancelled.update(revision["remove"])
        seen["removed after its setup"] += bool(set_up)
    if len(waiting) < 2 or rng.random() < 0.6:
        rush, like = floor.new_job(f"rush-{now}", due=now + rng.randint(10, 30)), rng.choice(known)
        floor.kind_of[rush["id"]] = floor.kind_of[like] if floor.has_matrices else rush["family"]
        if "skip_cost" in floor.jobs[like]:
            rush["skip_cost"] = 500
        revision["add"] = [rush | ({"like": like} if floor.has_matrices else {})]
    return revision


def live_a_week(floor, seen):
    request, now = {"instance": floor.instance}, 0
    plan = best(request)
    while now < 168:
        since, now = now, now + floor.rng.randint(4, 30)
        revision = news(floor, plan, since, now, seen)
        holds = [
            {"keep_order": True},
            {"freeze_until": floor.point(now + 24)},
            {"move_cost": 1},
            {"move_cost": 0},
        ]
        for hold in (floor.rng.choice(holds), {}):  # a forbidden setup may rule the old order out
            child = json.loads(revise(request, plan, revision | hold).model_dump_json(exclude_unset=True))
            if (result := best(child)).has_plan:
                break
        request, plan = child, result
        assert plan.has_plan, plan.reason
        for row in plan.schedule:
            assert (row.start if row.setup_start is None else row.setup_start) >= now
            assert row.metadata == floor.jobs[row.id]["metadata"]
    for line in floor.names:
        floor.run(line, [row for row in plan.schedule if row.machine == line], math.inf)
    floor.audit(plan.skipped or [])


@pytest.mark.parametrize("setups", ["families", "matrices"])
@pytest.mark.parametrize("lines", [1, 3])
def test_the_pieces_of_a_week_join_into_one_schedule_that_keeps_every_rule(lines, setups):
    seen = Counter()
    for seed in SEEDS:
        live_a_week(ShopFloor(seed, lines, setups), seen)
    assert seen["delay"] and seen["breakdown in a job"] and seen["no start"]
