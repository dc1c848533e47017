"""Runs the dynamic program with limited room: a proof if the room suffices, and a beam search if not."""

import math
from bisect import bisect_right
from collections.abc import Generator, Iterator

import numpy as np

from duewindow.solvers.arrays import NEVER, Flags, Ints, Records
from duewindow.solvers.board import Board
from duewindow.solvers.bounds.proofs.closing import close_line
from duewindow.solvers.bounds.proofs.completion import Completion
from duewindow.solvers.bounds.proofs.expansion import Leg, Successors, expand, make_room, with_jobs_done
from duewindow.solvers.bounds.proofs.labels import (
    LABEL,
    Layer,
    first_layer,
    handicaps_of,
    joined,
    undominated,
)
from duewindow.solvers.bounds.relaxations.interface import Interrupted
from duewindow.solvers.cost_ranges import least_costs
from duewindow.solvers.problem import Plan, Problem

NAME = "dynamic program"
WORK_PER_LABEL = 2500
WORK_PER_SLICE = 20_000_000


def widest_beam(problem: Problem, memory_bytes: int) -> int:
    layers = (problem.size + 1) * len(problem.lines)
    bytes_per_label = 12 * LABEL.itemsize + problem.size + 7 * layers
    return max(2, min(memory_bytes // bytes_per_label, 2**31 // (3 * layers)))


class Beam:
    """One pass, line after line, that keeps at most `width` labels with the same number of jobs done."""

    def __init__(self, board: Board, completion: Completion, width: int, handicaps: list[Records]) -> None:
        self._board, self._problem, self._completion = board, board.problem, completion
        self._width, self._handicaps = width, handicaps
        self._least = least_costs(board.problem)
        self._base = int(self._least.sum())
        magnitude = board.cutoff - self._base + float(np.abs(completion.prices).sum() + completion.owed.sum())
        self._noise = 1e-6 + 1e-11 * magnitude  # far above a float's error
        self._history = _History()
        self._is_guess = len(completion.lines[0].regret) > 0
        self.plan: Plan | None = None
        self.bound = board.cutoff  # if it has dropped the chosen optimum, that costs no less

    def steps(self) -> Iterator[int]:
        """Offers the best plan found, and the least bound of a label dropped."""
        starts = first_layer(self._problem.size)
        for line in range(len(self._problem.lines)):
            starts = yield from self._run_line(line, starts)
        if len(starts.labels):
            best = starts.labels[np.argmin(starts.labels["cost"])]
            self.plan = self._history.plan(int(best["parent"]), self._problem.size)
            self._board.offer_plan(self.plan, NAME)
            self.bound = min(self.bound, self._base + int(best["cost"]))
        if not self._is_guess:
            self._board.offer_bound(self.bound, NAME)
        yield 0

    def _run_line(self, line: int, starts: Layer) -> Generator[int, None, Layer]:
        problem, handicaps = self._problem, self._handicaps[line]
        fits_later = np.any(
            [
                np.zeros(problem.size, np.bool_),
                *(later.ends.is_open for later in self._completion.lines[line + 1 :]),
            ],
            axis=0,
        )
        leg = self._leg(line, fits_later)
        must_be_done = int((~fits_later & ~problem.is_optional).sum())
        counts = np.bitwise_count(starts.done).sum(axis=1)
        room, layer, closed = (
            np.empty(2 * self._width, LABEL),
            starts.take(counts < 0),
            [starts.take(counts < 0)],
        )
        for count in range(problem.size + 1):
            layer = joined([layer, starts.take(counts == count)]) if count in counts else layer
            if not len(layer.labels):
                continue
            layer = undominated(layer, handicaps)
            first_id = self._history.add(layer.labels)
            if count >= must_be_done:
                closed.append(self._closings(leg, layer, first_id, fits_later))
                if sum(len(part.labels) for part in closed) > 4 * self._width:
                    closed = [self._best_of(joined(closed), handicaps)]
            layer = yield from self._expand(leg, layer, room)
            layer.labels["parent"] += first_id
        return self._best_of(joined(closed), handicaps)

    def _leg(self, line: int, fits_later: Flags) -> Leg:
        problem, completion = self._problem, self._completion
        own = completion.lines[line]
        latest_start = own.ends.last - problem.lines[line].jobs.duration
        may_expire = problem.is_optional & ~fits_later & ~problem.precedes.any(axis=1)
        return Leg(
            line=problem.lines[line],
            completion=own,
            later_lines=float(sum(completion.least_by_line[line + 1 :])),
            prices=completion.prices,
            least_costs=self._least,
            start_by=np.where(fits_later | problem.is_optional, NEVER, latest_start),
            skip_by=np.where(may_expire, latest_start, NEVER),
            skip_excess=np.where(problem.is_optional, problem.skip_cost - self._least, NEVER),
            links=problem.after,
            owed=completion.owed,
            interrupt=self._board.interrupt,
            tolerance=0.01 * (self._board.cutoff - self._board.bound.value),
        )

    def _expand(self, leg: Leg, layer: Layer, room: Records) -> Generator[int, None, Layer]:
        ceiling, work = self._ceiling(), WORK_PER_LABEL + 25 * self._problem.size + len(leg.links) * 3
        successors, start, count = Successors(room, np.array([ceiling])), 0, 0
        while start < len(layer.labels):
            stop, count = expand(leg, layer, start, start + 1 + WORK_PER_SLICE // work, successors, count)
            if self._board.interrupt[0]:
                raise Interrupted
            yield (stop - start) * work + 150_000
            start = stop
        count = make_room(successors, count)
        if successors.ceiling[0] < ceiling:
            self._note_dropped(successors.ceiling[0])
        return with_jobs_done(leg, room[:count].copy(), layer)

    def _closings(self, leg: Leg, layer: Layer, first_id: int, fits_later: Flags) -> Layer:
        closed = close_line(leg, layer, fits_later)
        closed.labels["parent"] += first_id
        return closed.take(closed.labels["bound"] < self._ceiling())

    def _best_of(self, layer: Layer, handicaps: Records) -> Layer:
        layer, room = undominated(layer, handicaps), 2 * self._width
        if len(layer.labels) <= room:
            return layer
        by_bound = np.argpartition(layer.labels["bound"], room)
        self._note_dropped(layer.labels["bound"][by_bound[room]])
        return layer.take(by_bound[:room])

    def _ceiling(self) -> float:
        cutoff = self._board.cutoff
        self.bound = min(self.bound, cutoff)
        return (1.5 if self._is_guess else 1) * (cutoff - 1 - self._base + self._noise)

    def _note_dropped(self, bound: float) -> None:
        self.bound = min(self.bound, self._base + math.ceil(max(bound - self._noise, 0)))


def handicaps_by_line(problem: Problem) -> list[Records]:
    by_line: dict[int, Records] = {}
    for lines in problem.alike:
        line = problem.lines[lines[0]]
        by_line |= dict.fromkeys(lines, handicaps_of(line.arcs(), bool(line.jobs.setup_release.any())))
    return [by_line[line] for line in range(len(by_line))]


class _History:
    """Every label that was expanded has a number, under which its job and its parent's number are kept."""

    def __init__(self) -> None:
        self._first_ids, self._layers = [0], list[tuple[Ints, Ints]]()

    def add(self, labels: Records) -> int:
        self._layers.append((labels["parent"].copy(), labels["job"].astype(np.int16)))
        self._first_ids.append(self._first_ids[-1] + len(labels))
        return self._first_ids[-2]

    def plan(self, label: int, size: int) -> Plan:
        backwards = []
        while label >= 0:
            layer = bisect_right(self._first_ids, label) - 1
            label, job = (int(column[label - self._first_ids[layer]]) for column in self._layers[layer])
            backwards.append(job)
        jobs = np.array(backwards[::-1])
        return [order[1:] for order in np.split(jobs, np.flatnonzero(jobs == size)[1:])]
