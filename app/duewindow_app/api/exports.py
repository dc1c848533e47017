"""The routes that give a schedule to people: CSV, workbooks, a run list and a chart."""

import re
import unicodedata
from collections.abc import Callable
from functools import partial
from typing import Annotated

from fastapi import APIRouter, Query, Response
from fastapi.responses import JSONResponse

from duewindow.writing.exports import run_list_xlsx, schedule_csv, schedule_xlsx
from duewindow.writing.gantt import gantt_svg
from duewindow.writing.run_list.as_json import RunListText, run_list_json
from duewindow.writing.under_way import under_way
from duewindow_app.api.context import Context, OwnStore, Shared
from duewindow_app.api.description import XLSX, file_of
from duewindow_app.api.problems import problems
from duewindow_app.api.scheduled import ScheduledSolve, fetch_earlier, fetch_scheduled
from duewindow_worker.store.solves import Store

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

Export = Callable[..., bytes | str]  # takes an instance and its result, and perhaps an earlier pair of them
_FOR_PEOPLE = (gantt_svg, run_list_json, run_list_xlsx)  # they also show the work that is under way


@router.get("/schedule.csv", responses=file_of("text/csv"))
async def get_schedule_csv(id: str, context: Shared, store: OwnStore) -> Response:
    """The best schedule so far, one job a row."""
    return await _export(context, store, id, schedule_csv, "text/csv", "schedule.csv")


@router.get("/schedule.xlsx", responses=file_of(XLSX))
async def get_schedule_xlsx(id: str, context: Shared, store: OwnStore) -> Response:
    """The best schedule so far, as a workbook."""
    return await _export(context, store, id, schedule_xlsx, XLSX, "schedule.xlsx")


@router.get("/run-list.xlsx", responses=file_of(XLSX))
async def get_run_list_xlsx(id: str, context: Shared, store: OwnStore) -> Response:
    """The workbook with one more sheet in front, ready to print: each line's jobs, day by day."""
    return await _export(context, store, id, run_list_xlsx, XLSX, "run-list.xlsx")


@router.get("/run-list.json", response_model=RunListText, response_class=JSONResponse)
async def get_run_list_json(id: str, context: Shared, store: OwnStore) -> Response:
    """That sheet's rows as text, for a client that lays them out itself."""
    return await _export(context, store, id, run_list_json, "application/json", "run-list.json")


@router.get("/gantt.svg", responses=file_of("image/svg+xml"))
async def get_gantt_svg(
    id: str,
    context: Shared,
    store: OwnStore,
    earlier: Annotated[
        str | None, Query(alias="from", description="A solve whose places are drawn behind the bars.")
    ] = None,
) -> Response:
    """The best schedule so far, as a chart of every job against its due window."""
    return await _export(context, store, id, gantt_svg, "image/svg+xml", "gantt.svg", earlier)


async def _export(
    context: Context,
    store: Store,
    solve_id: str,
    export: Export,
    media_type: str,
    suffix: str,
    earlier_id: str | None = None,
) -> Response:
    solves = [await fetch_scheduled(store, solve_id)]
    if earlier_id:
        solves.append(await fetch_earlier(store, earlier_id))
    size, summary = sum(solve.size for solve in solves), solves[0].summary
    content = await context.process_pool.run(partial(_write, export, solves), size=size)
    shown = "inline" if media_type.endswith(("svg+xml", "json")) else "attachment"
    disposition = f'{shown}; filename="{_plain(summary.name or "") or summary.id}-{suffix}"'
    return Response(content, headers={**_HEADERS, "Content-Disposition": disposition}, media_type=media_type)


def _write(export: Export, solves: list[ScheduledSolve]) -> bytes | str:
    (request, result), *earlier = map(ScheduledSolve.unpacked, solves)
    behind = [(its.instance, its_result) for its, its_result in earlier]
    running = {"under_way": under_way(request, result)} if export in _FOR_PEOPLE else {}
    return export(request.instance, result, *behind, **running)


def _plain(name: str) -> str:
    """Only what is safe in a header and in any file system."""
    ascii_name = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    return "-".join(re.findall(r"[A-Za-z0-9]+", ascii_name))[:60]
