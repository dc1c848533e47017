"""What the prover hands to the search."""

from collections import deque
from dataclasses import dataclass, field

from duewindow.solvers.problem import Plan


@dataclass(frozen=True)
class Suggestions:
    """The newest few of each kind. Safe to use from several threads."""

    paths: deque[Plan] = field(default_factory=lambda: deque(maxlen=6))  # may repeat jobs, or lack some
    plans: deque[Plan] = field(default_factory=lambda: deque(maxlen=2))  # each is worth polishing as a whole

    def take_plan(self) -> Plan | None:
        try:
            return self.plans.pop()
        except IndexError:
            return None
