"""Numbers as people type them: 1234.5, 1,234.5, 1.234,5, 1 234,5 or R$ 12,50."""

import re

_CURRENCY = re.compile(r"^(-?)(?:R\$|US\$|[$€£])\s*|\s*[$€£]$")
_SPACES = r" \u00a0\u202f\u2009'\u2019"
_FULL_WIDTH = {code + 0xFEE0: code for code in b"0123456789+-.,"}
_TO_ASCII = _FULL_WIDTH | dict.fromkeys(map(ord, "\N{MINUS SIGN}\N{EN DASH}"), ord("-"))
_MAX_LENGTH = 60


def _pattern(decimal: str, grouping: str) -> re.Pattern[str]:
    whole = rf"\d+|[1-9]\d{{0,2}}(?:[{grouping}{_SPACES}]\d{{3}})+"
    return re.compile(
        rf"([-+]?)(?=[{decimal}]?\d)({whole})?(?:[{decimal}](\d*))?([eE][-+]?\d{{1,3}})?",
        re.ASCII,
    )


_PATTERNS = {"point": _pattern(".", ","), "comma": _pattern(",", ".")}


def number_readings(text: str) -> dict[str, int | float]:
    """What the text means under each decimal mark, "point" and "comma", that can make sense of it."""
    if len(text) > _MAX_LENGTH:
        return {}
    text = _CURRENCY.sub(r"\1", text.translate(_TO_ASCII))
    readings: dict[str, int | float] = {}
    for mark, pattern in _PATTERNS.items():
        if match := pattern.fullmatch(text):
            sign, whole, fraction, exponent = match.groups("")
            digits = sign + (re.sub(r"\D", "", whole) or "0")
            is_whole = not (fraction or exponent)
            readings[mark] = int(digits) if is_whole else plain(float(f"{digits}.{fraction}{exponent}"))
    return readings


def plain(number: int | float) -> int | float:
    """12.0 as 12, so that a workbook and a CSV file give the same request."""
    return (
        int(number) if isinstance(number, float) and number.is_integer() and abs(number) < 2**53 else number
    )
