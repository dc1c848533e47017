"""A request with its result, and the file in which --save keeps the two."""

from pathlib import Path
from typing import Any, NamedTuple

from pydantic import ValidationError

from duewindow.check import CheckFailed, check
from duewindow.model import InvalidInput, Request, Result, parse_request
from duewindow.model.limits import ALREADY_ADMITTED
from duewindow_app.cli.inputs import read_json_object
from duewindow_app.cli.terminal import CommandError


class SavedSolve(NamedTuple):
    request: Request
    result: Result

    def to_json(self) -> bytes:
        """Without indentation, which would make a matrix of setups several times as large."""
        request, result = self.request.model_dump_json(exclude_unset=True), self.result.model_dump_json()
        return f'{{"request": {request},\n"result": {result}}}\n'.encode()


def read_solve(path: Path) -> SavedSolve:
    saved = read_json_object(path)
    if not {"request", "result"} <= saved.keys():
        raise CommandError(f"{path} is no saved plan; write one with solve or revise and --save")
    plan = solve_of(saved["request"], saved["result"], str(path))
    try:
        check(plan.request.instance, plan.result)
    except (CheckFailed, ValueError, TypeError, OverflowError) as error:  # The others come of bad timestamps.
        advice = "A saved plan is not for editing: put the change in a revision"
        raise CommandError(f"{path}: the schedule does not fit the request ({error}). {advice}") from None
    return plan


def solve_of(request: Any, result: Any, name: str) -> SavedSolve:
    """From their JSON data. `name` says in a message whose they are."""
    try:
        plan = SavedSolve(request_in(request, name), Result.model_validate(result))
    except ValidationError as error:
        [first, *_] = error.errors()
        place = "/".join(map(str, ("result", *first["loc"])))
        raise CommandError(f"{name}: {place} cannot be read: {first['msg']}") from None
    if not plan.result.has_plan:
        raise CommandError(f"{name} has no schedule: its status is {plan.result.status}")
    return plan


def request_in(data: Any, name: str) -> Request:
    try:
        return parse_request(data, ALREADY_ADMITTED)
    except InvalidInput as error:
        raise CommandError(f"{name}: the request cannot be read: {error.faults[0].detail}") from None
