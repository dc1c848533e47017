"""`revise`: from a request, its schedule and a revision to the next request."""

from collections.abc import Iterable
from itertools import chain
from typing import Any, NamedTuple

from duewindow.analysis.advice import warnings_for
from duewindow.model import Fault, InvalidInput, Limits, Options, Request, Result, Revision
from duewindow.model.faults import Flaw, Path, pointer_to
from duewindow.model.limits import ALREADY_ADMITTED
from duewindow.model.parsing import parse_request, parse_revision, revision_faults
from duewindow.model.plant.line import FIRST_SETUPS
from duewindow.model.result import BookDifference
from duewindow.model.validation.sequences import Ids
from duewindow.model.values.decimals import millionths, scale_for, unscaled
from duewindow.revising.edits import edit_flaws, edit_jobs, edits_by_job, take_back
from duewindow.revising.families import copy_likes, coverage_flaws
from duewindow.revising.holding import Holding, lift
from duewindow.revising.matrices import carry_matrices, matrix_flaws, state_flaws
from duewindow.revising.next_instance import NextInstance, put
from duewindow.revising.openings import reopen
from duewindow.revising.orders import OrderEdits
from duewindow.revising.past import Past
from duewindow.revising.plant import Plant
from duewindow.revising.record import Fields, record_data
from duewindow.revising.references import reference_flaws
from duewindow.revising.rounding import on_the_clock
from duewindow.revising.solved import Data, Solved
from duewindow.revising.states import carry_states, inherited_states
from duewindow.revising.ties import pin_jobs, tie_to_lines, untie

_OPTIONS = set(Options.model_fields)


class Revised(NamedTuple):
    request: Request
    warnings: list[Fault]  # about the revision, with pointers into it
    difference: BookDifference | None


def revise(
    request: Request | Data, result: Result | Data, revision: Revision | Data, *, limits: Limits | None = None
) -> Request:
    """The request that plans on from this result. Each argument is an object or its JSON data.

    Raises InvalidInput, with pointers into the revision. The new request must keep within `limits`.
    """
    return revised(request, result, revision, limits).request


def preview(
    request: Request | Data, result: Result | Data, revision: Revision | Data, *, limits: Limits | None = None
) -> Revised:
    """What `revise` makes, with the warnings about it and the difference that a book of `orders` makes."""
    outcome = revised(request, result, revision, limits)
    return outcome._replace(warnings=[*outcome.warnings, *warnings_for(outcome.request.instance)])


def revised(
    request: Request | Data, result: Result | Data, given: Revision | Data, limits: Limits | None
) -> Revised:
    limits = limits or (ALREADY_ADMITTED if isinstance(request, Request) else Limits())
    parent = Solved(request, result)
    revision = on_the_clock(parent, parse_revision(given, limits))
    instance = NextInstance(parent.instance, parent.tied)
    lift(parent.imposed, instance)
    inherited = inherited_states(instance)
    plant = Plant(parent, revision, instance)
    _refuse(revision, reference_flaws(parent, revision), plant.flaws())

    past = Past(parent, revision, instance)
    _refuse(revision, past.flaws)
    take_back(past, instance)
    plant.change()
    orders = OrderEdits(revision, past, instance)
    _refuse(revision, reopen(past, plant.told), orders.flaws)
    carry_states(past, inherited, plant.told)
    fields = _next_fields(past, plant, orders, state_flaws(past, inherited, plant.told))
    try:
        new = _on_a_grid_as_fine(parent, fields | {"instance": instance.as_data()}, limits)
    except InvalidInput as error:
        raise type(error)(_traced(fault, orders, instance) for fault in error.faults) from None
    return Revised(new, list(revision_faults(revision, past.doubts())), orders.difference)


def _next_fields(past: Past, plant: Plant, orders: OrderEdits, of_states: Iterable[Flaw]) -> Fields:
    """Applies the edits to the instance, and returns the request's other fields."""
    parent, revision, instance = past.parent, orders.revision, past.instance

    def refuse(*flaws: Iterable[Flaw]) -> None:
        _refuse(past.revision, (flaw.at(*orders.origin_of(flaw.path)) for flaw in chain(*flaws)))

    refuse(edit_flaws(parent, revision, past, instance), matrix_flaws(parent, revision, past, instance))
    followed = edit_jobs(revision, past, plant.told, instance)
    untie(revision, past, instance)
    refuse(
        tie_to_lines(parent, revision, past, instance, followed),
        pin_jobs(parent, revision, past, instance),
        copy_likes(parent, revision, instance),
        of_states,
    )
    holding = Holding(parent, revision, instance)
    refuse(coverage_flaws(revision, instance), holding.flaws())

    carry_matrices(past, revision, plant.told, instance)
    imposed: Fields = {}
    put(imposed, "frozen", holding.freeze())
    put(imposed, "jobs", holding.keep_order())
    holding.price_moves()

    fields = _options(parent.request, revision, holding.start)
    put(fields, "imposed", imposed)
    runs = [run for line in past.lines.values() for run in line.runs if run.id in past.started]
    setups = [line.setup for line in past.lines.values() if line.setup]
    record = record_data(past.now, runs, setups, orders.books, instance.jobs, instance.own_lines, past.reused)
    return fields | {"record": record} if record or not instance.jobs else fields


def _on_a_grid_as_fine(parent: Solved, fields: Fields, limits: Limits) -> Request:
    """A job that pauses may leave one step of its work for after a stop, so a coarser grid would move it."""
    request = parse_request(fields, limits)
    jobs = [job for job in request.instance.jobs if job.id in parent.rows]
    scale = scale_for(millionths(parent.rows[job.id].start) for job in jobs)
    if scale <= request.instance.scaled.time_scale or not any(job.pausable for job in jobs):
        return request
    return parse_request(
        fields | {"instance": fields["instance"] | {"resolution": unscaled(1, scale)}}, limits
    )


def _options(parent: Request, revision: Revision, start: Ids) -> Fields:
    """A callback is not inherited, as a revision may be only a question."""
    given = revision.model_dump(include={*_OPTIONS, "callback_url"}, exclude_unset=True, exclude_none=True)
    inherited = parent.model_dump(include=_OPTIONS - revision.model_fields_set, exclude_unset=True)
    return inherited | {"initial_sequence": start} | given


def _refuse(revision: Revision, *flaws: Iterable[Flaw]) -> None:
    error = InvalidInput(revision_faults(revision, chain(*flaws)))
    if error.faults:
        raise error


def _traced(fault: Fault, orders: OrderEdits, instance: NextInstance) -> Fault:
    """A fault of the new request, pointing at the part of the revision that brought it in."""
    revision, edits = orders.revision, edits_by_job(orders.revision)
    path: Path
    match fault.pointer.split("/")[1:]:
        case ["instance", "jobs", j, *rest] if (name := list(instance.jobs)[int(j)]) in edits:
            path = *edits[name], *rest
        case ["instance", "jobs"] if revision.add:
            path = ("add",)
        case ["instance", *steps] if "downtime" in steps and revision.downtime:
            path = ("downtime",)
        case ["instance", "move_cost" | "move_tolerance" as name] | [name] if name in Revision.model_fields:
            path = (name,)
        case ["instance", *_] if revision.plant:
            path = ("plant",)
        case ["instance", *_, "available_from"]:
            path = ("progress",) if revision.now is None else ("now",)
        case _:
            path = ()
    return fault.at(pointer_to(orders.origin_of(path)))


def bookkeeping_bytes(request: Request) -> int:
    """At least as much of its JSON as revisions write by themselves. The other limits bound it."""
    of_jobs, of_lines = (
        {"after", "planned_end"},
        {"available_from", "frozen", "shares_matrices", *FIRST_SETUPS},
    )
    instance = {"jobs": {"__all__": of_jobs}, "machines": {"__all__": of_lines}} | dict.fromkeys(
        FIRST_SETUPS, True
    )
    parts: Any = {"imposed": True, "record": True, "initial_sequence": True, "instance": instance}
    written = len(request.model_dump_json(include=parts, exclude_unset=True))
    pinned = request.imposed.jobs if request.imposed else ()  # `keep_order` names a line for each
    return written + len(pinned) * max(len(f',"machines":["{line.id}"]') for line in request.instance.lines)
