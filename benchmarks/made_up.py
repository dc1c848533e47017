"""Made-up plants like real ones: minutes with no common divisor, shifts, families and day-long windows."""

import random

DAY = 1440


def job(name, duration, start, end, early, late, **more):
    return dict(
        id=str(name),
        processing_time=duration,
        window_start=start,
        window_end=end,
        earliness_cost=early,
        tardiness_cost=late,
        **more,
    )


def _closed(days, shift, weekdays):
    """Stops for a line that works `shift` (minutes of the day) on the first `weekdays` days of each week."""
    stops, since = [], 0
    for day in range(days):
        if day % 7 < weekdays:
            if day * DAY + shift[0] > since:
                stops.append({"start": since, "end": day * DAY + shift[0]})
            since = day * DAY + shift[1]
    return stops


def _working_days(work, per_day, weekdays):
    return [day for day in range(1000) if day % 7 < weekdays][: max(1, round(work / per_day))]


def mill(n, rng):
    """A bar mill, round the clock: roll changes between sections, size changes within, loading slots."""
    sections = ["flat", "angle", "rebar", "round", "channel"]
    products = [(section, size) for section in sections for size in range(4)]
    chosen = [rng.choice(products) for _ in range(n)]
    minutes = [rng.randint(35, 170) for _ in range(n)]
    days = max(2, round((sum(minutes) + 22 * n) / DAY / 0.92))
    jobs = []
    for k, ((section, size), duration) in enumerate(zip(chosen, minutes, strict=True)):
        end = rng.randint(2, 3 * days) * 480
        jobs.append(
            job(
                f"{section}-{k}",
                duration,
                end - rng.choice([480, 960, DAY]),
                end,
                rng.randint(1, 3),
                rng.randint(4, 20),
                family=f"{section}-{size}",
            )
        )
        if rng.random() < 0.12:
            jobs[-1]["release"] = max(0, end - 2 * DAY)
        if rng.random() < 0.06:
            jobs[-1]["deadline"] = end + DAY
    rolls = {(a, b): (rng.randint(40, 90), 100 * rng.randint(20, 50)) for a in sections for b in sections}
    rules = []
    for a, i in products:
        for b, j in products:
            if (a, i) != (b, j):
                time, cost = rolls[a, b] if a != b else ((8 if j < i else 14) + 2 * abs(i - j), 0)
                rules.append({"from": f"{a}-{i}", "to": f"{b}-{j}", "time": time, "cost": cost})
    stops = [{"start": day * DAY + 360, "end": day * DAY + 840} for day in range(2, 2 * days, 7)]
    return {"jobs": jobs, "changeovers": rules, "machine": {"downtime": stops, "initial_family": "flat-3"}}


def packer(n, rng):
    """A filling line on two shifts, five days a week: allergen washes, runs that cannot pause."""
    recipes = [f"recipe-{k}" for k in range(10)]
    minutes = [rng.randint(20, 130) for _ in range(n)]
    days = _working_days((sum(minutes) + 18 * n) / 0.88, 960, 5)
    jobs = []
    for k, duration in enumerate(minutes):
        end = rng.choice(days) * DAY + 1320
        jobs.append(
            job(
                f"run-{k}",
                duration,
                end - 2 * DAY,
                end,
                1,
                rng.choice([3, 3, 6, 15]),
                family=rng.choice(recipes),
            )
        )
    rules = [
        {"from": a, "to": b, "time": 12 if j > i else 55, "cost": 200 if j > i else 1500}
        for i, a in enumerate(recipes)
        for j, b in enumerate(recipes)
        if a != b
    ]
    return {
        "jobs": jobs,
        "changeovers": rules,
        "machine": {"downtime": _closed(2 * days[-1] + 14, (360, 1320), 5)},
    }


def extruder(n, rng):
    """One shift, long runs that pause overnight, no cost for earliness, and a backlog."""
    dies, minutes = (
        [rng.randrange(max(4, n // 8)) for _ in range(n)],
        [rng.randint(25, 260) for _ in range(n)],
    )
    shades = [rng.randrange(5) for _ in range(n)]
    days = _working_days((sum(minutes) + 25 * n) / 1.02, 540, 5)
    jobs = []
    for k, duration in enumerate(minutes):
        end = (rng.choice(days) if rng.random() < 0.9 else -rng.randint(1, 4)) * DAY + 960
        jobs.append(job(f"order-{k}", duration, end, end, 0, rng.choice([1, 1, 2, 5]), pausable=True))
    setups = [
        [
            0
            if i == j
            else 45 * (dies[i] != dies[j]) + (4 * (shades[j] - shades[i]) if shades[j] >= shades[i] else 25)
            for j in range(n)
        ]
        for i in range(n)
    ]
    return {
        "jobs": jobs,
        "setup_times": setups,
        "machine": {"downtime": _closed(2 * days[-1] + 14, (420, 960), 5)},
    }


def coater(n, rng):
    """A coil line with room to spare. Width and colour are most of the cost; some coats follow a primer."""
    widths, colours = [rng.randint(60, 160) for _ in range(n)], [rng.randrange(8) for _ in range(n)]
    minutes = [rng.randint(15, 70) for _ in range(n)]
    days = max(2, round((sum(minutes) + 15 * n) / DAY / 0.75))
    jobs = []
    for k, duration in enumerate(minutes):
        end = rng.randint(1, days) * DAY
        jobs.append(job(f"coil-{k}", duration, end - 3 * DAY, end, 1, rng.randint(2, 8)))
    for k in range(1, n):
        if rng.random() < 0.1 and jobs[k - 1]["window_end"] <= jobs[k]["window_end"]:
            jobs[k]["after"] = [jobs[k - 1]["id"]]
    times = [
        [
            0 if i == j else 20 * (colours[i] != colours[j]) + abs(widths[i] - widths[j]) // 10
            for j in range(n)
        ]
        for i in range(n)
    ]
    costs = [
        [
            0
            if i == j
            else 400 * (colours[i] != colours[j]) + max(6 * (widths[j] - widths[i]), widths[i] - widths[j])
            for j in range(n)
        ]
        for i in range(n)
    ]
    return {"jobs": jobs, "setup_times": times, "setup_costs": costs}


def rounds(n, rng):
    """A hot strip mill with no dates: width may not rise in a round, and the rolls last for 1,200 km."""
    jobs = [
        {
            "id": f"slab-{k}",
            "processing_time": rng.randint(8, 20),
            "attributes": {
                "width": 10 * rng.randint(90, 165),
                "gauge": rng.randint(15, 120),
                "hardness": rng.randint(1, 5),
                "km": rng.randint(15, 65),
            },
        }
        for k in range(n)
    ]
    rules = [
        {"attribute": "width", "rises_over": 20, "forbidden": True},
        {"attribute": "width", "falls_over": 250, "forbidden": True},
        {"attribute": "width", "rises_over": 0, "cost_per_unit": 3},
        {"attribute": "width", "falls_over": 60, "cost_per_unit": 0.5},
        {"attribute": "gauge", "rises_over": 60, "falls_over": 40, "forbidden": True},
        {"attribute": "gauge", "falls_over": 10, "cost_per_unit": 4},
        {"attribute": "gauge", "rises_over": 10, "cost_per_unit": 2},
        {"attribute": "hardness", "rises_over": 1, "falls_over": 1, "cost_per_unit": 30},
    ]
    return {
        "jobs": jobs,
        "setup_rules": rules,
        "machine": {
            "campaign": {"reset_time": 25, "reset_cost": 1500, "limits": [{"of": "km", "max": 1200}]}
        },
    }


def strip(n, rng):
    """The same mill with due dates, a limit on kilometres at one width, and worn rolls to begin with."""
    instance = rounds(n, rng)
    shifts = max(2, round(sum(each["processing_time"] + 1 for each in instance["jobs"]) / 480))
    for each in instance["jobs"]:
        each["attributes"]["width"] -= each["attributes"]["width"] % 50
        each |= {
            "due_date": 480 * rng.randint(1, shifts + 1),
            "tardiness_cost": rng.choice([0.2, 0.2, 0.5, 2]),
        }
    instance["machine"]["initial_attributes"] = {"width": 1300, "gauge": 50, "hardness": 3}
    instance["machine"]["campaign"]["limits"] = [
        {"of": "km", "max": 1200, "used": 700},
        {"of": "km", "max": 150, "while_same": "width"},
    ]
    return instance


def casters(n, rng):
    """Two casters: a tundish lasts for eight heats, and takes only near grades and small changes of width."""
    days = max(1, round(n * 58 / 2 / DAY / 0.9))
    jobs = []
    for k in range(n):
        end, width, minutes = (
            rng.randint(1, 2 * days + 1) * 720,
            100 * rng.randint(10, 16),
            rng.randint(40, 58),
        )
        jobs.append(
            job(
                f"heat-{k}",
                minutes,
                end - DAY,
                end,
                1,
                rng.choice([2, 4, 10]),
                attributes={"carbon": rng.choice([4, 4, 8, 8, 12, 18, 22, 45]), "width": width},
                machines=["wide"]
                if width > 1400
                else ["wide", {"id": "narrow", "processing_time": minutes + 6}],
            )
        )
    rules = [
        {"attribute": "carbon", "rises_over": 6, "falls_over": 4, "forbidden": True},
        {"attribute": "carbon", "cost_per_unit": 150},
        {"attribute": "width", "rises_over": 100, "falls_over": 200, "forbidden": True},
        {"attribute": "width", "time": 4, "cost": 250},
    ]
    campaign = {"reset_time": 45, "reset_cost": 4000, "limits": [{"of": "jobs", "max": 8}]}
    return {
        "jobs": jobs,
        "setup_rules": rules,
        "machines": [{"id": name, "campaign": campaign} for name in ("wide", "narrow")],
    }


KINDS = {kind.__name__: kind for kind in (mill, packer, extruder, coater)}
STEEL = {kind.__name__: kind for kind in (rounds, strip, casters)}


def made_up(kind, n, seed):
    return (KINDS | STEEL)[kind](n, random.Random(f"{kind}-{n}-{seed}"))
