"""What is wrong with an input, and where."""

import json
from collections.abc import Iterable, Sequence
from itertools import islice
from typing import NamedTuple

from pydantic import BaseModel, ConfigDict, Field

MAX_FAULTS = 100

Path = tuple[str | int, ...]


class Fault(BaseModel):
    """One thing that is wrong with an input, or probably is."""

    model_config = ConfigDict(frozen=True)

    pointer: str = Field(description="A JSON Pointer into the input.", examples=["/instance/jobs/3/id"])
    detail: str = Field(description="What is wrong there, naming the job if there is one.")


class InvalidInput(ValueError):  # noqa: N818
    """An input is refused. `faults` lists every reason, up to a cap."""

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = list(islice(faults, MAX_FAULTS))
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(f"{f.pointer}: {f.detail}" if f.pointer else f.detail for f in self.faults)


class TooLarge(InvalidInput):
    """An input is past a size limit."""


class Flaw(NamedTuple):
    """A fault while it is being found: `complaint` continues a sentence about the value at `path`."""

    path: Path
    complaint: str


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
