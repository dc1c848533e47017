"""`chart` and `export`: a plan for people and for their spreadsheets."""

from typing import Literal, get_args

from duewindow.model import Instance, Request, Result
from duewindow.model.standing import Standing
from duewindow.revising.solved import Data, Solved, refusal
from duewindow.writing.exports import run_list_xlsx, schedule_csv, schedule_xlsx
from duewindow.writing.gantt import board_svg, jobs_svg
from duewindow.writing.gantt.chart import Chart
from duewindow.writing.run_list import RunList
from duewindow.writing.run_list.as_json import run_list_json
from duewindow.writing.timeline import Timeline

View = Literal["jobs", "board"]
File = Literal["schedule.csv", "schedule.xlsx", "run-list.xlsx", "run-list.json"]
_Problem = Instance | Request | Data


def chart(
    request: _Problem,
    result: Result | Data,
    *,
    view: View = "jobs",
    colour: str | None = None,
    profile: str | None = None,
    wrap: bool = True,
    earlier: tuple[_Problem, Result | Data] | None = None,
    standing: Standing | Data | None = None,
) -> str:
    """The plan as SVG: with a row for each job, or as a board with a row for each line.

    The board's bars are coloured by `colour`, which is `family`, an attribute or a carried column. Under
    them it can plot the attribute `profile`, with the campaigns and their wear. It is laid out in pages
    unless `wrap` is false. Where the `earlier` request and result had a job elsewhere, that place is drawn
    too. Raises InvalidInput where the result has no schedule, or a name is unknown.
    """
    _require_one_of("view", view, get_args(View))
    if view != "board" and (colour, profile) != (None, None):
        raise refusal("Only the board takes a colour or a profile: ask for the view board.")
    shown = Chart(
        _timeline(request, result, standing), earlier and _solved(*earlier), is_board=view == "board"
    )
    return board_svg(shown, colour, profile, wrap=wrap) if shown.is_board else jobs_svg(shown)


def export(
    request: _Problem,
    result: Result | Data,
    file: File,
    *,
    line: str | None = None,
    standing: Standing | Data | None = None,
) -> bytes:
    """What the service gives under this name. A run list may be that of one `line`.

    Raises InvalidInput where the result has no schedule, or a name is unknown.
    """
    _require_one_of("file", file, get_args(File))
    timeline = _timeline(request, result, standing)
    if file.startswith("run-list"):
        run_list = RunList(timeline, line)
        return run_list_json(run_list) if file == "run-list.json" else run_list_xlsx(timeline, run_list)
    if line is not None:
        raise refusal("Only a run list can be that of one line.")
    return schedule_csv(timeline) if file == "schedule.csv" else schedule_xlsx(timeline)


def _timeline(request: _Problem, result: Result | Data, standing: Standing | Data | None) -> Timeline:
    return Timeline(_solved(request, result), None if standing is None else Standing.model_validate(standing))


def _solved(request: _Problem, result: Result | Data) -> Solved:
    if isinstance(request, Instance):
        return Solved(Request(instance=request), result)
    return Solved(
        request if isinstance(request, Request) or "instance" in request else {"instance": request}, result
    )


def _require_one_of(what: str, given: str, choices: tuple[str, ...]) -> None:
    if given not in choices:
        raise refusal(f"The {what} must be one of {', '.join(choices)}, not {given}.")
