"""The routes that give a schedule to people: CSV, workbooks, a run list and a chart."""

import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Annotated

from fastapi import APIRouter, Depends, Query, Request, Response
from fastapi.responses import JSONResponse

from duewindow import writing
from duewindow.model.standing import Standing
from duewindow.writing.run_list.as_json import RunListText
from duewindow_app.api.context import OwnPlans, OwnStore, Shared
from duewindow_app.api.description import XLSX, file_of
from duewindow_app.api.problems import problems
from duewindow_app.api.scheduled import ScheduledSolve, fetch_earlier, fetch_scheduled
from duewindow_app.api.store_calls import promptly

router = APIRouter(
    prefix="/v1/solves/{id}",
    tags=["exports"],
    responses=problems(401, 403, 404, 409, 422, 503),
    default_response_class=Response,
)

_HEADERS = {
    "Cache-Control": "no-store",
    "X-Content-Type-Options": "nosniff",
    "Content-Security-Policy": "default-src 'none'; style-src 'unsafe-inline'",
}

_MEDIA_TYPES = {"csv": "text/csv", "xlsx": XLSX, "json": "application/json", "svg": "image/svg+xml"}


@dataclass(frozen=True)
class _Exporter:
    request: Request
    context: Shared
    store: OwnStore
    plans: OwnPlans

    async def standing(self, solve_id: str) -> Standing | None:
        return await promptly(self.plans.standing, solve_id, self.request.path_params.get("name"))

    async def export(self, solve_id: str, file: writing.File, line: str | None = None) -> Response:
        name = f"{_plain(line)}-{file}" if line else file
        return await self.answer(solve_id, name, partial(writing.export, file=file, line=line))

    async def answer(
        self, solve_id: str, file: str, write: Callable[..., bytes | str], earlier_id: str | None = None
    ) -> Response:
        solves = [await fetch_scheduled(self.store, solve_id)]
        if earlier_id:
            solves.append(await fetch_earlier(self.store, earlier_id))
        standing, summary = await self.standing(solve_id), solves[0].summary
        work = partial(_write, partial(write, standing=standing), solves)
        content = await self.context.process_pool.run(work, size=sum(solve.size for solve in solves))
        stem = standing.file_stem if standing else _plain(summary.name or "") or summary.id
        suffix = file.rpartition(".")[2]
        disposition = f'{"inline" if suffix in ("svg", "json") else "attachment"}; filename="{stem}-{file}"'
        headers = {**_HEADERS, "Content-Disposition": disposition}
        return Response(content, headers=headers, media_type=_MEDIA_TYPES[suffix])


Exporter = Annotated[_Exporter, Depends()]
OneLine = Annotated[str | None, Query(description="A line's id, for its jobs alone.")]


@router.get("/standing", response_model=Standing | None, response_class=JSONResponse)
async def get_standing(id: str, exporter: Exporter) -> Response:
    """Which version of a named plan the solve is, or revises. Null if none. Each export says the same."""
    standing = await exporter.standing(id)
    return JSONResponse(standing.model_dump() if standing else None, headers=_HEADERS)


@router.get("/schedule.csv", responses=file_of("text/csv"))
async def get_schedule_csv(id: str, exporter: Exporter) -> Response:
    """The best schedule so far, one job a row."""
    return await exporter.export(id, "schedule.csv")


@router.get("/schedule.xlsx", responses=file_of(XLSX))
async def get_schedule_xlsx(id: str, exporter: Exporter) -> Response:
    """The best schedule so far, as a workbook."""
    return await exporter.export(id, "schedule.xlsx")


@router.get("/run-list.xlsx", responses=file_of(XLSX))
async def get_run_list_xlsx(id: str, exporter: Exporter, line: OneLine = None) -> Response:
    """The workbook with one more sheet in front, ready to print: each line's jobs, day by day."""
    return await exporter.export(id, "run-list.xlsx", line)


@router.get("/run-list.json", response_model=RunListText, response_class=JSONResponse)
async def get_run_list_json(id: str, exporter: Exporter, line: OneLine = None) -> Response:
    """That sheet's rows as text, for a client that lays them out itself."""
    return await exporter.export(id, "run-list.json", line)


@router.get("/gantt.svg", responses=file_of("image/svg+xml"))
async def get_gantt_svg(
    id: str,
    exporter: Exporter,
    earlier: Annotated[
        str | None, Query(alias="from", description="A solve whose places are drawn behind the bars.")
    ] = None,
    view: Annotated[writing.View, Query(description="A row for each job, or for each line.")] = "jobs",
    colour: Annotated[
        str | None, Query(description="For the board's bars: `family`, an attribute or a carried column.")
    ] = None,
    profile: Annotated[
        str | None, Query(description="An attribute with numbers, to plot under the board's bars.")
    ] = None,
    wrap: Annotated[bool, Query(description="False keeps the board in one piece, and not in pages.")] = True,
) -> Response:
    """The best schedule so far, as a chart."""
    draw = partial(writing.chart, view=view, colour=colour, profile=profile, wrap=wrap)
    return await exporter.answer(id, "board.svg" if view == "board" else "gantt.svg", draw, earlier)


def _write(write: Callable[..., bytes | str], solves: list[ScheduledSolve]) -> bytes | str:
    plan, *earlier = map(ScheduledSolve.unpacked, solves)
    return write(*plan, earlier=earlier[0]) if earlier else write(*plan)


def _plain(name: str) -> str:
    """Only what is safe in a header and in any file system."""
    ascii_name = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    return "-".join(re.findall(r"[A-Za-z0-9]+", ascii_name))[:60]
