"""Cuts setup matrices to the new jobs, and writes each line's state into its first setups."""

from collections.abc import Iterator

from duewindow.model import Revision
from duewindow.model.faults import Flaw
from duewindow.model.plant.line import FIRST_SETUPS, MATRICES
from duewindow.model.values.decimals import Number
from duewindow.revising.next_instance import Fields, NextInstance
from duewindow.revising.openings import SetUp
from duewindow.revising.solved import LineId, Solved

_FIELDS = (*MATRICES, *FIRST_SETUPS)

_Row = list[Number | None]


def has_matrices(instance: NextInstance) -> bool:
    return bool(_owners(instance))


def like_flaws(revision: Revision, instance: NextInstance) -> Iterator[Flaw]:
    for k, job in enumerate(revision.add if has_matrices(instance) else ()):
        if job.like is None:
            complaint = "is required, as the plan has setup matrices: name a job whose setups this one copies"
            yield Flaw(("add", k, "like"), complaint)


def carry_matrices(
    parent: Solved, revision: Revision, states: dict[LineId, SetUp], instance: NextInstance
) -> None:
    if not (owners := _owners(instance)):
        return
    like = {job.id: job.like for job in revision.add}
    columns = _Columns([parent.position[like.get(name) or name] for name in instance.jobs])
    users = [[line for line in instance.lines if instance.setups_of(line) is owner] for owner in owners]
    for owner, lines in zip(owners, users, strict=True):
        old = _taken_from(owner, _FIELDS)
        as_before, first = columns.rows(old), {}
        for line in lines:
            shares = instance.lines[line].pop("shares_matrices", None)
            first[line] = (
                columns.rows(_taken_from(instance.lines[line], FIRST_SETUPS)) if shares else as_before
            )
            if line in states:
                first[line] = columns.after(old, parent.position[states[line].job])
        usual = max(first.values(), key=list(first.values()).count, default=as_before)
        owner |= {name: columns.matrix(old[name]) for name in MATRICES if name in old} | usual
        for line, its in first.items():
            if its != usual:
                instance.lines[line] |= its | {"shares_matrices": True}


def _taken_from(owner: Fields, names: tuple[str, ...]) -> Fields:
    return {name: rows for name in names if (rows := owner.pop(name, None)) is not None}


def _owners(instance: NextInstance) -> list[Fields]:
    owners = {id(owner): owner for owner in (instance.fields, *map(instance.setups_of, instance.lines))}
    is_shared = any(line.get("shares_matrices") for line in instance.lines.values())
    return [
        owner
        for owner in owners.values()
        if any(owner.get(name) is not None for name in _FIELDS) or (is_shared and owner is instance.fields)
    ]


class _Columns:
    """Picks the new jobs' entries. `sources` has for each the parent's job whose setups it takes."""

    def __init__(self, sources: list[int]) -> None:
        self._sources = sources

    def row(self, old: _Row) -> _Row:
        return [old[source] for source in self._sources]

    def rows(self, old: Fields) -> dict[str, _Row]:
        return {name: self.row(old[name]) for name in FIRST_SETUPS if name in old}

    def matrix(self, old: list[_Row]) -> list[_Row]:
        return [self._from_job(old, source) for source in self._sources]

    def after(self, old: Fields, job: int) -> dict[str, _Row]:
        """The first setups of a line that is set up for this job of the parent."""
        first: dict[str, _Row] = {"initial_setup_times": [0] * len(self._sources)}
        for name, matrix in zip(FIRST_SETUPS, MATRICES, strict=True):
            if matrix in old:
                first[name] = self._from_job(old[matrix], job)
        return first

    def _from_job(self, old: list[_Row], job: int) -> _Row:
        return self.row([*old[job][:job], 0, *old[job][job + 1 :]])  # the diagonal may hold anything
