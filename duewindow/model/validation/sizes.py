"""Lists that are too long, found before any time goes into their entries."""

from collections.abc import Iterable, Iterator

from duewindow.model.faults import Fault, Path, pointer_to
from duewindow.model.limits import (
    MAX_LINES,
    MAX_LIST,
    MAX_SETUP_RULES,
    MAX_SHIFTS,
    MAX_STOPS,
    MAX_STOPS_IN_ALL,
    Limits,
)
from duewindow.model.plant.line import FIRST_SETUPS, MATRICES
from duewindow.model.validation.parts import lines_of
from duewindow.model.values.base import Fields
from duewindow.model.values.unchecked import fields_of, items_of

_CALENDAR = {"downtime": MAX_STOPS, "overtime": MAX_STOPS, "shifts": MAX_SHIFTS}
_RULES_AND_FROZEN = {"changeovers": MAX_LIST, "setup_rules": MAX_SETUP_RULES, "frozen": MAX_LIST}
_IN_ALL_LINES = dict.fromkeys(("downtime", "overtime"), MAX_STOPS_IN_ALL) | _RULES_AND_FROZEN
_BOOKKEEPING = ("jobs", "frozen", "families", "setups", "added", "unlisted", "tied", "reused")
_ORDERS = ("initial_sequence", "sequence")


def excesses(data: object, instance: object, root: Path, limits: Limits) -> Iterator[Fault]:
    """`root` leads from `data` to the instance. Each check counts on those before it having found nothing."""
    request, fields = fields_of(data), fields_of(instance)
    # A matrix with a few rows too many is misshapen rather than too large.
    most = dict.fromkeys(MATRICES, 2 * limits.max_jobs)
    most |= dict.fromkeys(FIRST_SETUPS, MAX_LIST) | _RULES_AND_FROZEN
    yield from _too_long(root, fields, {"jobs": limits.max_jobs, "machines": MAX_LINES} | most, limits)
    yield from _too_long((), request, dict.fromkeys(_ORDERS, MAX_LIST), limits)
    lines, jobs = lines_of(fields), [fields_of(job) for job in items_of(fields.get("jobs"))]
    for path, line in lines:
        yield from _too_long((*root, *path), line, _CALENDAR | most, limits)
    yield from _long_lists_of_jobs((*root, "jobs"), jobs, limits)
    for name, limit in _IN_ALL_LINES.items():
        yield from _too_many((*root, "machines"), name, (line.get(name) for _, line in lines), limit)
    yield from _long_orders(request)
    yield from _too_long(("question",), fields_of(request.get("question")), {"sequence": MAX_LIST}, limits)
    for name in ("imposed", "record"):
        lists = fields_of(request.get(name))
        yield from _too_long((name,), lists, dict.fromkeys(_BOOKKEEPING, MAX_LIST), limits)


def revision_excesses(data: object, limits: Limits) -> Iterator[Fault]:
    revision = fields_of(data)
    most = dict.fromkeys(("progress", "remove", "change", "add", "pin"), limits.max_jobs)
    most |= {"orders": 2 * limits.max_jobs}  # a book also lists orders that have started
    most |= dict.fromkeys(_ORDERS, MAX_LIST) | {"downtime": MAX_STOPS_IN_ALL}
    yield from _too_long((), revision, most, limits)
    yield from _long_orders(revision)
    for name in ("change", "add", "orders"):
        yield from _long_lists_of_jobs(
            (name,), [fields_of(job) for job in items_of(revision.get(name))], limits
        )
    yield from excesses({}, revision.get("plant"), ("plant",), limits)


def _long_lists_of_jobs(path: Path, jobs: list[Fields], limits: Limits) -> Iterator[Fault]:
    for j, job in enumerate(jobs):
        yield from _too_long((*path, j), job, {"machines": 2 * MAX_LINES}, limits)
    yield from _too_many(path, "after", (job.get("after") for job in jobs), MAX_LIST)


def _long_orders(request: Fields) -> Iterator[Fault]:
    for name in _ORDERS:
        if len(by_line := fields_of(request.get(name))) > MAX_LIST:
            yield _excess((name,), f"{name} has {len(by_line):,} entries", MAX_LIST)
        yield from _too_many((name,), name, by_line.values(), MAX_LIST)


def _too_long(path: Path, owner: Fields, most: dict[str, int], limits: Limits) -> Iterator[Fault]:
    stated = dict.fromkeys(MATRICES, limits.max_jobs) | {"machines": MAX_LINES}
    for name, limit in most.items():
        if (count := len(items_of(owner.get(name)))) > limit:
            yield _excess((*path, name), f"{name} has {count:,} entries", stated.get(name, limit))


def _too_many(path: Path, name: str, lists: Iterable[object], limit: int) -> Iterator[Fault]:
    if (count := sum(len(items_of(each)) for each in lists)) > limit:
        yield _excess(path, f"The {name} lists have {count:,} entries in all", limit)


def _excess(path: Path, size: str, limit: int) -> Fault:
    return Fault(pointer=pointer_to(path), detail=f"{size}, and the limit is {limit:,}.")
