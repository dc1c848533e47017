"""The instances that a question searches: with and without its wish, and with the others held or free."""

from dataclasses import dataclass
from typing import Any

from pydantic import ValidationError

from duewindow.analysis.layout import positions_of
from duewindow.model import Instance, Job
from duewindow.model.validation.sequences import Ids
from duewindow.model.values.decimals import Number
from duewindow.model.wish import Wish

# How many times more an hour of the order that is wanted at once counts than an hour of all others together.
_URGENCY = 100

_Jobs = dict[str, dict[str, Any]]


@dataclass(frozen=True)
class Variants:
    instance: Instance
    wish: Wish
    move_cost: Number
    kept: Ids | None  # the order that the other jobs keep

    @property
    def position(self) -> int:
        return self.instance.scaled.ids.index(self.wish.order)

    @property
    def order(self) -> Job:
        return self.instance.jobs[self.position]

    @property
    def due(self) -> int | None:
        """Times are in the steps of the instance's `scaled`."""
        return int(self.instance.scaled.window_end[self.position]) if self.order.has_window else None

    def without_wish(self) -> Instance:
        jobs, name = self._jobs(), self.wish.order
        if self.wish.kind == "ready":
            # It stays, as a job that must be skipped for nothing, so that the setups need no cutting.
            jobs[name] |= {"skip_cost": 0, "deadline": 0, "fixed_start": None, "after": []}
            for job in jobs.values():
                job["after"] = [other for other in job.get("after", ()) if other != name]
        return self._with(jobs)

    def with_wish(self, by: int | None = None) -> Instance:
        """The order runs, and ends by this time."""
        return self._with(self._wished(by))

    def at_once(self, by: int | None = None) -> Instance:
        """The same with a made-up cost that draws the order forward. Its figures must reach no result."""
        jobs = self._wished(by)
        rates = sum(job.earliness_cost + job.tardiness_cost for job in self.instance.jobs)
        rate = _URGENCY * (int(rates + self.move_cost * len(jobs)) + 1)
        while rate:
            jobs[self.wish.order] |= {"due_date": 0, "tardiness_cost": rate}
            try:
                return self._with(jobs)
            except ValidationError:  # The costs could overflow. Deadlines still draw it forward.
                rate //= _URGENCY
        return self.with_wish(by)

    def deadline(self, by: int) -> Number:
        """In the user's unit, and never later than the order's own."""
        scaled = self.instance.scaled
        return scaled.time(min(by, scaled.deadline.get(self.position, by)))

    def _wished(self, by: int | None) -> _Jobs:
        jobs = self._jobs()
        jobs[self.wish.order].pop("skip_cost", None)
        if by is not None:
            jobs[self.wish.order]["deadline"] = self.deadline(by)
        return jobs

    def _jobs(self) -> _Jobs:
        instance, ids = self.instance, self.instance.scaled.ids
        jobs = {job.id: job.model_dump(exclude_unset=True) for job in instance.jobs}
        if self.kept is None:
            return jobs
        for line, order in zip(instance.lines, positions_of(instance, self.kept), strict=True):
            others = [j for j in dict.fromkeys(order) if ids[j] != self.wish.order and j in line.jobs]
            for previous, j in zip([None, *others], others, strict=False):
                job = jobs[ids[j]]
                job.pop("skip_cost", None)
                if previous is not None and ids[previous] not in job.get("after", ()):
                    job["after"] = [*job.get("after", ()), ids[previous]]
                if line.id is not None:
                    job["machines"] = [line.placements.get(j, line.id)]
        return jobs

    def _with(self, jobs: _Jobs) -> Instance:
        """On the same grid of times, which the fields that it lacks might otherwise coarsen."""
        fields = {"move_cost": self.move_cost, "resolution": self.instance.scaled.time(1)}
        return self.instance.model_copy(update=fields | {"jobs": list(jobs.values())})
