"""A plant that runs plans hour by hour, and audits what it has run. It imports nothing of duewindow."""

import random
from copy import deepcopy
from datetime import datetime, timedelta
from itertools import count, islice, product
from typing import NamedTuple

from tests.closed_hours import DAYS, stops_between_shifts

FAMILIES = ("white", "red", "black")
ORIGIN = "2026-03-25T06:00:00+01:00"  # the clocks go forward within the week


class Piece(NamedTuple):
    kind: str  # "setup" or "job"
    job: str
    start: int
    end: int
    cost: int = 0


class ShopFloor:
    def __init__(self, seed, lines, setups):
        self.rng = rng = random.Random(f"week {seed} {lines} {setups}")
        self.names = [f"m{k}" for k in range(lines)] if lines > 1 else [None]
        self.has_shifts, self.has_matrices = seed % 2 == 1, setups == "matrices"
        self.jobs = {}
        for k in range(9 * lines):
            self.new_job(f"j{k}", due=rng.randint(10, 170))
        self.kind_of = {name: name if self.has_matrices else job["family"] for name, job in self.jobs.items()}
        shared = self._setup_table()
        self.tables = {line: self._setup_table() if line == "m2" else shared for line in self.names}
        self.instance = self._instance()

        self.closed = {line: set() for line in self.names}
        for line, machine in zip(
            self.names, self.instance.get("machines") or [self.instance["machine"]], strict=True
        ):
            off_shift = stops_between_shifts(self.instance, machine["shifts"], 8) if self.has_shifts else []
            for stop in [*machine["downtime"], *off_shift]:
                self.closed[line] |= set(range(self.hour(stop["start"]), self.hour(stop["end"])))
        self.pieces = {line: [] for line in self.names}
        self.overrun, self.cancelled = set(), set()

    def new_job(self, name, due):
        rng = self.rng
        job = {"id": name, "processing_time": rng.randint(5, 14), "family": rng.choice(FAMILIES)}
        job |= {"due_date": due, "earliness_cost": rng.randint(0, 1), "tardiness_cost": rng.randint(1, 9)}
        job |= {"pausable": rng.random() < 0.4, "metadata": {"customer": name.upper()}}
        if rng.random() < 0.4:
            job[rng.choice(["release", "setup_release"])] = due - rng.randint(10, 40)
        free = [
            other for other, its in self.jobs.items() if not its.keys() & {"machines", "after", "skip_cost"}
        ]
        if name.startswith("j") and free and rng.random() < 0.25:
            job["after"] = [rng.choice(free)]
        elif len(self.names) > 1 and rng.random() < 0.4:
            first, second = rng.sample(self.names, 2)
            job["machines"] = [first, {"id": second, "processing_time": rng.randint(5, 14)}]
        if rng.random() < 0.2:
            job["skip_cost"] = rng.randint(0, 80)
        self.jobs[name] = job
        return job

    def _setup_table(self):
        """Time and cost by pair of kinds. The kind None is the first state, and the time None forbids."""
        kinds = list(self.jobs) if self.has_matrices else FAMILIES
        table = {
            pair: (self.rng.randint(1, 6), self.rng.randint(0, 9)) for pair in product([None, *kinds], kinds)
        }
        for kind in kinds:
            if kind != "red":  # red needs a rinse even between its own jobs
                table[kind, kind] = 0, 0
            if not self.has_matrices:
                table[None, kind] = table["white", kind]
        # Only the way into a job that may be skipped is forbidden, so that some plan always exists.
        for target in (name for name in kinds if self.has_matrices and "skip_cost" in self.jobs[name]):
            table |= {(source, target): (None, 0) for source in self.rng.sample(kinds, 3) if source != target}
        return table

    def _setup_fields(self, table):
        if not self.has_matrices:
            pairs = product(FAMILIES, FAMILIES)
            return {
                "changeovers": [
                    {"from": a, "to": b, "time": table[a, b][0], "cost": table[a, b][1]} for a, b in pairs
                ]
            }
        fields = {}
        for k, name in enumerate(["setup_times", "setup_costs"]):
            fields[f"initial_{name}"], *fields[name] = (
                [table[a, b][k] for b in self.jobs] for a in [None, *self.jobs]
            )
        return fields

    def _instance(self):
        instance = {
            "jobs": deepcopy(list(self.jobs.values())),
            **self._setup_fields(self.tables[self.names[0]]),
        }
        machines = []
        for line in self.names:
            start = self.rng.randint(20, 120)
            machine = {
                "downtime": [{"start": start, "end": start + 5}],
                "finish_cost": self.rng.randint(0, 1),
            }
            machine |= {} if self.has_matrices else {"initial_family": "white"}
            machine |= (
                {"shifts": [{"days": DAYS, "start": "04:00", "end": "24:00"}]} if self.has_shifts else {}
            )
            machines.append(machine | (self._setup_fields(self.tables[line]) if line == "m2" else {}))
        if self.has_shifts:
            instance |= {"origin": ORIGIN, "time_unit": "hour", "time_zone": "Europe/Berlin"}
        if self.names == [None]:
            return instance | {"machine": machines[0]}
        return instance | {
            "machines": [{"id": line, **its} for line, its in zip(self.names, machines, strict=True)]
        }

    def hour(self, point):
        if isinstance(point, int):
            return point
        return (datetime.fromisoformat(point) - datetime.fromisoformat(ORIGIN)) // timedelta(hours=1)

    def point(self, hour):
        return (
            (datetime.fromisoformat(ORIGIN) + timedelta(hours=hour)).isoformat() if self.has_shifts else hour
        )

    def work(self, line, start, end):
        return len(set(range(start, end)) - self.closed[line])

    def end_of(self, line, start, work):
        open_hours = (hour for hour in count(start) if hour not in self.closed[line])
        return next(islice(open_hours, work - 1, None)) + 1

    def run(self, line, rows, now):
        """Do what the plan begins before `now`."""
        for row in rows:
            begin = row.start if row.setup_start is None else row.setup_start
            if begin < now:
                self.pieces[line].append(
                    Piece("setup", row.id, begin, row.setup_end or begin, row.setup_cost)
                )
            if row.start < now:
                self.pieces[line].append(Piece("job", row.id, row.start, row.end))

    def break_down(self, line, start, end):
        """What is under way pauses. Returns it, with its new end."""
        pieces = self.pieces[line]
        work = self.work(line, pieces[-1].start, pieces[-1].end) if pieces and pieces[-1].end > start else 0
        self.closed[line] |= set(range(start, end))
        return self.move_last_end(line, self.end_of(line, pieces[-1].start, work)) if work else None

    def move_last_end(self, line, end):
        piece = self.pieces[line][-1] = self.pieces[line][-1]._replace(end=end)
        if piece.kind == "job":
            self.overrun.add(piece.job)
        return piece

    def audit(self, skipped):
        ran = [piece.job for pieces in self.pieces.values() for piece in pieces if piece.kind == "job"]
        assert sorted([*ran, *skipped, *self.cancelled]) == sorted(self.jobs)
        assert all("skip_cost" in self.jobs[name] for name in skipped)
        for line, pieces in self.pieces.items():
            free, state, is_fresh, done = 0, None, False, set()
            for piece in pieces:
                job, kind = self.jobs[piece.job], self.kind_of[piece.job]
                assert piece.start >= max(free, job.get("setup_release", 0)), piece
                if piece.kind == "setup":
                    due = (0, 0) if is_fresh and state == kind else self.tables[line][state, kind]
                    assert (self.work(line, piece.start, piece.end), piece.cost) == due, piece
                else:
                    assert (state, is_fresh) == (kind, True), piece
                    assert done | self.cancelled >= set(job.get("after", ())), piece
                    self._audit_run(line, job, piece)
                    done.add(piece.job)
                free, state, is_fresh = piece.end, kind, piece.kind == "setup"

    def _audit_run(self, line, job, piece):
        places = [
            {"id": place} if not isinstance(place, dict) else place for place in job.get("machines", [line])
        ]
        [place] = [place for place in places if place["id"] == line]
        assert piece.start >= job.get("release", 0), piece
        assert piece.start not in self.closed[line], piece
        if piece.job not in self.overrun:
            duration = place.get("processing_time", job["processing_time"])
            assert self.work(line, piece.start, piece.end) == duration, piece
            assert job["pausable"] or piece.end - piece.start == duration, piece
