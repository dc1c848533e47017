"""Which jobs every schedule must run, and the lines that are left for them."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from duewindow.analysis.earliest import with_predecessors
from duewindow.model import Scaled
from duewindow.model.values.decimals import Flags


class Obligations(NamedTuple):
    must_run: Flags  # by job
    places: Flags  # by line and job: False where no schedule has the job there
    groups: list[list[int]]  # jobs that must run, and that `after` ties to one line

    def bound_to(self, line: int) -> Flags:
        """By job: whether every schedule has it on this line."""
        bound: Flags = self.must_run & self.places[line] & (self.places.sum(axis=0) == 1)
        return bound

    def lines_of(self, job: int) -> list[int]:
        return list(np.flatnonzero(self.places[:, job]).tolist())


def obligations_of(scaled: Scaled) -> Obligations:
    jobs, places = range(len(scaled.ids)), own_places(scaled)
    frozen = [job for line in scaled.lines for job in line.frozen]
    needed = with_predecessors(scaled, [*frozen, *(job for job in jobs if job not in scaled.skip_cost)])
    groups = _groups((earlier, later) for earlier, later in scaled.after if later in needed)
    for group in groups:
        places[:, group] = places[:, group].all(axis=1, keepdims=True)
    return Obligations(np.array([job in needed for job in jobs]), places, groups)


def own_places(scaled: Scaled) -> Flags:
    """By line and job: where it may run, before `after` is considered."""
    places = np.array([line.may_run for line in scaled.lines])
    for index, line in enumerate(scaled.lines):
        places[:, line.frozen] &= (np.arange(len(places)) == index)[:, None]
    return places


def _groups(links: Iterable[tuple[int, int]]) -> list[list[int]]:
    group_of: dict[int, list[int]] = {}
    for link in links:
        smaller, larger = sorted((group_of.setdefault(job, [job]) for job in link), key=len)
        if smaller is not larger:
            larger += smaller
            group_of |= dict.fromkeys(smaller, larger)
    return [sorted(group) for job, group in group_of.items() if job == group[0]]
