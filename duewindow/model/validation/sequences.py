"""An order of the jobs as a caller gives it: one list of ids, or with `machines` a list for each line."""

from collections.abc import Iterator, Mapping
from typing import Annotated, Any

from pydantic import PlainSerializer, PlainValidator, TypeAdapter

from duewindow.model.faults import Flaw, listing, quoted
from duewindow.model.validation.parts import job_ids, line_ids_of, lines_of
from duewindow.model.validation.relations import Order, order_flaws
from duewindow.model.values.base import Fields, Many, refuse
from duewindow.model.values.types import Label, label
from duewindow.model.values.unchecked import fields_of, is_list, items_of, valid

Ids = list[str] | dict[str, list[str]]

_IDS = TypeAdapter(Many[Label])
_IDS_BY_LINE = TypeAdapter(dict[str, Many[Label]])


def _ids(value: object) -> Ids:
    if not isinstance(value, Mapping):
        return _IDS.validate_python(value)
    lines = {valid(label, name): ids for name, ids in value.items()}
    if None in lines or len(lines) < len(value):
        refuse([Flaw((), "must have the id of a different line as each of its keys")])
    return _IDS_BY_LINE.validate_python(lines)


def without_repeats(ids: Ids) -> Ids:
    """Each job stays where it is first named."""
    if isinstance(ids, list):
        return list(dict.fromkeys(ids))
    line_of: dict[str, str] = {}
    for line, names in ids.items():
        for name in names:
            line_of.setdefault(name, line)
    return {
        line: [name for name in dict.fromkeys(names) if line_of[name] == line] for line, names in ids.items()
    }


JobOrder = Annotated[
    Ids,
    PlainValidator(_ids, json_schema_input_type=list[Label] | dict[str, list[Label]]),
    PlainSerializer(lambda ids: ids, return_type=Ids),
]


def form_flaws(field: str, order: object, instance: Fields) -> Iterator[Flaw]:
    if instance.get("machines") is not None and is_list(order):
        yield Flaw((field,), "must be an object of line id to job ids, as the instance has machines")
    elif instance and instance.get("machines") is None and isinstance(order, Mapping):
        yield Flaw((field,), "must be a list of job ids, as the instance has no machines")


def plan_flaws(field: str, order: Any, instance: Fields) -> Iterator[Flaw]:
    """A whole plan names each job once, on a line where it may run, unless the job may be skipped."""
    ids = job_ids(instance)
    jobs = {
        name: fields_of(job) for name, job in zip(ids, items_of(instance.get("jobs")), strict=True) if name
    }
    if misshapen := list(form_flaws(field, order, instance)):
        yield from misshapen
        return
    orders: list[Order] = [((field,), None, order)]
    if isinstance(order, Mapping):
        lines = {valid(label, line.get("id")) for _, line in lines_of(instance)}
        orders = [((field, line), line, names) for key, names in order.items() if (line := valid(label, key))]
        if unknown := [path for path, line, _ in orders if line not in lines]:
            yield from (
                Flaw(path, "names an unknown line: none has that id", "unknown_line") for path in unknown
            )
            return
    if not jobs or not all(is_list(names) for _, _, names in orders):
        return
    named = {valid(label, entry) for _, _, names in orders for entry in names}
    optional = {name for name, job in jobs.items() if job.get("skip_cost") is not None}
    if missing := [quoted(name) for name in jobs if name not in named and name not in optional]:
        which = "every job that has no skip_cost" if optional else "every job"
        yield Flaw((field,), f"must name {which}, but lacks {listing(missing)}")
    yield from order_flaws(orders, {name: line_ids_of(job) for name, job in jobs.items()})
