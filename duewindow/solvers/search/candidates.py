"""A whole schedule as the search judges it, which may break rules, and how two of them are combined."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from duewindow.solvers.arrays import Ints
from duewindow.solvers.line import RATE
from duewindow.solvers.problem import Problem, Sequences
from duewindow.solvers.search.part import Penalties
from duewindow.solvers.timing import Timing, best_timing


class Score(NamedTuple):
    """Keeping the rules comes before the cost."""

    excess: int  # how far rules are broken, as a length of overrun
    cost: int


class Candidate(NamedTuple):
    score: Score
    timing: Timing
    forbidden: list[int]  # by line: how many of its setups are

    @property
    def sequences(self) -> Sequences:
        return self.timing.sequences

    @property
    def ends(self) -> list[Ints]:
        return self.timing.ends


class Judge:
    def __init__(self, problem: Problem) -> None:
        self._problem, lines = problem, problem.lines
        breach_length = 2 * int(np.mean([line.jobs.duration.mean() for line in lines])) + 2
        steepest = max(int(np.abs(line.costs[..., RATE]).max()) + line.finish_rate for line in lines)
        dearest = max(
            max(int(line.setup_cost.max()) + line.setup_rate * breach_length, line.reset[1]) for line in lines
        )
        dearest += int(problem.skip_cost.max(where=problem.is_optional, initial=0))
        # Even a job that may not run on a line can be put there, where there is no better place.
        span = max(
            line.horizon + 2 * int(line.jobs.earliest_end.max()) + int(line.stops.at[:-1].max(initial=0))
            for line in lines
        )
        span += problem.size * max(
            int(line.jobs.duration.max() + line.setup_time.max()) + line.campaign.reset_time for line in lines
        )
        self.highest_overrun_cost = max(1, 2**58 // (problem.size * span))
        first_guess = 4 * steepest + dearest // breach_length + 1
        self.penalties = Penalties(min(first_guess, self.highest_overrun_cost), breach_length)

    def candidate(self, sequences: Sequences, like: Candidate | None = None) -> Candidate:
        """The lines that are the very same as in `like` are not timed again."""
        problem = self._problem
        timing = best_timing(problem, sequences, self.highest_overrun_cost, like.timing if like else None)
        assert timing is not None
        forbidden = [
            like.forbidden[index]
            if like and like.sequences[index] is sequence
            else int(problem.lines[index].forbidden_setups(sequence).sum())
            for index, sequence in enumerate(sequences)
        ]
        breaches = sum(forbidden) + (int(problem.broken_links(sequences).sum()) if len(problem.after) else 0)
        excess = timing.overrun + breaches * self.penalties.breach_length
        return Candidate(Score(excess, timing.cost + problem.cost_of_skipping(sequences)), timing, forbidden)

    def adjusted(self, penalties: Penalties, were_enough: bool) -> Penalties:
        """Mild penalties let the search pass through broken rules, but it must come out again."""
        overrun_cost = penalties.overrun_cost * (0.9 if were_enough else 2)
        least = self.penalties.overrun_cost // 16 + 1
        return penalties._replace(overrun_cost=min(max(int(overrun_cost), least), self.highest_overrun_cost))

    def combined(self, base: Candidate, other: Candidate) -> Candidate:
        """`base` with each stretch of `other` that has the same jobs in a better order."""
        for line, donor in enumerate(other.sequences):
            for stretch in _same_jobs_in_another_order(base.sequences[line], donor, self._problem.size):
                sequences, sequence = list(base.sequences), base.sequences[line].copy()
                sequence[stretch], sequences[line] = donor[stretch], sequence
                base = min(base, self.candidate(sequences, base), key=lambda candidate: candidate.score)
        return base


def _same_jobs_in_another_order(one: Ints, other: Ints, size: int) -> Iterator[slice]:
    """The shortest stretches that follow the same set of jobs in both orders, and hold the same jobs."""
    shared = min(len(one), len(other))
    position = np.full(size, size)
    position[other] = np.arange(len(other))
    cuts = np.flatnonzero(np.maximum.accumulate(position[one[:shared]]) == np.arange(shared)) + 1
    for first, stop in zip(np.append(0, cuts).tolist(), cuts.tolist(), strict=False):
        if stop - first > 1:
            yield slice(first, stop)
