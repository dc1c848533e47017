"""The steps from what was read in a file to the fields of a revision."""

from pydantic import ValidationError

from duewindow.books.answers import Answers
from duewindow.books.assumptions import Assumptions
from duewindow.books.conversion import Conversion, Fields
from duewindow.books.merging import Merger
from duewindow.books.plant import check_plant
from duewindow.books.setups import Setups, give_likes
from duewindow.books.stops import new_stops, opening
from duewindow.model import Instance, InvalidInput, Job, Kind, Limits, Request, parse_revision
from duewindow.model.parsing import revision_faults
from duewindow.model.plant.fields import InstanceFields
from duewindow.model.record import Imposed
from duewindow.model.validation.setups import shape_flaws
from duewindow.model.values.base import flaws_in
from duewindow.reading.known_plan import KnownPlan
from duewindow.reading.source import Intake, disagreement, refusal
from duewindow.revising.holding import lift
from duewindow.revising.next_instance import NextInstance

_IGNORED_WITH = {"setup_costs": "setups", "campaigns": "lines"}
_MOVES = ("move_cost", "move_tolerance")
_ROUNDED = {
    Kind.DURATION: "some durations have no exact value on the plan's clock, and are rounded up",
    Kind.POINT: "some times have no exact value on the plan's clock, and are rounded",
    Kind.RATE: "some costs are rounded to six decimals in the plan's unit",
}


def known_plan(request: Request, ignored: frozenset[str]) -> KnownPlan:
    instance = NextInstance(request.instance)
    lift(request.imposed or Imposed(), instance)
    started = {
        run.id: run.job.model_dump(exclude_unset=True) if run.job else {"id": run.id}
        for run in (request.record.jobs if request.record else ())
        if run.id not in instance.jobs
    }
    roles = ignored | {role for role, subject in _IGNORED_WITH.items() if subject in ignored}
    return KnownPlan(request.instance, started | instance.jobs, frozenset(started), roles)


def draft_revision(
    given: Fields, answers: Answers, request: Request, plan: KnownPlan, intake: Intake, limits: Limits
) -> Fields:
    """`given` are the fields that came beside the file. Raises InvalidInput, with the intake's faults too."""
    intake.stop_at_faults()
    name = intake.places.values["/instance/jobs"]
    if "orders" in given:
        raise refusal(name, "the revision has orders too; give the book only once")
    revision = parse_revision(given, limits)
    rows = _rows(intake, limits)
    conversion = Conversion(_plant(intake, len(rows)), plan.instance, intake.bare_unit)
    Assumptions(rows, plan, conversion, intake).settle(answers.time_zero)
    intake.stop_at_faults()

    orders = Merger(plan, conversion, intake).entries([conversion.fields(Job, row) for row in rows])
    give_likes(orders, answers.like, plan, intake)
    since = opening(plan.instance, revision, request.record.now if request.record else None)
    check_plant(plan, conversion, since, intake)
    setups = Setups(orders, plan, conversion, intake)
    setups.check()
    made = _from_the_file(conversion, given, intake) | given | {"orders": orders}
    for stop, pointer in () if "downtime" in plan.ignored else new_stops(conversion, revision, since):
        made["downtime"] = [*made.get("downtime", ()), stop]
        place = intake.places.values.get(pointer, name)
        intake.places.values[f"/downtime/{len(made['downtime']) - 1}"] = place
        if len(plan.lines) > 1 and not _tells_lines_apart(rows, conversion.file, intake):
            detail = f"{place}: the file does not say which line is down"
            raise InvalidInput([disagreement("/downtime", detail, "downtime", "Give its stops a line")])
    intake.stop_at_faults()

    stand_ins = {each.name for each in (request.imposed or Imposed()).families}
    if "plant" not in given and (additions := setups.additions(stand_ins)):
        made["plant"] = additions
        intake.warn(name, "/plant", "the changeovers that the plan lacks are taken from the file")
    _warn_of_conversions(conversion, name, intake)
    return made


def _rows(intake: Intake, limits: Limits) -> list[Fields]:
    """The file's orders in its own units. Each value is valid, but a known order need not be whole."""
    data, place = intake.request["instance"], intake.places.values["/instance/jobs"]
    jobs = data.pop("jobs", None) or data.pop("orders", None) if isinstance(data, dict) else None
    if not jobs:
        raise refusal(place, 'expected a list of orders, by itself or as "jobs"')
    try:
        orders = parse_revision({"orders": jobs}, limits).orders or []
    except InvalidInput as error:
        moved = (fault.at(fault.pointer.replace("/orders", "/instance/jobs", 1)) for fault in error.faults)
        raise type(error)(map(intake.places.locate, moved)) from None
    return [order.model_dump(exclude_unset=True) for order in orders]


def _plant(intake: Intake, jobs: int) -> InstanceFields:
    """All that the file says beside its orders."""
    data = intake.instance
    try:
        plant, flaws = InstanceFields.model_validate(data | {"jobs": []}), []
    except ValidationError as error:
        flaws = flaws_in(error)
    else:
        owners = [((), data), *((("machines", k), line) for k, line in enumerate(data.get("machines") or ()))]
        flaws = [flaw for path, owner in owners for flaw in shape_flaws(path, owner, jobs)]
    if flaws:
        faults = (fault.at(f"/instance{fault.pointer}") for fault in revision_faults(data, flaws))
        raise InvalidInput(map(intake.places.locate, faults))
    if plant.origin and not plant.time_unit and intake.plan:
        return plant.model_copy(update={"time_unit": intake.plan.instance.time_unit})
    return plant


def _from_the_file(conversion: Conversion, given: Fields, intake: Intake) -> Fields:
    """The revision's own fields, where a file has them: the cost of moves, and a request's options."""
    moves = conversion.file.model_dump(include=set(_MOVES), exclude_none=True)
    if given.get("steady"):
        moves.pop("move_cost", None)
    options = {
        name: value for name, value in intake.request.items() if name not in ("instance", "imposed", "record")
    }
    return options | conversion.fields(Instance, moves)


def _tells_lines_apart(rows: list[Fields], file: InstanceFields, intake: Intake) -> bool:
    """A stop that names no line holds for all, but a file of one line's orders may mean only that one."""
    if intake.interpretation is None:
        return file.machines is not None
    named = {
        each["id"] if isinstance(each, dict) else each for row in rows for each in row.get("machines", ())
    }
    columns = [*intake.interpretation.downtime_columns, *intake.interpretation.shift_columns]
    return len(named) > 1 or any(column.field == "line" for column in columns)


def _warn_of_conversions(conversion: Conversion, place: str, intake: Intake) -> None:
    file, plan = conversion.file, conversion.plan
    if file.time_unit and not plan.time_unit:
        detail = f"the plan names no unit, so its numbers are taken as {conversion.unit}s"
        intake.warn(place, "/time_unit", detail)
    for kind, detail in _ROUNDED.items():
        if kind in conversion.rounded:
            intake.warn(place, "/instance/jobs", detail)
