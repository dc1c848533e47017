"""The check's own reading of one line's setups, a pair of jobs at a time."""

from collections.abc import Iterator
from fractions import Fraction

from duewindow import model
from duewindow.check.exact import MILLION, CheckFailed, fraction, millionths, require

_FIELDS = (
    *("changeovers", "setup_rules"),
    *("setup_times", "setup_costs", "initial_setup_times", "initial_setup_costs"),
)

_Setup = tuple[Fraction, Fraction] | None  # its time and its cost, unless it is forbidden
_Value = str | float | None


class Setups:
    def __init__(self, instance: model.Instance, line: model.Line | None) -> None:
        """`line` is None for the plain `machine`."""
        self._jobs, self._machine = instance.jobs, line or instance.machine
        has_own = line is not None and any(getattr(line, name) is not None for name in _FIELDS)
        shares = line is not None and line.shares_matrices
        self._given = line if line and has_own and not shares else instance
        self._first = line if line and (has_own or shares) else instance
        # The positions of the rules, by what they name. No attribute is called "family".
        self._by_sides: dict[str, dict[tuple[_Value, _Value], int]] = {"family": {}}
        self._by_step: dict[str, list[int]] = {}
        for position, changeover in enumerate(self._given.changeovers or ()):
            self._by_sides["family"].setdefault((changeover.from_, changeover.to), position)
        self._rules = self._given.setup_rules or []
        for position, rule in enumerate(self._rules):
            by_sides = self._by_sides.setdefault(rule.attribute, {})
            by_step = self._by_step.setdefault(rule.attribute, [])
            if rule.rises_over is None and rule.falls_over is None:
                source, target = ("*" if side is None else side for side in (rule.from_, rule.to))
                by_sides.setdefault((source, target), position)
            else:
                by_step.append(position)

    def value(self, name: str, job: int | None) -> _Value:
        """Of an attribute or the family. Without a job, what the line is set up for at first."""
        if name == "family":
            return self._machine.initial_family if job is None else self._jobs[job].family
        return ((self._machine.initial_attributes if job is None else self._jobs[job].attributes) or {}).get(
            name
        )

    def between(self, previous: int | None, job: int) -> tuple[int, Fraction]:
        """The time in millionths, and the cost."""
        parts = [self._by_matrix(previous, job), self._by_family(previous, job)]
        parts += [self._by_attribute(name, previous, job) for name in self._by_step]
        if None in parts:
            raise CheckFailed(f"job {self._jobs[job].id!r}: the changeover to it is forbidden")
        times, costs = zip(*filter(None, parts), strict=True)
        time = (max(times) if self._given.setup_time_mode == "longest" else sum(times)) * MILLION
        require(time.denominator == 1, f"the setup of job {self._jobs[job].id!r} lies on no grid")
        return int(time), sum(costs)

    def _by_matrix(self, previous: int | None, job: int) -> _Setup:
        if previous is None:
            rows = self._first.initial_setup_times, self._first.initial_setup_costs
        else:
            times, costs = self._given.setup_times, self._given.setup_costs
            rows = times[previous] if times else None, costs[previous] if costs else None
        time, cost = (row[job] if row else 0 for row in rows)
        return None if time is None or cost is None else (fraction(time), fraction(cost))

    def _naming(self, name: str, previous: int | None, job: int) -> list[int]:
        source, target = self.value(name, previous), self.value(name, job)
        if source == target and previous is None and self._machine.setup_done:
            return []
        wildcards = [] if source == target else [(source, "*"), ("*", target), ("*", "*")]
        rules = self._by_sides[name]
        return [rules[key] for key in [(source, target), *wildcards] if key in rules and source is not None]

    def _by_family(self, previous: int | None, job: int) -> _Setup:
        matches = self._naming("family", previous, job)
        if not (matches and self._given.changeovers):
            return Fraction(), Fraction()
        rule = self._given.changeovers[min(matches)]
        return None if rule.forbidden else (fraction(rule.time), fraction(rule.cost))

    def _by_attribute(self, name: str, previous: int | None, job: int) -> _Setup:
        source, target = self.value(name, previous), self.value(name, job)
        matches, rise = self._naming(name, previous, job), Fraction()
        if isinstance(source, int | float) and isinstance(target, int | float):
            rise = fraction(target) - fraction(source)
        for position in self._by_step[name] if rise else ():
            rule = self._rules[position]
            if (over := rule.rises_over if rise > 0 else rule.falls_over) is not None and abs(
                rise
            ) > fraction(over):
                matches.append(position)
                break
        if not matches:
            return Fraction(), Fraction()
        if (rule := self._rules[min(matches)]).forbidden:
            return None
        time = fraction(rule.time) + fraction(rule.time_per_unit) * abs(rise)
        return time, fraction(rule.cost) + fraction(rule.cost_per_unit) * abs(rise)

    def times(self) -> Iterator[int]:
        """Every time that they list, or of which a setup can be made up, with the long matrix last."""
        yield from (millionths(rule.time) for rule in self._given.changeovers or ())
        yield from (millionths(rule.time) for rule in self._rules)
        for name, rate in {
            (rule.attribute, rule.time_per_unit) for rule in self._rules if rule.time_per_unit
        }:
            values = (self.value(name, job) for job in [None, *range(len(self._jobs))])
            numbers = [fraction(value) for value in values if isinstance(value, int | float)]
            for time in ((number - numbers[0]) * millionths(rate) for number in numbers):
                yield int(time) if time.denominator == 1 else 1  # finer than the finest grid
        yield from (millionths(time or 0) for time in self._first.initial_setup_times or ())
        for i, row in enumerate(self._given.setup_times or ()):
            yield from (millionths(time) for time in row[:i] + row[i + 1 :] if isinstance(time, float))
