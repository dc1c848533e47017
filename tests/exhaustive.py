"""The true optimum of a tiny instance, from its plain dict. It imports nothing of duewindow.

It tries every order and every tick of the real clock: for each set of jobs done and each last job,
an array holds the least cost by the time at which that job ends.
"""

import math
from datetime import datetime, timedelta
from fractions import Fraction
from functools import cache

import numpy as np

MOST_TICKS = 200_000
_NEVER = 2**61
_SECONDS = {"second": 1, "minute": 60, "hour": 3600, "day": 86400}
_POINTS = ("window_start", "window_end", "due_date", "release", "deadline", "fixed_start")


class ClockTooLongError(ValueError):
    pass


def optimum(instance):
    """The least objective, or None if no schedule keeps the rules."""
    best = best_schedule(instance)
    return None if best is None else best[0]


def best_schedule(instance):
    """An optimum as (objective, ids in order, their end times), or None."""
    line = _Line(instance)
    return line.best(line.may_come_next)


def order_cost(instance, order, *, order_rules=True):
    """The cost of these ids in this order at its best timing, or None if it cannot keep the rules.

    Without `order_rules`, `after` and `frozen` are ignored and a forbidden changeover is free.
    """
    line = _Line(instance)

    def may_come_next(done, last, job):
        in_order = line.ids[job] == str(order[len(done)])
        return in_order and (not order_rules or line.may_come_next(done, last, job))

    best = line.best(may_come_next)
    return None if best is None else best[0]


def _exact(number):
    return Fraction(str(round(number, 6)))


def _plain(fraction):
    return int(fraction) if fraction.denominator == 1 else float(fraction)


class _Line:
    def __init__(self, instance):
        self.instance, self.jobs = instance, instance["jobs"]
        self.machine = instance.get("machine", {})
        self.ids = [str(job["id"]) for job in self.jobs]
        everyone = range(len(self.jobs))
        self.setups = {(i, j): self._setup(i, j) for i in [None, *everyone] for j in everyone if i != j}
        setups = [setup for setup in self.setups.values() if setup]
        stops = [
            (self._time(stop["start"]), self._time(stop["end"])) for stop in self.machine.get("downtime", [])
        ]
        opening = self._time(self.machine.get("available_from", 0))
        points = [self._time(job[name]) for job in self.jobs for name in _POINTS if name in job]
        points += [opening, *(time for stop in stops for time in stop)]
        durations = [_exact(job["processing_time"]) for job in self.jobs]
        setup_times = [time for time, _ in setups]

        self.per_unit = 1  # ticks
        while any((time * self.per_unit).denominator > 1 for time in points + durations + setup_times):
            self.per_unit *= 10
        rates = [self._rate(job, name) for job in self.jobs for name in ("earliness_cost", "tardiness_cost")]
        self.per_coin = math.lcm(*(cost.denominator for cost in rates + [cost for _, cost in setups]))

        # Past the last point in time nothing is gained by waiting.
        horizon = max(points) + sum(durations) + len(durations) * max(setup_times, default=0)
        if horizon * self.per_unit > MOST_TICKS:
            raise ClockTooLongError(f"{horizon * self.per_unit} ticks")
        self.clock = np.arange(self._ticks(horizon) + 1)
        self.is_open = self.clock >= self._ticks(opening)  # from this tick to the next
        for start, end in stops:
            self.is_open &= (self.clock < self._ticks(start)) | (self.clock >= self._ticks(end))
        self.worked = np.cumsum(self.is_open) - self.is_open  # open ticks before this one
        self.runs = [self._runs(job) for job in self.jobs]
        self.free_by = cache(self._free_by)

    def _time(self, point):
        if not isinstance(point, str):
            return _exact(point)
        elapsed = datetime.fromisoformat(point) - datetime.fromisoformat(self.instance["origin"])
        seconds = Fraction(elapsed // timedelta(microseconds=1), 10**6)
        return seconds / _SECONDS[self.instance["time_unit"]]

    def _rate(self, job, name):
        """Per time unit."""
        rate, per = _exact(job.get(name, 0)), self.instance.get("cost_per")
        return rate * _SECONDS[self.instance["time_unit"]] / _SECONDS[per] if per else rate

    def _ticks(self, time):
        return int(time * self.per_unit)

    def _setup(self, i, j):
        """(time, cost) from job i, or from the initial state, to job j. None if that is forbidden."""
        if "changeovers" in self.instance:
            rule = self._changeover(i, j)
            return (
                None if rule.get("forbidden") else (_exact(rule.get("time", 0)), _exact(rule.get("cost", 0)))
            )
        if i is None:
            return _exact(self.instance.get("initial_setup_times", [0] * len(self.jobs))[j]), _exact(0)
        time, cost = (
            self.instance[m][i][j] if m in self.instance else 0 for m in ("setup_times", "setup_costs")
        )
        return None if time is None else (_exact(time), _exact(cost))

    def _changeover(self, i, j):
        source = self.machine.get("initial_family") if i is None else self.jobs[i]["family"]
        target = self.jobs[j]["family"]
        wildcard = [] if source == target else ["*"]
        for rule in [] if source is None else self.instance["changeovers"]:
            if rule["from"] in [source, *wildcard] and rule["to"] in [target, *wildcard]:
                return rule
        return {}

    def _runs(self, job):
        """Every way to run the job: its starts, their ends, and what each costs."""
        at = {name: self._ticks(self._time(job[name])) for name in _POINTS if name in job}
        duration = self._ticks(_exact(job["processing_time"]))
        starts = self.clock[self.is_open]
        ends = np.searchsorted(self.worked, self.worked[starts] + duration)
        legal = (
            (ends < len(self.clock)) & (starts >= at.get("release", 0)) & (ends <= at.get("deadline", _NEVER))
        )
        if not job.get("pausable"):
            legal &= ends - starts == duration
        if "fixed_start" in at:
            legal &= starts == at["fixed_start"]
        starts, ends = starts[legal], ends[legal]
        early = np.maximum(at.get("window_start", at.get("due_date", 0)) - ends, 0)
        late = np.maximum(ends - at.get("window_end", at.get("due_date", 0)), 0)
        alpha, beta = (
            int(self._rate(job, name) * self.per_coin) for name in ("earliness_cost", "tardiness_cost")
        )
        return starts, ends, alpha * early + beta * late

    def _free_by(self, job, setup_time):
        """For each start of the job, the latest tick at which its setup can begin; -1 if none."""
        starts = self.runs[job][0]
        return np.searchsorted(self.worked, self.worked[starts] - self._ticks(setup_time), side="right") - 1

    def may_come_next(self, done, last, job):
        frozen, names = self.instance.get("frozen", []), {self.ids[i] for i in done}
        if len(done) < len(frozen) and str(frozen[len(done)]) != self.ids[job]:
            return False
        return self.setups[last, job] is not None and names.issuperset(
            map(str, self.jobs[job].get("after", []))
        )

    def _append(self, cost_by_end, last, job):
        setup_time, setup_cost = self.setups[last, job] or (0, 0)
        _, ends, own_cost = self.runs[job]
        before = np.append(np.minimum.accumulate(cost_by_end), _NEVER)[self.free_by(job, setup_time)]
        extended = np.full(len(self.clock), _NEVER)
        extended[ends] = np.minimum(before + own_cost + self._ticks(setup_cost * self.per_coin), _NEVER)
        return extended

    def best(self, may_come_next):
        layers = [{(frozenset(), None): np.zeros_like(self.clock)}]
        for _ in self.jobs:
            layer = {}
            for (done, last), cost_by_end in layers[-1].items():
                for job in range(len(self.jobs)):
                    if job not in done and may_come_next(done, last, job):
                        extended, state = self._append(cost_by_end, last, job), (done | {job}, job)
                        layer[state] = np.minimum(layer.get(state, extended), extended)
            layers.append(layer)
        finals = [(int(costs.min()), state[1], int(costs.argmin())) for state, costs in layers[-1].items()]
        cost, job, end = min(finals, default=(_NEVER, None, None))
        if cost == _NEVER:
            return None
        steps = list(self._walk_back(layers, may_come_next, job, end))[::-1]
        ends = [_plain(Fraction(end, self.per_unit)) for _, end in steps]
        return (
            _plain(Fraction(cost, self.per_unit * self.per_coin)),
            [self.ids[job] for job, _ in steps],
            ends,
        )

    def _walk_back(self, layers, may_come_next, job, end):
        done = frozenset(range(len(self.jobs)))
        while done:
            yield job, end
            cost, done = layers[len(done)][done, job][end], done - {job}
            last, costs = next(
                (last, costs)
                for (others, last), costs in layers[len(done)].items()
                if others == done
                and may_come_next(done, last, job)
                and self._append(costs, last, job)[end] == cost
            )
            setup_time, _ = self.setups[last, job] or (0, 0)
            latest = self.free_by(job, setup_time)[np.searchsorted(self.runs[job][1], end)]
            job, end = last, int(costs[: latest + 1].argmin())
