"""From decoded JSON to validated input, or to a list of every fault in words that name the job."""

from collections.abc import Iterator
from typing import TypeVar

from pydantic import ValidationError

from duewindow.model.base import Input, flaws_in
from duewindow.model.decimals import finite
from duewindow.model.faults import Fault, Flaw, InvalidInput, Path, TooLarge, pointer_to, quoted
from duewindow.model.instance import Instance
from duewindow.model.limits import MAX_LIST, MAX_SHIFTS, MAX_STOPS, Limits
from duewindow.model.relations import MATRICES
from duewindow.model.request import EvaluationRequest, Request
from duewindow.model.unchecked import fields_of, items_of, job_ids, valid

_Model = TypeVar("_Model", bound=Input)
_DEFAULT_LIMITS = Limits()


def parse_instance(data: object, limits: Limits = _DEFAULT_LIMITS) -> Instance:
    return _parse(Instance, data, (), limits, [])


def parse_evaluation(data: object, limits: Limits = _DEFAULT_LIMITS) -> EvaluationRequest:
    return _parse(EvaluationRequest, data, ("instance",), limits, [])


def parse_request(data: object, limits: Limits = _DEFAULT_LIMITS) -> Request:
    asked = fields_of(data).get("time_limit")
    flaws = []
    if "jobs" in fields_of(data) and "instance" not in fields_of(data):
        flaws.append(Flaw((), 'looks like a bare instance: send it as {"instance": ...}'))
    if (valid(finite, asked) or 0) > limits.max_time_limit:
        flaws.append(Flaw(("time_limit",), f"must be at most {limits.max_time_limit:g} seconds, not {asked}"))
    request = _parse(Request, data, ("instance",), limits, flaws)
    if request.time_limit > limits.max_time_limit:  # the default, which nobody asked for
        return request.model_copy(update={"time_limit": limits.max_time_limit})
    return request


def _parse(model: type[_Model], data: object, root: Path, limits: Limits, flaws: list[Flaw]) -> _Model:
    """`root` leads from `data` to the instance."""
    instance = fields_of(data).get("instance") if root else data
    if excess := next(_excesses(data, instance, root, limits), None):
        raise TooLarge([excess])
    try:
        parsed = model.model_validate(data)
    except ValidationError as error:
        flaws = flaws + flaws_in(error)
    if flaws:
        ids = job_ids(instance)
        raise InvalidInput(_fault(flaw, root, ids) for flaw in flaws)
    return parsed


def _excesses(data: object, instance: object, root: Path, limits: Limits) -> Iterator[Fault]:
    """Lists that are too long, found before any time goes into their entries."""
    fields = fields_of(instance)
    machine = fields_of(fields.get("machine"))
    lists: list[tuple[Path, object, int]] = [
        ((*root, "jobs"), fields.get("jobs"), limits.max_jobs),
        ((*root, "machine", "downtime"), machine.get("downtime"), MAX_STOPS),
        ((*root, "machine", "shifts"), machine.get("shifts"), MAX_SHIFTS),
        # A matrix with a few rows too many is misshapen rather than too large.
        *(((*root, name), fields.get(name), 2 * limits.max_jobs) for name in MATRICES),
        *(
            ((*root, name), fields.get(name), MAX_LIST)
            for name in ("changeovers", "frozen", "initial_setup_times")
        ),
        *(((name,), fields_of(data).get(name), MAX_LIST) for name in ("initial_sequence", "sequence")),
    ]
    for path, value, most in lists:
        if (count := len(items_of(value))) > most:
            limit = limits.max_jobs if path[-1] in MATRICES else most
            detail = f"{path[-1]} has {count:,} entries, and the limit is {limit:,}."
            yield Fault(pointer=pointer_to(path), detail=detail)
    links = sum(len(items_of(fields_of(job).get("after"))) for job in items_of(fields.get("jobs")))
    if links > MAX_LIST:
        detail = f"The after lists have {links:,} entries in all, and the limit is {MAX_LIST:,}."
        yield Fault(pointer=pointer_to((*root, "jobs")), detail=detail)


def _fault(flaw: Flaw, root: Path, ids: list[str | None]) -> Fault:
    inside = flaw.path[: len(root)] == root
    subject = _subject(flaw.path[len(root) :], ids) if inside else _subject(flaw.path, [], "The request")
    stop = "" if flaw.complaint.endswith("?") else "."
    return Fault(pointer=pointer_to(flaw.path), detail=f"{subject} {flaw.complaint}{stop}")


def _subject(path: Path, ids: list[str | None], whole: str = "The instance") -> str:
    """What a planner calls the value at `path`."""

    def job(j: int) -> str:
        return quoted(ids[j]) if j < len(ids) and ids[j] is not None else f"number {j + 1}"

    def part(owner: str, rest: list[str | int]) -> str:
        return f"{owner}: {_subject(tuple(rest), ids)}" if rest else owner

    match path:
        case ("jobs", int(j), *rest):
            return part(f"Job {job(j)}", rest)
        case ("changeovers", int(k), *rest):
            return part(f"Changeover {k + 1}", rest)
        case ("machine", "downtime", int(k), *rest):
            return part(f"Downtime {k + 1}", rest)
        case ("machine", "shifts", int(k), *rest):
            return part(f"Shift {k + 1}", rest)
        case (name, int(i), int(j)):
            return f"{name} from job {job(i)} to job {job(j)}"
        case (name, int(i)) if name in MATRICES:
            return f"The {name} row of job {job(i)}"
        case ("initial_setup_times", int(j)):
            return f"initial_setup_times of job {job(j)}"
        case (name, int(k)):
            return f"{name} (entry {k + 1})"
    return ".".join(step if step.isidentifier() else quoted(step) for step in map(str, path)) or whole
