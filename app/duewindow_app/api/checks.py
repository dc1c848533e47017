"""The routes that answer at once and store nothing: checks, evaluations and the template."""

from functools import partial

from fastapi import APIRouter, Depends, Request, Response

from duewindow.model import Evaluation
from duewindow.writing.template import template_xlsx
from duewindow_app.api.bodies import text_size
from duewindow_app.api.context import Shared, admit
from duewindow_app.api.description import EVALUATION_BODY, REQUEST_BODY, XLSX, file_of, json_of
from duewindow_app.api.library_calls import check_json, evaluation_json
from duewindow_app.api.problems import problems

router = APIRouter(prefix="/v1", tags=["planning"])  # Generated clients name a module after the tag.

_REFUSALS = problems(401, 403, 408, 413, 422, 503)


@router.post(
    "/checks",
    dependencies=[Depends(admit)],
    responses={200: {"content": json_of("Check")}, **_REFUSALS},
    openapi_extra=REQUEST_BODY,
)
async def check_request(request: Request, context: Shared) -> Response:
    """Reads a request as `/v1/solves` does, and queues nothing."""
    async with context.intake.json_or_form(request) as body:
        check = await context.process_pool.run(
            partial(check_json, body, context.settings), size=text_size(body)
        )
    return Response(check, media_type="application/json")


@router.post(
    "/evaluations",
    dependencies=[Depends(admit)],
    response_model=Evaluation,
    responses=_REFUSALS,
    openapi_extra=EVALUATION_BODY,
)
async def evaluate_sequence(request: Request, context: Shared) -> Response:
    """The best timing of your own order of the jobs, and the rules that it breaks."""
    async with context.intake.json(request) as body:
        # Always in a helper process, since timing loads the compiled kernels.
        evaluation = await context.process_pool.run(partial(evaluation_json, body, context.settings))
    return Response(evaluation, media_type="application/json")


@router.get("/template.xlsx", response_class=Response, responses=file_of(XLSX))
def get_template() -> Response:
    """A workbook to fill in, which solves as it is. It needs no key."""
    disposition = 'attachment; filename="duewindow-template.xlsx"'
    return Response(template_xlsx(), headers={"Content-Disposition": disposition}, media_type=XLSX)
