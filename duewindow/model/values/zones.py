"""Time zones: their names, their clock changes, and the instants that local times stand for.

An instant is a number of seconds since 1970 in UTC. A local time counts the same way on the wall clock.
"""

from bisect import bisect_left
from datetime import UTC, datetime, timedelta
from difflib import get_close_matches
from functools import cache, lru_cache
from zoneinfo import ZoneInfo, available_timezones

import numpy as np

from duewindow.model.faults import quoted
from duewindow.model.values.decimals import Integers

DAY = 86_400
EPOCH = datetime(1970, 1, 1, tzinfo=UTC)

_SECOND = timedelta(seconds=1)
_BLOCK = 365 * DAY
_FIRST_INSTANT = (datetime(1, 1, 3, tzinfo=UTC) - EPOCH) // _SECOND
_BEFORE_ANY_CHANGE = (datetime(1800, 1, 1, tzinfo=UTC) - EPOCH) // _SECOND
_LAST_INSTANT = (datetime(9999, 12, 29, tzinfo=UTC) - EPOCH) // _SECOND


@cache
def _zone_names() -> frozenset[str]:
    # "localtime" is whatever zone the host has, so a plan would change from one host to the next.
    return frozenset(available_timezones() - {"localtime"})


def zone_name(value: object) -> str:
    if isinstance(value, str) and value in _zone_names():
        return value
    close = get_close_matches(value[:100], _zone_names(), n=1, cutoff=0.7) if isinstance(value, str) else []
    hint = f": did you mean {close[0]}?" if close else ""
    raise ValueError(f"must be an IANA name such as Europe/Berlin, not {quoted(value)}{hint}")


def repeat_mark(moment: datetime) -> str:
    """For a local time that occurs twice, what tells the two apart, such as " CEST". Else nothing."""
    is_repeated = moment.replace(fold=0).utcoffset() != moment.replace(fold=1).utcoffset()
    return f" {moment.tzname()}" if is_repeated else ""


def _offset(zone: ZoneInfo, instant: int) -> int:
    moment = EPOCH + min(max(instant, _FIRST_INSTANT), _LAST_INSTANT) * _SECOND
    return (moment.astimezone(zone).utcoffset() or timedelta()) // _SECOND


def clock_changes(zone: ZoneInfo, first: int, last: int) -> list[int]:
    """The instants between these two at which the offset changes."""
    blocks = range(max(first, _BEFORE_ANY_CHANGE) // _BLOCK, last // _BLOCK + 1)
    return [change for block in blocks for change in _changes_in(zone, block) if first < change <= last]


@lru_cache(maxsize=4096)  # every line with shifts asks for the same years
def _changes_in(zone: ZoneInfo, block: int) -> list[int]:
    """`zoneinfo` does not list them, so each day is tried."""
    changes, before = [], _offset(zone, block * _BLOCK)
    for day in range(block * _BLOCK, (block + 1) * _BLOCK, DAY):
        after = _offset(zone, day + DAY)
        if after != before:
            seconds = range(day, day + DAY)
            changes.append(day + bisect_left(seconds, True, key=lambda t: _offset(zone, t) == after))
        before = after
    return changes


def instants_of(local_times: Integers, zone: ZoneInfo) -> Integers:
    """A local time that occurs twice is the first, and one that does not occur is the moment of the jump."""
    first, last = int(local_times.min()) - 2 * DAY, int(local_times.max()) + 2 * DAY
    since = np.array([first, *clock_changes(zone, first, last)])
    offsets = np.array([_offset(zone, instant) for instant in since.tolist()])
    # Each offset holds until the wall clock first shows the time at which it is changed.
    period = np.searchsorted(since[1:] + offsets[:-1], local_times, side="right")
    instants: Integers = np.maximum(local_times - offsets[period], since[period])
    return instants


def instant_of(local_time: int, zone: ZoneInfo) -> int:
    """For times that lie far apart, as `instants_of` tries every day between the first and the last."""
    return int(instants_of(np.array([local_time]), zone)[0])
