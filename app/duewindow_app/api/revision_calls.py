"""From the body of a revision to what is stored. Bytes go in, so that it can run in a helper process."""

from dataclasses import replace
from typing import Any, NamedTuple

from pydantic import Field, StrictBool

from duewindow.model import Fault, InvalidInput, Revision, parse_revision
from duewindow.model.faults import quoted
from duewindow.reading import Reading, decode_json
from duewindow.revising import revise
from duewindow_app.api.library_calls import findings_json, require_allowed_callback
from duewindow_app.api.scheduled import ScheduledSolve
from duewindow_app.settings import Settings
from duewindow_worker.store.formats import FORMAT
from duewindow_worker.store.revisions import Pending
from duewindow_worker.store.submission import Submission, bytes_for_result, child_fingerprint

_LEAST_JOB_BYTES = 30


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


def revision_fingerprint(subject: str, body: bytes) -> str:
    return child_fingerprint(subject, _revision_in(body))


def revision_check_json(parent: ScheduledSolve, body: bytes, settings: Settings) -> str:
    request = revise(*parent.unpacked(), _revision_in(body), limits=settings.limits)
    require_allowed_callback(request.callback_url, settings)
    return findings_json(Reading(request, []), settings)


def prepare_revision(parent: ScheduledSolve, body: bytes, settings: Settings) -> Submission:
    sent = _revision_in(body)
    pending = Pending(sent, settings.limits, settings.memory_mb)
    return _applied(pending, parent, child_fingerprint(parent.summary.id, sent), settings)


def prepare_plan_revision(
    plan: InForce, parent: ScheduledSolve, body: bytes, settings: Settings
) -> Submission:
    sent = _revision_in(body)
    fingerprint = child_fingerprint(subject_of_plan(plan.name), sent)
    releases = _take_release(sent)
    pending = Pending(sent, settings.limits, settings.memory_mb)
    if not releases:
        return replace(_applied(pending, parent, fingerprint, settings), plan=plan.name)
    revision = parse_revision(sent, settings.limits)
    own_time_limit = revision.time_limit if "time_limit" in revision.model_fields_set else None
    if plan.has_backlog:  # It may rest on what those bring, so it is judged only at its turn.
        require_allowed_callback(revision.callback_url, settings)
        _require_time_limit(own_time_limit, settings)
        submission = _unapplied(revision, parent, len(body), fingerprint, settings)
    else:
        submission = replace(_applied(pending, parent, fingerprint, settings), applies_to=plan.version_id)
    return replace(
        submission, plan=plan.name, format=FORMAT, revision=pending.packed(), own_time_limit=own_time_limit
    )


def _revision_in(body: bytes) -> Any:
    """Every field is optional, and so is the body."""
    return decode_json(body or b"{}")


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


def _applied(pending: Pending, parent: ScheduledSolve, fingerprint: str, settings: Settings) -> Submission:
    request, submission = pending.applied_to(*parent.unpacked(), fingerprint)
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
