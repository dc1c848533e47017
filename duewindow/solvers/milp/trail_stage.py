"""The prover's stage that has CBC bound the setups, where they are most of the cost."""

import time
from collections.abc import Iterator
from contextlib import closing

import numpy as np

from duewindow.solvers.arrays import NEVER, Ints
from duewindow.solvers.bounds.proofs.findings import Findings
from duewindow.solvers.bounds.proofs.tolled_problem import bound_with_tolls
from duewindow.solvers.bounds.relaxations.timeless import timeless_costs
from duewindow.solvers.bounds.relaxations.wear_shares import reset_costs, wear_shares
from duewindow.solvers.milp.cbc_solve import Referee
from duewindow.solvers.milp.messages import Priced, Solved, TrailTask
from duewindow.solvers.milp.process import run_cbc
from duewindow.solvers.problem import Problem

MOST_JOBS, MOST_ARCS = 600, 40_000
LARGEST_TRUSTED = 10**7  # of all costs together; CBC has given false optima from ten times that
CHILD_MB = 256
FIRST_AFTER_SECONDS = 0.3  # about what the process takes to start
WORK_TO_START = 200_000_000
FEWEST_SECONDS, MOST_SECONDS = 1, 20
TIME_SHARE = 0.5  # of what is left
SETUPS_SHARE = 0.3  # of the best schedule's cost, in the bound on its setups so far


class TrailStage:
    """It holds its thread while CBC runs, so that the solve takes no more cores than it was given."""

    share = 1.0

    def __init__(self, findings: Findings) -> None:
        self._findings, self._board, problem = findings, findings.board, findings.problem
        self._begins_at = time.monotonic() + FIRST_AFTER_SECONDS
        self._is_all_of_the_cost = _only_the_setups_count(problem)
        self._is_due = (
            problem.size <= MOST_JOBS
            and findings.settings.memory_bytes >= 2 * CHILD_MB * 2**20
            and not problem.is_optional.any()
            and (self._is_all_of_the_cost or bool(wear_shares(problem)))
        )

    def has_work(self) -> bool:
        board, findings = self._board, self._findings
        return (
            self._is_due
            and not findings.is_bounding_setups
            and time.monotonic() >= self._begins_at
            and findings.least_setups > 0
            and (board.incumbent is None or findings.least_setups >= SETUPS_SHARE * board.cutoff)
        )

    def steps(self) -> Iterator[int]:
        board, self._is_due = self._board, False
        yield WORK_TO_START  # the other threads begin after so much, and must not wait for CBC
        seconds, task = min(TIME_SHARE * board.seconds_left, MOST_SECONDS), trail_task(board.problem)
        arcs = task.costs[task.costs < NEVER]
        if seconds >= FEWEST_SECONDS and 0 < len(arcs) <= MOST_ARCS and arcs.max() <= LARGEST_TRUSTED:
            priced = self._listen_to_cbc(task, time.monotonic() + seconds)
            yield 0
            if priced.cuts:
                yield from bound_with_tolls(self._findings, *_tolls(task, priced))

    def _listen_to_cbc(self, task: TrailTask, deadline: float) -> Priced:
        """Where times cost too, the prices are worth more than a long search for whole trails."""
        board, priced = self._board, Priced([])
        referee = Referee(board, int(board.problem.least_costs.sum()))

        def is_over() -> bool:
            return board.halted or bool(board.interrupt[0]) or time.monotonic() > deadline

        with closing(run_cbc(task, is_over)) as messages:
            for message in messages:
                if isinstance(message, Solved) and message.objective > LARGEST_TRUSTED:
                    break
                referee.hear(message)
                if isinstance(message, Priced) and not self._is_all_of_the_cost:
                    priced, deadline = message, min(deadline, time.monotonic() + FEWEST_SECONDS)
        return priced


def trail_task(problem: Problem) -> TrailTask:
    """Jobs that differ in nothing that it looks at are of one kind."""
    size, limits, resets = problem.size, wear_shares(problem), reset_costs(problem)
    costs = timeless_costs(problem)[:, :size]
    costs[costs >= resets] = NEVER  # a reset is as good
    between = costs[:size]
    np.fill_diagonal(between, between.min(axis=1))  # that makes the rows of twins equal
    wear = [own.view(np.int64) for shares, groups, _ in limits for own in (shares, groups)]
    traits = np.column_stack((between, costs.T, resets, *wear))
    _, firsts, kind_of, counts = np.unique(traits, True, True, True, axis=0)
    costs = np.vstack((costs[np.append(firsts, size)], resets))[:, firsts]
    costs[np.flatnonzero(counts == 1), counts == 1] = NEVER
    by_kind = [(shares[firsts], groups[firsts], room) for shares, groups, room in limits]
    return TrailTask(costs, counts, kind_of, len(problem.lines), by_kind, CHILD_MB)


def _tolls(task: TrailTask, priced: Priced) -> tuple[Ints, int]:
    """Each job of a cut's kinds that is no entry follows another of them, and pays the cut's price."""
    size = len(task.kind_of)
    tolls, most_paid = np.zeros((size + 1, size), np.int64), 0
    for (kinds, entries, counts_the_start), price in priced.cuts:
        members = kinds[task.kind_of]
        tolls[np.ix_(np.append(members, not counts_the_start), members)] += price
        most_paid += price * (int(members.sum()) - entries)
    return tolls, most_paid


def _only_the_setups_count(problem: Problem) -> bool:
    for line in problem.unlike_lines:
        least, most = line.cost_range()
        if ((least < most) | (line.jobs.latest_end < line.horizon))[line.may_run].any():
            return False
    return not len(problem.after)
