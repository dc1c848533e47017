"""What the routes ask of the library. Bytes go in and out, so that any of it can run in a helper process."""

from typing import Any, get_args

from pydantic import BaseModel, Field, StrictBool, ValidationError

from duewindow.analysis.evaluation import evaluate
from duewindow.model import (
    Fault,
    Formulation,
    Instance,
    InvalidInput,
    parse_evaluation,
    parse_request,
)
from duewindow.model.parsing import sentence
from duewindow.model.request import Url
from duewindow.model.result import BookDifference, Entry
from duewindow.model.values.base import Patch, flaws_in, is_absent
from duewindow.model.values.types import Label
from duewindow.reading import Interpretation, Reading, decode_json, read_upload
from duewindow.revising.next_request import Revised
from duewindow.solvers.milp.fit import misfits, require_fit
from duewindow_app.api.forms import Form
from duewindow_app.settings import Settings
from duewindow_worker.callbacks import callback_refusal
from duewindow_worker.store.submission import Submission, pack


class Check(BaseModel):
    """What the service makes of a request."""

    instance: Instance = Field(description="As understood, and ready to submit as JSON.")
    warnings: list[Fault] = Field(description="What is legal but probably a mistake.")
    formulations: list[Formulation] = Field(description="Those that can represent this instance.")
    misfits: dict[str, str] = Field(description="Why each of the others cannot.")
    reading: Interpretation | None = Field(
        default=None, exclude_if=is_absent, description="For a table: what each column was taken as."
    )
    orders: BookDifference | None = Field(
        default=None, exclude_if=is_absent, description="For a revision with `orders`: what the book changes."
    )
    revision: dict[str, Any] | None = Field(
        default=None, exclude_if=is_absent, description="For a file of orders: the revision that it makes."
    )
    started: list[Entry] | None = Field(
        default=None, exclude_if=is_absent, description="If asked for: what is done and running afterwards."
    )


class ReleaseRequest(Patch):
    """Which solve a plant is to work to."""

    solve: Label = Field(description="The id of a solve that has a schedule.")
    force: StrictBool = Field(
        default=False, description="Release it even if it does not descend from the solve in force."
    )
    callback_url: Url | None = Field(
        default=None, description="Gets each version from now on. Left out, it stays; null ends it."
    )


def read_release(body: bytes, settings: Settings) -> ReleaseRequest:
    data = decode_json(body)
    try:
        wish = ReleaseRequest.model_validate(data)
    except ValidationError as error:
        flaws = flaws_in(error)
        raise InvalidInput(
            sentence(str(flaw.path[0]) if flaw.path else "The body", flaw) for flaw in flaws
        ) from None
    require_allowed_callback(wish.callback_url, settings)
    return wish


def prepare_submission(body: bytes | Form, settings: Settings) -> Submission:
    request = _read(body, settings).request
    require_fit(request, settings.memory_mb)
    return pack(request, is_upload=isinstance(body, Form))


def check_json(body: bytes | Form, settings: Settings) -> str:
    reading = _read(body, settings)
    return findings_json(
        Revised(reading.request, reading.all_warnings(), None), settings, reading=reading.interpretation
    )


def findings_json(found: Revised, settings: Settings, **more: Any) -> str:
    """`more` holds further fields of `Check`."""
    instance = found.request.instance
    reasons = misfits(instance, found.request.tighten, settings.memory_mb)
    check = Check.model_construct(
        instance=instance,
        warnings=found.warnings,
        formulations=[name for name in get_args(Formulation) if name not in reasons],
        misfits=reasons,
        orders=found.difference,
        **more,
    )
    return check.model_dump_json(exclude_unset=True)


def evaluation_json(body: bytes, settings: Settings) -> str:
    request = parse_evaluation(decode_json(body), settings.limits)
    return evaluate(request.instance, request.sequence).model_dump_json()


def _read(body: bytes | Form, settings: Settings) -> Reading:
    if isinstance(body, Form):
        reading = read_upload(body.files, body.fields, settings.limits)
    else:
        reading = Reading(parse_request(decode_json(body), settings.limits), [])
    require_allowed_callback(reading.request.callback_url, settings)
    return reading


def require_allowed_callback(url: str | None, settings: Settings) -> None:
    if url is not None and (refusal := callback_refusal(url, settings)):
        raise InvalidInput([Fault(pointer="/callback_url", detail=refusal)])
