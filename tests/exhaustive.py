"""The true optimum of a tiny instance, from its plain dict. It imports nothing of duewindow.

On each line it tries every order and every tick of the real clock: for each set of jobs done, each
last job and each state of wear, an array holds the least cost by the time at which that job ends. Then it
tries every way to share the jobs out among the lines, and to skip the rest.
"""

import math
from datetime import datetime, timedelta
from fractions import Fraction
from functools import cache

import numpy as np

from tests.closed_hours import hours_a_week, stops_between_shifts

MOST_TICKS = 200_000
JOB_POINTS = (
    *("window_start", "window_end", "due_date", "planned_end"),
    *("release", "setup_release", "deadline", "fixed_start"),
)
_NEVER = 2**61
_SECONDS = {"second": 1, "minute": 60, "hour": 3600, "day": 86400}
_RESET = "reset"  # in place of the previous job
_SETUPS = (
    "changeovers",
    "setup_rules",
    "setup_times",
    "setup_costs",
    "initial_setup_times",
    "initial_setup_costs",
)


class ClockTooLongError(ValueError):
    pass


def optimum(instance):
    """The least objective, or None if no schedule keeps the rules."""
    best = _Plant(instance).best()
    return None if best is None else _plain(best[0])


def best_plan(instance, *, with_resets=False):
    """An optimum as (objective, each line's ids in order, each line's end times), or None.

    `with_resets` adds each line's flags for the jobs that follow a reset.
    """
    plant = _Plant(instance)
    if (best := plant.best()) is None:
        return None
    runs = [line.schedule(share) for line, share in zip(plant.lines, best[1], strict=True)]
    return _plain(best[0]), *map(list, list(zip(*runs, strict=True))[: 3 if with_resets else 2])


def best_schedule(instance):
    """`best_plan` for one line: (objective, ids in order, their end times), or None."""
    if (best := best_plan(instance)) is None:
        return None
    cost, [ids], [ends] = best
    return cost, ids, ends


def order_cost(instance, order, *, order_rules=True):
    """The cost of these ids in this order at its best timing, or None if it cannot keep the rules.

    With `machines`, the order is a dict by line. A job that is left out is skipped.
    Without `order_rules`, `after` and `frozen` are ignored and a forbidden changeover is free, unless
    a reset can take its place.
    """
    plant = _Plant(instance)
    orders = [order.get(line.id, []) for line in plant.lines] if isinstance(order, dict) else [order]
    plan = [[plant.ids.index(str(name)) for name in names] for names in orders]
    costs = [line.order_cost(jobs, order_rules) for line, jobs in zip(plant.lines, plan, strict=True)]
    costs.append(plant.cost_of_the_rest({job for jobs in plan for job in jobs}))
    return None if None in costs else _plain(sum(costs))


def _exact(number):
    return Fraction(str(round(number, 6)))


def _plain(fraction):
    return int(fraction) if fraction.denominator == 1 else float(fraction)


def _given(fields):
    return {name: value for name, value in fields.items() if value is not None}


class _Plant:
    """What all lines share: the jobs, the grid of times and the smallest coin."""

    def __init__(self, instance):
        self.instance, self.jobs = _given(instance), [_given(job) for job in instance["jobs"]]
        self.ids = [str(job["id"]) for job in self.jobs]
        plain = {**self.instance.get("machine", {}), "frozen": self.instance.get("frozen", [])}
        self.lines = [_Line(self, _given(machine)) for machine in self.instance.get("machines", [plain])]
        self.points = [self.time(job[name]) for job in self.jobs for name in JOB_POINTS if name in job]
        times = [*self.points, _exact(self.instance.get("move_tolerance", 0))]
        times += [_exact(job["processing_time"]) for job in self.jobs]
        times += [time for line in self.lines for time in line.times()]
        self.per_unit = 1  # ticks
        while any((time * self.per_unit).denominator > 1 for time in times):
            self.per_unit *= 10
        costs = [self.rate(job, name) for job in self.jobs for name in ("earliness_cost", "tardiness_cost")]
        costs += [self.rate(self.instance, "move_cost"), *(_exact(j.get("late_fee", 0)) for j in self.jobs)]
        costs += [cost for line in self.lines for cost in line.costs()]
        self.per_coin = math.lcm(*(cost.denominator for cost in costs))
        for line in self.lines:
            line.lay_out_the_clock()

    def time(self, point):
        if not isinstance(point, str):
            return _exact(point)
        elapsed = datetime.fromisoformat(point) - datetime.fromisoformat(self.instance["origin"])
        seconds = Fraction(elapsed // timedelta(microseconds=1), 10**6)
        return seconds / _SECONDS[self.instance["time_unit"]]

    def rate(self, owner, name):
        """Per time unit."""
        rate, per = _exact(owner.get(name, 0)), self.instance.get("cost_per")
        return rate * _SECONDS[self.instance["time_unit"]] / _SECONDS[per] if per else rate

    def ticks(self, time):
        return int(time * self.per_unit)

    def per_tick(self, owner, name):
        """A rate, in the unit in which the arrays count costs."""
        return int(self.rate(owner, name) * self.per_coin)

    def once(self, amount):
        """An amount of money in the same unit."""
        return self.ticks(amount * self.per_coin)

    def cost_of_the_rest(self, done):
        """Of skipping all other jobs, or None if one of them must run."""
        rest = [job.get("skip_cost") for j, job in enumerate(self.jobs) if j not in done]
        return None if None in rest else sum(map(_exact, rest))

    def best(self):
        """The least cost and each line's set of jobs, or None."""
        so_far = {frozenset(): (0, [])}
        for line in self.lines:
            extended = {}
            for share, cost in line.costs_by_set().items():
                for done, (before, shares) in so_far.items():
                    if not done & share and before + cost < extended.get(done | share, [math.inf])[0]:
                        extended[done | share] = before + cost, [*shares, share]
            so_far = extended
        rests = {done: self.cost_of_the_rest(done) for done in so_far}
        plans = [
            (cost + rests[done], shares) for done, (cost, shares) in so_far.items() if rests[done] is not None
        ]
        return min(plans, key=lambda plan: plan[0], default=None)


class _Line:
    def __init__(self, plant, machine):
        self.plant, self.machine, self.id = plant, machine, str(machine.get("id"))
        self.frozen = [plant.ids.index(str(name)) for name in machine.get("frozen", [])]
        self.terms = {j: terms for j, job in enumerate(plant.jobs) if (terms := self._terms(job))}
        self.given_setups = machine if machine.keys() & _SETUPS else plant.instance
        self.setups = {(i, j): self._setup(i, j) for i in [None, *self.terms] for j in self.terms if i != j}
        self.campaign = machine.get("campaign")
        self.limits = [_given(limit) for limit in (self.campaign or {}).get("limits", [])]
        self.first_wear = tuple(_exact(limit.get("used", 0)) for limit in self.limits)
        if self.campaign is not None:
            reset = self._priced(
                *(_exact(self.campaign.get(name, 0)) for name in ("reset_time", "reset_cost"))
            )
            self.setups |= {(_RESET, j): reset for j in self.terms}
        self.opening = plant.time(machine.get("available_from", 0))
        self.stops = self._spans(machine.get("downtime", []))

    def _spans(self, stops):
        return [(self.plant.time(stop["start"]), self.plant.time(stop["end"])) for stop in stops]

    def _terms(self, job):
        """The job's duration and extra cost here, or None if it may not run here."""
        for entry in job.get("machines", [self.id]):
            place = _given(entry) if isinstance(entry, dict) else {"id": entry}
            if str(place["id"]) == self.id:
                return _exact(place.get("processing_time", job["processing_time"])), _exact(
                    place.get("cost", 0)
                )
        return None

    def _setup(self, i, j):
        """(time, cost) from job i, or from the initial state, to job j. None if that is forbidden."""
        given = self.given_setups
        if "changeovers" in given:
            rule = self._changeover(i, j)
            time, cost = None if rule.get("forbidden") else rule.get("time", 0), rule.get("cost", 0)
        elif i is None:
            time, cost = (
                given[m][j] if m in given else 0 for m in ("initial_setup_times", "initial_setup_costs")
            )
        else:
            time, cost = (given[m][i][j] if m in given else 0 for m in ("setup_times", "setup_costs"))
        names = {rule["attribute"] for rule in given.get("setup_rules", [])}
        names = {name for name in names if not self._is_done(name, i, j)}
        parts = [self._by_attribute(name, self._value(name, i), self._value(name, j)) for name in names]
        if time is None or None in parts:
            return None
        times, costs = zip((_exact(time), _exact(cost)), *parts, strict=True)
        return self._priced((max if given.get("setup_time_mode") == "longest" else sum)(times), sum(costs))

    def _priced(self, time, cost):
        return time, cost + time * self.plant.rate(self.machine, "setup_time_cost")

    def _value(self, name, job):
        """Of the job, or else of the line's initial state."""
        holder, prefix = (self.machine, "initial_") if job is None else (self.plant.jobs[job], "")
        return (
            holder.get(f"{prefix}family")
            if name == "family"
            else holder.get(f"{prefix}attributes", {}).get(name)
        )

    def _is_done(self, name, i, j):
        return (
            i is None and self.machine.get("setup_done") and self._value(name, None) == self._value(name, j)
        )

    def _by_attribute(self, name, old, new):
        rise = _exact(new) - _exact(old) if {type(old), type(new)} <= {int, float} else 0
        for rule in map(_given, [] if old is None else self.given_setups["setup_rules"]):
            sides = rule.get("from", "*"), rule.get("to", "*")
            if "rises_over" in rule or "falls_over" in rule:
                steps = {"rises_over": rise, "falls_over": -rise}
                matches = any(key in rule and step > _exact(rule[key]) for key, step in steps.items())
            else:
                matches = sides == (old, new) or (
                    old != new and sides[0] in (old, "*") and sides[1] in (new, "*")
                )
            if matches and rule["attribute"] == name:
                prices = (
                    _exact(rule.get(key, 0)) + _exact(rule.get(f"{key}_per_unit", 0)) * abs(rise)
                    for key in ("time", "cost")
                )
                return None if rule.get("forbidden") else tuple(prices)
        return 0, 0

    def _changeover(self, i, j):
        source = self.machine.get("initial_family") if i is None else self.plant.jobs[i].get("family")
        target = self.plant.jobs[j].get("family")
        if self._is_done("family", i, j):
            return {}
        wildcard = [] if source == target else ["*"]
        for rule in [] if source is None else self.given_setups["changeovers"]:
            if rule["from"] in [source, *wildcard] and rule["to"] in [target, *wildcard]:
                return rule
        return {}

    def times(self):
        """All that decide the grid. Shifts are taken to lie on it."""
        yield from (self.opening, *(time for stop in self.stops for time in stop))
        yield from (time for time, _ in [*self.terms.values(), *filter(None, self.setups.values())])

    def costs(self):
        yield self.plant.rate(self.machine, "finish_cost")
        yield from (cost for _, cost in [*self.terms.values(), *filter(None, self.setups.values())])

    def lay_out_the_clock(self):
        plant, stops = self.plant, self.stops
        # Past the last point in time nothing is gained by waiting.
        horizon = max([self.opening, *plant.points, *(end for _, end in stops)])
        longest_setup = max((time for time, _ in filter(None, self.setups.values())), default=0)
        work = [duration + longest_setup for duration, _ in self.terms.values()]
        if shifts := self.machine.get("shifts"):
            hour = Fraction(3600, _SECONDS[plant.instance["time_unit"]])
            # A job may wait up to a week for an opening that is long enough.
            weeks = math.ceil(horizon / hour / 168 + sum(work) / hour / hours_a_week(shifts)) + len(work)
            stops = stops + self._spans(stops_between_shifts(plant.instance, shifts, weeks))
            horizon = weeks * 168 * hour
        else:
            horizon += sum(work)
        if horizon * plant.per_unit > MOST_TICKS:
            raise ClockTooLongError(f"{horizon * plant.per_unit} ticks")
        self.clock = np.arange(plant.ticks(horizon) + 1)
        self.is_open = self.clock >= plant.ticks(self.opening)  # from this tick to the next
        for start, end in stops:
            self.is_open[max(plant.ticks(start), 0) : max(plant.ticks(end), 0)] = False
        self.worked = np.cumsum(self.is_open) - self.is_open  # open ticks before this one
        self.finish_cost = (self.clock - plant.ticks(self.opening)) * plant.per_tick(
            self.machine, "finish_cost"
        )
        self.runs = {job: self._runs(job) for job in self.terms}
        self.free_by = cache(self._free_by)

    def _runs(self, j):
        """Every way to run the job: its starts, their ends, and what each costs."""
        plant, job = self.plant, self.plant.jobs[j]
        at = {name: plant.ticks(plant.time(job[name])) for name in JOB_POINTS if name in job}
        duration = plant.ticks(self.terms[j][0])
        starts = self.clock[self.is_open]
        ends = np.searchsorted(self.worked, self.worked[starts] + duration)
        legal = (ends < len(self.clock)) & (ends <= at.get("deadline", _NEVER))
        legal &= starts >= max(at.get("release", 0), at.get("setup_release", 0))
        if not job.get("pausable"):
            legal &= ends - starts == duration
        if "fixed_start" in at:
            legal &= starts == at["fixed_start"]
        starts, ends = starts[legal], ends[legal]
        early = np.maximum(at.get("window_start", at.get("due_date", 0)) - ends, 0)
        late = np.maximum(ends - at.get("window_end", at.get("due_date", 0)), 0)
        tolerance = plant.ticks(_exact(plant.instance.get("move_tolerance", 0)))
        moved = np.maximum(abs(ends - at.get("planned_end", ends)) - tolerance, 0)
        costs = early * plant.per_tick(job, "earliness_cost") + late * plant.per_tick(job, "tardiness_cost")
        costs += (late > 0) * plant.once(_exact(job.get("late_fee", 0)))
        costs += moved * plant.per_tick(plant.instance, "move_cost") + plant.once(self.terms[j][1])
        return starts, ends, costs

    def _free_by(self, job, setup_time):
        """For each start of the job, the latest tick at which its setup can begin; -1 if none."""
        plant, starts = self.plant, self.runs[job][0]
        latest = np.searchsorted(self.worked, self.worked[starts] - plant.ticks(setup_time), side="right") - 1
        return np.where(
            latest >= plant.ticks(plant.time(plant.jobs[job].get("setup_release", 0))), latest, -1
        )

    def _may_come_next(self, done, job):
        if job in done or self.frozen[len(done) : len(done) + 1] not in ([], [job]):
            return False
        earlier = {self.plant.ids.index(str(name)) for name in self.plant.jobs[job].get("after", [])}
        return done >= earlier

    def _ways(self, last, wear, job, order_rules=True):
        """With and without a reset: what the job's setup starts from, and the wear after the job."""
        sources = [last] if self.setups[last, job] or not (order_rules or self.campaign is not None) else []
        for source in sources + ([] if self.campaign is None else [_RESET]):
            after = []
            for limit, before in zip(self.limits, wear, strict=True):
                name, same = limit["of"], limit.get("while_same")
                goes_on = source != _RESET and (not same or self._value(same, last) == self._value(same, job))
                own = {"jobs": 1, "processing_time": self.terms[job][0]}.get(name) or _exact(
                    self._value(name, job)
                )
                after.append(own + (before if goes_on else 0))
            if all(total <= _exact(limit["max"]) for total, limit in zip(after, self.limits, strict=True)):
                yield source, tuple(after)

    def _extend(self, layer, state, cost_by_end, job, order_rules=True):
        done, last, wear = state
        if not order_rules or self._may_come_next(done, job):
            for source, after in self._ways(last, wear, job, order_rules):
                extended, reached = self._append(cost_by_end, source, job), (done | {job}, job, after)
                layer[reached] = np.minimum(layer.get(reached, extended), extended)

    def _append(self, cost_by_end, last, job):
        setup_time, setup_cost = self.setups[last, job] or (0, 0)
        _, ends, own_cost = self.runs[job]
        before = np.append(np.minimum.accumulate(cost_by_end), _NEVER)[self.free_by(job, setup_time)]
        extended = np.full(len(self.clock), _NEVER)
        extended[ends] = np.minimum(before + own_cost + self.plant.once(setup_cost), _NEVER)
        return extended

    def _finish(self, cost_by_end, last):
        """The least cost if the line stops after this job, and the job's end."""
        totals = cost_by_end if last is None else cost_by_end + self.finish_cost
        end = int(np.where(cost_by_end < _NEVER, totals, _NEVER).argmin())
        if cost_by_end[end] == _NEVER:
            return None, None
        return Fraction(int(totals[end]), self.plant.per_unit * self.plant.per_coin), end

    def order_cost(self, jobs, order_rules):
        if not self.terms.keys() >= set(jobs) or (order_rules and len(jobs) < len(self.frozen)):
            return None
        layer = self._start()
        for job in jobs:
            previous, layer = layer, {}
            for state, cost_by_end in previous.items():
                self._extend(layer, state, cost_by_end, job, order_rules)
        costs = [self._finish(cost_by_end, last)[0] for (_, last, _), cost_by_end in layer.items()]
        return min((cost for cost in costs if cost is not None), default=None)

    def _start(self):
        return {(frozenset(), None, self.first_wear): np.zeros_like(self.clock)}

    def costs_by_set(self):
        """The least cost of every set of jobs that this line can run by itself."""
        layer, self.states, self.best = self._start(), {}, {}
        while layer:
            self.states |= layer
            previous, layer = layer, {}
            for state, cost_by_end in previous.items():
                done, last, _ = state
                cost, end = self._finish(cost_by_end, last)
                if cost is None:
                    continue
                if len(done) >= len(self.frozen) and cost < self.best.get(done, [math.inf])[0]:
                    self.best[done] = cost, state, end
                for job in self.terms:
                    self._extend(layer, state, cost_by_end, job)
        return {done: cost for done, (cost, _, _) in self.best.items()}

    def schedule(self, done):
        """The ids, end times and resets behind one of `costs_by_set`."""
        ids, ends, resets, (_, state, end) = [], [], [], self.best[done]
        while state[0]:
            (done, job, wear), cost = state, self.states[state][end]
            state, source = next(
                (before, source)
                for before, costs in self.states.items()
                if before[0] == done - {job}
                for source, after in self._ways(*before[1:], job)
                if after == wear and self._append(costs, source, job)[end] == cost
            )
            ids.insert(0, self.plant.ids[job])
            ends.insert(0, _plain(Fraction(end, self.plant.per_unit)))
            resets.insert(0, source == _RESET)
            latest = self.free_by(job, self.setups[source, job][0])[np.searchsorted(self.runs[job][1], end)]
            end = int(self.states[state][: latest + 1].argmin())
        return ids, ends, resets
