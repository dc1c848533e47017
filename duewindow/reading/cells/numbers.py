"""Numbers as people type them: 1234.5, 1,234.5, 1.234,5 or 1 234,5, and with a unit, as in R$ 12,50."""

import re
from fractions import Fraction

from duewindow.reading.cells.units import NO_UNIT, Unit, unit_named

_WITH_UNIT = re.compile(r"(-?)([^\d.,+-]*)([-+]?[.,]?\d(?:[\d.,'\s]*\d)?)(.*)")
_SPACES = r" \u00a0\u202f\u2009'\u2019"
_FULL_WIDTH = {code + 0xFEE0: code for code in b"0123456789+-.,"}
_TO_ASCII = _FULL_WIDTH | dict.fromkeys(map(ord, "\N{MINUS SIGN}\N{EN DASH}"), ord("-"))
_MAX_LENGTH = 60


def _pattern(decimal: str, grouping: str) -> re.Pattern[str]:
    whole = rf"\d+|[1-9]\d{{0,2}}(?:[{grouping}{_SPACES}]\d{{3}})+(?![eE])"  # 1.200E+03 has no groups
    return re.compile(
        rf"([-+]?)(?=[{decimal}]?\d)({whole})?(?:[{decimal}](\d*))?([eE][-+]?\d{{1,3}})?",
        re.ASCII,
    )


_PATTERNS = {"point": _pattern(".", ","), "comma": _pattern(",", ".")}


def is_digits(text: str) -> bool:
    """Most cells of a long table are, and need none of the patterns."""
    return text.isascii() and text.isdecimal()


def number_readings(text: str) -> dict[str, int | float]:
    """What the text means under each decimal mark, "point" and "comma", that can make sense of it."""
    if len(text) > _MAX_LENGTH:
        return {}
    if is_digits(text):
        return dict.fromkeys(_PATTERNS, int(text))
    text = text.translate(_TO_ASCII)
    readings: dict[str, int | float] = {}
    for mark, pattern in _PATTERNS.items():
        if match := pattern.fullmatch(text):
            sign, whole, decimals, exponent = match.groups("")
            digits = sign + (re.sub(r"\D", "", whole) or "0")
            is_whole = not (decimals or exponent)
            readings[mark] = int(digits) if is_whole else plain(float(f"{digits}.{decimals}{exponent}"))
    return readings


def split_unit(text: str) -> tuple[str, Unit]:
    """The number and the unit of "45 min" or "R$ 12,50". Any other text comes back whole."""
    if len(text) > _MAX_LENGTH or is_digits(text):
        return text, NO_UNIT
    if match := _WITH_UNIT.fullmatch(text.translate(_TO_ASCII)):
        sign, before, number, after = match.groups()
        unit = unit_named(f"{before} {after}") if before or after else None
        if unit and (unit.currency or not before):  # H5 is a name, not five hours
            return sign + number, unit
    return text, NO_UNIT


def fraction(number: int | float) -> Fraction:
    """The decimal that a number is written as, without the noise of binary arithmetic."""
    return Fraction(number if isinstance(number, int) else f"{number:.15g}")


def plain(number: int | float) -> int | float:
    """12.0 as 12, so that a workbook and a CSV file give the same request."""
    return (
        int(number) if isinstance(number, float) and number.is_integer() and abs(number) < 2**53 else number
    )
