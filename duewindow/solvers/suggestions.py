"""What the prover hands to the search."""

from collections import deque
from dataclasses import dataclass, field

from duewindow.solvers.problem import Sequences


@dataclass(frozen=True)
class Suggestions:
    """The newest few of each kind. Safe to use from several threads."""

    paths: deque[Sequences] = field(default_factory=lambda: deque(maxlen=6))  # may repeat jobs, or lack some
    to_polish: deque[Sequences] = field(default_factory=lambda: deque(maxlen=2))  # each as a whole

    def take_one_to_polish(self) -> Sequences | None:
        try:
            return self.to_polish.pop()
        except IndexError:
            return None
