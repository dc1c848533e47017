"""Runs the dynamic program with limited room: a proof if the room suffices, and a beam search if not."""

import math
from collections.abc import Iterator

import numpy as np

from duewindow.solvers.board import Board
from duewindow.solvers.bounds.proofs.labels import LABEL, CompletionBound, Layer, Successors, expand
from duewindow.solvers.bounds.relaxations.grid import least_costs
from duewindow.solvers.problem import Ints, Records

NAME = "dynamic program"


def bytes_per_label(size: int) -> int:
    return 4 * LABEL.itemsize + 40 + size * 9


def run_beam(board: Board, guide: CompletionBound, width: int) -> Iterator[int]:
    """Offer the best order found and the least bound of a label dropped."""
    problem, least = board.problem, least_costs(board.problem)
    base, size, cutoff = int(least.sum()), problem.size, board.cutoff
    noise = 1e-6 + 1e-11 * (cutoff - base + float(np.abs(guide.prices).sum()))  # far above a float's error
    keys = np.random.default_rng(0).integers(2**63, size=size)
    layer = Layer(np.zeros(1, LABEL), np.zeros((1, (size + 7) // 8), np.uint8))
    layer.labels["job"] = size
    set_keys = np.zeros(1, np.int64)
    room = np.empty(2 * width, LABEL)
    history = []
    for _ in range(size):
        cutoff = min(cutoff, board.cutoff)
        ceiling = board.cutoff - 1 - base + noise
        successors = Successors(room, np.array([ceiling]))
        count = expand(problem, guide, least, layer, successors, board.interrupt)
        if board.interrupt[0]:
            return
        if successors.ceiling[0] < ceiling:
            cutoff = min(cutoff, base + math.ceil(max(successors.ceiling[0] - noise, 0)))
        yield 30 * size * len(layer.labels) + 100_000
        if count == 0:
            break
        set_keys = set_keys[room["parent"][:count]] ^ keys[room["job"][:count]]
        by_set = np.argsort(set_keys, kind="stable")
        labels, set_keys = room[by_set], set_keys[by_set]
        parents, jobs = labels["parent"].copy(), labels["job"].copy()
        layer = Layer(labels, layer.done[parents])
        layer.done[np.arange(count), jobs >> 3] |= (1 << (jobs & 7)).astype(np.uint8)
        history.append((parents, jobs))
    else:
        board.offer_sequence(_best_order(layer.labels, history), NAME)
    board.offer_bound(cutoff, NAME)
    yield 0


def _best_order(labels: Records, history: list[tuple[Ints, Ints]]) -> list[int]:
    label = np.argmin(labels["cost"] + labels["slope"] * (labels["last"] - labels["first"]))
    order = []
    for parents, jobs in reversed(history):
        order.append(int(jobs[label]))
        label = parents[label]
    return order[::-1]
