"""An instance's hard rules one by one, and each of them in words."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from duewindow.analysis.prohibitions import prohibition, values_on
from duewindow.analysis.wording import Words
from duewindow.model import Instance, Job
from duewindow.model.faults import Path, listing, quoted
from duewindow.model.plant.line import attribute_rules, rule_table
from duewindow.model.values.attributes import ANY
from duewindow.model.values.kinds import Trait, fields_marked

JOB_RULES = fields_marked(Job, Trait.HARD)
_MOST_SINGLE_PAIRS = 1_000  # beyond this, forbidden pairs stand or fall together


class Rule(NamedTuple):
    """Dropping a rule never rules out a plan that was feasible.

    Dropping a job can: it may be the only way around a forbidden changeover or a long setup.
    """

    kind: str
    where: tuple[int, ...] = ()  # positions of jobs, or of an entry in the rule's list
    line: int = 0  # for the instance's own setups, the first line that takes them


def rules_of(instance: Instance) -> list[Rule]:
    """Those come first that a small explanation does best without."""
    scaled = instance.scaled
    rules = [Rule("setups")] if any(line.setups.time.any() for line in scaled.lines) else []
    for lines in instance.lines_by_setups.values():
        rules += _prohibitions(instance, lines)
    for k, (given, line) in enumerate(zip(instance.lines, scaled.lines, strict=True)):
        rules += [Rule("reset_time", line=k)] if line.campaign and line.campaign.reset_time else []
        rules += [Rule("limit", (limit,), k) for limit in range(len(given.limits))]
        rules += [Rule("available_from", line=k)] if line.available_from else []
        rules += [Rule("shifts", line=k)] if given.machine.shifts else []
        rules += [Rule("downtime", (stop,), k) for stop in range(len(given.machine.downtime))]
        rules += [Rule("frozen", (count,), k) for count in range(len(line.frozen), 0, -1)]
    choosy = [
        j for j, job in enumerate(instance.jobs) if job.machines and len(job.machines) < len(scaled.lines)
    ]
    rules += [Rule("machines", (job,)) for job in choosy]
    rules += [Rule("after", pair) for pair in scaled.after]
    return rules + [Rule(kind, (job,)) for kind in JOB_RULES for job in getattr(scaled, kind)]


def _prohibitions(instance: Instance, lines: list[int]) -> Iterator[Rule]:
    """Of lines that take their setups from the same fields."""
    sharers = [instance.lines[line] for line in lines]
    for attribute in attribute_rules(sharers):
        for k, rule in zip(attribute.positions, attribute.rules, strict=True):
            if rule.forbidden and all(value == ANY or value in attribute.index for value in rule.sides or ()):
                yield Rule("setup_rule", (k,), lines[0])
    if changeovers := sharers[0].setups.changeovers:
        used = rule_table(sharers).used_rules()
        yield from (Rule("forbidden", (k,), lines[0]) for k in used if changeovers[k].forbidden)
    elif not sharers[0].setups.setup_rules and (setups := instance.scaled.lines[lines[0]].setups).forbids_any:
        jobs = len(instance.jobs)
        between = np.argwhere(~setups.allowed[:jobs] & ~np.eye(jobs, dtype=np.bool_))
        first = [
            Rule("forbidden", (jobs, job), line)
            for line in set(opening_owners(instance, lines).values())
            for job in np.flatnonzero(~setups.allowed[jobs + line]).tolist()
        ]
        if len(between) + len(first) > _MOST_SINGLE_PAIRS:
            yield Rule("forbidden", (), lines[0])
        else:
            yield from [*(Rule("forbidden", tuple(pair), lines[0]) for pair in between.tolist()), *first]


def opening_owners(instance: Instance, lines: list[int]) -> dict[int, int]:
    """For each of these lines, the first that takes its initial setups from the same fields."""
    first: dict[Path, int] = {}
    return {line: first.setdefault(instance.lines[line].setups.first_path, line) for line in lines}


def describe(instance: Instance, words: Words, rule: Rule) -> str:
    scaled, given, on = instance.scaled, instance.lines[rule.line], words.on(rule.line)
    sharers = instance.lines_by_setups[given.setups.path]

    def job(j: int) -> str:
        durations = {int(line.duration[j]) for line in scaled.lines if line.may_run[j]}
        at_least = "at least " if len(durations) > 1 else ""
        return f"job {words.name(j)}" + (f" ({at_least}{words.span(min(durations))})" if durations else "")

    def for_sharers(phrase: str) -> str:
        return phrase.removesuffix(on) if len(sharers) > 1 else phrase

    match rule[:2]:
        case ("setups", ()):
            return "the setup times"
        case ("shifts", ()):
            return (
                f"{'the line' if given.id is None else words.machine(rule.line)} is open only in its shifts"
            )
        case ("available_from", ()):
            opening = words.moment(scaled.lines[rule.line].available_from)
            return f"{words.machine(rule.line)} is available from {opening}"
        case ("forbidden", (previous, following)):
            if previous == len(instance.jobs) and given.setups.first_path:
                sharers = [rule.line]
            return f"{for_sharers(words.changeover(rule.line, previous, following))} is forbidden"
        case ("forbidden", (k,)) if changeovers := given.setups.changeovers:
            sides = f"from family {quoted(changeovers[k].from_)} to {quoted(changeovers[k].to)}"
            return f"the changeover {for_sharers(sides + on)} is forbidden"
        case ("setup_rule", (k,)) if setup_rules := given.setups.setup_rules:
            values = values_on([instance.lines[line] for line in sharers], setup_rules[k].attribute)
            forbids = for_sharers(prohibition(setup_rules[k]) + on)
            return f"{forbids} (setup rule {k + 1}), where the jobs have {values}"
        case ("reset_time", ()) if campaign := scaled.lines[rule.line].campaign:
            return f"a reset{on} takes {words.span(campaign.reset_time)}"
        case ("limit", (k,)):
            return words.limit(rule.line, given.limits[k])
        case ("downtime", (k,)):
            stop = given.machine.downtime[k]
            return f"downtime from {words.point(stop.start)} to {words.point(stop.end)}{on}"
        case ("frozen", (count,)):
            return f"the frozen order{on} starts with {words.names(scaled.lines[rule.line].frozen[:count])}"
        case ("machines", (j,)):
            lines = [words.machine(k) for k, line in enumerate(instance.lines) if j in line.jobs]
            return f"job {words.name(j)} may run only on {listing(lines)}"
        case ("after", (earlier, later)):
            return f"{job(later)} comes after {job(earlier)}" + (" on one line" if instance.machines else "")
        case (kind, (j,)):
            return f"{job(j)} has its {kind.replace('_', ' ')} at {words.moment(getattr(scaled, kind)[j])}"
    return for_sharers(f"the forbidden changeovers{on}")
