"""Proofs that `after`, `frozen` and forbidden changeovers leave no order of the jobs."""

from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

import numpy as np

from duewindow.analysis.conflicts.case import Case, Conflict
from duewindow.model.values.decimals import Flags


def order_conflicts(case: Case) -> Iterator[Conflict]:
    yield from _cycle(case)
    for index, line in enumerate(case.scaled.lines):
        yield from _against_frozen(case, index)
        if line.forbids_any:
            yield from _dead_ends(case, index)


def _cycle(case: Case) -> Iterator[Conflict]:
    needed = np.flatnonzero(case.obligations.must_run).tolist()
    try:
        TopologicalSorter({job: case.scaled.predecessors[job] for job in needed}).prepare()
    except CycleError as error:
        jobs = error.args[1][:-1]
        yield Conflict(
            f"The after rules form a cycle: each of the jobs {case.words.names(jobs)} must come "
            "before the next, and the last before the first. Remove one of these rules.",
            jobs,
        )


def _against_frozen(case: Case, index: int) -> Iterator[Conflict]:
    line, words = case.scaled.lines[index], case.words
    place = {job: k for k, job in enumerate(line.frozen)}
    for later in line.frozen:
        for earlier in case.scaled.predecessors[later]:
            if place.get(earlier, len(place)) > place[later]:
                yield Conflict(
                    f"Job {words.name(later)} must come after job {words.name(earlier)}, but frozen puts it "
                    "before that job. Change frozen or after.",
                    [later],
                )
    for previous, job in pairwise([line.opening_row, *line.frozen]):
        if not line.may_follow(previous)[job]:
            changeover = words.changeover(index, previous, job)
            why = words.why_forbidden(index, [previous], [job])
            yield Conflict(f"The frozen order needs {changeover}, which is forbidden.{why}", [job])


def _dead_ends(case: Case, index: int) -> Iterator[Conflict]:
    """The jobs that are bound to the line and not frozen must lie on one path of allowed changeovers."""
    scaled, line, words = case.scaled, case.scaled.lines[index], case.words
    usable = case.obligations.places[index].copy()
    usable[line.frozen] = False
    if not (bound := usable & case.obligations.bound_to(index)).any():
        return
    allowed = line.setups.allowed & usable
    earlier, later = np.array(scaled.after, dtype=np.int64).reshape(-1, 2).T
    allowed[later, earlier] = allowed[line.opening_row, later] = False
    arcs, start_row = allowed[: len(usable)], line.frozen[-1] if line.frozen else line.opening_row
    rules = "Forbidden changeovers" + (" and after" if scaled.after else "")

    def why_not(sources: list[int], targets: list[int]) -> str:
        """Nothing that the sources lead to may be followed by anything that leads to a target."""
        onward = _reached(arcs, allowed[sources].any(axis=0), usable)
        leading = _reached(arcs.T, np.isin(np.arange(len(usable)), targets), usable)
        return words.why_forbidden(
            index, [*sources, *np.flatnonzero(onward).tolist()], np.flatnonzero(leading).tolist()
        )

    if stranded := np.flatnonzero(bound & ~_reached(arcs, allowed[start_row], usable)).tolist():
        start = (
            f"the last frozen job, {words.name(line.frozen[-1])}," if line.frozen else "the machine's start"
        )
        yield Conflict(
            f"{rules} leave no way{words.on(index)} from {start} to {words.names(stranded)}."
            f"{why_not([start_row], stranded)} Allow a changeover.",
            stranded,
        )
    if pair := _unconnected_pair(arcs, usable, bound):
        yield Conflict(
            f"{rules} leave no way{words.on(index)} between the jobs {words.names(pair)}, in either "
            f"direction, directly or through other jobs.{why_not(pair[:1], pair[1:])}"
            f"{why_not(pair[1:], pair[:1])} Allow a changeover, or move one of them to another plan.",
            pair,
        )


def _reached(arcs: Flags, first: Flags, within: Flags) -> Flags:
    reached, frontier = first.copy(), first
    while frontier.any() and (unseen := within & ~reached).any():
        frontier = arcs[frontier].any(axis=0) & unseen
        reached |= frontier
    return reached


def _unconnected_pair(arcs: Flags, usable: Flags, bound: Flags) -> list[int]:
    """Two bound jobs of which neither leads to the other, if there are such. Splits as quicksort does."""
    random, parts = np.random.default_rng(0), [usable]
    while parts:
        part = parts.pop()
        if len(candidates := np.flatnonzero(part & bound)) < 2:
            continue
        pivot = np.arange(len(part)) == (job := int(random.choice(candidates)))
        later, earlier = _reached(arcs, pivot, part), _reached(arcs.T, pivot, part)
        if (apart := np.flatnonzero(part & bound & ~later & ~earlier)).size:
            return sorted([job, int(apart[0])])
        parts += [later & ~earlier, earlier & ~later]
    return []
