"""What the proofs of infeasibility work from, and what they find."""

from collections.abc import Sequence
from typing import NamedTuple

from duewindow.analysis.earliest import Earliest
from duewindow.analysis.obligations import obligations_of
from duewindow.analysis.wording import Words
from duewindow.model import Instance

SKIPPING = "Giving jobs a skip_cost would let the solver choose among them, and leave out what does not fit."


class Conflict(NamedTuple):
    reason: str
    jobs: Sequence[int]  # the proof counts on these having to run


class Case:
    """A proof may count only on jobs that must run. Any other may still stand between two of them."""

    def __init__(self, instance: Instance) -> None:
        self.instance, self.scaled, self.words = instance, instance.scaled, Words(instance)
        self.obligations = obligations_of(self.scaled)
        self.earliest = [Earliest(self.scaled, line) for line in self.scaled.lines]

    def binding(self, times: dict[int, int]) -> dict[int, int]:
        """Those of these deadlines or fixed starts that skipping cannot avoid."""
        return {job: time for job, time in times.items() if self.obligations.must_run[job]}
