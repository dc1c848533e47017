"""What the plan already says, where a file is its next book of orders and not a first one."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

from duewindow.model import Instance

Order = Mapping[str, Any]


@dataclass(frozen=True)
class KnownPlan:
    instance: Instance
    orders: Mapping[str, Order]  # by id, without what a revision imposed on them
    started: frozenset[str]  # of those that ended long ago, `orders` has only the id
    ignored: frozenset[str]  # the roles of the tables that are not to be read

    def __deepcopy__(self, _: object) -> Self:
        """It never changes, and may hold matrices."""
        return self

    @cached_property
    def lines(self) -> list[str]:
        """Empty for the plain `machine`."""
        return [line.id for line in self.instance.machines or ()]

    @cached_property
    def has_changeovers(self) -> bool:
        return any(line.setups.changeovers for line in self.instance.lines)

    @cached_property
    def families(self) -> list[str]:
        """Those of its orders, and those that its lines are set up for."""
        named = [order.get("family") for order in self.orders.values()]
        named += [line.machine.initial_family for line in self.instance.lines]
        return list(dict.fromkeys(filter(None, named)))

    @cached_property
    def counts_seconds(self) -> bool:
        """A plan in seconds may have durations that were all rounded to minutes."""
        jobs = self.instance.jobs
        return self.instance.time_unit == "second" and any(job.processing_time % 60 for job in jobs)

    @cached_property
    def has_one_late_cost(self) -> bool:
        return len({job.tardiness_cost for job in self.instance.jobs if job.has_window}) < 2

    @cached_property
    def _headings(self) -> dict[str, str]:
        names = dict.fromkeys(name for order in self.orders.values() for name in order.get("metadata") or ())
        return {name.casefold(): name for name in names}

    def spellings(self, headings: list[str]) -> dict[str, str]:
        """Each as the orders' metadata has it, or "CUSTOMER" would stand beside a stale "Customer"."""
        counts = Counter(map(str.casefold, headings))
        return {
            heading: self._headings.get(key, heading) if counts[key := heading.casefold()] == 1 else heading
            for heading in headings
        }

    def has_window(self, id: str) -> bool:
        order = self.orders.get(id, {})
        return order.get("due_date") is not None or order.get("window_end") is not None
