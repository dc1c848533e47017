"""RFC 3339 timestamps, and their place on an instance's clock."""

import re
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import Literal
from zoneinfo import ZoneInfo

from duewindow.model.faults import quoted
from duewindow.model.limits import MAX_DECIMALS
from duewindow.model.values.decimals import MILLION, Number, millionths
from duewindow.model.values.zones import DAY, EPOCH

TimeUnit = Literal["second", "minute", "hour"]
RateUnit = Literal[TimeUnit, "day"]

SECONDS_IN = {"second": 1, "minute": 60, "hour": 3600}
SECONDS_IN_RATE_UNIT = {**SECONDS_IN, "day": DAY}
EXAMPLE = "2026-03-02T06:00:00+01:00"

_MICROSECOND = timedelta(microseconds=1)
_TIMESTAMP = re.compile(
    r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d(?:\.(?P<fraction>\d+))?(?P<offset>Z|[+-]\d\d:[0-5]\d)?",
    re.ASCII | re.IGNORECASE,
)


def instant(text: str) -> datetime:
    moment, is_finer = _microsecond_of(text)
    if is_finer:
        raise ValueError(f"is finer than a microsecond: round {quoted(text)}")
    return moment


def require_timestamp(text: str) -> None:
    """It may have any number of digits, as a revision rounds it."""
    _microsecond_of(text)


def _microsecond_of(text: str) -> tuple[datetime, bool]:
    """The microsecond in which it lies, and whether it lies past that one's beginning."""
    match = _TIMESTAMP.fullmatch(text)
    if not match:
        raise ValueError(f"is not an RFC 3339 timestamp with an offset, such as {EXAMPLE}: {quoted(text)}")
    if not match["offset"]:
        raise ValueError(f"has no UTC offset: add Z or one such as +01:00 to {quoted(text)}")
    try:
        return datetime.fromisoformat(text.upper()), bool((match["fraction"] or "")[6:].strip("0"))
    except ValueError as error:
        raise ValueError(f"is not a real date and time ({error}): {quoted(text)}") from None


@dataclass(frozen=True)
class Clock:
    """Ties time 0 to an instant. The origin's offset is fixed, so differences are real elapsed time."""

    origin: datetime
    unit: str
    zone: ZoneInfo | None = None

    def millionths_at(self, text: str) -> int:
        time, rest = divmod((instant(text) - self.origin) // _MICROSECOND, SECONDS_IN[self.unit])
        if rest:
            raise ValueError(
                f"lies between two representable times: {quoted(text)} is not a number of {self.unit}s "
                f"after origin with at most {MAX_DECIMALS} decimals. Move it to a whole {self.unit}, "
                "or use a finer time_unit"
            )
        return time

    def steps_to(self, text: str, steps_per_unit: int) -> tuple[int, bool]:
        """The whole steps from the origin to any timestamp, and whether it lies past the last of them."""
        moment, is_finer = _microsecond_of(text)
        step = SECONDS_IN[self.unit] * MILLION // steps_per_unit
        steps, rest = divmod((moment - self.origin) // _MICROSECOND, step)
        return steps, bool(rest) or is_finer

    def second_at(self, time: int) -> int:
        """The whole seconds from 1970 to a time in millionths."""
        return (time * SECONDS_IN[self.unit] - self.microseconds_to(0)) // MILLION

    def microseconds_to(self, second: int) -> int:
        """From the origin to a number of seconds since 1970."""
        return (EPOCH - self.origin) // _MICROSECOND + second * MILLION

    @property
    def zone_name(self) -> str:
        """Such as Europe/Berlin, or without a zone UTC+01:00."""
        return str(self.zone or self.origin.tzname())

    def local(self, moment: datetime) -> datetime:
        """The same instant on the zone's clock. Without a zone it keeps its offset."""
        return moment.astimezone(self.zone) if self.zone else moment

    def timestamp(self, time: int, scale: int) -> str:
        """The time `time / scale`, on the local clock."""
        moment = self.local(self.origin + time * (MILLION // scale) * SECONDS_IN[self.unit] * _MICROSECOND)
        if (moment.utcoffset() or timedelta()) % timedelta(minutes=1):
            moment = moment.astimezone(UTC)  # RFC 3339 cannot write the solar times of long ago
        return moment.isoformat().replace("+00:00", "Z")


def point_millionths(point: Number | str, clock: Clock | None) -> int:
    """A point in time, written either way, in millionths of the time unit."""
    if not isinstance(point, str):
        return millionths(point)
    if clock is None:
        raise ValueError(
            "is a timestamp, so the instance needs origin (the instant of time 0) and time_unit: "
            "add them, or give a number"
        )
    return clock.millionths_at(point)
