"""Proofs that `after`, `frozen` and forbidden changeovers leave no order of the jobs."""

from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from duewindow.analysis.earliest import predecessors
from duewindow.analysis.wording import Words
from duewindow.model import Scaled

Flags = NDArray[np.bool_]


def order_conflicts(scaled: Scaled, words: Words) -> Iterator[str]:
    yield from _cycle(scaled, words)
    yield from _against_frozen(scaled, words)
    if scaled.allowed.sum() < len(scaled.ids) ** 2:
        yield from _dead_ends(scaled, words)


def _cycle(scaled: Scaled, words: Words) -> Iterator[str]:
    try:
        TopologicalSorter(predecessors(scaled)).prepare()
    except CycleError as error:
        yield (
            f"The after rules form a cycle: each of the jobs {words.names(error.args[1][:-1])} must come "
            "before the next, and the last before the first. Remove one of these rules."
        )


def _against_frozen(scaled: Scaled, words: Words) -> Iterator[str]:
    place = {job: k for k, job in enumerate(scaled.frozen)}
    for earlier, later in scaled.after:
        if later in place and place.get(earlier, len(place)) > place[later]:
            yield (
                f"Job {words.name(later)} must come after job {words.name(earlier)}, but frozen puts it "
                "before that job. Change frozen or after."
            )
    for previous, job in pairwise([len(scaled.ids), *scaled.frozen]):
        if not scaled.allowed[previous, job]:
            yield f"The frozen order needs {words.changeover(previous, job)}, which is forbidden."


def _dead_ends(scaled: Scaled, words: Words) -> Iterator[str]:
    """The jobs that are not frozen must lie on one path of allowed changeovers."""
    jobs = np.setdiff1d(np.arange(len(scaled.ids)), scaled.frozen)
    allowed = scaled.allowed.copy()
    for earlier, later in scaled.after:
        allowed[later, earlier] = allowed[-1, later] = False
    arcs, first = allowed[np.ix_(jobs, jobs)], allowed[scaled.frozen[-1] if scaled.frozen else -1, jobs]
    rules = "Forbidden changeovers" + (" and after" if scaled.after else "")

    if (stranded := jobs[~_reached(arcs, first)]).size:
        start = (
            f"the last frozen job, {words.name(scaled.frozen[-1])},"
            if scaled.frozen
            else "the machine's start"
        )
        yield f"{rules} leave no way from {start} to {words.names(stranded)}. Allow a changeover."
    if pair := _unconnected_pair(arcs):
        yield (
            f"{rules} leave no way between the jobs {words.names(jobs[pair])}, in either direction, "
            "directly or through other jobs. Allow a changeover, or move one of them to another plan."
        )


def _reached(arcs: Flags, first: Flags) -> Flags:
    reached, frontier = first.copy(), first
    while frontier.any():
        frontier = arcs[frontier].any(axis=0) & ~reached
        reached |= frontier
    return reached


def _unconnected_pair(arcs: Flags) -> list[int]:
    """Two nodes of which neither leads to the other, if there are such. Splits as quicksort does."""
    random, parts = np.random.default_rng(0), [np.arange(len(arcs))]
    while parts:
        if len(part := parts.pop()) < 2:
            continue
        inner, pivot = arcs[np.ix_(part, part)], part == random.choice(part)
        later, earlier = _reached(inner, pivot), _reached(inner.T, pivot)
        if (apart := part[~later & ~earlier]).size:
            return sorted([int(part[pivot][0]), int(apart[0])])
        parts += [part[later & ~earlier], part[earlier & ~later]]
    return []
