"""A request together with its best schedule."""

from collections.abc import Mapping
from typing import Any

from pydantic import ValidationError

from duewindow.model import Fault, InvalidInput, Request, Result, Row, parse_request
from duewindow.model.limits import ALREADY_ADMITTED
from duewindow.model.request import Imposed
from duewindow.model.values.decimals import Number
from duewindow.model.values.timestamps import point_millionths

Data = Mapping[str, Any]
LineId = str | None  # None for the plain `machine`
Point = Number | str


class Solved:
    def __init__(self, request: Request | Data, result: Result | Data) -> None:
        self.request = request if isinstance(request, Request) else parse_request(request, ALREADY_ADMITTED)
        self.instance, self.result = self.request.instance, _result_with_a_plan(result)
        self.clock, self.imposed = self.instance.clock, self.request.imposed or Imposed()
        self.jobs = {job.id: job for job in self.instance.jobs}
        self.position = {name: j for j, name in enumerate(self.jobs)}
        self.rows = {row.id: row for row in self.result.schedule}
        self.rows_by_line: dict[LineId, list[Row]] = {line.id: [] for line in self.instance.lines}
        if not self._belongs_together():
            raise _refusal("The result does not belong to this request: their jobs or lines differ.")
        for row in self.result.schedule:
            self.rows_by_line[row.machine].append(row)

    def time(self, point: Point) -> int:
        """In millionths of the time unit."""
        return point_millionths(point, self.clock)

    def _belongs_together(self) -> bool:
        rows, skipped = self.result.schedule, self.result.skipped or []
        return (
            sorted([*(row.id for row in rows), *skipped]) == sorted(self.jobs)
            and all(row.machine in self.rows_by_line for row in rows)
            and all(self.jobs[name].skip_cost is not None for name in skipped)
        )


def _result_with_a_plan(given: Result | Data) -> Result:
    try:
        result = Result.model_validate(given)
    except ValidationError:
        raise _refusal("The result is not one that a solve gives. Of a solve, pass its result.") from None
    if not result.has_plan:
        raise _refusal(f"The result has no schedule, as its status is {result.status}.")
    return result


def _refusal(detail: str) -> InvalidInput:
    return InvalidInput([Fault(pointer="", detail=detail)])
