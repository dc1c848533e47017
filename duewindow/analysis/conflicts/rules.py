"""An instance's hard rules one by one, and the instance that keeps only some of them."""

from collections.abc import Collection
from typing import Any, NamedTuple

import numpy as np

from duewindow.analysis.wording import Words
from duewindow.model import Instance
from duewindow.model.faults import quoted

_JOB_RULES = ("release", "deadline", "fixed_start")
_MOST_SINGLE_PAIRS = 1_000  # beyond this, forbidden pairs stand or fall together


class Rule(NamedTuple):
    """Dropping a rule never rules out an order that was feasible.

    Dropping a job can: it may be the only way around a forbidden changeover or a long setup.
    """

    kind: str
    where: tuple[int, ...] = ()  # positions of jobs, or of an entry in the rule's list


def rules_of(instance: Instance) -> list[Rule]:
    """Those come first that a small explanation does best without."""
    scaled = instance.scaled
    rules = [Rule("setups")] if scaled.setup_time.any() else []
    if instance.changeovers is not None:
        used = instance.rule_table().used_rules()
        rules += [Rule("forbidden", (k,)) for k in used if instance.changeovers[k].forbidden]
    else:
        pairs = np.argwhere(~scaled.allowed & ~np.eye(*scaled.allowed.shape, dtype=np.bool_))
        too_many = len(pairs) > _MOST_SINGLE_PAIRS
        rules += [Rule("forbidden")] if too_many else [Rule("forbidden", tuple(p)) for p in pairs.tolist()]
    rules += [Rule("available_from")] if scaled.available_from else []
    rules += [Rule("shifts")] if instance.machine.shifts else []
    rules += [Rule("downtime", (k,)) for k in range(len(instance.machine.downtime))]
    rules += [Rule("frozen", (count,)) for count in range(len(scaled.frozen), 0, -1)]
    rules += [Rule("after", pair) for pair in scaled.after]
    return rules + [Rule(kind, (job,)) for kind in _JOB_RULES for job in getattr(scaled, kind)]


def keeping(instance: Instance, rules: Collection[Rule]) -> Instance:
    """The instance with these rules alone, and no costs, so that its first schedule settles it."""
    kept, machine = set(rules), instance.machine
    kinds = {rule.kind for rule in kept}
    frozen = max((rule.where[0] for rule in kept if rule.kind == "frozen"), default=0)
    relaxed: dict[str, Any] = {
        "origin": instance.origin,
        "time_unit": instance.time_unit,
        "time_zone": instance.time_zone,
        "jobs": _jobs(instance, kept),
        "frozen": instance.frozen[:frozen],
        "machine": {
            "available_from": machine.available_from if "available_from" in kinds else 0,
            "downtime": [stop for k, stop in enumerate(machine.downtime) if Rule("downtime", (k,)) in kept],
            "shifts": machine.shifts if "shifts" in kinds else None,
        },
    }
    if not kinds & {"setups", "forbidden"}:
        # A job under no rule can now run last, where it is in nobody's way.
        named = {*relaxed["frozen"], *(name for job in relaxed["jobs"] for name in job["after"])}
        bound = [
            job for job in relaxed["jobs"] if job["id"] in named or job["after"] or job.keys() & _JOB_RULES
        ]
        relaxed["jobs"] = bound or relaxed["jobs"][:1]
    elif instance.changeovers is None:
        relaxed |= _matrices(instance, kept)
    else:
        relaxed["machine"]["initial_family"] = machine.initial_family
        relaxed["changeovers"] = [
            {"from": rule.from_, "to": rule.to}
            | {"time": rule.time if "setups" in kinds else 0, "forbidden": Rule("forbidden", (k,)) in kept}
            for k, rule in enumerate(instance.changeovers)
        ]
    return Instance.model_validate(relaxed)


def _jobs(instance: Instance, kept: set[Rule]) -> list[dict[str, Any]]:
    jobs: list[dict[str, Any]] = [
        {name: getattr(job, name) for name in ("id", "processing_time", "pausable", "family")}
        | {kind: getattr(job, kind) for kind in _JOB_RULES if Rule(kind, (j,)) in kept}
        | {"after": []}
        for j, job in enumerate(instance.jobs)
    ]
    for earlier, later in sorted(rule.where for rule in kept if rule.kind == "after"):
        jobs[later]["after"].append(instance.jobs[earlier].id)
    return jobs


def _matrices(instance: Instance, kept: set[Rule]) -> dict[str, Any]:
    scaled = instance.scaled
    times = (scaled.setup_time * (Rule("setups") in kept) / scaled.time_scale).astype(object)
    for rule in kept:
        if rule.kind == "forbidden":
            times[rule.where or ~scaled.allowed] = None
    return {"setup_times": times[:-1].tolist(), "initial_setup_times": times[-1].tolist()}


def describe(instance: Instance, words: Words, rule: Rule) -> str:
    scaled = instance.scaled

    def job(j: int) -> str:
        return f"job {words.name(j)} ({words.span(int(scaled.duration[j]))})"

    match rule:
        case ("setups", ()):
            return "the setup times"
        case ("shifts", ()):
            return "the line is open only in its shifts"
        case ("available_from", ()):
            return f"the machine is available from {words.moment(scaled.available_from)}"
        case ("forbidden", (previous, following)):
            return f"{words.changeover(previous, following)} is forbidden"
        case ("forbidden", (k,)) if instance.changeovers:
            source, target = instance.changeovers[k].from_, instance.changeovers[k].to
            return f"the changeover from family {quoted(source)} to {quoted(target)} is forbidden"
        case ("downtime", (k,)):
            stop = instance.machine.downtime[k]
            return f"downtime from {words.point(stop.start)} to {words.point(stop.end)}"
        case ("frozen", (count,)):
            return f"the frozen order starts with {words.names(scaled.frozen[:count])}"
        case ("after", (earlier, later)):
            return f"{job(later)} comes after {job(earlier)}"
        case (kind, (j,)):
            return f"{job(j)} has its {kind.replace('_', ' ')} at {words.moment(getattr(scaled, kind)[j])}"
    return "the forbidden changeovers"
