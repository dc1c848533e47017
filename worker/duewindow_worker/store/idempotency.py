"""The two ways to write an Idempotency-Key: bare, or in quotes as the IETF's draft has it."""

import re

LONGEST_KEY = 255

_QUOTED = re.compile(r'"((?:[^"\\]|\\["\\])+)"')


def require_short_key(key: str | None) -> str | None:
    if key and len(_bare(key)) > LONGEST_KEY:
        raise ValueError(f"it must have at most {LONGEST_KEY} characters")
    return key


def spellings(key: str) -> list[str]:
    """The key as it was sent, then in the other form.

    A key is stored as it was sent, and the first release took the two forms for different keys.
    """
    quoted = '"' + re.sub(r'["\\]', r"\\\g<0>", key) + '"'
    other = quoted if _bare(key) == key else _bare(key)
    return [key, other] if _bare(other) == _bare(key) else [key]  # A key with quotes of its own has one form.


def _bare(key: str) -> str:
    quoted = _QUOTED.fullmatch(key)
    return re.sub(r"\\(.)", r"\1", quoted[1]) if quoted else key
