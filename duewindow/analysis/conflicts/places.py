"""Proofs that no line is left for a job that must run."""

from collections.abc import Iterator

import numpy as np

from duewindow.analysis.conflicts.case import Case, Conflict
from duewindow.analysis.obligations import own_places
from duewindow.model.faults import listing


def place_conflicts(case: Case) -> Iterator[Conflict]:
    words, places = case.words, own_places(case.scaled)
    for job in np.flatnonzero(case.obligations.must_run & ~places.any(axis=0)).tolist():
        frozen_on = [k for k, line in enumerate(case.scaled.lines) if job in line.frozen]
        lines = frozen_on or [k for k, line in enumerate(case.instance.lines) if job in line.jobs]
        yield Conflict(words.cannot_run(job, lines), [job])
    for group in case.obligations.groups:
        if case.obligations.lines_of(group[0]):
            continue
        left, limits = np.ones(len(places), dtype=np.bool_), {}
        for job in group:
            if (left & ~places[:, job]).any():
                left &= places[:, job]
                lines_of_job = listing(
                    [words.machine(line) for line in np.flatnonzero(places[:, job]).tolist()]
                )
                limits[job] = f"job {words.name(job)} can run only on {lines_of_job}"
        yield Conflict(
            f"The after rules keep the jobs {words.names(group)} on one line, but no line can take them all: "
            f"{'; '.join(limits.values())}. Change after, frozen or a job's machines.",
            list(limits),
        )
