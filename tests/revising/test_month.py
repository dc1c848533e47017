"""A plan lives for a month beside a plant with its own clock, and stays true to it."""

import json
from collections import Counter
from itertools import product

import pytest

from duewindow import revise, solve, whole_schedule
from tests.revising.mill import Mill, at
from tests.revising.support import job, planned, with_order

HOLDS = [{"keep_order": True}, {"steady": True}, {"move_cost": 0}]
MISHAPS = {"overrun", "early end", "corrected later", "not started", "pushed back in silence", "breakdown"}
MISHAPS |= {"repair", "overtime", "rush order", "cancelled"}


def live_a_month(mill):
    request = {"instance": mill.instance()}
    while True:
        result = solve(request, gap_limit=1, threads=1).model_dump(
            mode="json"
        )  # the first schedule, so it repeats
        if mill.now:
            mill.audit(whole_schedule(request, result).model_dump())
        if mill.now > 30 * 24:
            return mill.seen
        mill.follow(result["schedule"], request.get("record", {}).get("setups", []))
        if mill.has_campaigns:
            mill.audit_wear(request["instance"])
        mill.run_for(mill.rng.randint(1, 16))
        hold = mill.rng.choice([*HOLDS, {"freeze_until": at(mill.now + 12)}])
        request = json.loads(revise(request, result, mill.news() | hold).model_dump_json(exclude_unset=True))


OLDER = list(product([1, 3], ["changeovers", "matrices"]))


@pytest.mark.parametrize(
    ("lines", "setups", "seeds"),
    [
        *((*plant, range(1)) for plant in [*OLDER, (1, "campaigns")]),
        *(pytest.param(*plant, range(1, 9), marks=pytest.mark.long) for plant in OLDER),
        pytest.param(3, "campaigns", range(3), marks=pytest.mark.long),
    ],
)
def test_what_the_plan_calls_done_and_running_is_what_the_plant_did(lines, setups, seeds):
    seen = sum((live_a_month(Mill(seed, lines, setups)) for seed in seeds), Counter())
    assert len(MISHAPS - seen.keys()) <= (3 if len(seeds) == 1 else 0), seen
    assert bool(seen["begun reset"]) == (setups == "campaigns")


@pytest.mark.parametrize("by_book", [True, False])
def test_the_request_does_not_grow_without_bound(by_book):
    plan, sizes = (
        planned({"jobs": [job(f"{k:05}", 1) for k in range(60)]}, [f"{k:05}" for k in range(60)]),
        [],
    )
    for day in range(1, 41):
        now, new = day * 52, [job(f"{k:05}", 1) for k in range(day * 50 + 10, day * 50 + 60)]
        book = [{"id": row.id} for row in plan[1].schedule] + new
        stops = [{"start": now + 20, "end": now + 21}, {"start": now + 30, "end": now + 31}]
        request = revise(
            *plan,
            {
                "now": now - 2 * (day == 1),
                "downtime": stops,
                **({"orders": book} if by_book else {"add": new}),
            },
        )
        plan = with_order(request, [each.id for each in request.instance.jobs])
        sizes.append(len(request.model_dump_json(exclude_unset=True)))
    assert sizes[-1] < 1.02 * sizes[-12]
    assert len(plan[0].record.jobs) <= (120 if by_book else 1_100)
