"""What is wrong with an input, and where."""

import json
from collections.abc import Iterable, Sequence
from itertools import islice
from typing import Literal, NamedTuple, Self

from pydantic import BaseModel, ConfigDict, Field

MAX_FAULTS = 100

Path = tuple[str | int, ...]
# Programs rely on these. The schema calls them plain text, so that a new one breaks no generated client.
Code = Literal[
    "invalid",
    "required",
    "unknown_field",
    "too_large",
    "unknown_job",
    "unknown_line",
    "duplicate_id",
    "has_started",
    "stop_hits_job",
    "progress_needed",
    "no_line",
    "held",
    "no_changeover",
    "left_the_matrices",
    "no_job_left",
    "differs_from_plan",
]


class Fault(BaseModel):
    """One thing that is wrong with an input, or probably is."""

    model_config = ConfigDict(frozen=True)

    pointer: str = Field(description="A JSON Pointer into the input.", examples=["/instance/jobs/3/id"])
    detail: str = Field(description="What is wrong there, naming the job if there is one.")
    code: str | None = Field(
        default=None,
        exclude_if=lambda code: code is None,
        description="Its kind, which stays the same when `detail` is reworded. A warning may have none.",
        examples=["unknown_job"],
    )
    job: str | None = Field(
        default=None,
        exclude_if=lambda job: job is None,
        description="With some codes: the id of the job that needs attention.",
    )
    advice: str | None = Field(
        default=None,
        exclude_if=lambda advice: advice is None,
        description="The end of `detail`, where that says which reading option settles it. A client that "
        "has a control for the option can leave it out.",
    )

    def __eq__(self, other: object) -> bool:
        """A fault is the same before and after a refusal has given it the usual code."""
        return isinstance(other, Fault) and (self.pointer, self.detail) == (other.pointer, other.detail)

    def __hash__(self) -> int:
        return hash((self.pointer, self.detail))

    def at(self, pointer: str) -> Self:
        """The same fault in an input that holds its value elsewhere."""
        return self.model_copy(update={"pointer": pointer})

    def worded(self, detail: str) -> Self:
        return self.model_copy(update={"detail": detail})


class InvalidInput(ValueError):  # noqa: N818
    """An input is refused. `faults` lists every reason, up to a cap."""

    _USUAL_CODE: Code = "invalid"

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = [
            fault if fault.code else fault.model_copy(update={"code": self._USUAL_CODE})
            for fault in islice(faults, MAX_FAULTS)
        ]
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(f"{f.pointer}: {f.detail}" if f.pointer else f.detail for f in self.faults)


class TooLarge(InvalidInput):
    """An input is past a size limit."""

    _USUAL_CODE = "too_large"


class Flaw(NamedTuple):
    """A fault while it is being found: `complaint` continues a sentence about the value at `path`."""

    path: Path
    complaint: str
    code: Code | None = None
    job: str | None = None

    def at(self, *path: str | int) -> "Flaw":
        return self._replace(path=path)


def pointer_to(path: Path) -> str:
    return "".join("/" + encodable(str(step)[:200]).replace("~", "~0").replace("/", "~1") for step in path)


def encodable(text: str) -> str:
    """Spell out lone surrogates, which UTF-8 cannot carry into a message."""
    return text.encode(errors="backslashreplace").decode()


def quoted(value: object) -> str:
    """A user's value as a message shows it: in JSON's words, and short however large it is."""
    if isinstance(value, str):
        return encodable(json.dumps(value if len(value) <= 80 else value[:80] + "…", ensure_ascii=False))
    if isinstance(value, int) and value.bit_length() > 128:
        return "a number this large"
    if value is None or isinstance(value, int | float):
        return json.dumps(value)
    return "an object" if isinstance(value, dict) else f"a {type(value).__name__}"


def listing(words: Sequence[str], most: int = 12) -> str:
    """Join as in "a, b and c", counting the words past `most`."""
    shown = list(words) if len(words) <= most else [*words[:most], f"{len(words) - most:,} more"]
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))
