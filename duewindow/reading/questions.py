"""What the reader asks where a file leaves something open, and which option gives the answer."""

from collections.abc import Mapping
from typing import Literal

from pydantic import BaseModel, Field


class Choice(BaseModel):
    value: str | None
    label: str


class Question(BaseModel):
    """Something that a table leaves open."""

    kind: Literal["column", "field", "unit", "choice", "number", "flags", "text"] = Field(
        description="`column`: which column holds `field`? `field`: what does `column` hold? `unit`: what "
        "does `column` count in? The others ask for the option's own value, or one for each of `keys`."
    )
    option: str = Field(description="The reading option that answers it.")
    text: str = Field(description="The question in a planner's words.")
    required: bool = Field(default=True, description="Whether the table is refused without an answer.")
    column: str | None = Field(default=None, description="The heading that it is about.")
    field: str | None = None
    keys: list[str] = Field(default=[], description="The materials, statuses or the like that lack one.")
    choices: list[Choice] = []
    unit: str | None = Field(default=None, description="What a number counts in.")
    proposal: str | dict[str, bool] | None = Field(
        default=None, description="An answer that is safe to accept unread. A guess is never proposed."
    )


def choices(labels: Mapping[str, str]) -> list[Choice]:
    return [Choice(value=value, label=label) for value, label in labels.items()]


def choice(option: str, text: str, **labels: str) -> Question:
    return Question(kind="choice", option=option, text=text, choices=choices(labels))


_SAME_FOR_ANY_FILE = [
    Question(kind="text", option="origin", text="When does the plan start?"),
    Question(kind="text", option="time_zone", text="In which time zone is the plant?"),
    Question(kind="text", option="time_of_day", text="At what time is an order due that has only a date?"),
    Question(kind="number", option="shift_length", text="How long is a shift?", unit="hours"),
    choice(
        "time_unit",
        "What do the durations and costs count in that do not name a unit?",
        minute="minutes",
        hour="hours",
        second="seconds",
    ),
    choice(
        "cost_per",
        "For how much time early or late is each cost paid?",
        day="per day",
        hour="per hour",
        minute="per minute",
        second="per second",
    ),
    choice("date_order", "Which day is 03/04/2026?", dmy="3 April (day first)", mdy="March 4 (month first)"),
    choice("decimal", "Which is the decimal mark?", point="a point (1.5)", comma="a comma (1,5)"),
    choice(
        "repeated_time",
        "Which is meant by a time that occurs twice, where the clocks go back?",
        first="the first (summer time)",
        second="the second",
    ),
    choice(
        "last_day",
        "Does the line run on the day on which a stop ends?",
        closed="no, it stands still for that whole day",
        open="yes, from 00:00",
    ),
    choice(
        "due_weekday",
        "On which day of its week is an order due?",
        mon="Monday",
        tue="Tuesday",
        wed="Wednesday",
        thu="Thursday",
        fri="Friday",
        sat="Saturday",
        sun="Sunday",
    ),
    choice(
        "pausable",
        "May orders pause when their line closes, and go on when it opens again?",
        yes="yes, all of them",
        no="no, each runs in one piece",
    ),
    choice(
        "setup_time_mode",
        "Where several things change between two orders, how long does the setup take?",
        sum="their times add up",
        longest="as long as the longest, since they are done side by side",
    ),
    choice(
        "blank_from",
        "What does a setup come after, where its row leaves that blank?",
        any="after any product",
        above="after the same one as in the row above",
    ),
    choice(
        "blank_line",
        "Where does an order run whose row leaves the line blank?",
        any="on any line",
        above="on the same line as in the row above",
    ),
]
QUESTION_FOR = {question.option: question for question in _SAME_FOR_ANY_FILE}


def optional(question: Question) -> Question:
    return question.model_copy(update={"required": False})


def joined(one: Question, other: Question) -> Question:
    """Two questions for some keys of the same option, as one."""
    proposals = [each.proposal for each in (one, other) if isinstance(each.proposal, dict)]
    changes = {
        "keys": list(dict.fromkeys([*one.keys, *other.keys])),
        "required": one.required or other.required,
        "proposal": {key: flag for each in proposals for key, flag in each.items()} or None,
    }
    return one.model_copy(update=changes)
