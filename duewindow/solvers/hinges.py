"""The one form in which a rule states a cost by end time. Any piecewise-linear cost is a sum of hinges."""

from typing import NamedTuple

import numpy as np

from duewindow.solvers.arrays import Flags, Ints


class Hinge(NamedTuple):
    """By job: a cost for ending after an edge, or before it. It is a rate for each unit, and a fee once.

    Either may be negative, to take back what another hinge charges. Ending at the edge costs nothing.
    """

    is_for_lateness: bool
    edge: Ints
    rate: Ints
    fee: Ints

    @property
    def matters(self) -> Flags:
        matters: Flags = (self.rate != 0) | (self.fee != 0)
        return matters

    def beyond(self, job: int | slice, end: Ints) -> Ints:
        """How far past the edge these ends on the clock are, on the side that costs."""
        return np.asarray(end - self.edge[job] if self.is_for_lateness else self.edge[job] - end)

    def cost(self, job: int | slice, end: Ints) -> Ints:
        beyond = np.maximum(self.beyond(job, end), 0)
        return np.asarray(self.rate[job] * beyond + self.fee[job] * (beyond > 0))
