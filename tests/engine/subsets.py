"""Seeded plants of 9 to 14 jobs in families, and their optimum by a table over all sets of jobs and times.

It imports nothing of duewindow, and prunes nothing.
"""

import random

import numpy as np

KINDS = ("families", "ties", "chains", "stops")
_FAMILIES = "abc"
_NEVER = 10**8


def family_instance(seed):
    """Each kind has what the kinds before it have, but for the ties."""
    rng, size, kind = random.Random(f"families {seed}"), 9 + seed // 4 % 6, KINDS[seed % 4]
    jobs = []
    for name in range(size):
        due, is_tied = rng.randint(0, 4 * size), kind == "ties"
        job = {
            "id": str(name),
            "family": rng.choice(_FAMILIES),
            "processing_time": 2 if is_tied else rng.randint(1, 5),
        }
        job |= {
            "window_start": due // 8 * 8 if is_tied else due,
            "earliness_cost": rng.randint(0, 1 if is_tied else 3),
        }
        job |= {
            "window_end": job["window_start"] + rng.choice([0, 8]),
            "tardiness_cost": 2 if is_tied else rng.randint(1, 6),
        }
        if kind in ("chains", "stops") and name and rng.random() < 0.4:
            job["after"] = [str(rng.randrange(name))]
        jobs.append(job | {"pausable": rng.random() < 0.3})
    changeovers = [
        {"from": one, "to": other, "time": rng.randint(0, 3), "cost": rng.randint(0, 40)}
        for one in _FAMILIES
        for other in _FAMILIES
        if one != other
    ]
    stops = [
        {"start": start, "end": start + rng.randint(1, 4)}
        for start in range(rng.randint(5, 12), 5 * size, 16)
    ]
    return {
        "jobs": jobs,
        "changeovers": changeovers,
        "machine": {"initial_family": "a", "downtime": stops * (kind == "stops")},
    }


def several_lines_instance(seed):
    """The same jobs, due sooner, on two or three lines. Every other time the last line is unlike the rest."""
    instance, lines = family_instance(seed), 2 + seed // 8 % 2
    machine = instance.pop("machine")
    instance["machines"] = [machine | {"id": f"line {line}"} for line in range(lines)]
    if seed // 4 % 2:
        instance["machines"][-1] |= {"initial_family": "b", "downtime": [{"start": 0, "end": 3}]}
    del instance["jobs"][12:]
    for job in instance["jobs"]:
        job["window_start"], job["window_end"] = (
            job[end] // (2 * lines) for end in ("window_start", "window_end")
        )
    return instance


def instance_for_cuts(seed):
    """Dear changeovers tempt a path to stay in one family, and links run against the due dates."""
    rng, size = random.Random(f"cuts {seed}"), 9 + seed % 3
    instance = family_instance(24 * seed + 4 * (size - 9) + (3 if seed % 4 == 1 else 0))
    jobs = instance["jobs"]
    for name, job in enumerate(jobs):
        job.pop("after", None)
        job["family"] = _FAMILIES[name % (2 if seed % 5 else 3)]
        due_later = [other["id"] for other in jobs[:name] if other["window_start"] > job["window_start"]]
        if seed % 3 and due_later and rng.random() < 0.6:
            job["after"] = [rng.choice(due_later)]
    for rule in instance["changeovers"]:
        rule |= {"time": rng.randint(2, 5), "cost": rng.randint(20, 60)}
    if seed % 4 == 3:
        machine = instance.pop("machine")
        instance["machines"] = [
            machine | {"id": "one"},
            machine | {"id": "other", "initial_family": rng.choice("ab")},
        ]
    return instance


def optimum(instance):
    first, *others = (
        _least_by_set(instance, line) for line in instance.get("machines") or [instance["machine"]]
    )
    sets = np.arange(len(first))
    for other in others:
        first = np.array(
            [(first[whole ^ (parts := sets[sets & whole == sets])] + other[parts]).min() for whole in sets]
        )
    return int(first[-1])


def _least_by_set(instance, machine):
    jobs, stops = instance["jobs"], machine["downtime"]
    setups = {(rule["from"], rule["to"]): (rule["time"], rule["cost"]) for rule in instance["changeovers"]}
    settled = max([job["window_start"] for job in jobs] + [stop["end"] for stop in stops])
    longest_setup = max(3, *(time for time, _ in setups.values()))
    horizon = settled + sum(job["processing_time"] + longest_setup for job in jobs)
    open_units = [
        time for time in range(horizon) if not any(stop["start"] <= time < stop["end"] for stop in stops)
    ]
    clock = np.array([0, *open_units]) + 1  # [k]: when the k-th open unit of time ends

    sets = np.arange(2 ** len(jobs))
    # [family of the last job, set of jobs, k]: the least cost of having them done within k open units.
    least = np.full((len(_FAMILIES), len(sets), len(clock)), _NEVER, np.int32)
    least[_FAMILIES.index(machine["initial_family"]), 0] = 0
    for count in range(len(jobs)):
        layer = sets[np.bitwise_count(sets) == count]
        for index, job in enumerate(jobs):
            needed, duration = sum(1 << int(name) for name in job.get("after", [])), job["processing_time"]
            before = layer[layer & (needed | 1 << index) == needed]
            ending = np.full((len(before), len(clock)), _NEVER, np.int32)
            for table, family in zip(least, _FAMILIES, strict=True):
                time, cost = setups.get((family, job["family"]), (0, 0))
                gap = time + duration
                np.minimum(ending[:, gap:], table[before, :-gap] + cost, out=ending[:, gap:])
            ending += job["earliness_cost"] * np.maximum(job["window_start"] - clock, 0)
            ending += job["tardiness_cost"] * np.maximum(clock - job["window_end"], 0)
            if not job["pausable"]:
                ending[:, clock - np.roll(clock, duration - 1) != duration - 1] = _NEVER
            table, after = least[_FAMILIES.index(job["family"])], before | 1 << index
            table[after] = np.minimum(table[after], np.minimum.accumulate(ending, axis=1))
    return least[:, :, -1].min(axis=0)
