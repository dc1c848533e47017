"""The options that come with a file as text: fields of the request, and how to read the file."""

import codecs
import json
import re
from collections.abc import Mapping
from contextlib import suppress
from typing import TYPE_CHECKING, Annotated, Any, Literal
from zoneinfo import ZoneInfo

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    PlainValidator,
    ValidationError,
    create_model,
    field_validator,
)

from duewindow.model import Fault, InvalidInput, Kind, Request
from duewindow.model.calendar.shifts import Weekday
from duewindow.model.faults import MAX_FAULTS, pointer_to, quoted
from duewindow.model.plant.setup_rules import SetupTimeMode
from duewindow.reading.answers import (
    ColumnChoice,
    amounts_by_key,
    column_choices,
    flags_by_key,
    heading_list,
    id_list,
    json_or_text,
    shift_seconds,
    statuses_to_plan,
    texts_by_key,
)
from duewindow.reading.model_fields import INSTANCE_FIELDS, LINE_FIELDS, of_kind
from duewindow.reading.table import Cell, closest

# Python's codecs also include hex, punycode and others that no file is saved in.
_FILE_ENCODING = re.compile("utf-(8|16|32)|ascii|cp|iso|mac|koi8|gb|big5|shift_jis|euc")
_Lower = BeforeValidator(lambda text: str(text).lower())
_Singular = BeforeValidator(lambda text: str(text).lower().removesuffix("s"))
_MarkName = BeforeValidator(lambda text: {".": "point", ",": "comma"}.get(text, str(text).lower()))
_Columns = Annotated[dict[str, ColumnChoice], PlainValidator(column_choices)]
_Amounts = Annotated[dict[str, Cell], PlainValidator(amounts_by_key)]
_Statuses = Annotated[dict[str, bool], PlainValidator(statuses_to_plan)]
_Texts = Annotated[dict[str, str], PlainValidator(texts_by_key)]


class _Options(BaseModel):
    """What a file may leave open. docs/files.md describes each."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    name: str | None = None
    origin: str | None = None
    time_unit: Annotated[Literal["second", "minute", "hour"], _Singular] | None = None
    available_from: str | None = None
    initial_family: str | None = None
    time_zone: str | None = None
    date_order: Annotated[Literal["dmy", "mdy"], _Lower] | None = None
    time_of_day: str | None = None
    repeated_time: Annotated[Literal["first", "second"], _Lower] | None = None
    decimal: Annotated[Literal["point", "comma"], _MarkName] | None = None
    encoding: str | None = None
    columns: _Columns = {}
    setup_columns: _Columns = {}
    downtime_columns: _Columns = {}
    shift_columns: _Columns = {}
    line_columns: _Columns = {}
    campaign_columns: _Columns = {}
    id_columns: Annotated[list[str], PlainValidator(heading_list)] = []
    attributes: _Texts = {}
    earliness_cost: _Amounts = {}
    tardiness_cost: _Amounts = {}
    cost_per: Annotated[Literal["second", "minute", "hour", "day"], _Singular] | None = None
    rate: _Amounts = {}
    statuses: _Statuses = {}
    other_statuses: _Statuses = {}
    breaks: Annotated[dict[str, bool], PlainValidator(flags_by_key)] = {}
    date_words: _Texts = {}
    due_weekday: Annotated[Weekday, BeforeValidator(lambda text: str(text).lower()[:3])] | None = None
    pausable: bool | None = None
    blank_from: Annotated[Literal["any", "above"], _Lower] | None = None
    blank_line: Annotated[Literal["any", "above"], _Lower] | None = None
    setup_time_mode: Annotated[SetupTimeMode, _Lower] | None = None
    initial_attributes: _Texts = {}
    line: str | None = None
    shift_length: Annotated[float, PlainValidator(shift_seconds)] | None = None  # in seconds
    last_day: Annotated[Literal["closed", "open"], _Lower] | None = None

    @field_validator("time_zone")
    @classmethod
    def _known_zone(cls, name: str) -> str:
        try:
            ZoneInfo(name)
        except (KeyError, ValueError, OSError):
            raise ValueError("expected a zone such as Europe/Lisbon, America/Sao_Paulo or UTC") from None
        return name

    @field_validator("time_of_day")
    @classmethod
    def _clock_time(cls, text: str) -> str:
        if not re.fullmatch(r"([01]?\d|2[0-3]):[0-5]\d(:[0-5]\d)?|24:00(:00)?", text, re.ASCII):
            raise ValueError("expected a time from 00:00 to 24:00")
        return text

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, name: str) -> str:
        try:
            is_for_files = _FILE_ENCODING.match(codecs.lookup(name).name)
        except (LookupError, ValueError):
            is_for_files = None
        if not is_for_files:
            raise ValueError("expected an encoding such as utf-8, cp1252 or cp1251")
        return name


# The fields of the instance and of a line are options too, and stay text until the units are known.
SETTINGS = {
    name: type_ for name, type_ in INSTANCE_FIELDS.items() if name not in _Options.model_fields
} | LINE_FIELDS
if TYPE_CHECKING:
    ReadingOptions = _Options
else:
    ReadingOptions = create_model(
        "ReadingOptions", __base__=_Options, **dict.fromkeys(SETTINGS, (str | None, None))
    )

TABLE_OPTIONS = (
    *("columns", "setup_columns", "downtime_columns", "shift_columns", "earliness_cost", "tardiness_cost"),
    *("cost_per", "rate", "statuses", "line", "shift_length", "last_day", "line_columns"),
    *("campaign_columns", "id_columns", "attributes", "other_statuses", "breaks", "date_words"),
    *("due_weekday", "pausable", "blank_from", "blank_line", "setup_time_mode", "initial_attributes"),
    *of_kind(SETTINGS, Kind.RATE, Kind.DURATION),
)
REQUEST_FIELDS = tuple(name for name in Request.model_fields if name not in ("instance", "imposed", "record"))
TRUTHS = dict.fromkeys(("true", "yes", "on", "1"), True) | dict.fromkeys(("false", "no", "off", "0"), False)


def split_fields(fields: Mapping[str, str]) -> tuple[dict[str, Any], ReadingOptions]:
    """The request's own fields and the reading options. A blank one is left out, as forms send them."""
    fields = with_saved_answers(fields)
    refuse_unknown(fields, (*REQUEST_FIELDS, *ReadingOptions.model_fields))
    given = {name: text.strip() for name, text in fields.items() if text.strip()}
    request = {name: request_value(name, given.pop(name)) for name in REQUEST_FIELDS if name in given}
    return request, parse_options(given)


def as_text(value: object) -> str:
    """An option's value as a form would send it."""
    if isinstance(value, Mapping | list | tuple):
        return json.dumps(dict(value) if isinstance(value, Mapping) else value, default=str)
    return "" if value is None else str(value)


def with_saved_answers(fields: Mapping[str, str]) -> dict[str, str]:
    """The field `answers` holds other fields as one JSON object. One that is given by itself wins."""
    fields = dict(fields)
    try:
        answers = json_or_text(fields.pop("answers", "").lstrip("\ufeff").strip() or "{}")
        if not isinstance(answers, dict):
            raise ValueError('expected a JSON object of options, such as {"time_zone": "UTC"}')
    except ValueError as error:
        raise InvalidInput([Fault(pointer="/answers", detail=f"answers: {error}")]) from None
    saved = {name: as_text(value) for name, value in answers.items()}
    return fields | saved | {name: text for name, text in fields.items() if text.strip()}


def parse_options(given: Mapping[str, str]) -> ReadingOptions:
    try:
        return ReadingOptions.model_validate(given)
    except ValidationError as error:
        faults = []
        for problem in error.errors():
            name = str(problem["loc"][0])
            expected = problem["msg"].removeprefix("Value error, ").replace("Input should be", "expected")
            faults.append(Fault(pointer=f"/{name}", detail=f"{name} is {quoted(given[name])}: {expected}"))
        raise InvalidInput(faults) from None


def refuse_unknown(fields: Mapping[str, str], known: tuple[str, ...]) -> None:
    if unknown := [name for name in fields if name not in known]:
        raise InvalidInput(_unknown_option(name, known) for name in unknown[:MAX_FAULTS])


def _unknown_option(name: str, known: tuple[str, ...]) -> Fault:
    close = closest(name, known)
    hint = f"did you mean {close}?" if close else f"the options are {', '.join(known)}"
    return Fault(pointer=pointer_to((name,)), detail=f"{quoted(name)} is not an option; {hint}")


def request_value(name: str, text: str) -> object:
    """The value as JSON would hold it. Text that makes none is left for the model to refuse."""
    if name == "tighten":
        return TRUTHS.get(text.lower(), text)
    if name in ("initial_sequence", "sequence"):
        if text.startswith("{"):
            with suppress(ValueError):  # an id may begin with a brace
                return json_or_text(text)
        return id_list(text)
    if name in ("time_limit", "gap_limit", "stall_limit", "seed"):
        for number in (int, float):
            try:
                return number(text)
            except ValueError:
                continue
    return text
