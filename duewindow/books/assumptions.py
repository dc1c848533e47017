"""Tests what was assumed about a file against the orders that it shares with the plan, and asks in doubt.

Most orders are the same from one day to the next. If most change alike, the file is probably misread.
"""

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import Any

from duewindow.books.conversion import Conversion, Fields, fraction, time_in
from duewindow.model import Job, Kind
from duewindow.model.plant.fields import InstanceFields
from duewindow.model.values.decimals import Number
from duewindow.model.values.kinds import fields_marked, numbers_in
from duewindow.model.values.timestamps import SECONDS_IN
from duewindow.reading.known_plan import KnownPlan
from duewindow.reading.questions import QUESTION_FOR, Question
from duewindow.reading.source import Intake

_BETWEEN_UNITS = (24, 60, 1_440, 3_600, 86_400)
_SLIPS = {"time_unit": _BETWEEN_UNITS, "cost_per": _BETWEEN_UNITS, "decimal": (1_000,)}  # their factors
_DUE = ("due_date", "window_end", "deadline")
_POINTS = tuple(name for name in fields_marked(Job, Kind.POINT) if name != "planned_end")
_ZERO = Question(kind="number", option="time_zero", text="Where does the file's time 0 lie in the plan?")


class Assumptions:
    def __init__(self, rows: list[Fields], plan: KnownPlan, conversion: Conversion, intake: Intake) -> None:
        self._rows, self._plan, self._conversion, self._intake = rows, plan, conversion, intake
        self._place = intake.places.values["/instance/jobs"]

    def settle(self, time_zero: Number | None) -> None:
        """Gives the conversion its time 0. JSON without an origin is on the plan's clock, as `orders` are."""
        conversion, is_table = self._conversion, self._intake.interpretation is not None
        file, plan = conversion.file, conversion.plan
        has_origin = "origin" in self._intake.answered if is_table else file.clock is not None
        if is_table and self._doubt_units():
            return
        if time_zero is not None:
            conversion.zero = fraction(time_zero)
        elif has_origin and file.origin and plan.clock:
            conversion.zero = fraction(conversion.rounded_up(time_in(plan, file.origin)))
        elif (is_table or has_origin) and self._counts_from_zero() and not self._shares_zero():
            self._ask_for_zero()
            return
        self._doubt_time_of_day()

    def _pairs(self, names: Iterable[str]) -> Iterator[tuple[Any, Any]]:
        """The file's value and the plan's. What is left of a started order says nothing."""
        for row in (row for row in self._rows if row["id"] not in self._plan.started):
            old = self._plan.orders.get(row["id"], {})
            yield from ((row[name], old[name]) for name in names if row.get(name) and old.get(name))

    def _doubt_units(self) -> bool:
        conversion, answered = self._conversion, self._intake.answered
        for option, what, names, convert in (
            ("time_unit", "durations", ["processing_time"], conversion.duration),
            ("decimal", "durations", ["processing_time"], conversion.duration),
            ("cost_per", "costs", ["tardiness_cost"], conversion.rate),
            ("cost_per", "costs", ["earliness_cost"], conversion.rate),
        ):
            pairs = [] if option in answered else self._pairs(names)
            factors = Counter(_factor(convert(new) / old, _SLIPS[option]) for new, old in pairs)
            if factor := _of_most(factors):
                detail = f"as they are read, most {what} differ from the plan's by a factor of {factor:,}"
                advice = f"set the option {option} to what the file means"
                self._intake.ask(QUESTION_FOR[option], self._place, f"{detail}; {advice}")
                return True
        return False

    def _counts_from_zero(self) -> bool:
        found = [
            *(points for row in self._rows for _, _, points in numbers_in(Job, row, Kind.POINT)),
            *(points for _, _, points in numbers_in(InstanceFields, self._intake.instance, Kind.POINT)),
        ]
        return any(self._conversion.needs_zero(point) for points in found for point in points.values())

    def _shares_zero(self) -> bool:
        """Whether some times are the plan's, and no more of them are shifted alike."""
        conversion = self._conversion
        shifts = self._shifts(pair for pair in self._pairs(_POINTS) if conversion.needs_zero(pair[0]))
        return bool(shifts) and shifts[Fraction()] == max(shifts.values())

    def _shifts(self, pairs: Iterable[tuple[Any, Any]]) -> Counter[Fraction]:
        return Counter(time_in(self._plan.instance, old) - self._conversion.time(new) for new, old in pairs)

    def _ask_for_zero(self) -> None:
        doubt = "the times count from a time 0, and the orders do not show that it is the plan's"
        if origin := self._plan.instance.origin:
            asked = {"text": "When is the file's time 0?", "proposal": origin}
            question, advice = QUESTION_FOR["origin"], f"origin to its date and time, which is {origin}"
        else:
            asked = {"proposal": "0"}
            question, advice = _ZERO, "time_zero to where it lies in the plan, which is 0"
        detail = f"{doubt}; set the option {advice} if it is"
        self._intake.ask(question.model_copy(update=asked), self._place, detail)

    def _doubt_time_of_day(self) -> None:
        """The plan does not keep that answer, and without it every order would fall due at 00:00."""
        intake, unit = self._intake, self._plan.instance.time_unit
        asked = [question for question in intake.questions if question.option == "time_of_day"]
        if not (asked and unit and (shift := _of_most(self._shifts(self._pairs(_DUE))))):
            return
        if 0 < (minutes := round(shift * SECONDS_IN[unit] / 60)) <= 24 * 60:
            time = f"{minutes // 60:02}:{minutes % 60:02}"
            intake.questions.remove(asked[0])
            detail = (
                f"the dates have no time, and the plan has most of these orders due at {time} on their day; "
                f"set the option time_of_day to {time}, or to 00:00 if they are all due earlier now"
            )
            intake.ask(QUESTION_FOR["time_of_day"].model_copy(update={"proposal": time}), self._place, detail)


def _factor(ratio: float, factors: Iterable[int]) -> int | None:
    near = (each for each in factors if math.isclose(max(ratio, 1 / ratio), each, rel_tol=0.02))
    return next(near, None)


def _of_most(counts: Counter[Any]) -> Any:
    """The value that more than half have, or None."""
    return next((value for value, count in counts.items() if 2 * count > counts.total()), None)
