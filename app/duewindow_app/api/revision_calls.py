"""From the body of a revision to what is stored. Bytes go in, so that it can run in a helper process."""

import json
from dataclasses import replace
from typing import Any, NamedTuple

from pydantic import Field, StrictBool

from duewindow.model import Fault, InvalidInput, Request, Result, Revision, parse_revision
from duewindow.model.faults import quoted
from duewindow.revising import preview
from duewindow.revising.whole_schedule import started_work
from duewindow_app.api.library_calls import findings_json, require_allowed_callback
from duewindow_app.api.revision_bodies import Body, as_sent, read_revision
from duewindow_app.api.scheduled import ScheduledSolve
from duewindow_app.settings import Settings
from duewindow_worker.store.formats import FORMAT
from duewindow_worker.store.revisions import Pending
from duewindow_worker.store.submission import Submission, bytes_for_result, child_fingerprint

_LEAST_JOB_BYTES = 30
_Solved = tuple[Request, Result]


class PlanRevision(Revision):
    """Changes to the version in force."""

    release: StrictBool = Field(
        default=False,
        description="True: the service releases the outcome. Such revisions take effect in the order of "
        "their arrival, each on the version that is in force at its turn.",
    )


class InForce(NamedTuple):
    """A plan, as it stood when its revision arrived."""

    name: str
    version_id: str
    has_backlog: bool


def subject_of_plan(name: str) -> str:
    """No solve has a slash in its id."""
    return f"plans/{name}"


def revision_fingerprint(subject: str, body: Body) -> str:
    return child_fingerprint(subject, as_sent(body))


def revision_check_json(
    parent: ScheduledSolve, body: Body, settings: Settings, *, lists_started: bool
) -> str:
    request, result = parent.unpacked()
    sent = read_revision(body, request, settings.limits)
    _take_release(sent.revision)  # so that a client can check the very body that it will send
    with sent.locating_faults():
        found = preview(request, result, sent.revision, limits=settings.limits)
    require_allowed_callback(found.request.callback_url, settings)
    more: dict[str, Any] = {"started": started_work(found.request)} if lists_started else {}
    if book := sent.book:
        found = found._replace(warnings=book.all_warnings(found))
        more |= {"reading": book.interpretation, "revision": book.revision}
    return findings_json(found, settings, **more)


def prepare_revision(parent: ScheduledSolve, body: Body, settings: Settings) -> Submission:
    solved = parent.unpacked()
    sent = read_revision(body, solved[0], settings.limits)
    fingerprint = child_fingerprint(parent.summary.id, sent.original)
    with sent.locating_faults():
        pending = Pending(sent.revision, settings.limits, settings.memory_mb)
        return _applied(pending, parent, solved, fingerprint, settings)


def prepare_plan_revision(
    plan: InForce, parent: ScheduledSolve, body: Body, settings: Settings
) -> Submission:
    solved = parent.unpacked()
    sent = read_revision(body, solved[0], settings.limits)
    fingerprint = child_fingerprint(subject_of_plan(plan.name), sent.original)
    with sent.locating_faults():
        return _for_plan(plan, parent, solved, sent.revision, fingerprint, settings)


def _for_plan(
    plan: InForce, parent: ScheduledSolve, solved: _Solved, sent: object, fingerprint: str, settings: Settings
) -> Submission:
    releases = _take_release(sent)
    pending = Pending(sent, settings.limits, settings.memory_mb)
    if not releases:
        return replace(_applied(pending, parent, solved, fingerprint, settings), plan=plan.name)
    revision = parse_revision(sent, settings.limits)
    own_time_limit = revision.time_limit if "time_limit" in revision.model_fields_set else None
    if plan.has_backlog:  # It may rest on what those bring, so it is judged only at its turn.
        require_allowed_callback(revision.callback_url, settings)
        _require_time_limit(own_time_limit, settings)
        submission = _unapplied(revision, parent, len(json.dumps(sent)), fingerprint, settings)
    else:
        submission = _applied(pending, parent, solved, fingerprint, settings)
        submission = replace(submission, applies_to=plan.version_id)
    return replace(
        submission, plan=plan.name, format=FORMAT, revision=pending.packed(), own_time_limit=own_time_limit
    )


def _take_release(sent: object) -> bool:
    release = sent.pop("release", False) if isinstance(sent, dict) else False
    if not isinstance(release, bool):
        detail = f"release must be true or false, not {quoted(release)}."
        raise InvalidInput([Fault(pointer="/release", detail=detail)])
    return release


def _require_time_limit(seconds: float | None, settings: Settings) -> None:
    if seconds and seconds > settings.max_time_limit:
        detail = f"time_limit must be at most {settings.max_time_limit:g} seconds, not {seconds}."
        raise InvalidInput([Fault(pointer="/time_limit", detail=detail)])


def _applied(
    pending: Pending, parent: ScheduledSolve, solved: _Solved, fingerprint: str, settings: Settings
) -> Submission:
    request, submission = pending.applied_to(*solved, fingerprint)
    require_allowed_callback(request.callback_url, settings)
    return replace(submission, parent=parent.summary.id, grandparent=parent.summary.parent)


def _unapplied(
    revision: Revision, parent: ScheduledSolve, size: int, fingerprint: str, settings: Settings
) -> Submission:
    """Memory is kept free for a request and a result like the parent's, and for all that the body may add."""
    new_rows = min(size // _LEAST_JOB_BYTES, settings.max_jobs)
    has_own_formulation = "formulation" in revision.model_fields_set
    return Submission(
        packed=b"",
        format=FORMAT,
        size=size,
        result_bytes=bytes_for_result(new_rows, parent.size + 2 * size),
        fingerprints=[fingerprint],
        name=parent.summary.name,
        formulation=revision.formulation if has_own_formulation else parent.summary.formulation,
        time_limit=revision.time_limit,
        callback_url=revision.callback_url,
        is_revision=True,
    )
