"""Cuts setup matrices to the new jobs, and writes each line's state into its first setups."""

from collections.abc import Iterator

from duewindow.model import Revision
from duewindow.model.faults import Flaw, quoted
from duewindow.model.plant.line import FIRST_SETUPS, MATRICES
from duewindow.model.values.decimals import Number
from duewindow.revising.line_past import LinePast
from duewindow.revising.next_instance import NextInstance
from duewindow.revising.past import Past
from duewindow.revising.record import Fields, LineId
from duewindow.revising.solved import Solved
from duewindow.revising.states import Inherited

_FIELDS = (*MATRICES, *FIRST_SETUPS)

_Row = list[Number | None]


def has_matrices(instance: NextInstance) -> bool:
    return bool(_owners(instance))


def matrix_flaws(parent: Solved, revision: Revision, past: Past, instance: NextInstance) -> Iterator[Flaw]:
    """The matrices have a row and a column only for the parent's own jobs."""
    if not has_matrices(instance):
        return
    for k, job in enumerate(revision.add):
        if job.like is None:
            complaint = "is required, as the plan has setup matrices: name a job whose setups this one copies"
            yield Flaw(("add", k, "like"), complaint)
        elif job.like not in parent.jobs:
            yield Flaw(
                ("add", k, "like"),
                "names a job that has left the setup matrices: name one that waits",
                "left_the_matrices",
                job.like,
            )
    if not revision.add and instance.jobs.keys() <= {*revision.remove, *past.started}:
        cause = (
            "remove"
            if revision.remove
            else "progress"
            if instance.jobs.keys() <= past.reported.keys()
            else "now"
        )
        complaint = "leaves no job to plan, and setup matrices need one that a new job can be like"
        yield Flaw((cause,), complaint, "no_job_left")
    for run in past.taken_back:
        complaint = (
            "cannot be null, as the job has left the plan's setup matrices. Give the time at which it was "
            "given up, and add it again"
        )
        yield Flaw((*past.reported[run.id], "end"), complaint, "left_the_matrices", run.id)


def state_flaws(past: Past, inherited: dict[LineId, Inherited], told: dict[LineId, Fields]) -> Iterator[Flaw]:
    """Of the lines whose state the matrices cannot hold."""
    for name, line in past.lines.items():
        if not past.instance.setups_of(name).keys() & MATRICES or "initial_setup_times" in told[name]:
            continue
        last, old = line.last_work, inherited[name]
        if line.has_new_last_work and not _is_just_reset(line) and not (last and last.id in past.parent.jobs):
            job = last.id if last else None
            complaint = (
                f"leaves a line set up for job {quoted(job)}, which has left the setup matrices. "
                "Give that line's initial_setup_times in plant"
            )
            yield Flaw(("progress",), complaint, "left_the_matrices", job)
        elif not line.has_new_last_work and not told[name].keys() & FIRST_SETUPS:
            for field in old.ruled_fields - told[name].keys():
                complaint = (
                    f"has matrices, for which {field} means nothing: give the line's initial_setup_times"
                )
                yield Flaw(("plant",), complaint)


def _is_just_reset(line: LinePast) -> bool:
    return line.setup is not None and line.setup.is_reset


def carry_matrices(
    past: Past,
    revision: Revision,
    told: dict[LineId, Fields],
    instance: NextInstance,
) -> None:
    if not (owners := _owners(instance)):
        return
    parent = past.parent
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
            if (its_past := past.lines.get(line)) and its_past.has_new_last_work:
                last = None if _is_just_reset(its_past) else its_past.last_work
                first[line] = columns.after(old, parent.position.get(last.id) if last else None)
            first[line] = first[line] | columns.rows({name: told[line].get(name) for name in FIRST_SETUPS})
            first[line] = {
                name: row for name, row in first[line].items() if told[line].get(name, row) is not None
            }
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
        return {name: self.row(old[name]) for name in FIRST_SETUPS if old.get(name) is not None}

    def matrix(self, old: list[_Row]) -> list[_Row]:
        return [self._from_job(old, source) for source in self._sources]

    def after(self, old: Fields, job: int | None) -> dict[str, _Row]:
        """The first setups of a line that is set up for this job of the parent."""
        first: dict[str, _Row] = {"initial_setup_times": [0] * len(self._sources)}
        for name, matrix in zip(FIRST_SETUPS, MATRICES, strict=True):
            if matrix in old and job is not None:
                first[name] = self._from_job(old[matrix], job)
        return first

    def _from_job(self, old: list[_Row], job: int) -> _Row:
        return self.row([*old[job][:job], 0, *old[job][job + 1 :]])  # the diagonal may hold anything
