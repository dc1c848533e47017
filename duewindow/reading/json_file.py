"""JSON: a request or a bare instance."""

import json
import re
from collections import Counter

from duewindow.model.faults import quoted
from duewindow.reading.source import Intake, refusal
from duewindow.reading.text import unicode_text

_ESCAPED_SURROGATE = re.compile(r"\\u[dD][89a-fA-F]")


def decode_json(content: bytes) -> object:
    """The JSON value in `content`. Raises InvalidInput, with the line and column where it is broken."""
    try:
        text = unicode_text(content)
    except UnicodeDecodeError as error:
        raise refusal("Broken JSON", f"byte {error.start + 1} is not UTF-8", "") from None
    return _parse(text, "Broken JSON", "")


def read_json(text: str, name: str, intake: Intake) -> None:
    data = _parse(text, f"{name}: broken JSON", "/file")
    if intake.plan and isinstance(data, list):
        data = {"jobs": data}
    if not isinstance(data, dict):
        raise refusal(name, 'expected a JSON object: a request with "instance", or an instance with "jobs"')
    intake.request = data if "instance" in data else {"instance": data}


def _parse(text: str, place: str, pointer: str) -> object:
    try:
        data = json.loads(text, object_pairs_hook=_without_repeats)
        if _ESCAPED_SURROGATE.search(text):
            json.dumps(data, ensure_ascii=False).encode()
    except json.JSONDecodeError as error:
        problem = error.msg.removesuffix(" at").removesuffix(" starting")
        raise refusal(f"{place} at line {error.lineno}, column {error.colno}", problem, pointer) from None
    except _RepeatedKeyError as error:
        raise refusal(place, str(error), pointer) from None
    except UnicodeEncodeError:
        raise refusal(place, "a \\u escape is half of a surrogate pair, not a character", pointer) from None
    except RecursionError:
        raise refusal(place, "it is nested too deeply", pointer) from None
    except ValueError:
        raise refusal(place, "a number has thousands of digits", pointer) from None
    return data


class _RepeatedKeyError(Exception):
    """JSON parsers keep the last of two values silently, which could change a schedule."""


def _without_repeats(pairs: list[tuple[str, object]]) -> dict[str, object]:
    members = dict(pairs)
    if len(members) < len(pairs):
        [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
        owner = f"the object with id {quoted(members['id'])}" if "id" in members else "one object"
        raise _RepeatedKeyError(f"{quoted(key)} stands twice in {owner}")
    return members
