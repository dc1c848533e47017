"""The base of all input types. Pydantic stops before its cross-field checks; this lists every fault."""

from collections.abc import Iterable, Iterator, Mapping
from difflib import get_close_matches
from functools import cache
from itertools import islice
from typing import Annotated, Any, Self, TypeVar

from pydantic import (
    BaseModel,
    ConfigDict,
    GetJsonSchemaHandler,
    ModelWrapValidatorHandler,
    ValidationError,
    ValidatorFunctionWrapHandler,
    WrapValidator,
    model_validator,
)
from pydantic_core import CoreSchema, ErrorDetails, InitErrorDetails

from duewindow.model.faults import MAX_FAULTS, Flaw, encodable, quoted

Fields = Mapping[str, Any]

_EXPECTED = {"model_type": "an object", "bool_type": "true or false"}
_CHUNK = 50


class Input(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, hide_input_in_errors=True)

    @classmethod
    def _flaws_between(cls, fields: Fields) -> Iterable[Flaw]:
        """Faults that involve several fields. These come as given, so any of them may be malformed."""
        return ()

    @model_validator(mode="wrap")
    @classmethod
    def _list_every_flaw(cls, data: Any, validate: ModelWrapValidatorHandler[Self]) -> Self:
        if type(data) is not dict and not isinstance(data, Mapping):  # the first test is much the quicker
            return validate(data)
        names = _field_names(cls)
        known, flaws = data, list[Flaw]()
        if type(data) is not dict or not data.keys() <= names.keys():
            known = {name: data[name] for name in names if name in data}
            flaws += islice(_unknown_fields(data, list(names)), MAX_FAULTS)
        try:
            model = validate(known)
        except ValidationError as error:
            flaws += flaws_in(error)
        flaws += islice(cls._flaws_between(known), MAX_FAULTS)
        if flaws:
            refuse(flaws)
        return model

    @classmethod
    def __get_pydantic_json_schema__(cls, core: CoreSchema, handler: GetJsonSchemaHandler) -> dict[str, Any]:
        """A generated client sends each `default`, or demands it of its user. So only true ones stand."""
        schema = handler(core)
        for field in handler.resolve_ref_schema(schema).get("properties", {}).values():
            if issubclass(cls, Patch) or field.get("default") is None:
                field.pop("default", None)
        return schema


class Patch(Input):
    """Changes to something that exists. What a field would change stays as it is if it is left out."""


@cache
def _field_names(model: type[Input]) -> dict[str, None]:
    return dict.fromkeys(field.alias or name for name, field in model.model_fields.items())


def _unknown_fields(data: Fields, names: list[str]) -> Iterator[Flaw]:
    for key in data:
        if key not in names:
            name = encodable(key[:200]) if isinstance(key, str) else quoted(key)
            close = get_close_matches(name.lower(), names, n=1, cutoff=0.7)
            hint = f": did you mean {close[0]}?" if close else ""
            yield Flaw((name,), f"is not a known field{hint}", "unknown_field")


def refuse(flaws: Iterable[Flaw]) -> None:
    """Raise these, if there are any."""
    if found := list(islice(flaws, MAX_FAULTS)):
        raise refusal(found)


class _FlawError(ValueError):
    """Carries a flaw through pydantic, which would keep only its words."""

    def __init__(self, flaw: Flaw) -> None:
        super().__init__(flaw)
        self.flaw = flaw

    def __str__(self) -> str:
        return self.flaw.complaint


def refusal(flaws: Iterable[Flaw]) -> ValidationError:
    """These flaws as an error to which pydantic adds the path that leads to them."""
    errors = [
        InitErrorDetails(type="value_error", loc=flaw.path, input=None, ctx={"error": _FlawError(flaw)})
        for flaw in flaws
    ]
    return ValidationError.from_exception_data("input", errors)


def is_absent(value: object) -> bool:
    """For `exclude_if`: a newer field is written out only if it is used, for the sake of strict readers."""
    return value is None


def flaws_in(error: ValidationError) -> list[Flaw]:
    return [_flaw(line) for line in error.errors(include_url=False)[:MAX_FAULTS]]


def _flaw(line: ErrorDetails) -> Flaw:
    if isinstance(error := line.get("ctx", {}).get("error"), _FlawError):
        return error.flaw.at(*line["loc"])
    return Flaw(line["loc"], _complaint(line))


def _complaint(line: ErrorDetails) -> str:
    if line["type"] == "value_error":
        return str(line["ctx"]["error"])
    if line["type"] == "missing":
        return "is required"
    if expected := _EXPECTED.get(line["type"]) or line.get("ctx", {}).get("expected"):
        return f"must be {expected}, not {quoted(line['input'])}"
    return f"is not valid: {line['msg']}"


def _stop_at_the_cap(items: object, validate: ValidatorFunctionWrapHandler) -> Any:
    """Validate a list in chunks, so that a million bad entries cost no more than a few hundred."""
    if not isinstance(items, list | tuple):
        raise ValueError(f"must be a list, not {quoted(items)}")
    if len(items) <= _CHUNK:
        return validate(items)
    valid, faults = [], 0
    for start in range(0, len(items), _CHUNK):
        try:
            valid += validate(items[start : start + _CHUNK])
        except ValidationError as error:
            faults += error.error_count()
        if faults >= MAX_FAULTS:
            break
    return validate(items[: start + _CHUNK]) if faults else valid  # once more, for the true positions


_Item = TypeVar("_Item")
Many = Annotated[list[_Item], WrapValidator(_stop_at_the_cap)]
