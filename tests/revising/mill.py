"""A plant with its own clock, and the MES that reports on it. It imports nothing of duewindow.

Hour by hour, each line follows the plan as well as it can. What really happens is drawn at random.
"""

import random
from collections import Counter
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from itertools import count, islice
from zoneinfo import ZoneInfo

ORIGIN = datetime.fromisoformat("2026-03-16T06:00:00+01:00")  # the clocks go forward within the month
FAMILIES = ("white", "red", "black")
SHIFTS = [{"days": ["mon", "tue", "wed", "thu", "fri"], "start": "05:00", "end": "23:00"}]
WIDTHS, RESET_TIME, MOST_KM, MOST_HOURS_OF_FAMILY = (900, 1200, 1500), 3, 100, 45
WIDTH_RULES = [
    {"attribute": "width", "rises_over": 0, "forbidden": True},
    {"attribute": "width", "falls_over": 0, "time": 1},
]
LIMITS = [
    {"of": "km", "max": MOST_KM},
    {"of": "processing_time", "max": MOST_HOURS_OF_FAMILY, "while_same": "family"},
]


def at(hour):
    return (ORIGIN + timedelta(hours=hour)).isoformat()


def setup_time(before, after):
    return 0 if before == after else 1 + (FAMILIES.index(before) > FAMILIES.index(after)) * 2


@dataclass
class Rolls:
    """What a line has been through. It refuses what the plant's rules forbid."""

    family: str | None = "white"
    width: int | None = None
    km: int = 0
    hours_of_family: int = 0

    def set_up_for(self, order):
        """Returns the time that it takes."""
        width = order.get("attributes", {}).get("width")
        assert self.width is None or width <= self.width, order
        time = setup_time(self.family or order["family"], order["family"]) + (self.width not in (None, width))
        self.hours_of_family *= self.family == order["family"]
        self.family, self.width = order["family"], width
        return time

    def roll(self, order):
        if "attributes" in order:
            self.km += order["attributes"]["km"]
            self.hours_of_family += order["processing_time"]
            assert self.km <= MOST_KM and self.hours_of_family <= MOST_HOURS_OF_FAMILY, order


@dataclass
class Work:
    job: str
    left: int
    start: int
    is_news: bool = False  # the plan cannot know how it goes
    end: int | None = None
    row: dict | None = None  # for a setup: as the plan had it, with the order as it was then


class Line:
    def __init__(self, name):
        self.name, self.rolls, self.after_resets = name, Rolls(), set()
        self.stops, self.overtime, self.queue, self.jobs, self.setup = [], [], [], [], None

    def is_open(self, hour):
        local = (ORIGIN + timedelta(hours=hour)).astimezone(ZoneInfo("Europe/Berlin"))
        on_shift = local.weekday() < 5 and 5 <= local.hour < 23
        return (on_shift or any(a <= hour < b for a, b in self.overtime)) and not any(
            a <= hour < b for a, b in self.stops
        )

    def end_of(self, work, now):
        if work.end is not None:
            return work.end
        return next(islice(filter(self.is_open, count(now)), work.left - 1, None)) + 1

    def prepare(self, row):
        """The setup of this row has been made."""
        if row.get("reset"):
            self.rolls = Rolls(family=None)
        else:
            self.rolls.set_up_for(row["order"])

    def busy_with(self):
        return next((work for work in (self.setup, *self.jobs[-1:]) if work and work.left), None)


class Mill:
    def __init__(self, seed, lines, setups):
        self.rng, self.now, self.seen = random.Random(seed), 0, Counter()
        self.lines = [Line(f"m{k}" if lines > 1 else None) for k in range(lines)]
        self.has_matrices, self.has_campaigns, self.numbers = (
            setups == "matrices",
            setups == "campaigns",
            count(),
        )
        self.orders, self.open, self.unbooked, self.new_stops = {}, set(), set(), []
        for _ in range(12 * lines):
            self.new_order()

    def new_order(self, prefix="o"):
        rng, name = self.rng, f"{prefix}{next(self.numbers)}"
        order = {"id": name, "family": FAMILIES[len(self.orders) % 3], "processing_time": rng.randint(2, 9)}
        order |= {"due_date": at(self.now + rng.randint(10, 150)), "tardiness_cost": rng.randint(1, 9)}
        order |= {"earliness_cost": int(rng.random() < 0.2), "pausable": rng.random() < 0.6}
        if rng.random() < 0.1:
            order |= {"processing_time": rng.randint(25, 45), "pausable": True}
        if self.has_campaigns:
            order["attributes"] = {"width": rng.choice(WIDTHS), "km": rng.randint(5, 50)}
        self.orders[name] = order
        self.open.add(name)
        return order

    def instance(self):
        jobs = list(self.orders.values())
        instance = {"origin": at(0), "time_unit": "hour", "time_zone": "Europe/Berlin", "jobs": jobs}
        machine = {"shifts": SHIFTS}
        if self.has_matrices:
            first, *rows = ([setup_time(a["family"], b["family"]) for b in jobs] for a in [jobs[0], *jobs])
            instance |= {"initial_setup_times": first, "setup_times": rows}
        else:
            pairs = [(a, b) for a in FAMILIES for b in FAMILIES if a != b]
            instance["changeovers"] = [{"from": a, "to": b, "time": setup_time(a, b)} for a, b in pairs]
            machine["initial_family"] = "white"
        if self.has_campaigns:
            instance["setup_rules"] = WIDTH_RULES
            machine["campaign"] = {"reset_time": RESET_TIME, "reset_cost": 40, "limits": LIMITS}
        if len(self.lines) == 1:
            return instance | {"machine": machine}
        return instance | {"machines": [machine | {"id": line.name} for line in self.lines]}

    def follow(self, rows, begun_setups):
        """Takes a new plan. A setup that the plan does not count on is given up."""
        self.rows = {row["id"]: row for row in rows}
        for line in self.lines:
            line.queue = [
                row | {"order": self.orders[row["id"]]} for row in rows if row.get("machine") == line.name
            ]
            if begun := next((each for each in begun_setups if each.get("machine") == line.name), None):
                assert begun["end"] == line.end_of(line.setup, self.now)
                assert begun.get("reset", False) == bool(line.setup.row.get("reset"))
                assert begun.get("reset") or begun["id"] == line.setup.job
                self.seen["begun reset"] += begun.get("reset", 0)
                line.prepare(line.setup.row)
            else:
                line.setup = None
            rolls = replace(line.rolls)
            for row in line.queue:
                rolls = Rolls(family=None) if row.get("reset") else rolls
                assert row["setup_time"] == rolls.set_up_for(row["order"]) + RESET_TIME * row.get(
                    "reset", 0
                ), row
                rolls.roll(row["order"])

    def run_for(self, hours):
        self.since = self.now
        for hour in range(self.now, self.now + hours):
            for line in self.lines:
                if self.rng.random() < 0.01:
                    line.stops.append((hour, hour + self.rng.randint(2, 20)))
                    self.new_stops.append((line, line.stops[-1]))
                if line.is_open(hour) and (work := line.busy_with() or self._begin(line, hour)):
                    work.left -= 1
                    work.end = None if work.left else hour + 1
        self.now += hours

    def _begin(self, line, hour):
        if not line.queue:
            return None
        row = line.queue[0]
        is_set_up = line.setup and line.setup.job == row["id"] and line.setup.start >= self.since
        if row["setup_time"] and not is_set_up:
            line.setup = (
                Work(row["id"], row["setup_time"], hour, row=row)
                if hour >= row["setup_start"]
                else line.setup
            )
            return line.busy_with()
        if hour < row["start"]:
            return None
        order, change = self.orders[row["id"]], self.rng.choice([0, 0, 0, -1, 2, 5])
        self.seen["overrun" if change > 0 else "early end" if change else "as planned"] += 1
        work = Work(row["id"], order["processing_time"] + change, hour, change != 0 or hour != row["start"])
        line.jobs.append(work)
        line.queue, line.setup = line.queue[1:], None
        if row.get("reset") or line.rolls.family is None:
            line.rolls = Rolls(family=None)
            line.after_resets.add(row["id"])
        line.rolls.set_up_for(order)
        line.rolls.roll(order)
        return work

    def started(self):
        return {work.job: (line, work) for line in self.lines for work in line.jobs}

    def news(self):
        """The revision that says all that differs from the plan, and no more."""
        revision = {
            "now": at(self.now),
            "progress": [entry for line in self.lines for entry in self._progress(line)],
        }
        revision["downtime"] = [
            {"start": at(start), "end": at(end), "interrupts": True}
            | ({"machine": line.name} if line.name else {})
            for line, (start, end) in self.new_stops
        ]
        self.seen["breakdown"] += len(self.new_stops)
        fresh, self.new_stops = {line for line, _ in self.new_stops}, []
        changes = [(line, self._change_calendar(line)) for line in self.lines if line not in fresh]
        if changes := [(line, change) for line, change in changes if change]:
            machines = [{"id": line.name, **change} for line, change in changes]
            revision["plant"] = {"machines": machines} if changes[0][0].name else {"machine": changes[0][1]}
        return revision | (self._book() if self.since // 24 != self.now // 24 else self._rush_order())

    def _progress(self, line):
        for work in line.jobs:
            if work.left and work.start < self.since and self.rng.random() < 0.3:
                work.left, work.is_news = max(work.left + self.rng.randint(-3, 4), 1), True
                self.seen["corrected later"] += 1
            if work.is_news and work.left and self.rng.random() < 0.5:
                yield {"id": work.job, "remaining": work.left}
            elif work.is_news:
                yield {"id": work.job, "end": at(line.end_of(work, self.now))}
            work.is_news = False
        is_plain = line.jobs and line.jobs[-1].left and self.rng.random() < 0.5
        for row in (row for row in line.queue if row["start"] < self.now):
            self.seen["pushed back in silence" if is_plain else "not started"] += 1
            yield from () if is_plain else [{"id": row["id"], "end": None}]

    def _change_calendar(self, line):
        if any(end > self.now for _, end in line.stops) and self.rng.random() < 0.5:
            line.stops = [(start, min(end, self.now)) for start, end in line.stops]
            self.seen["repair"] += 1
            return {"downtime": []}
        if self.now % 168 in range(96, 116) and not any(end > self.now for _, end in line.overtime):
            saturday = self.now - self.now % 168 + 120
            line.overtime.append((saturday, saturday + 10))
            self.seen["overtime"] += 1
            return {"overtime": [{"start": at(start), "end": at(end)} for start, end in line.overtime]}
        return None

    def _with_like(self, order):
        if not self.has_matrices:
            return order
        return order | {
            "like": next(name for name in self.rows if self.orders[name]["family"] == order["family"])
        }

    def _may_come(self):
        """With matrices, a new order needs one of its family in the plan."""
        return not self.has_matrices or FAMILIES[len(self.orders) % 3] in {
            self.orders[name]["family"] for name in self.rows
        }

    def _rush_order(self):
        if self.rng.random() > 0.3 or not self._may_come():
            return {}
        order = self.new_order("rush")
        self.unbooked.add(order["id"])
        self.seen["rush order"] += 1
        return {"add": [self._with_like(order)]}

    def _book(self):
        """The ERP is slow: it lists done orders for days, and takes a while to learn of a rush order."""
        rng, started = self.rng, self.started()
        self.open -= {name for name, (_, work) in started.items() if work.end and work.end < self.now - 48}
        if rng.random() < 0.3 and (waiting := sorted(self.open - started.keys() - self.unbooked)):
            self.open.remove(rng.choice(waiting))
            self.seen["cancelled"] += 1
        self.unbooked = {name for name in sorted(self.unbooked) if rng.random() < 0.5}
        entries = [{"id": name} for name in sorted(self.open - self.unbooked)]
        for entry in rng.sample(entries, 2):
            entry["due_date"] = at(self.now + rng.randint(10, 150))
        if self.has_campaigns and (entry := rng.choice(entries))["id"] not in started:
            order, entry["attributes"] = self.orders[entry["id"]], {"width": rng.choice(WIDTHS)}
            self.orders[entry["id"]] = order | {"attributes": order["attributes"] | entry["attributes"]}
        while len(self.open - started.keys()) < 12 * len(self.lines):
            if self._may_come():
                entries.append(self._with_like(self.new_order()))
            else:
                self.orders[f"unused{next(self.numbers)}"] = {}
        return {"orders": entries}

    def audit_wear(self, instance):
        """No wear is lost, and none is made up."""
        for line, machine in zip(self.lines, instance.get("machines") or [instance["machine"]], strict=True):
            used = [limit.get("used", 0) for limit in machine["campaign"]["limits"]]
            assert used == [line.rolls.km, line.rolls.hours_of_family]

    def audit(self, whole):
        """What the plan calls done and running is what the lines did, and every other order is planned."""
        started, rows = self.started(), {row["id"]: row for row in whole["rows"]}
        assert whole["now"] == self.now and len(rows) == len(whole["rows"])
        assert {name for name, row in rows.items() if row["state"] == "planned"} == self.open - started.keys()
        for name, (line, work) in started.items():
            if name in rows or name in self.open:
                truth = ("running" if work.left else "done", line.name, line.end_of(work, self.now))
                assert (rows[name]["state"], rows[name].get("machine"), rows[name]["end"]) == truth, name
                assert rows[name].get("reset", False) == (name in line.after_resets), name
        for line in self.lines:
            free = 0
            for row in (row for row in whole["rows"] if row.get("machine") == line.name):
                assert free <= (row["setup_start"] or row["start"]) <= row["start"] < row["end"], row
                free = row["end"]
                if row["state"] == "planned":
                    hours = sum(map(line.is_open, range(row["start"], row["end"])))
                    assert row["start"] >= self.now and hours == self.orders[row["id"]]["processing_time"], (
                        row
                    )
