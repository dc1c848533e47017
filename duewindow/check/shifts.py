"""The check's own reading of weekly shifts, a day at a time."""

from collections.abc import Iterator, Sequence
from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

from duewindow.model import Shift

_DAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
_SECOND = timedelta(seconds=1)


def shifts_between(
    shifts: Sequence[Shift], zone: ZoneInfo, first: int, last: int
) -> Iterator[tuple[datetime, datetime]]:
    """The start and end of each shift between two days, given as ordinals, and of a few days around."""
    for number in range(max(first - 4, 3), min(last + 3, date.max.toordinal() - 3)):
        midnight = datetime.fromordinal(number)
        for shift in shifts:
            if _DAYS[midnight.weekday()] in shift.days:
                start, end = midnight + _since_midnight(shift.start), midnight + _since_midnight(shift.end)
                yield _instant(start, zone), _instant(end if end > start else end + timedelta(days=1), zone)


def _since_midnight(time: str) -> timedelta:
    hours, minutes = time.split(":")
    return timedelta(hours=int(hours), minutes=int(minutes))


def _instant(local: datetime, zone: ZoneInfo) -> datetime:
    """The first instant at which the wall clock shows this time or a later one."""
    instant = local.replace(tzinfo=zone).astimezone(UTC)
    # Only a time that the clock jumps over comes back as a later one. The jump is a little earlier.
    while (instant - _SECOND).astimezone(zone).replace(tzinfo=None) >= local:
        instant -= _SECOND
    return instant
