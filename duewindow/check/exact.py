"""How the check fails, and the exact numbers that it compares."""

from decimal import Decimal
from fractions import Fraction

from duewindow.model import Row

MILLION = 10**6


class CheckFailed(Exception):  # noqa: N818
    """A result does not follow from its instance. That is a fault of ours, never of the input."""


def require(holds: bool, failure: str, row: Row | None = None) -> None:
    if not holds:
        raise CheckFailed(failure if row is None else f"job {row.id!r}: {failure}")


def millionths(number: float) -> int:
    if isinstance(number, int):
        return number * MILLION
    exact = Decimal(repr(number)).scaleb(6)
    require(exact.is_finite() and exact == int(exact), f"{number} lies on no grid")
    return int(exact)


def fraction(number: float | None) -> Fraction:
    return Fraction(millionths(number or 0), MILLION)
