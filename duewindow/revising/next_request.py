"""`revise`: from a request, its schedule and a revision to the next request."""

from collections.abc import Iterable
from itertools import chain

from duewindow.model import Fault, InvalidInput, Limits, Options, Request, Result, Revision
from duewindow.model.faults import Flaw, pointer_to
from duewindow.model.limits import ALREADY_ADMITTED
from duewindow.model.parsing import parse_request, parse_revision, revision_faults
from duewindow.model.validation.sequences import Ids
from duewindow.revising.edits import edit_flaws, edit_jobs, edits_by_job, tie_to_lines
from duewindow.revising.families import (
    carry_families,
    copy_families,
    coverage_flaws,
    spare_repeated_changeovers,
)
from duewindow.revising.holding import Holding, lift
from duewindow.revising.matrices import carry_matrices, like_flaws
from duewindow.revising.next_instance import Fields, NextInstance, put
from duewindow.revising.openings import reopen_lines
from duewindow.revising.past import Past
from duewindow.revising.references import reference_flaws
from duewindow.revising.rounding import on_the_clock
from duewindow.revising.solved import Data, Solved
from duewindow.revising.stops import add_stops, hit_flaws

_OPTIONS = set(Options.model_fields)


def revise(
    request: Request | Data, result: Result | Data, revision: Revision | Data, *, limits: Limits | None = None
) -> Request:
    """The request that plans on from this result. Each argument is an object or its JSON data.

    Raises InvalidInput, with pointers into the revision. The new request must keep within `limits`.
    """
    limits = limits or (ALREADY_ADMITTED if isinstance(request, Request) else Limits())
    parent = Solved(request, result)
    revision = on_the_clock(parent, parse_revision(revision, limits))
    _refuse(revision, reference_flaws(parent, revision))
    instance = NextInstance(parent.instance)
    lift(parent.imposed, instance)

    past = Past(parent, revision, instance)
    _refuse(
        revision,
        past.flaws(),
        edit_flaws(parent, revision, past),
        like_flaws(revision, instance),
        hit_flaws(parent, revision, past),
    )
    followed = edit_jobs(revision, past, instance)
    _refuse(
        revision,
        tie_to_lines(parent, revision, past, instance, followed),
        copy_families(parent, revision, instance),
    )
    add_stops(instance, revision)
    states = reopen_lines(parent, revision, past, instance)
    ready = carry_families(parent, states, instance)
    holding = Holding(parent, revision, instance)
    _refuse(revision, coverage_flaws(revision, instance), holding.flaws())

    carry_matrices(parent, revision, states, instance)
    imposed: Fields = {}
    put(imposed, "families", spare_repeated_changeovers(ready, instance))
    put(imposed, "frozen", holding.freeze())
    put(imposed, "jobs", holding.keep_order())
    holding.price_moves()

    fields = _options(parent.request, revision, holding.start)
    put(fields, "imposed", imposed)
    try:
        return parse_request(fields | {"instance": instance.as_data()}, limits)
    except InvalidInput as error:
        raise type(error)(_traced(fault, revision, instance) for fault in error.faults) from None


def _options(parent: Request, revision: Revision, start: Ids) -> Fields:
    """A callback is not inherited, as a revision may be only a question."""
    given = revision.model_dump(include={*_OPTIONS, "callback_url"}, exclude_unset=True, exclude_none=True)
    inherited = parent.model_dump(include=_OPTIONS - revision.model_fields_set, exclude_unset=True)
    return inherited | {"initial_sequence": start} | given


def _refuse(revision: Revision, *flaws: Iterable[Flaw]) -> None:
    error = InvalidInput(revision_faults(revision, chain(*flaws)))
    if error.faults:
        raise error


def _traced(fault: Fault, revision: Revision, instance: NextInstance) -> Fault:
    """A fault of the new request, pointing at the part of the revision that brought it in."""
    edits = edits_by_job(revision)
    match fault.pointer.split("/")[1:]:
        case ["instance", "jobs", j, *rest] if (name := list(instance.jobs)[int(j)]) in edits:
            pointer = "/".join([pointer_to(edits[name]), *rest])
        case ["instance", "jobs"] if revision.add:
            pointer = "/add"
        case ["instance", *_, "available_from"]:
            pointer = "/progress" if revision.now is None else "/now"
        case ["instance", *steps] if "downtime" in steps and revision.downtime:
            pointer = "/downtime"
        case ["instance", "move_cost" | "move_tolerance" as name] | [name] if name in Revision.model_fields:
            pointer = f"/{name}"
        case _:
            pointer = ""
    return Fault(pointer=pointer, detail=fault.detail)
