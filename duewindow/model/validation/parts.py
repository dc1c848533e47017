"""The jobs and lines of an instance that has not been validated. What is malformed counts as absent."""

from collections.abc import Mapping
from typing import Any

from duewindow.model.faults import Path
from duewindow.model.values.types import label
from duewindow.model.values.unchecked import fields_of, items_of, valid


def job_ids(instance: object) -> list[str | None]:
    return [valid(label, fields_of(job).get("id")) for job in items_of(fields_of(instance).get("jobs"))]


def lines_of(instance: Mapping[str, Any]) -> list[tuple[Path, Mapping[str, Any]]]:
    """Each of `machines`, or else the one `machine`, with the path to it."""
    if instance.get("machines") is None:
        return [(("machine",), fields_of(instance.get("machine")))]
    return [(("machines", k), fields_of(line)) for k, line in enumerate(items_of(instance["machines"]))]


def line_ids_of(job: Mapping[str, Any]) -> list[str | None] | None:
    """The line that each entry of the job's `machines` names, or None if it may run anywhere."""
    entries = items_of(job.get("machines"))
    return [
        valid(label, entry if isinstance(entry, str) else fields_of(entry).get("id", entry))
        for entry in entries
    ] or None
