"""What a caller asks for: a solve with its options, or the evaluation of an order."""

from collections.abc import Iterator
from typing import Annotated, Literal, get_args
from urllib.parse import urlsplit

from pydantic import (
    AfterValidator,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainValidator,
    StrictBool,
    WithJsonSchema,
)

from duewindow.model.faults import Flaw, quoted
from duewindow.model.instance import EXAMPLE, Instance
from duewindow.model.limits import MAX_NUMBER
from duewindow.model.record import Imposed, Record
from duewindow.model.validation.sequences import JobOrder, form_flaws, plan_flaws, without_repeats
from duewindow.model.values.base import Fields, Input, is_absent
from duewindow.model.values.decimals import finite
from duewindow.model.values.types import text
from duewindow.model.values.unchecked import fields_of, valid
from duewindow.model.wish import Wish, wish_flaws

Formulation = Literal["auto", "G", "BG", "IT"]

_MAX_URL = 2_000


def _formulation(value: object) -> str:
    for name in get_args(Formulation):
        if isinstance(value, str) and value.lower() == name.lower():
            return str(name)
    raise ValueError(f"must be auto, G, BG or IT, not {quoted(value)}")


def _seconds(value: object) -> float:
    if (seconds := finite(value)) <= 0:
        raise ValueError(f"must be above 0 seconds, not {seconds}")
    return seconds


def _fraction(value: object) -> float:
    if not 0 <= (fraction := finite(value)) <= 1:
        raise ValueError(f"must be a fraction from 0 to 1, such as 0.02 for 2%, not {fraction}")
    return fraction


def _seed(value: object) -> int:
    if (seed := finite(value)) < 0 or seed != int(seed):
        raise ValueError(f"must be a whole number, 0 or more, not {seed}")
    return int(seed)


def _url(value: object) -> str:
    url = text(value, _MAX_URL)
    parts = valid(urlsplit, url)
    is_web = parts and parts.scheme in ("http", "https") and parts.hostname
    has_port = valid(lambda parts: parts.port != 0, parts)  # reading a bad port raises
    if not (is_web and has_port and url.isprintable() and " " not in url):
        raise ValueError("must be an http or https URL, such as https://mes.example.com/plans")
    return url


Seconds = Annotated[
    float, PlainValidator(_seconds), WithJsonSchema({"type": "number", "exclusiveMinimum": 0})
]
Share = Annotated[
    float, PlainValidator(_fraction), WithJsonSchema({"type": "number", "minimum": 0, "maximum": 1})
]
Seed = Annotated[
    int, PlainValidator(_seed), WithJsonSchema({"type": "integer", "minimum": 0, "maximum": MAX_NUMBER})
]
Url = Annotated[str, PlainValidator(_url), WithJsonSchema({"type": "string", "maxLength": _MAX_URL})]
DistinctIds = Annotated[JobOrder, AfterValidator(without_repeats)]


class Options(Input):
    """How to solve."""

    formulation: Annotated[Formulation, BeforeValidator(_formulation)] = Field(
        default="auto",
        description="G, BG or IT, in any letter case: CBC solves that model. `auto`: the fastest way.",
    )
    tighten: StrictBool = Field(
        default=True,
        description="For G, BG and IT. True: warm start and reduced domains. False: the model as printed.",
    )
    time_limit: Seconds = Field(default=60, description="Seconds of wall time, model building included.")
    gap_limit: Share = Field(default=0, description="Stop once `gap` is at most this fraction.")
    stall_limit: Seconds | None = Field(
        default=None,
        exclude_if=is_absent,
        description="Stop after this many seconds without a better schedule.",
    )
    seed: Seed = Field(default=0, description="For the search.")
    initial_sequence: DistinctIds | None = Field(
        default=None,
        description="Job ids to start from, such as yesterday's plan; with `machines`, an object of line id "
        "to job ids. Unknown and repeated ids are dropped and missing jobs inserted. If it is complete "
        "and feasible, the result is never worse.",
    )


class Request(Options):
    """An instance, and how to solve it."""

    model_config = ConfigDict(json_schema_extra={"examples": [{"instance": EXAMPLE, "time_limit": 10}]})

    instance: Instance
    callback_url: Url | None = Field(
        default=None, description="Gets the finished solve, signed as Standard Webhooks specifies."
    )
    imposed: Imposed | None = Field(
        default=None,
        exclude_if=is_absent,
        description="Written by a revision, and lifted by the next. It has no effect on this solve.",
    )
    record: Record | None = Field(
        default=None,
        exclude_if=is_absent,
        description="Written by a revision: what is done and running. It has no effect on this solve.",
    )
    question: Wish | None = Field(
        default=None,
        exclude_if=is_absent,
        description="Written by a question. The result then has an `answer`.",
    )

    @classmethod
    def _flaws_between(cls, fields: Fields) -> Iterator[Flaw]:
        yield from wish_flaws(fields)
        yield from form_flaws(
            "initial_sequence", fields.get("initial_sequence"), fields_of(fields.get("instance"))
        )


class EvaluationRequest(Input):
    """An instance, and a planner's own order of its jobs."""

    model_config = ConfigDict(
        json_schema_extra={"examples": [{"instance": EXAMPLE, "sequence": ["flat-40", "rebar-10"]}]}
    )

    instance: Instance
    sequence: JobOrder = Field(
        description="Every job's id, once; with `machines`, an object of line id to job ids. A job with a "
        "`skip_cost` may be left out, and is then skipped."
    )

    @classmethod
    def _flaws_between(cls, fields: Fields) -> Iterator[Flaw]:
        return plan_flaws("sequence", fields.get("sequence"), fields_of(fields.get("instance")))
