"""When a line is open: converts between the clock and the open time that has passed."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import TypeVar

import numpy as np

from duewindow.model.values.decimals import Integers

Span = tuple[int, int]
_Time = TypeVar("_Time", int, float)


def merged(stops: Iterable[Span]) -> list[Span]:
    """Sorted, without empty stops, and with those that overlap or touch joined."""
    joined: list[Span] = []
    for start, end in sorted(stop for stop in stops if stop[0] < stop[1]):
        if joined and start <= joined[-1][1]:
            joined[-1] = (joined[-1][0], max(end, joined[-1][1]))
        else:
            joined.append((start, end))
    return joined


def clipped(spans: Iterable[Span], start: int, end: int) -> list[Span]:
    inside = ((max(first, start), min(last, end)) for first, last in spans)
    return [(first, last) for first, last in inside if first < last]


def without(
    spans: Iterable[tuple[_Time, _Time]], cuts: Sequence[tuple[_Time, _Time]]
) -> list[tuple[_Time, _Time]]:
    """What is left of the spans once these merged ones are cut out."""
    parts = []
    for start, end in spans:
        k = bisect_right(cuts, start, key=lambda cut: cut[1])
        while k < len(cuts) and cuts[k][0] < end:
            parts.append((start, cuts[k][0]))
            start, k = cuts[k][1], k + 1
        parts.append((start, end))
    return [(start, end) for start, end in parts if start < end]


class Calendar:
    """The open stretches between the stops. The last one never closes."""

    def __init__(self, opening: int, stops: Sequence[Span]) -> None:
        """The stops are merged, and begin no earlier than the opening."""
        self._opens = [opening, *(end for _, end in stops)]
        self._lengths = [stop[0] - opens for stop, opens in zip(stops, self._opens, strict=False)]
        self._passed = [0, *accumulate(self._lengths)]  # open time before each stretch

    def open_time(self, time: int) -> int:
        """How long the line has been open by `time`."""
        k = bisect_right(self._opens, time) - 1
        if k < 0:
            return 0
        elapsed = time - self._opens[k]
        return self._passed[k] + (min(elapsed, self._lengths[k]) if k < len(self._lengths) else elapsed)

    def open_times(self, times: Integers) -> Integers:
        """`open_time` for many times at once, none of which is before the line's opening."""
        k = np.searchsorted(self._opens, times, side="right") - 1
        passed = np.array([*self._passed, np.iinfo(np.int64).max])
        open_times: Integers = np.minimum(passed[k] + times - np.array(self._opens)[k], passed[k + 1])
        return open_times

    def start_at(self, open_time: int) -> int:
        """When work starts that has `open_time` behind it: after a stop, not before it."""
        k = bisect_right(self._passed, open_time) - 1
        return self._opens[k] + open_time - self._passed[k]

    def end_at(self, open_time: int) -> int:
        """When work ends that fills the line up to `open_time`: before a stop, not after it."""
        return self.start_at(open_time - 1) + 1

    def earliest_run(self, open_time: int, duration: int, pausable: bool) -> tuple[int, int]:
        """The start and end of a job that runs as soon after `open_time` as the stops let it."""
        k = bisect_left(self._passed, open_time + 1)
        while not pausable and k < len(self._passed) and self._passed[k] < open_time + duration:
            open_time, k = self._passed[k], k + 1
        return self.start_at(open_time), self.end_at(open_time + duration)
