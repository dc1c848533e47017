"""What comes back: a schedule with its cost, how far it is proved, and how it differs from another."""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, Field, SerializerFunctionWrapHandler, WithJsonSchema, model_serializer

from duewindow.model.values.base import is_absent
from duewindow.model.values.decimals import Number

Figure = Annotated[Number, WithJsonSchema({"type": "number"})]
Instant = Annotated[str, WithJsonSchema({"type": "string", "format": "date-time"})]
Status = Literal["optimal", "feasible", "infeasible", "unknown"]
StopReason = Literal["proof", "gap_limit", "time_limit", "stall_limit", "stopped", "exhausted"]
Rule = Literal["after", "frozen", "forbidden", "deadline", "fixed_start"]
Resets = Annotated[
    int | None,
    Field(exclude_if=is_absent, description="Where any line has a `campaign`: the number of resets."),
]

_TIMESTAMPS = ("setup_start_at", "setup_end_at", "start_at", "end_at")


class Row(BaseModel):
    """One job in a schedule. The `*_at` timestamps are there if the instance has an origin."""

    id: str
    machine: str | None = Field(
        default=None, exclude_if=is_absent, description="With `machines`: the line's id."
    )
    setup_start: Figure | None = Field(
        description="As soon as the line is free and open, and `setup_release` has come. Null: no setup."
    )
    setup_end: Figure | None
    setup_time: Figure = Field(description="Working time, without the downtime that the setup pauses over.")
    setup_cost: Figure = 0
    idle_time: Figure = Field(description="Open time since the previous job that was not spent on the setup.")
    start: Figure
    end: Figure
    earliness: Figure = Field(description="How long before its window the job ends.")
    tardiness: Figure = Field(description="How long after its window the job ends.")
    earliness_penalty: Figure
    tardiness_penalty: Figure = Field(description="With the `late_fee`, if the job is late.")
    machine_cost: Figure | None = Field(
        default=None,
        exclude_if=is_absent,
        description="The job's share of the result's figure, if that is there.",
    )
    move_penalty: Figure | None = Field(
        default=None,
        exclude_if=is_absent,
        description="The job's share of the result's figure, if that is there.",
    )
    reset: bool | None = Field(
        default=None,
        exclude_if=is_absent,
        description="Where any line has a `campaign`: whether the job's setup is a reset.",
    )
    setup_reason: str | None = Field(
        default=None,
        exclude_if=is_absent,
        examples=["colour white to black, width +40"],
        description="With `setup_rules` or a `campaign`: what the job's setup is for, in words for people.",
    )
    setup_start_at: Instant | None = None
    setup_end_at: Instant | None = None
    start_at: Instant | None = None
    end_at: Instant | None = None
    metadata: dict[str, Any] | None = Field(default=None, description="The job's own, if it has any.")

    # A return annotation would replace the row's fields in the JSON schema.
    @model_serializer(mode="wrap")
    def _leave_out_what_does_not_apply(self, serialize: SerializerFunctionWrapHandler):  # type: ignore[no-untyped-def]
        fields = serialize(self)
        if self.start_at is None:
            for name in _TIMESTAMPS:
                fields.pop(name, None)
        if self.metadata is None:
            fields.pop("metadata", None)
        return fields


class SolverReport(BaseModel):
    """Who found and who proved what."""

    found_by: str | None = Field(
        default=None, description="The method that found the schedule. It can be `cbc` under `auto` too."
    )
    proved_by: str | None = Field(
        default=None,
        description="The method that gave the bound. It can be `cbc` under `auto` too, which may call CBC "
        "for a bound on the setups when it has two threads.",
    )
    stop_reason: StopReason | None = Field(
        default=None, description="Null while running. `exhausted`: the method had nothing more to try."
    )
    cbc_ran: bool = Field(default=False, description="CBC was given the model G, BG or IT.")
    cbc_status: str | None = Field(default=None, description="CBC's own last word on that model.")
    variables: int | None = Field(default=None, description="In the model G, BG or IT that CBC was given.")
    constraints: int | None = Field(default=None, description="In the model G, BG or IT that CBC was given.")
    note: str | None = Field(
        default=None,
        description="Anything else to know, such as why CBC did not run. A note that begins with "
        "`Warning:` concerns the schedule itself.",
    )


class PlantTotals(BaseModel):
    """Figures that come all together, and only for an instance that gives one of these fields: `machines`,
    `skip_cost`, `late_fee`, `setup_release`, `planned_end`, `move_cost`, `move_tolerance`,
    `setup_time_cost`, `finish_cost` or `cost_per`.
    """

    machine_cost: Figure | None = Field(default=None, description="What the jobs pay for their lines.")
    skipped: list[str] | None = Field(default=None, description="The ids of the jobs that are left out.")
    skip_cost: Figure | None = Field(default=None, description="What leaving them out costs.")
    move_penalty: Figure | None = Field(default=None, description="For ends away from `planned_end`.")
    finish_penalty: Figure | None = Field(default=None, description="For the lines' `finish_cost`.")

    # A return annotation would replace the fields in the JSON schema.
    @model_serializer(mode="wrap")
    def _put_last_or_leave_out(self, serialize: SerializerFunctionWrapHandler):  # type: ignore[no-untyped-def]
        fields = serialize(self)
        totals = {name: fields.pop(name) for name in PlantTotals.model_fields if name in fields}
        return fields if self.skipped is None else fields | totals


class Move(BaseModel):
    """A job that ends at another time, or runs on another line."""

    id: str
    by: Figure = Field(description="The new end minus the old, in the new instance's time unit.")
    from_machine: str | None = Field(default=None, exclude_if=is_absent, description="With `machines`.")
    to_machine: str | None = Field(default=None, exclude_if=is_absent, description="With `machines`.")


class Setback(BaseModel):
    """A job that costs more than it did, or is later."""

    id: str
    cost_change: Figure = Field(description="Of its own earliness, tardiness or skip cost.")
    old_tardiness: Figure | None = Field(description="In the new instance's time unit. Null: it was skipped.")
    new_tardiness: Figure | None = Field(description="Null: it is skipped.")


class Answer(BaseModel):
    """What a question has found. The costs and lists compare it with the best plan found without the wish."""

    order: str = Field(description="The id of the order that was asked about.")
    outcome: Literal["found", "impossible", "plan_fails", "not_found"] = Field(
        description="`impossible`: it is proved that the wish cannot be met. `plan_fails`: it is proved that "
        "there is no schedule even without it. `not_found`: the search ended first."
    )
    reason: str | None = Field(default=None, description="Unless it is found: why not.")
    proved: bool = Field(description="No longer search could give another outcome, or do better.")
    let_go: bool = Field(description="No way was found under `keep_order`, so the others were free to move.")
    end: Figure | None = None
    end_at: Instant | None = Field(default=None, description="If the plan has an origin.")
    machine: str | None = Field(default=None, description="With `machines`: the line's id.")
    follows: str | None = Field(default=None, description="The planned order before it on its line, if any.")
    on_time: bool | None = Field(default=None, description="It is not late. Null without a due date.")
    tardiness: Figure | None = None
    own_cost: Figure | None = Field(
        default=None, description="The change in the order's own penalties, line cost and skip cost."
    )
    others_cost: Figure | None = Field(
        default=None,
        description="The change in all other costs, every setup included, but not the price of moving. "
        "Null where there is no plan without the wish to compare with.",
    )
    cost_without: Figure | None = Field(default=None, description="What the plan without the wish costs.")
    newly_late: list[str] | None = Field(default=None, description="The other orders that become late.")
    newly_skipped: list[str] | None = Field(default=None, description="Those that are skipped for it.")
    worse: list[Setback] | None = Field(default=None, description="Those that get worse, the dearest first.")
    moved: list[Move] | None = Field(default=None, description="Those that get another end or line.")
    revision: dict[str, Any] | None = Field(
        default=None, description="Takes the answer. Post it to the `revisions` of what was asked."
    )


class Result(PlantTotals):
    """The best schedule found. Without one, the schedule is empty and the figures are null."""

    status: Status = Field(
        description="`optimal` and `infeasible` come only by proof. `unknown`: no schedule was found in time."
    )
    reason: str | None = Field(default=None, description="Where infeasible: the jobs and rules in conflict.")
    objective: Figure | None = Field(default=None, description="The sum of all penalties and costs.")
    earliness_penalty: Figure | None = None
    tardiness_penalty: Figure | None = None
    setup_cost: Figure | None = None
    resets: Resets = None
    lower_bound: Figure | None = Field(default=None, description="No schedule costs less.")
    gap: Figure | None = Field(default=None, description="(objective - bound) / objective; 0 if both are 0.")
    gap_over_bound: Figure | None = Field(
        default=None, description="(objective - bound) / bound; null if only the bound is 0."
    )
    solve_seconds: float
    solver: SolverReport
    schedule: list[Row] = Field(description="The jobs in the order in which they run, line by line.")
    answer: Answer | None = Field(default=None, exclude_if=is_absent, description="Only for a question.")

    @property
    def has_plan(self) -> bool:
        """A plan that skips every job is one too, although its schedule is empty."""
        return self.objective is not None


class Violation(BaseModel):
    """A hard rule that an order breaks."""

    rule: Rule
    jobs: list[str] = Field(description="The job that breaks the rule, then any other that it concerns.")
    detail: str


class Evaluation(PlantTotals):
    """A planner's own order, at its best timing."""

    objective: Figure = Field(description="The sum of all penalties and costs.")
    earliness_penalty: Figure
    tardiness_penalty: Figure
    setup_cost: Figure
    resets: Resets = None
    violations: list[Violation] = Field(description="Empty if the order keeps every rule.")
    schedule: list[Row]


class Changes(BaseModel):
    """From an old plan to a new one. All but `added` and `removed` concern the jobs that both have."""

    added: list[str] = Field(description="The jobs that only the new request has.")
    removed: list[str] = Field(description="The jobs that only the old request has, done ones included.")
    newly_skipped: list[str]
    no_longer_skipped: list[str]
    newly_late: list[str]
    no_longer_late: list[str] = Field(description="They were late, and now run without being late.")
    moved: list[Move] = Field(description="In the order of the new schedule.")
    slipped: list[Move] = Field(
        default=[],
        description="The jobs that have started in the new plan, and end at another time than before.",
    )
    worse: list[Setback] = Field(default=[], description="The dearest first, started jobs included.")
    cost_change: Figure = Field(description="`new_cost` minus `old_cost`.")
    old_cost: Figure = Field(
        description="The jobs' earliness and tardiness penalties, and their setup, line and skip costs. "
        "Penalties for moves and for finishing are left out, and so is a setup that only one plan has "
        "still to do because it has begun in the other."
    )
    new_cost: Figure = Field(description="The same sum in the new plan.")


class Entry(BaseModel):
    """A job that is done, running or planned. The `*_at` timestamps are there if the plan has an origin."""

    id: str
    machine: str | None = Field(default=None, exclude_if=is_absent, description="With `machines`.")
    state: Literal["done", "running", "planned"]
    setup_start: Figure | None = Field(description="Null: it has no setup, or that is not on record.")
    setup_end: Figure | None
    start: Figure = Field(description="For a job with `progress`, an estimate.")
    end: Figure
    start_at: Instant | None = Field(default=None, exclude_if=is_absent)
    end_at: Instant | None = Field(default=None, exclude_if=is_absent)
    tardiness: Figure | None = Field(description="Null for a job that ended long ago.")
    due: Figure | None = Field(default=None, exclude_if=is_absent, description="The end of its window.")
    remaining: Figure | None = Field(
        default=None, exclude_if=is_absent, description="For a running job: the work that is left at `now`."
    )
    reset: bool | None = Field(
        default=None, exclude_if=is_absent, description="With a `campaign`: whether its setup is a reset."
    )
    setup_reason: str | None = Field(default=None, exclude_if=is_absent, description="As in a result's row.")
    family: str | None = Field(default=None, exclude_if=is_absent)
    attributes: dict[str, str | Figure] | None = Field(default=None, exclude_if=is_absent)
    metadata: dict[str, Any] | None = Field(default=None, exclude_if=is_absent)


class WholeSchedule(BaseModel):
    """What is done, running and planned."""

    now: Figure | None = Field(description="The latest that a revision has given. Null before the first.")
    now_at: Instant | None = Field(default=None, exclude_if=is_absent)
    rows: list[Entry] = Field(description="Line by line, in the order in which they run.")
    skipped: list[str]


class WorkLeft(BaseModel):
    """An entry for a revision's `progress`."""

    id: str
    remaining: Figure


class BookDifference(BaseModel):
    """What a book of `orders` does to the plan."""

    added: list[str]
    changed: dict[str, dict[str, Any]] = Field(description="By id: the fields that get another value.")
    removed: list[str]
    kept: list[str] = Field(
        description="The book lacks them, but they have a `fixed_start` or came by `add`."
    )
    started: list[str] = Field(description="The book lists them, but they are done or running.")
    progress: list[WorkLeft] = Field(
        description="Proposed, and not applied: running jobs whose open work in the book is not what the "
        "plan has left at `now`."
    )
