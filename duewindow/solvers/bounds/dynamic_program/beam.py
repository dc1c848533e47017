"""Runs the dynamic program with limited room: a proof if the room suffices, and a beam search if not."""

import math
from bisect import bisect_right
from collections.abc import Generator, Iterator
from itertools import pairwise

import numpy as np

from duewindow.solvers.arrays import NEVER, Ints, Records
from duewindow.solvers.board import Board
from duewindow.solvers.bounds.dynamic_program.completion import Completion
from duewindow.solvers.bounds.dynamic_program.expansion import Leg, Successors, expand, make_room
from duewindow.solvers.bounds.dynamic_program.label_dominance import Handicaps, undominated
from duewindow.solvers.bounds.dynamic_program.labels import LABEL, PARKED, Layer, joined
from duewindow.solvers.bounds.dynamic_program.packed_wear import pack_wear
from duewindow.solvers.bounds.dynamic_program.turns import (
    closed,
    first_layer,
    passed_on,
    rules_of,
    with_jobs_done,
)
from duewindow.solvers.bounds.relaxations.interface import Interrupted
from duewindow.solvers.problem import Problem, Sequences

NAME = "dynamic program"
WORK_PER_LABEL = 2500
WORK_PER_SLICE = 20_000_000


def widest_beam(problem: Problem, memory_bytes: int) -> int:
    layers, parked = problem.size + 1, len(problem.lines) - 1
    ties = problem.size * parked if len(problem.after) else 0
    bytes_per_label = 10 * (LABEL.itemsize + parked * PARKED.itemsize) + problem.size + ties + 7 * layers
    return max(2, min(memory_bytes // bytes_per_label, 2**31 // (3 * layers)))


class Beam:
    """One pass that keeps at most `width` labels for each number of jobs run."""

    def __init__(self, board: Board, completion: Completion, width: int, handicaps: Handicaps) -> None:
        self._board, self._problem, self._completion = board, board.problem, completion
        self._width, self._handicaps = width, handicaps
        self._rules = rules_of(board.problem, completion)
        self._wear = pack_wear(board.problem)
        self._base = int(board.problem.least_costs.sum())
        magnitude = board.cutoff - self._base + float(np.abs(completion.prices).sum() + completion.owed.sum())
        self._noise = 1e-6 + 1e-11 * magnitude  # far above a float's error
        self._history = _History()
        self._is_guess = len(completion.regrets.moments) > 0
        self._best = (NEVER, -1)  # the cost of the cheapest whole schedule, and its number in the history
        self.sequences: Sequences | None = None
        self.bound = board.cutoff  # if it has dropped the chosen optimum, that costs no less

    def steps(self) -> Iterator[int]:
        """Offers the best schedule found, and the least bound of a label dropped."""
        problem, room = self._problem, np.empty(2 * self._width, LABEL)
        layer = first_layer(problem, self._completion, self._rules, self._wear)
        must_run = int((~problem.is_optional).sum())
        for count in range(problem.size + 1):
            if not len(layer.labels):
                break
            if len(problem.lines) > 1 or count >= must_run:
                layer = yield from self._with_closings(layer)
            layer = yield from self._expand(undominated(layer, self._handicaps, self._rules.group_of), room)
        cost, last_label = self._best
        if cost < NEVER:
            self.sequences = self._history.sequences(last_label, len(problem.lines))
            self._board.offer_sequences(self.sequences, NAME)
            self.bound = min(self.bound, self._base + cost)
        if not self._is_guess:
            self._board.offer_bound(self.bound, NAME)
        yield 0

    def _with_closings(self, layer: Layer) -> Generator[int, None, Layer]:
        """Adds each label with one line after another closed. With all closed, it is a whole schedule."""
        closing = layer
        while len(closing.labels):
            closing = closed(self._problem, self._rules, closing, self._ceiling())
            is_whole = closing.labels["first"] == NEVER
            if len(whole := closing.labels[is_whole]):
                best = whole[np.argmin(whole["cost"])]
                self._best = min(self._best, (int(best["cost"]), int(best["parent"])))
            if len((closing := closing.take(~is_whole)).labels):
                layer = self._most_promising(joined([layer, closing]))
                if self._board.interrupt[0]:
                    raise Interrupted
                yield 2 * layer.parked.nbytes
        return layer

    def _most_promising(self, layer: Layer) -> Layer:
        room = 3 * self._width // 2
        if len(layer.labels) <= room:
            return layer
        by_bound = np.argpartition(layer.labels["bound"], room)
        self._note_dropped(layer.labels["bound"][by_bound[room]])
        return layer.take(by_bound[:room])

    def _expand(self, layer: Layer, room: Records) -> Generator[int, None, Layer]:
        problem, ceiling = self._problem, self._ceiling()
        work = WORK_PER_LABEL + 25 * problem.size + 3 * len(problem.after)
        successors, count = Successors(room, np.array([ceiling])), 0
        for start, end in self._runs_of_one_group(layer.labels):
            leg, done = self._leg(int(layer.labels["line"][start])), start
            while done < end:
                parents = Layer(*(part[:end] for part in layer))
                stop, count = expand(leg, parents, done, done + 1 + WORK_PER_SLICE // work, successors, count)
                if self._board.interrupt[0]:
                    raise Interrupted
                yield (stop - done) * work + 150_000
                done = stop
        count = make_room(successors, count)
        if successors.ceiling[0] < ceiling:
            self._note_dropped(successors.ceiling[0])
        children = with_jobs_done(self._rules, room[:count].copy(), layer)
        children.labels["parent"] = self._history.add(children.labels, layer.labels["parent"])
        return passed_on(problem, self._rules, children)

    def _runs_of_one_group(self, labels: Records) -> Iterator[tuple[int, int]]:
        if len(self._problem.lines) == 1:
            return pairwise([0, len(labels)])
        changes = np.flatnonzero(np.diff(self._rules.group_of[labels["line"]])) + 1
        return pairwise([0, *changes.tolist(), len(labels)])

    def _leg(self, line: int) -> Leg:
        problem, completion = self._problem, self._completion
        return Leg(
            line=problem.lines[line],
            completion=completion.lines[line],
            rules=self._rules,
            wear=self._wear[line],
            prices=completion.prices,
            least_costs=problem.least_costs,
            owed=completion.owed,
            regrets=completion.regrets,
            origin=problem.origin_of(line),
            interrupt=self._board.interrupt,
            tolerance=0.01 * (self._board.cutoff - self._board.bound.value) / len(problem.lines),
        )

    def _ceiling(self) -> float:
        cutoff = self._board.cutoff
        self.bound = min(self.bound, cutoff)
        return (1.5 if self._is_guess else 1) * (cutoff - 1 - self._base + self._noise)

    def _note_dropped(self, bound: float) -> None:
        self.bound = min(self.bound, self._base + math.ceil(max(bound - self._noise, 0)))


class _History:
    """Numbers the labels, and keeps each one's job, its line and its parent's number."""

    _STEP = np.dtype([("parent", np.int32), ("job", np.int16), ("line", np.int8)])

    def __init__(self) -> None:
        self._first_numbers, self._layers = [0], list[Records]()

    def add(self, labels: Records, numbers_of_parents: Ints) -> Ints:
        steps = np.empty(len(labels), self._STEP)
        steps["parent"] = numbers_of_parents[labels["parent"]]
        steps["job"], steps["line"] = labels["job"], labels["line"]
        self._layers.append(steps)
        self._first_numbers.append(self._first_numbers[-1] + len(labels))
        return np.arange(*self._first_numbers[-2:])

    def sequences(self, number: int, lines: int) -> Sequences:
        backwards: list[list[int]] = [[] for _ in range(lines)]
        while number >= 0:
            layer = bisect_right(self._first_numbers, number) - 1
            number, job, line = self._layers[layer][number - self._first_numbers[layer]].item()
            backwards[line].append(job)
        return [np.array(jobs[::-1], np.int64) for jobs in backwards]
