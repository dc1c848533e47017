"""Sizes the long coolings by the time limit, so that each ends before an answer is wanted."""

import time
from collections.abc import Callable
from typing import NamedTuple

from duewindow.solvers.board import Board
from duewindow.solvers.search import tuning
from duewindow.solvers.search.cooling import work_per_sweep

ALONE_SHARE = 0.5  # of its thread, beside all of the prover's stages
HURRY = 0.2  # a cooling that is behind the real clock catches up within this share of its time


class LongCooling(NamedTuple):
    drafts: int
    progress: Callable[[], float]  # from 0 to 1


class Pace:
    """On the only thread, time is counted in work, so that one seed always takes the same way."""

    def __init__(self, board: Board, *, is_alone: bool) -> None:
        self._board, self._is_alone = board, is_alone
        self._began, self._limit = time.monotonic(), board.time_limit if is_alone else board.seconds_left
        self._sweep_seconds = work_per_sweep(board.problem.size) / 1e9 / (ALONE_SHARE if is_alone else 1)
        self.work = 0

    @property
    def elapsed(self) -> float:
        return self.work / 1e9 / ALONE_SHARE if self._is_alone else time.monotonic() - self._began

    def first_cooling(self) -> LongCooling | None:
        """One population if there is time for that, or else one of a few that are to be crossed."""
        room = self._room_before(min(tuning.FIRST_ANSWER_SECONDS, self._limit))
        if room >= tuning.FEWEST_DRAFTS * tuning.SWEEPS_FOR_EACH_DRAFT * self._sweep_seconds:
            return self._cooling(room)
        seconds = tuning.SWEEPS_TO_BE_CROSSED * self._sweep_seconds
        is_first = self.elapsed < seconds / 2
        return self._cooling(min(seconds, room)) if is_first or room >= 1.2 * seconds else None

    def later_cooling(self, *, has_paid: bool) -> LongCooling | None:
        is_early = self.elapsed < tuning.FIRST_ANSWER_SECONDS < self._limit
        room = self._room_before(tuning.FIRST_ANSWER_SECONDS if is_early else self._limit)
        seconds = min((tuning.GROWTH if has_paid else tuning.DOUBT) * self.elapsed, tuning.LONGEST_SECONDS)
        seconds = room if room < 1.5 * seconds else seconds
        # A hasty cooling beats the opening, but not a schedule that has been refined.
        is_enough = seconds >= tuning.SWEEPS_TO_BE_CROSSED * self._sweep_seconds
        return self._cooling(seconds) if is_enough else None

    def _room_before(self, seconds: float) -> float:
        return tuning.COOLING_SHARE * seconds - self.elapsed

    def _cooling(self, seconds: float) -> LongCooling | None:
        board, began = self._board, self.elapsed
        seconds = min(seconds, tuning.COOLING_SHARE * board.stall_limit)  # it finds nothing while it is hot
        if (sweeps := seconds / self._sweep_seconds) < tuning.FEWEST_SWEEPS:
            return None

        def progress() -> float:
            return max((self.elapsed - began) / seconds, 1.1 - board.seconds_left / (HURRY * seconds))

        drafts = min(max(int(sweeps / tuning.SWEEPS_FOR_EACH_DRAFT), 1), tuning.MOST_DRAFTS)
        return LongCooling(drafts, progress)
