"""Seeded tiny instances as plain dicts, short enough for `tests.exhaustive`."""

import random
from copy import deepcopy
from datetime import datetime, timedelta, timezone

from tests.closed_hours import DAYS
from tests.exhaustive import JOB_POINTS

RULES = (
    "release",
    "deadline",
    "fixed_start",
    "after",
    "frozen",
    "forbidden",
    "setup_costs",
    "changeovers",
    "downtime",
    "pausable",
    "timestamps",
)
CHOICES = (
    "machines",
    "own_setups",
    "job_machines",
    "skip_cost",
    "late_fee",
    "setup_release",
    "planned_end",
    "setup_time_cost",
    "finish_cost",
    "first_setups",
    "no_window",
    "cost_per",
    "shifts",
)
STEEL = ("setup_rules", "campaign")
_COLOURS = ("white", "red", "black")
_FAMILIES = ("flat", "angle", "rebar")
_LIKELY = {"machines": 0.7, "job_machines": 0.6, "cost_per": 0.1, "shifts": 0.08}


def plain_instance(seed, jobs=None, *, triangle=False, initial_state=True):
    """One to six jobs with no hard rule: zero costs, negative windows, ties and odd setups.

    With `triangle`, all setups obey the paper's inequality (24). Without `initial_state`, there
    are no initial setups and the machine opens at 0.
    """
    rng = random.Random(f"plain {seed}")
    n = jobs or rng.choice([1, 2, 3, 3, 4, 4, 5, 5, 5, 6, 6])
    longest = rng.choice([2, 6, 12])
    instance = {"jobs": _jobs(rng, n, longest)}
    times = rng.choice([[0], [0, 1], [2, 3, 4, 5]] if triangle else [[0], range(6), range(9), [0, 1, 1, 20]])
    if len(times) > 1:
        instance["setup_times"] = _matrix(rng, n, times)
    if initial_state and rng.random() < 0.3:
        instance["initial_setup_times"] = [rng.choice(times if triangle else range(12)) for _ in range(n)]
    if initial_state and rng.random() < 0.3:
        instance["machine"] = {"available_from": rng.randint(0, 15)}
    return instance


def plant_instance(seed, jobs=None, *, rules=RULES):
    """A plain instance with a random mix of `rules`. About a quarter of them are infeasible."""
    rng = random.Random(f"plant {seed}")
    instance = plain_instance(f"plant {seed}", jobs)
    chosen = {rule for rule in rules if rng.random() < (0.7 if rule in ("downtime", "pausable") else 0.4)}
    span = sum(job["processing_time"] + 4 for job in instance["jobs"]) + 10
    _add_job_rules(rng, instance["jobs"], chosen, span)
    _add_order_rules(rng, instance, chosen)
    (_add_changeovers if "changeovers" in chosen else _add_matrix_rules)(rng, instance, chosen)
    if "downtime" in chosen:
        instance.setdefault("machine", {})["downtime"] = _stops(rng, span)
    if "timestamps" in chosen:
        _add_timestamps(rng, instance)
    return instance


def whole_plant_instance(seed, jobs=None, *, rules=RULES, choices=CHOICES):
    """A plant instance with a random mix of `choices` on top: up to three lines, and the plant's costs."""
    rng = random.Random(f"whole plant {seed}")
    instance = plant_instance(f"whole {seed}", jobs, rules=[rule for rule in rules if rule != "timestamps"])
    chosen = {choice for choice in choices if rng.random() < _LIKELY.get(choice, 0.35)}
    span = sum(job["processing_time"] + 4 for job in instance["jobs"]) + 10
    _add_job_costs(rng, instance, chosen, span)
    if "first_setups" in chosen and "changeovers" not in instance:
        _add_first_setups(rng, instance, len(instance["jobs"]))
    if "machines" in chosen:
        _add_lines(rng, instance, chosen, set(rules), span)
    for line in instance.get("machines") or [instance.setdefault("machine", {})]:
        for cost in ("setup_time_cost", "finish_cost"):
            if cost in chosen and rng.random() < 0.7:
                line[cost] = rng.randint(0, 4)
        if "shifts" in chosen and rng.random() < 0.7:
            start = rng.randint(4, 8)
            hours = {"start": f"{start:02}:00", "end": f"{start + rng.randint(6, 16):02}:00"}
            line["shifts"] = [{"days": rng.sample(DAYS, rng.choice([5, 7])), **hours}]
    if "shifts" in chosen:
        instance.update(origin="2026-03-27T06:00:00+01:00", time_unit="hour", time_zone="Europe/Berlin")
    elif "timestamps" in rules and rng.random() < 0.25:
        _add_timestamps(rng, instance)
    if "cost_per" in chosen:
        # A rate for a shorter time than the unit, so that no cost needs rounding.
        instance["cost_per"] = "second" if instance.setdefault("time_unit", "minute") != "hour" else "minute"
    return instance


def steel_instance(seed, jobs=None, *, rules=RULES, choices=CHOICES, steel=STEEL):
    """A whole plant with attribute rules, campaigns or both. Half of them have few of the other rules."""
    rng = random.Random(f"steel {seed}")
    if rng.random() < 0.5:
        rules, choices = (rng.sample(names, len(names) // 3) for names in (rules, choices))
    instance = whole_plant_instance(f"steel {seed}", jobs, rules=rules, choices=choices)
    chosen = {name for name in steel if rng.random() < 0.75} or {rng.choice(steel)}
    widths = rng.choice([[10, 12], [8, 10, 11, 14], [9.5, 10, 12.5]])
    for k, job in enumerate(instance["jobs"]):
        job.setdefault("family", rng.choice(_FAMILIES))
        is_twin = k and rng.random() < 0.25
        job["attributes"] = instance["jobs"][k - 1]["attributes"] if is_twin else _attributes(rng, widths)
    lines = instance.get("machines") or [instance["machine"]]
    if "setup_rules" in chosen:
        own = [line for line in instance.get("machines", []) if rng.random() < 0.3]
        for owner in [instance, *own]:
            _add_setup_rules(rng, owner, widths)
        for line in own:
            if not line.get("changeovers"):
                line.pop("initial_family", None)
    for k, line in enumerate(lines):
        if k and rng.random() < 0.4:  # alike, which solvers exploit
            line |= {name: lines[0][name] for name in ("initial_attributes", "campaign") if name in lines[0]}
            continue
        line["initial_attributes"] = {
            name: value for name, value in _attributes(rng, widths).items() if rng.random() < 0.6
        }
        line["setup_done"] = (len(instance["jobs"]) + k) % 2 == 0
        if "campaign" in chosen and (not k or rng.random() < 0.7):
            line["campaign"] = _campaign(rng)
            if any(limit.get("while_same") == "family" for limit in line["campaign"]["limits"]):
                line.setdefault("initial_family", rng.choice([*_FAMILIES, None]))
    return instance


def _attributes(rng, widths):
    return {
        "width": rng.choice(widths),
        "colour": rng.choice(_COLOURS),
        "tonnes": rng.choice([0, 2, 3, 4, 4.001, 8]),
    }


def _add_setup_rules(rng, owner, widths):
    for name in ("setup_times", "setup_costs", "initial_setup_times", "initial_setup_costs"):
        owner.pop(name, None)
    owner["setup_rules"] = [_setup_rule(rng, widths) for _ in range(rng.randint(1, 6))]
    if rng.random() < 0.4:
        owner["setup_time_mode"] = rng.choice(["longest", "longest", "sum"])


def _setup_rule(rng, widths):
    name, values = rng.choice([("colour", _COLOURS), ("width", widths), ("width", widths)])
    if name == "width" and rng.random() < 0.7:
        steps = rng.choice([["rises_over"], ["falls_over"], ["rises_over", "falls_over"]])
        rule = {step: rng.choice([0, 0, 0.5, 2, 3]) for step in steps}
    else:
        rule = {side: rng.choice([*values, "*"]) for side in ("from", "to") if rng.random() < 0.6}
    if rng.random() < 0.25:
        return {"attribute": name, **rule, "forbidden": True}
    prices = {"time": rng.randint(0, 8), "cost": rng.randint(0, 20)}
    if name == "width":
        prices |= {"time_per_unit": rng.choice([2, 2, 4, 0.6]), "cost_per_unit": rng.choice([0.1, 1, 3])}
    return {"attribute": name, **rule} | {key: price for key, price in prices.items() if rng.random() < 0.6}


def _campaign(rng):
    limits = []
    for _ in range(rng.choice([0, 1, 1, 1, 2, 2, 4])):
        name, most = rng.choice(
            [
                ("jobs", rng.randint(1, 3)),
                ("tonnes", rng.randint(7, 14)),
                ("processing_time", rng.randint(10, 24)),
            ]
        )
        limits.append({"of": name, "max": most})
        if rng.random() < 0.5:
            limits[-1]["used"] = rng.randint(0, most + 1)
        if rng.random() < 0.35:
            limits[-1]["while_same"] = rng.choice(["width", "colour", "family"])
    prices = {"reset_time": rng.randint(0, 9), "reset_cost": rng.randint(0, 30)}
    return {name: price for name, price in prices.items() if rng.random() < 0.85} | {"limits": limits}


def _add_job_costs(rng, instance, chosen, span):
    for job in instance["jobs"]:
        if "no_window" in chosen and rng.random() < 0.4:
            for name in ("window_start", "window_end", "earliness_cost", "tardiness_cost"):
                del job[name]
        elif "late_fee" in chosen and rng.random() < 0.6:
            job["late_fee"] = rng.randint(0, 40)
            if rng.random() < 0.4:
                del job["tardiness_cost"]
        if "skip_cost" in chosen and rng.random() < 0.6:
            job["skip_cost"] = rng.choice([0, rng.randint(1, 20), rng.randint(10, 120)])
        if "setup_release" in chosen and rng.random() < 0.5:
            job["setup_release"] = rng.randint(-2, span * 2 // 3)
        if "planned_end" in chosen and rng.random() < 0.7:
            job["planned_end"] = rng.randint(-2, span * 3 // 2)
    if "planned_end" in chosen:
        instance.update(move_cost=rng.randint(0, 5), move_tolerance=rng.choice([0, 0, 2, 5]))


def _add_first_setups(rng, owner, n):
    owner["initial_setup_times"] = [None if rng.random() < 0.25 else rng.randint(0, 8) for _ in range(n)]
    owner["initial_setup_costs"] = [rng.randint(0, 20) for _ in range(n)]


def _add_lines(rng, instance, chosen, rules, span):
    first, frozen = instance.pop("machine", {}), instance.pop("frozen", [])
    lines = instance["machines"] = []
    for k in range(rng.choice([1, 2, 2, 2, 3, 3])):
        line = deepcopy(first) | {"id": f"m{k}"}
        if k and rng.random() < 0.5:  # the others stay alike, which solvers exploit
            line["available_from"] = rng.choice([0, rng.randint(0, 15)])
            line["downtime"] = _stops(rng, span) if "downtime" in rules and rng.random() < 0.5 else []
        if "own_setups" in chosen and rng.random() < 0.5:
            _add_own_setups(rng, instance, line, rules)
        lines.append(line)
    for job in instance["jobs"]:
        own = lines
        if "job_machines" in chosen and rng.random() < 0.6:
            own = rng.sample(lines, rng.randint(1, len(lines)))
            job["machines"] = [_place(rng, line["id"]) for line in own]
        if job["id"] in frozen:
            rng.choice(own).setdefault("frozen", []).append(job["id"])
    for line in lines:
        line.get("frozen", []).sort(key=frozen.index)


def _add_own_setups(rng, instance, line, rules):
    line.pop("initial_family", None)
    n, kind = len(instance["jobs"]), rng.choice(["none", "matrices", "first", "changeovers"])
    if kind == "none":
        line["changeovers"] = []
    elif kind == "first":
        _add_first_setups(rng, line, n)
        line |= {name: instance[name] for name in ("setup_times", "setup_costs") if name in instance}
    else:
        own = {"jobs": [{} for _ in range(n)], "setup_times": _matrix(rng, n, range(9))}
        (_add_matrix_rules if kind == "matrices" else _add_changeovers)(rng, own, rules)
        for job, families in zip(instance["jobs"], own.pop("jobs"), strict=True):
            job |= families
        line |= own.pop("machine", {}) | own


def _place(rng, line):
    terms = {"processing_time": rng.randint(1, 12), "cost": rng.randint(0, 15)}
    terms = {name: value for name, value in terms.items() if rng.random() < 0.5}
    return {"id": line, **terms} if terms else line


def _stops(rng, span):
    starts = [rng.randint(-3, span) for _ in range(rng.randint(1, 4))]
    return [{"start": start, "end": start + rng.randint(1, 9)} for start in starts]


def _jobs(rng, n, longest):
    span = n * (longest // 2 + 3)
    first, last = rng.choice([(-span, span), (0, span), (0, 2 * span), (span, span + 3)])
    earliness_costs = rng.choice([[0], [0, 1], range(6), range(1, 10)])
    tardiness_costs = rng.choice([[0, 1], range(10), range(1, 10)])
    jobs = []
    for j in range(n):
        start = rng.randint(first, last)
        job = {
            "processing_time": rng.randint(1, longest),
            "window_start": start,
            "window_end": start + rng.choice([0, 0, 1, 3, 8]),
            "earliness_cost": rng.choice(earliness_costs),
            "tardiness_cost": rng.choice(tardiness_costs),
        }
        twin = rng.choice(jobs) if jobs and rng.random() < 0.15 else job
        jobs.append({**twin, "id": f"j{j}"})
    return jobs


def _matrix(rng, n, values):
    return [[0 if i == j else rng.choice(values) for j in range(n)] for i in range(n)]


def _add_job_rules(rng, jobs, chosen, span):
    for job in jobs:
        if "release" in chosen and rng.random() < 0.4:
            job["release"] = rng.randint(-2, span * 2 // 3)
        if "deadline" in chosen and rng.random() < 0.4:
            job["deadline"] = rng.randint(span // 3, span * 3 // 2)
        if "fixed_start" in chosen and rng.random() < 0.25:
            job["fixed_start"] = rng.randint(0, span * 3 // 2)
        if "pausable" in chosen and rng.random() < 0.5:
            job["pausable"] = True


def _add_order_rules(rng, instance, chosen):
    order = rng.sample(instance["jobs"], len(instance["jobs"]))
    for k, job in enumerate(order):
        # Mostly along one hidden order, so that cycles are rare but do occur.
        earlier = order[:k] if rng.random() < 0.9 else order[k + 1 :]
        if "after" in chosen and earlier and rng.random() < 0.5:
            job["after"] = [
                other["id"] for other in rng.sample(earlier, min(rng.randint(1, 2), len(earlier)))
            ]
    if "frozen" in chosen:
        instance["frozen"] = [job["id"] for job in order[: rng.choice([1, 1, 2, 3])]]


def _add_matrix_rules(rng, instance, chosen):
    n = len(instance["jobs"])
    if "setup_costs" in chosen:
        instance["setup_costs"] = _matrix(rng, n, [0, 0, 1, 5, 12, 30])
    if "forbidden" in chosen:
        times = instance.get("setup_times") or _matrix(rng, n, [0])
        instance["setup_times"] = [[None if rng.random() < 0.2 else time for time in row] for row in times]


def _add_changeovers(rng, instance, chosen):
    instance.pop("setup_times", None)
    instance.pop("initial_setup_times", None)
    for job in instance["jobs"]:
        job["family"] = rng.choice(_FAMILIES)
    if rng.random() < 0.6:
        instance.setdefault("machine", {})["initial_family"] = rng.choice([*_FAMILIES, "round"])
    sides = [(rng.choice([*_FAMILIES, "*"]), rng.choice([*_FAMILIES, "*"])) for _ in range(rng.randint(0, 5))]
    instance["changeovers"] = []
    for source, target in [*sides, ("*", "*")]:
        rule = {"from": source, "to": target}
        if "forbidden" in chosen and (source, target) != ("*", "*") and rng.random() < 0.35:
            rule["forbidden"] = True
        else:
            rule["time"] = rng.randint(0, 9)
            if "setup_costs" in chosen:
                rule["cost"] = rng.randint(0, 20)
        instance["changeovers"].append(rule)


def _add_timestamps(rng, instance):
    origin = datetime.fromisoformat("2026-03-29T01:30:00+01:00")
    unit = rng.choice(["second", "minute", "hour"])
    instance.update(origin=origin.isoformat(), time_unit=unit)
    lines = instance.get("machines", [instance.get("machine", {})])
    for part in [*instance["jobs"], *lines, *(stop for line in lines for stop in line.get("downtime", []))]:
        for name in (*JOB_POINTS, "available_from", "start", "end"):
            if name in part and rng.random() < 0.5:
                zone = timezone(timedelta(hours=rng.choice([-3, 0, 1, 2])))
                part[name] = (origin + timedelta(**{f"{unit}s": part[name]})).astimezone(zone).isoformat()
