"""An instance as the solvers see it: its lines, and the rules that join them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from duewindow.solvers.arrays import NEVER, Flags, Ints
from duewindow.solvers.hinges import Hinge
from duewindow.solvers.line import Line

Sequences = Sequence[Ints]  # each line's jobs, in order; a job that is on no line is skipped


@dataclass(frozen=True, eq=False)
class Problem:
    lines: list[Line]
    hinges: list[list[Hinge]]  # by line: what its `costs` are the sum of; earliness and tardiness come first
    skip_cost: Ints  # NEVER for a job that must run
    after: Ints  # rows of [earlier, later] on one line, without those that follow from others
    precedes: Flags  # [i, j]: if j runs, i runs somewhere before it on the same line; transitive
    frozen: list[Ints]  # by line: the jobs that open it
    origins: list[int]  # by line: the instance's time at our 0
    time_step: int  # the instance's grid units in one of ours
    cost_step: int  # the instance's objective units in one of ours

    @property
    def size(self) -> int:
        return len(self.skip_cost)

    @cached_property
    def is_optional(self) -> Flags:
        return self.skip_cost < NEVER

    @cached_property
    def least_costs(self) -> Ints:
        """What each job costs at its own best line and time. Bounds count only the excess, for precision."""
        least = np.minimum.reduce([self.skip_cost, *(line.cost_range()[0] for line in self.unlike_lines)])
        return np.where(least < NEVER, least, 0)

    @cached_property
    def cost_ceiling(self) -> int:
        """More than any schedule within the horizons costs."""
        dearest, finishing = np.where(self.is_optional, self.skip_cost, 0), 0
        shared = {id(matrix): matrix for line in self.lines for matrix in (line.setup_cost, line.setup_time)}
        largest = {key: matrix.max(axis=0) for key, matrix in shared.items()}
        for group, line in zip(self.alike, self.unlike_lines, strict=True):
            setup = largest[id(line.setup_cost)] + line.setup_rate * largest[id(line.setup_time)]
            dearest = np.maximum(
                dearest, (line.cost_range()[1] + np.maximum(setup, line.reset[1])) * line.may_run
            )
            finishing += len(group) * line.finish_rate * int(line.stops.clock(np.array(line.horizon)))
        return int(dearest.sum()) + finishing + 1

    @cached_property
    def alike(self) -> list[list[int]]:
        """The lines, in groups of those that are interchangeable."""
        groups: list[list[int]] = []
        for index, line in enumerate(self.lines):
            group = next((group for group in groups if line.is_like(self.lines[group[0]])), None)
            if group is None:
                groups.append([index])
            else:
                group.append(index)
        return groups

    @cached_property
    def group_of(self) -> Ints:
        """By line: the number of its group in `alike`."""
        groups = np.zeros(len(self.lines), np.int64)
        for group, lines in enumerate(self.alike):
            groups[lines] = group
        return groups

    @property
    def unlike_lines(self) -> list[Line]:
        """One line from each group of `alike`, which stands for the whole group."""
        return [self.lines[group[0]] for group in self.alike]

    def skipped(self, sequences: Sequences) -> Ints:
        return np.flatnonzero(np.bincount(np.concatenate(sequences), minlength=self.size) == 0)

    def cost_of_skipping(self, sequences: Sequences) -> int:
        return int(self.skip_cost[self.skipped(sequences)].sum()) if self.is_optional.any() else 0

    def broken_links(self, sequences: Sequences) -> Flags:
        """By row of `after`: whether the later job runs, and the earlier one not before it on its line."""
        line, place = np.full(self.size, -1), np.zeros(self.size, np.int64)
        for index, sequence in enumerate(sequences):
            line[sequence], place[sequence] = index, np.arange(len(sequence))
        earlier, later = self.after.T
        broken: Flags = (line[later] >= 0) & (
            (line[earlier] != line[later]) | (place[earlier] > place[later])
        )
        return broken

    def keeps_order_rules(self, sequences: Sequences) -> bool:
        """Whether they keep every rule that does not depend on their timing."""
        runs = np.bincount(np.concatenate(sequences), minlength=self.size)
        return (
            bool(((runs == 1) | ((runs == 0) & self.is_optional)).all())
            and not any(
                line.forbidden_setups(sequence).any()
                for line, sequence in zip(self.lines, sequences, strict=True)
            )
            and not self.broken_links(sequences).any()
        )

    def origin_of(self, line: int) -> int:
        """When the line's clock starts, on the first line's. That is the clock that all lines share."""
        return (self.origins[line] - self.origins[0]) // self.time_step

    def moments(self, line: int, ends: Ints) -> Ints:
        """Open end times on the clock that all lines share."""
        return self.origin_of(line) + self.lines[line].stops.clock(ends)

    def clock_ends(self, line: int, ends: Ints) -> list[int]:
        """Open end times on the instance's own clock and grid."""
        return [self.origins[line] + self.time_step * int(end) for end in self.lines[line].stops.clock(ends)]
