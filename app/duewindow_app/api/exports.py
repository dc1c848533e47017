"""The routes that give a schedule to people: CSV, a workbook and a chart."""

import re
import unicodedata
from functools import partial

from fastapi import APIRouter, Response

from duewindow.writing.exports import schedule_csv, schedule_xlsx
from duewindow.writing.gantt import gantt_svg
from duewindow_app.api.context import Context, OwnStore, Shared
from duewindow_app.api.description import XLSX, file_of
from duewindow_app.api.library_calls import Export, export_schedule
from duewindow_app.api.problems import Refusal, problems
from duewindow_app.api.store_calls import promptly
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


@router.get("/schedule.csv", responses=file_of("text/csv"))
async def get_schedule_csv(id: str, context: Shared, store: OwnStore) -> Response:
    """The best schedule so far, one job a row."""
    return await _export(context, store, id, schedule_csv, "text/csv", "schedule.csv")


@router.get("/schedule.xlsx", responses=file_of(XLSX))
async def get_schedule_xlsx(id: str, context: Shared, store: OwnStore) -> Response:
    """The best schedule so far, as a workbook."""
    return await _export(context, store, id, schedule_xlsx, XLSX, "schedule.xlsx")


@router.get("/gantt.svg", responses=file_of("image/svg+xml"))
async def get_gantt_svg(id: str, context: Shared, store: OwnStore) -> Response:
    """The best schedule so far, as a chart of every job against its due window."""
    return await _export(context, store, id, gantt_svg, "image/svg+xml", "gantt.svg")


async def _export(
    context: Context, store: Store, solve_id: str, export: Export, media_type: str, suffix: str
) -> Response:
    solve = await promptly(store.get, solve_id)
    summary = solve.summary
    if solve.result is None or summary.objective is None:
        status = f" with status {summary.status}" if summary.status else ""
        raise Refusal(409, f"There is no schedule: the solve is {summary.state}{status}.")
    packed = await promptly(store.packed_request, solve_id)
    content = await context.process_pool.run(
        partial(export_schedule, export, packed, solve.result), size=len(packed) + len(solve.result)
    )
    shown = "inline" if media_type.startswith("image/") else "attachment"
    disposition = f'{shown}; filename="{_plain(summary.name or "") or summary.id}-{suffix}"'
    return Response(content, headers={**_HEADERS, "Content-Disposition": disposition}, media_type=media_type)


def _plain(name: str) -> str:
    """Only what is safe in a header and in any file system."""
    ascii_name = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    return "-".join(re.findall(r"[A-Za-z0-9]+", ascii_name))[:60]
