"""The parts of openapi.json that FastAPI cannot infer, because the routes read their own bodies."""

from collections.abc import Iterable
from typing import Any

from fastapi import FastAPI
from pydantic.json_schema import models_json_schema

from duewindow.books.answers import BOOK_OPTIONS, REVISION_FIELDS
from duewindow.model import EvaluationRequest, PlanQuestion, Request, Revision
from duewindow.model.instance import EXAMPLE
from duewindow.reading.options import REQUEST_FIELDS, ReadingOptions
from duewindow_app.api.library_calls import Check, ReleaseRequest
from duewindow_app.api.problems import Problem
from duewindow_app.api.revision_calls import PlanRevision

DESCRIPTION = """\
Schedules production lines against due windows, with sequence-dependent setups.

Submit a request to `POST /v1/solves`, then ask `GET /v1/solves/{id}?wait=60` until it has ended.
When things change, `POST /v1/solves/{id}/revisions` makes a new solve from that one's schedule.
`PUT /v1/plans/{name}` says which solve a plant works to, and `POST /v1/plans/{name}/revisions` changes that.
Errors are `application/problem+json`, and list every fault found.
"""

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
ACCEPTED_HEADERS = {
    "Location": {"description": "Where to ask for the solve.", "schema": {"type": "string"}},
    "Retry-After": {"description": "Seconds until it is worth asking.", "schema": {"type": "integer"}},
}
ETAG = {"ETag": {"description": "Names this version, for `If-Match`.", "schema": {"type": "string"}}}

_SCHEMAS = "#/components/schemas/"
_BINARY = {"type": "string", "format": "binary"}


def json_of(schema: str, **examples: object) -> dict[str, Any]:
    content: dict[str, Any] = {"schema": {"$ref": _SCHEMAS + schema}}
    if examples:
        content["examples"] = {name: {"value": value} for name, value in examples.items()}
    return {"application/json": content}


def file_of(media_type: str) -> dict[int | str, dict[str, Any]]:
    return {200: {"content": {media_type: {"schema": _BINARY}}}}


def _body(content: dict[str, Any], *, required: bool = True) -> dict[str, Any]:
    return {"requestBody": {"required": required, "content": content}}


def _texts(names: Iterable[str], description: str) -> dict[str, Any]:
    # An empty default keeps the interactive docs from filling each field with the word "string".
    return {name: {"type": "string", "default": "", "description": description} for name in names}


def _revision_form(*more: str) -> dict[str, Any]:
    fields = _texts([*REVISION_FIELDS, *more], "As in a JSON revision. A list or an object is JSON text.")
    del fields["downtime"]
    return _form("orders", fields | _texts(BOOK_OPTIONS, "An option for reading a book of orders."))


def _form(main: str, fields: dict[str, Any]) -> dict[str, Any]:
    properties = {
        main: {**_BINARY, "description": "JSON, .dat, Cicirello's format, a CSV of jobs, or a workbook."},
        "setups": {
            **_BINARY,
            "description": "With a table of jobs: a matrix, or rows of from,to,time[,cost].",
        },
        "downtime": {**_BINARY, "description": "With a table of jobs: rows of start and end."},
        "shifts": {**_BINARY, "description": "With a table of jobs: rows of days or date, start and end."},
        "lines": {**_BINARY, "description": "With a table of jobs: a row for each line."},
        "campaigns": {**_BINARY, "description": "With a table of jobs: resets, and a row for each limit."},
        **fields,
        **_texts(["answers"], "A JSON object of any of these options. A separate field wins."),
        **_texts(ReadingOptions.model_fields, "An option for reading."),
    }
    schema = {"type": "object", "properties": properties, "required": [main], "additionalProperties": False}
    return {"multipart/form-data": {"schema": schema}}


_TWO_LINES = {
    "machines": [{"id": "mill-1"}, {"id": "mill-2", "available_from": 10}],
    "jobs": [
        {"id": "a", "processing_time": 20, "due_date": 20, "tardiness_cost": 5},
        {
            "id": "b",
            "processing_time": 20,
            "due_date": 20,
            "tardiness_cost": 1,
            "machines": ["mill-1", {"id": "mill-2", "processing_time": 25, "cost": 3}],
        },
        {"id": "c", "processing_time": 30, "due_date": 30, "tardiness_cost": 2, "skip_cost": 15},
    ],
}
_ROLLING_ROUND = {
    "jobs": [
        {"id": name, "processing_time": 10, "attributes": {"width": width, "tonnes": tonnes}}
        for name, width, tonnes in (("a", 1500, 60), ("b", 1200, 60), ("c", 900, 30))
    ],
    "setup_rules": [
        {"attribute": "width", "rises_over": 0, "forbidden": True},
        {"attribute": "width", "falls_over": 0, "cost_per_unit": 0.1},
    ],
    "machine": {
        "campaign": {
            "reset_time": 20,
            "reset_cost": 100,
            "limits": [{"of": "tonnes", "max": 100, "used": 20}],
        }
    },
}

REQUEST_BODY = _body(
    json_of(
        "Request",
        fastest={"instance": EXAMPLE, "time_limit": 10},
        tightened_on_cbc={"instance": EXAMPLE, "formulation": "BG", "time_limit": 10},
        as_printed_on_cbc={"instance": EXAMPLE, "formulation": "G", "tighten": False, "time_limit": 10},
        several_lines={"instance": _TWO_LINES, "time_limit": 10},
        attributes_and_campaign={"instance": _ROLLING_ROUND, "time_limit": 10},
    )
    | _form(
        "file",
        _texts(REQUEST_FIELDS, "As in a JSON request.")
        | _texts(
            ["initial_sequence"], "Ids between commas, JSON by line, or an exported schedule as a file."
        ),
    )
)
EVALUATION_BODY = _body(
    json_of(
        "EvaluationRequest",
        own_order={"instance": EXAMPLE, "sequence": ["flat-40", "rebar-10"]},
        several_lines={"instance": _TWO_LINES, "sequence": {"mill-1": ["a", "b"], "mill-2": []}},
        attributes_and_campaign={"instance": _ROLLING_ROUND, "sequence": ["a", "b", "c"]},
    )
)

_RUSH_ORDER = {"id": "rush-7", "processing_time": 5, "due_date": 45, "tardiness_cost": 9, "like": "flat-40"}
REVISION_BODY = _body(
    json_of(
        "Revision",
        rush_order={"add": [_RUSH_ORDER], "keep_order": True},
        running_late={"now": 15, "progress": [{"id": "rebar-10", "end": 26}]},
        breakdown={"downtime": [{"start": 20, "end": 30}], "move_cost": 1, "move_tolerance": 5},
        new_date={"change": [{"id": "flat-40", "window_end": 60}], "time_limit": 10},
    )
    | _revision_form(),
    required=False,
)
PLAN_REVISION_BODY = _body(
    json_of(
        "PlanRevision",
        rush_order={"add": [_RUSH_ORDER], "keep_order": True, "release": True},
        what_if={"downtime": [{"start": 20, "end": 30}]},
    )
    | _revision_form("release"),
    required=False,
)
QUESTION_BODY = _body(
    json_of(
        "PlanQuestion",
        when_ready={"ready": {"id": "enquiry", "processing_time": 5, "like": "flat-40"}},
        on_time={"on_time": "flat-40", "keep_order": True},
    )
)
RELEASE_BODY = _body(json_of("ReleaseRequest", next_version={"solve": "8abea453d695df4c5f6ba210"}))


def complete_schema(app: FastAPI) -> None:
    """Adds the schemas that the routes refer to by name."""
    inferred = app.openapi

    def openapi() -> dict[str, Any]:
        document = inferred()  # FastAPI keeps it, so the additions are made once.
        schemas = document["components"]["schemas"]
        if "Problem" not in schemas:
            models = (
                Request,
                Revision,
                PlanRevision,
                PlanQuestion,
                ReleaseRequest,
                EvaluationRequest,
                Check,
                Problem,
            )
            _, added = models_json_schema(
                [(model, "validation") for model in models], ref_template=_SCHEMAS + "{model}"
            )
            schemas.update(added["$defs"])
        return document

    app.openapi = openapi  # type: ignore[method-assign]
