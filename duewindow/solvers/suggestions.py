"""What the prover hands to the search, and the search's threads to each other."""

from collections import deque
from dataclasses import dataclass, field

from duewindow.solvers.problem import Sequences


@dataclass(frozen=True)
class Suggestions:
    """The newest few of each kind. Safe to use from several threads."""

    paths: deque[Sequences] = field(default_factory=lambda: deque(maxlen=6))  # may repeat jobs, or lack some
    coolings: deque[Sequences] = field(default_factory=lambda: deque(maxlen=8))  # what each has ended with
    to_polish: deque[Sequences] = field(default_factory=lambda: deque(maxlen=2))  # each as a whole

    def take_one_to_polish(self) -> Sequences | None:
        try:
            return self.to_polish.pop()
        except IndexError:
            return None
