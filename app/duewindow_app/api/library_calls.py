"""What the routes ask of the library. Bytes go in and out, so that any of it can run in a helper process."""

from typing import get_args

from pydantic import BaseModel, Field

from duewindow.analysis.evaluation import evaluate
from duewindow.model import (
    Fault,
    Formulation,
    Instance,
    InvalidInput,
    Request,
    parse_evaluation,
    parse_request,
)
from duewindow.model.values.base import is_absent
from duewindow.reading import Interpretation, Reading, decode_json, read_upload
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


def prepare_submission(body: bytes | Form, settings: Settings) -> Submission:
    request = _read(body, settings).request
    require_fit(request, settings.memory_mb)
    return pack(request, is_upload=isinstance(body, Form))


def check_json(body: bytes | Form, settings: Settings) -> str:
    return findings_json(_read(body, settings), settings)


def findings_json(reading: Reading, settings: Settings) -> str:
    instance = reading.request.instance
    reasons = misfits(instance, reading.request.tighten, settings.memory_mb)
    check = Check.model_construct(
        instance=instance,
        warnings=reading.all_warnings(),
        formulations=[name for name in get_args(Formulation) if name not in reasons],
        misfits=reasons,
        reading=reading.interpretation,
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
    require_allowed_callback(reading.request, settings)
    return reading


def require_allowed_callback(request: Request, settings: Settings) -> None:
    url = request.callback_url
    if url is not None and (refusal := callback_refusal(url, settings)):
        raise InvalidInput([Fault(pointer="/callback_url", detail=refusal)])
