"""The instance that keeps only some of another's hard rules."""

from collections.abc import Collection
from typing import Any

from duewindow.analysis.conflicts.rules import JOB_RULES, Rule, opening_owners
from duewindow.model import Campaign, Instance, Placement
from duewindow.model.plant.line import GivenSetups

_Fields = dict[str, Any]


def keeping(instance: Instance, rules: Collection[Rule]) -> Instance:
    """The instance with these rules alone, and no costs, so that its first schedule settles it."""
    kept = set(rules)
    jobs = _jobs(instance, kept)
    lines = [_line(instance, index, kept) for index in range(len(instance.lines))]
    relaxed: _Fields = {name: getattr(instance, name) for name in ("origin", "time_unit", "time_zone")}
    if any(rule.kind in ("setups", "forbidden", "setup_rule", "limit") for rule in kept):
        for path, sharers in instance.lines_by_setups.items():
            (lines[sharers[0]] if path else relaxed).update(_setups(instance, sharers[0], kept))
            for index, owner in opening_owners(instance, sharers).items():
                if not (setups := instance.lines[index].setups).are_rules:
                    first = {"initial_setup_times": _first_setups(instance, owner, sharers[0], kept)}
                    shares = {"shares_matrices": True} if setups.first_path != setups.path else {}
                    (lines[index] if setups.first_path else relaxed).update(first | shares)
        for line, given in zip(lines, instance.lines, strict=True):
            limits = line["campaign"]["limits"] if line["campaign"] else ()
            if given.setups.changeovers is not None or any(limit.while_same == "family" for limit in limits):
                line["initial_family"] = given.machine.initial_family
    else:
        # A job under no rule can now run last, where it is in nobody's way.
        named = {name for line in lines for name in line["frozen"]}
        named |= {name for job in jobs for name in job["after"]}
        jobs = [job for job in jobs if job["id"] in named or job["after"] or job.keys() & JOB_RULES] or jobs[
            :1
        ]
    if instance.machines is None:
        relaxed |= {"frozen": lines[0].pop("frozen"), "machine": lines[0]}
    else:
        relaxed["machines"] = [
            line | {"id": given.id} for line, given in zip(lines, instance.lines, strict=True)
        ]
    return Instance.model_validate(relaxed | {"jobs": jobs})


def _line(instance: Instance, index: int, kept: set[Rule]) -> _Fields:
    given, machine = instance.lines[index], instance.lines[index].machine
    frozen = max((rule.where[0] for rule in kept if rule.kind == "frozen" and rule.line == index), default=0)
    return {
        "available_from": machine.available_from if Rule("available_from", line=index) in kept else 0,
        "downtime": [
            stop for k, stop in enumerate(machine.downtime) if Rule("downtime", (k,), index) in kept
        ],
        "shifts": machine.shifts if Rule("shifts", line=index) in kept else None,
        "overtime": machine.overtime,
        "frozen": given.frozen[:frozen],
        "initial_attributes": machine.initial_attributes,
        "setup_done": machine.setup_done,
        "campaign": machine.campaign and _campaign(machine.campaign, index, kept),
    }


def _campaign(given: Campaign, index: int, kept: set[Rule]) -> _Fields:
    """It stays, as being able to reset is no rule but a way around some."""
    return {
        "reset_time": given.reset_time * (Rule("reset_time", line=index) in kept),
        "limits": [limit for k, limit in enumerate(given.limits) if Rule("limit", (k,), index) in kept],
    }


def _jobs(instance: Instance, kept: set[Rule]) -> list[_Fields]:
    named = {name for line in instance.lines for name in line.attributes_in_use}
    jobs: list[_Fields] = [
        {name: getattr(job, name) for name in ("id", "processing_time", "pausable")}
        | {kind: getattr(job, kind) for kind in JOB_RULES if Rule(kind, (j,)) in kept}
        | {"after": [], "skip_cost": None if job.skip_cost is None else 0}
        # It may now reach a line whose rules ask for more than it has.
        | {
            "family": job.family or "none",
            "attributes": {name: (job.attributes or {}).get(name, 0) for name in named},
        }
        | {"machines": job.machines and _places(instance, j, Rule("machines", (j,)) in kept)}
        for j, job in enumerate(instance.jobs)
    ]
    for earlier, later in sorted(rule.where for rule in kept if rule.kind == "after"):
        jobs[later]["after"].append(instance.jobs[earlier].id)
    return jobs


def _places(instance: Instance, job: int, only_its_own: bool) -> list[Placement | str | None]:
    return [
        line.placements[job].model_copy(update={"cost": 0}) if job in line.placements else line.id
        for line in instance.lines
        if job in line.jobs or not only_its_own
    ]


def _setups(instance: Instance, index: int, kept: set[Rule]) -> _Fields:
    given, take_time = instance.lines[index].setups, Rule("setups") in kept
    if given.setup_times is None:
        return _rule_lists(given, index, kept, take_time)
    setups, jobs = instance.scaled.lines[index].setups, len(instance.jobs)
    times = (setups.time[:jobs] * take_time / instance.scaled.time_scale).astype(object)
    for rule in kept:
        if rule.kind == "forbidden" and rule.line == index and jobs not in rule.where:
            times[rule.where or ~setups.allowed[:jobs]] = None
    return {"setup_times": times.tolist()}


def _rule_lists(given: GivenSetups, index: int, kept: set[Rule], take_time: bool) -> _Fields:
    """A prohibition that is dropped stays in its list, so that no later rule matches in its place."""
    lists: _Fields = {"setup_time_mode": given.setup_time_mode}
    if given.changeovers is not None:
        rules = [
            {"from": rule.from_, "to": rule.to}
            | {"time": rule.time * take_time, "forbidden": Rule("forbidden", (k,), index) in kept}
            for k, rule in enumerate(given.changeovers)
        ]
        lists["changeovers"] = [*rules, {"from": "*", "to": "*"}]  # for families that now meet
    if given.setup_rules is not None:
        dropped = ("cost", "cost_per_unit") + (() if take_time else ("time", "time_per_unit"))
        lists["setup_rules"] = [
            rule.model_copy(
                update=dict.fromkeys(dropped, 0) | {"forbidden": Rule("setup_rule", (k,), index) in kept}
            )
            for k, rule in enumerate(given.setup_rules)
        ]
    return lists


def _first_setups(instance: Instance, index: int, first_sharer: int, kept: set[Rule]) -> list[float | None]:
    setups, jobs = instance.scaled.lines[index].setups, len(instance.jobs)
    times = setups.time[jobs + index] * (Rule("setups") in kept) / instance.scaled.time_scale
    keeps_all = Rule("forbidden", (), first_sharer) in kept
    return [
        time if allowed or not (keeps_all or Rule("forbidden", (jobs, job), index) in kept) else None
        for job, (time, allowed) in enumerate(zip(times.tolist(), setups.allowed[jobs + index], strict=True))
    ]
