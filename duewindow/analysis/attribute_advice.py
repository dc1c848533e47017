"""Warns of what is probably a mistake in attributes, in the setup rules and in the campaigns."""

from collections.abc import Iterator
from itertools import chain

from duewindow.analysis.conflicts.case import Case
from duewindow.analysis.line_advice import A_FEW, Advice
from duewindow.model import Instance, SetupRule
from duewindow.model.faults import listing, quoted
from duewindow.model.plant.line import GivenLine
from duewindow.model.plant.setup_rules import STEPS
from duewindow.model.values.attributes import ANY, Value
from duewindow.model.values.decimals import Number, millionths


def idle_setup_rules(instance: Instance) -> Iterator[Advice]:
    for sharers in instance.lines_by_setups.values():
        yield from _idle_rules([instance.lines[line] for line in sharers])


def _idle_rules(lines: list[GivenLine]) -> Iterator[Advice]:
    """Of lines that take their setups from the same fields."""
    rules, path = lines[0].setups.setup_rules or [], (*lines[0].setups.path, "setup_rules")
    of_line = f" of line {quoted(lines[0].id)}" if lines[0].setups.path else ""
    hidden = dict(_hidden(rules))
    for k, earlier in hidden.items():
        by = (
            f"rule {earlier[0] + 1}"
            if len(earlier) == 1
            else f"the rules {listing([str(e + 1) for e in earlier])}"
        )
        why = f"for {rules[k].attribute}, the first rule that matches wins"
        yield (*path, k), f"Setup rule {k + 1}{of_line} is hidden by {by}, and never applies: {why}."

    no_job = "no job" if lines[0].id is None else "no job that could take it"
    absent = {k: value for k, value in _absent_values(rules, lines) if k not in hidden}
    if len(absent) > A_FEW:  # as where the rules are a whole matrix of colours
        values = listing(list(dict.fromkeys(absent.values())))
        yield (
            path,
            f"{len(absent):,} setup rules{of_line} never match, as {no_job} has their values: {values}.",
        )
        return
    for k, value in absent.items():
        yield (*path, k), f"Setup rule {k + 1}{of_line} never matches: {no_job} has {value}."


def _hidden(rules: list[SetupRule]) -> Iterator[tuple[int, list[int]]]:
    """Each rule that can win for no values whatever, with the earlier rules that win in its place."""
    by_attribute: dict[str, _EarlierRules] = {}
    for k, rule in enumerate(rules):
        earlier = by_attribute.setdefault(rule.attribute, _EarlierRules())
        if hiding := earlier.hiding(rule):
            yield k, sorted(set(hiding))
        else:
            earlier.add(k, rule)


class _EarlierRules:
    """Of one attribute, by their positions."""

    def __init__(self) -> None:
        self._by_sides: dict[tuple[Value, Value], int] = {}
        self._lowest: dict[str, tuple[Number, int]] = {}  # threshold of each direction

    def add(self, position: int, rule: SetupRule) -> None:
        if rule.sides:
            self._by_sides[rule.sides] = position
        for name, over in _steps(rule).items():
            self._lowest[name] = min((over, position), self._lowest.get(name, (over, position)))

    def hiding(self, rule: SetupRule) -> list[int]:
        source, target = rule.sides or (ANY, ANY)
        if source == target != ANY:
            return [self._by_sides[source, target]] if (source, target) in self._by_sides else []
        wider = [(source, target), (source, ANY), (ANY, target), (ANY, ANY)]
        if named := [self._by_sides[sides] for sides in wider if sides in self._by_sides]:
            return [min(named)]
        if isinstance(source, str) or isinstance(target, str):
            steps = _steps(rule) or dict.fromkeys(STEPS, 0)
            covers = [name in self._lowest and self._lowest[name][0] <= over for name, over in steps.items()]
            return [self._lowest[name][1] for name in steps] if all(covers) else []
        lowest = self._lowest.get("rises_over" if target > source else "falls_over")
        distance = abs(millionths(target) - millionths(source))
        return [lowest[1]] if lowest and millionths(lowest[0]) < distance else []


def _steps(rule: SetupRule) -> dict[str, Number]:
    return {name: over for name in STEPS if (over := getattr(rule, name)) is not None}


def _absent_values(rules: list[SetupRule], lines: list[GivenLine]) -> Iterator[tuple[int, str]]:
    jobs = {j: job for line in lines for j, job in line.jobs.items()} if rules else {}
    targets = {each for job in jobs.values() for each in (job.attributes or {}).items()}
    sources = targets.union(*((line.machine.initial_attributes or {}).items() for line in lines))
    for k, rule in enumerate(rules):
        for value, present in zip(rule.sides or (), (sources, targets), strict=False):
            if value != ANY and (rule.attribute, value) not in present:
                yield k, f"the {rule.attribute} {quoted(value)}"


def numbers_as_text(instance: Instance) -> Iterator[Advice]:
    """Tables and programs easily turn the one into the other, and then a rule misses its jobs."""
    holders = [
        *(job.attributes for job in instance.jobs),
        *(m.machine.initial_attributes for m in instance.lines),
    ]
    values = dict.fromkeys(each for attributes in holders for each in (attributes or {}).items())
    for sharers in instance.lines_by_setups.values():
        for rule in instance.lines[sharers[0]].setups.setup_rules or ():
            values |= {(rule.attribute, value): None for value in rule.sides or ()}
    twins = {
        name: value for name, value in values if not isinstance(value, str) and (name, str(value)) in values
    }
    for name, value in twins.items():
        yield (
            ("jobs",),
            f'The attribute {name} is given as the number {value} and as the text "{value}", which are '
            "different values. Write them alike.",
        )


def idle_attributes(case: Case) -> Iterator[Advice]:
    instance = case.instance
    given = dict.fromkeys(chain(*(job.attributes or () for job in instance.jobs)))
    if given and not instance.has_setup_reasons:
        detail = (
            "The jobs have attributes, but there are no setup_rules and no campaign, so they change no plan."
        )
        yield ("setup_rules",), detail
    for index, line in enumerate(instance.lines):
        for name in (name for name in line.machine.initial_attributes or () if name not in given):
            on = case.words.on(index)
            detail = f"No job has the attribute {quoted(name)}, so its initial value{on} has no effect."
            yield (*line.path, "initial_attributes", name), detail


def idle_campaigns(case: Case) -> Iterator[Advice]:
    for index, line in enumerate(case.instance.lines):
        path, on, campaign = (*line.path, "campaign"), case.words.on(index), line.machine.campaign
        if campaign and not (campaign.reset_time or campaign.reset_cost):
            yield (
                path,
                f"A reset{on} takes no time and costs nothing, so it gets around every limit, setup and "
                "prohibition. Give it a reset_time or a reset_cost.",
            )
        for k, limit in enumerate(line.limits):
            if limit.used and limit.while_same and line.value(limit.while_same, None) is None:
                yield (
                    (*path, "limits", k, "used"),
                    f"The used of campaign limit {k + 1}{on} has no effect, as the line has no initial "
                    f"{limit.while_same}.",
                )
