"""What `after` and `frozen` imply: which jobs precede which, where they may run, and which must run."""

from contextlib import suppress
from graphlib import CycleError, TopologicalSorter

import numpy as np

from duewindow.model.integers.scaled import Scaled
from duewindow.solvers.arrays import Flags


class OrderRules:
    def __init__(self, scaled: Scaled) -> None:
        size = len(scaled.ids)
        self._scaled = scaled
        self.frozen = [np.array(line.frozen, np.int64) for line in scaled.lines]
        direct: dict[int, set[int]] = {job: set() for job in range(size)}
        for line in scaled.lines:
            for earlier, later in zip(line.frozen, line.frozen[1:], strict=False):
                direct[later].add(earlier)
        for earlier, later in scaled.after:
            direct[later].add(earlier)

        self._is_stuck = _drop_cycles(direct)
        follows, links = np.zeros((size, size), np.bool_), []
        for job in TopologicalSorter(direct).static_order():
            for earlier in direct[job]:
                follows[job] |= follows[earlier]
            links += [(earlier, job) for earlier in sorted(direct[job]) if not follows[job, earlier]]
            follows[job, list(direct[job])] = True
        self.after = np.array(links, np.int64).reshape(-1, 2)
        self.precedes = np.ascontiguousarray(follows.T)
        self._follows, self._has_predecessors = follows, follows.any(axis=1)

        must_run = np.ones(size, np.bool_)
        must_run[list(scaled.skip_cost)] = False
        must_run[np.concatenate(self.frozen)] = True
        self.must_run = must_run | follows[must_run].any(axis=0)

    def allowed(self, by_the_setups: Flags) -> Flags:
        """Which neighbours remain. The rows after the jobs' are the starts of the lines."""
        size, allowed = len(self.precedes), by_the_setups.copy()
        for index, frozen in enumerate(self.frozen):
            for previous, job in zip([size + index, *frozen], frozen, strict=False):
                was_allowed = allowed[previous, job]
                allowed[previous] = allowed[:, job] = False
                allowed[previous, job] = was_allowed
        allowed[:size] &= ~self._follows
        allowed[size:] &= ~self._has_predecessors
        if len(self.after):
            are_linked = np.zeros_like(self.precedes)
            are_linked[tuple(self.after.T)] = True
            allowed[:size] &= are_linked | ~self.precedes  # otherwise a third job must come between
        return allowed

    def may_run(self, line: int) -> Flags:
        """A job needs those that it follows on its line, and goes where its followers must."""
        may_run = self._scaled.lines[line].may_run & ~self._is_stuck
        for other, frozen in enumerate(self.frozen):
            may_run[frozen] &= other == line
        for earlier, later in self.after[::-1].tolist() if not may_run.all() else ():
            may_run[earlier] &= may_run[later] or not self.must_run[later]
        may_run &= ~self.precedes[~may_run].any(axis=0)
        return may_run


def _drop_cycles(direct: dict[int, set[int]]) -> Flags:
    """Mark the jobs that wait for themselves, or for such a job, and take their links away."""
    is_stuck = np.ones(len(direct), np.bool_)
    sorter = TopologicalSorter(direct)
    with suppress(CycleError):  # it still hands out every job that no cycle holds up
        sorter.prepare()
    while ready := sorter.get_ready():
        is_stuck[list(ready)] = False
        sorter.done(*ready)
    for job in np.flatnonzero(is_stuck).tolist():
        direct[job] = set()
    return is_stuck
