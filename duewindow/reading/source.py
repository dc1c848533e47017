"""A file on its way to becoming a request: its bytes, what was read, and where each value came from."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from duewindow.model import Fault, InvalidInput, Limits, TooLarge
from duewindow.model.faults import MAX_FAULTS
from duewindow.reading.interpretation import Interpretation
from duewindow.reading.known_plan import KnownPlan
from duewindow.reading.questions import Question, joined

_JOB = re.compile(r"/instance/jobs/(\d+)")


class Upload(NamedTuple):
    """A file's name, which is used only in messages and as a hint at its format, and its bytes."""

    name: str
    content: bytes


@dataclass
class Places:
    """Where in a file the values of a request stand, by JSON Pointer."""

    values: dict[str, str] = field(default_factory=dict)
    # A matrix has millions of cells, so their places are worked out on demand, from row and column.
    matrices: dict[str, Callable[[int, int], str]] = field(default_factory=dict)

    def locate(self, fault: Fault) -> Fault:
        """The fault, led by the place of its value or else of the nearest thing that holds it."""
        steps = fault.pointer.split("/")
        matrix = self.matrices.get("/".join(steps[:-2]))
        if matrix and steps[-2].isdigit() and steps[-1].isdigit():
            return fault.worded(f"{matrix(int(steps[-2]), int(steps[-1]))}: {fault.detail}")
        for length in range(len(steps), 1, -1):
            if place := self.values.get("/".join(steps[:length])):
                return fault.worded(f"{place}: {fault.detail}")
        return fault


@dataclass
class Intake:
    """What the readers have made of a file, before the model validates it."""

    request: dict[str, Any] = field(default_factory=lambda: {"instance": {}})
    places: Places = field(default_factory=Places)
    faults: list[Fault] = field(default_factory=list)
    warnings: list[Fault] = field(default_factory=list)
    unread: set[str] = field(default_factory=set)  # pointers to values that are missing for a fault
    questions: list[Question] = field(default_factory=list)
    interpretation: Interpretation | None = None
    plan: KnownPlan | None = None  # where the file is a plan's next book of orders
    answered: set[str] = field(default_factory=set)  # the options for tables, with those on their sheet
    bare_unit: str | None = None  # the tables' own, where the instance may count in a finer one
    headed_lines: list[str] = field(default_factory=list)  # those that have columns of their own
    attributes: list[str] = field(default_factory=list)  # those that the jobs have a column for
    one_duration: set[str] = field(default_factory=set)  # the orders that have the same on all their lines
    has_dated_shifts: bool = False  # which the instance has only as the stops between them

    @property
    def instance(self) -> dict[str, Any]:
        instance: dict[str, Any] = self.request["instance"]
        return instance

    @property
    def takes_warnings(self) -> bool:
        return len(self.warnings) < MAX_FAULTS

    def fault(self, place: str, pointer: str, detail: str, advice: str = "") -> None:
        """Notes a fault and goes on, so that one answer lists them all."""
        self.unread.add(pointer)
        self.faults.append(fault_at(place, pointer, detail, advice))
        if len(self.faults) >= MAX_FAULTS:
            raise InvalidInput(self.faults)

    def stop_at_faults(self) -> None:
        """Between two steps, where the second would only mislead after faults in the first."""
        if self.faults:
            raise InvalidInput(self.faults)

    def warn(self, place: str, pointer: str, detail: str, advice: str = "") -> None:
        if self.takes_warnings:
            self.warnings.append(fault_at(place, pointer, detail, advice))

    def ask(
        self, question: Question, place: str, detail: str, pointer: str | None = None, *, advice: str = ""
    ) -> None:
        """Notes a question, and `detail` as its fault, or as its warning if it need not be answered."""
        same = (at for at, each in enumerate(self.questions) if each.keys and each.option == question.option)
        if question.keys and (at := next(same, None)) is not None:
            self.questions[at] = joined(self.questions[at], question)
        elif question not in self.questions and (question.required or len(self.questions) < MAX_FAULTS):
            self.questions.append(question)
        note = self.fault if question.required else self.warn
        note(place, pointer or f"/{question.option}", detail, advice)

    def may_have_caused(self, fault: Fault) -> bool:
        """Whether a fault that the model finds may only follow from a value that could not be read."""
        if not (self.unread and fault.pointer.startswith("/instance")):
            return False
        job = _JOB.match(fault.pointer)
        if job is None or fault.pointer.startswith(f"{job[0]}/after"):
            return True
        return any(
            f"{pointer}/".startswith(f"{job[0]}/") or pointer == "/instance/origin" for pointer in self.unread
        )


def fault_at(place: str, pointer: str, detail: str, advice: str = "") -> Fault:
    """`advice` continues `detail` with the option that settles it, and brings its own punctuation."""
    return Fault(pointer=pointer, detail=f"{place}: {detail}{advice}", advice=advice or None)


def disagreement(pointer: str, detail: str, subject: str, remedy: str) -> Fault:
    """A book that differs from its plan. `subject` is the value of the option ignore that settles it."""
    advice = f". {remedy}, or set the option ignore to {subject} to keep the plan's"
    return Fault(pointer=pointer, detail=detail + advice, code="differs_from_plan", advice=advice)


def in_job_order(faults: list[Fault]) -> list[Fault]:
    """As their rows come in the file, after the faults that are about no one job."""
    return sorted(faults, key=lambda fault: int(job[1]) if (job := _JOB.match(fault.pointer)) else -1)


def refusal(place: str, detail: str, pointer: str = "/file") -> InvalidInput:
    """The error for a fault past which a file cannot be read."""
    return InvalidInput([fault_at(place, pointer, detail)])


def require_job_count(jobs: int, place: str, limits: Limits) -> None:
    """Refuses too many jobs before their setups are read."""
    if jobs > limits.max_jobs:
        detail = f"{jobs:,} jobs are more than the limit of {limits.max_jobs:,}"
        raise TooLarge([fault_at(place, "/instance/jobs", detail)])
