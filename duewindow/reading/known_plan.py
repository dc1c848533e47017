"""What the plan already says, where a file is its next book of orders and not a first one."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

from duewindow.model import Instance
from duewindow.model.values.attributes import RESERVED_NAMES, Value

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
    def has_rules(self) -> bool:
        return self.has_changeovers or any(line.setups.setup_rules for line in self.instance.lines)

    @cached_property
    def ruled_attributes(self) -> set[str]:
        """Those that a rule or a limit names."""
        lines = self.instance.lines
        names = {rule.attribute for line in lines for rule in line.setups.setup_rules or ()}
        names |= {
            name for line in lines for each in line.limits for name in (each.of, each.while_same) if name
        }
        return names - set(RESERVED_NAMES)

    @cached_property
    def attributes(self) -> dict[str, set[Value]]:
        """The values that its orders have for each."""
        found: dict[str, set[Value]] = {name: set() for name in sorted(self.ruled_attributes)}
        for order in self.orders.values():
            for name, value in (order.get("attributes") or {}).items():
                found.setdefault(name, set()).add(value)
        return found

    def has_as_text(self, attribute: str, text: str) -> bool:
        """ "304" and 304 are different values, so a table's cell must become the kind that the plan has."""
        return text in self.attributes.get(attribute, ()) or attribute in self._text_attributes

    @cached_property
    def _text_attributes(self) -> set[str]:
        """Those whose values are all text, though some look like numbers."""
        return {
            name
            for name, values in self.attributes.items()
            if all(isinstance(each, str) for each in values)
            and any(re.fullmatch(r"[1-9][\d.]*", str(each)) for each in values)
        }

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
