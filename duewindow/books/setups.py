"""Holds a file's setups against the plan's, and sees that every new order gets some."""

from collections.abc import Iterator
from itertools import product

from duewindow.books.conversion import Conversion, Fields
from duewindow.books.plant import disagree, on_line
from duewindow.books.stops import line_pairs
from duewindow.model import Changeover, Instance, SetupRule
from duewindow.model.faults import listing, pointer_to, quoted
from duewindow.model.plant.changeovers import ANY_FAMILY
from duewindow.model.plant.line import FIRST_SETUPS, MATRICES, GivenLine, GivenSetups
from duewindow.model.values.decimals import Number
from duewindow.reading.known_plan import KnownPlan
from duewindow.reading.questions import Question
from duewindow.reading.source import Intake

_Pair = tuple[str, str]
_Rules = dict[_Pair, tuple[int, Changeover]]  # the first rule with these two sides, and its position
_NO_SETUP = (0, 0, False)


def has_matrices(plan: Instance) -> bool:
    return any(getattr(line.setups, name) for line in plan.lines for name in (*MATRICES, *FIRST_SETUPS))


def give_likes(entries: list[Fields], like: dict[str, str], plan: KnownPlan, intake: Intake) -> None:
    """From the option, or else from a column that is headed like."""
    new = [entry for entry in entries if entry["id"] not in plan.orders]
    for entry in new:
        if given := like.get(entry["id"]) or entry.get("like") or (entry.get("metadata") or {}).get("like"):
            entry["like"] = given
    if has_matrices(plan.instance) and (lacking := [entry["id"] for entry in new if "like" not in entry]):
        text = "Which order of the plan has the same setups as each new order?"
        example = f"{{{quoted(lacking[0])}: {quoted(plan.instance.jobs[0].id)}}}"
        detail = (
            f"the plan has setups for each pair of orders, but not for {listing(list(map(quoted, lacking)))}"
            "; name an order with the same setups in a column headed like, or in the option like, "
            f"as in {example}"
        )
        question = Question(kind="text", option="like", text=text, keys=lacking)
        intake.ask(question, intake.places.values["/instance/jobs"], detail)


class Setups:
    def __init__(
        self, entries: list[Fields], plan: KnownPlan, conversion: Conversion, intake: Intake
    ) -> None:
        self._plan, self._conversion, self._intake = plan, conversion, intake
        self._orders = [{**plan.orders.get(entry["id"], {}), **entry} for entry in entries]
        self._lacking: dict[str | None, dict[_Pair, Fields]] = {}  # by the line that owns the rules

    def check(self) -> None:
        if "setups" in self._plan.ignored:
            return
        planned, is_by_pair = {line.id: line for line in self._plan.instance.lines}, False
        for pair in line_pairs(self._conversion):
            read = GivenSetups.of(self._conversion.file, pair.read, tuple(pair.pointer.split("/")[2:]))
            line = planned[pair.id]
            found = [
                *self._other_changeovers(read, line),
                *self._other_rules(read, line),
                *self._other_matrices(read, line),
            ]
            if found:
                pointer, what = found[0]
                disagree(self._intake, "setups", pointer, f"{what} is not the plan's{on_line(pair.id)}")
                return
            is_by_pair |= any(getattr(read, name) for name in MATRICES)
        if is_by_pair and any(order["id"] not in self._plan.orders for order in self._orders):
            detail = "a new order takes the setups of the order that it is like, and not those in the file"
            self._intake.warn(self._intake.places.values["/instance/jobs"], "/like", detail)

    def additions(self, stand_ins: set[str]) -> Fields:
        """As a revision's `plant`: the plan's changeovers, and the file's for the pairs that those lack."""
        plant: Fields = {}
        for owner, lacking in self._lacking.items():
            lines = self._plan.instance.machines or ()
            old = next((line for line in lines if line.id == owner), self._plan.instance).changeovers or ()
            rules = [rule.model_dump(exclude_unset=True) for rule in old if rule.from_ not in stand_ins]
            changes = {"changeovers": [*rules, *lacking.values()]}
            if owner is None:
                plant |= changes
            else:
                plant.setdefault("machines", []).append({"id": owner} | changes)
        return plant

    def _runs_on(self, order: Fields, line: GivenLine) -> bool:
        places = order.get("machines") or [line.id]
        return line.id in (place["id"] if isinstance(place, dict) else place for place in places)

    def _other_changeovers(self, read: GivenSetups, line: GivenLine) -> Iterator[tuple[str, str]]:
        if not read.changeovers:
            return
        named = [order.get("family") for order in self._orders if self._runs_on(order, line)]
        families = list(dict.fromkeys(filter(None, [*named, *self._plan.families])))
        theirs, ours = _by_sides(read.changeovers), _by_sides(line.setups.changeovers or [])
        for pair in product(families, repeat=2):
            if (match := _first_match(theirs, pair)) is None:
                continue
            position, rule = match
            given = self._conversion.fields(Changeover, rule.model_dump(exclude_unset=True))
            own = _first_match(ours, pair)
            if own is None and ours and (pair[0] != pair[1] or pair[0] not in self._plan.families):
                sides = {"from": pair[0], "to": pair[1]}
                self._lacking.setdefault(line.id if line.setups.path else None, {})[pair] = given | sides
            elif (given.get("time", 0), rule.cost, rule.forbidden) != (
                (own[1].time, own[1].cost, own[1].forbidden) if own else _NO_SETUP
            ):
                pointer = pointer_to(("instance", *read.path, "changeovers", position))
                yield pointer, f"the changeover from {quoted(pair[0])} to {quoted(pair[1])}"
                return

    def _other_rules(self, read: GivenSetups, line: GivenLine) -> Iterator[tuple[str, str]]:
        """Of each attribute that the file has rules for."""
        if read.setup_time_mode not in (None, line.setups.setup_time_mode or "sum"):
            yield pointer_to(("instance", *read.path, "setup_time_mode")), "this setup_time_mode"
        theirs = [self._conversion.fields(SetupRule, rule.model_dump()) for rule in read.setup_rules or ()]
        ours = [rule.model_dump() for rule in line.setups.setup_rules or ()]
        for name in dict.fromkeys(rule["attribute"] for rule in theirs):
            given, own = ([rule for rule in rules if rule["attribute"] == name] for rules in (theirs, ours))
            if given != own:
                yield pointer_to(("instance", *read.path, "setup_rules")), f"the setup for {quoted(name)}"

    def _other_matrices(self, read: GivenSetups, line: GivenLine) -> Iterator[tuple[str, str]]:
        """Between the orders that both have. The first setups are a line's state once work has started."""
        positions = {job.id: j for j, job in line.jobs.items()}
        shared = [
            (order["id"], k, positions[order["id"]])
            for k, order in enumerate(self._orders)
            if order["id"] in positions and self._runs_on(order, line)
        ]
        for name in (*MATRICES, *(() if self._plan.started else FIRST_SETUPS)):
            if (theirs := getattr(read, name)) is None:
                continue
            ours, pointer = getattr(line.setups, name), pointer_to(("instance", *read.path_to(name)))
            if ours is None and len(shared) < 2 and name in MATRICES:
                yield pointer, "a setup for each pair of orders"
            for before, i, own_i in shared if name in MATRICES else [("", 0, 0)]:
                row = theirs[i] if name in MATRICES else theirs
                own = ours and (ours[own_i] if name in MATRICES else ours)
                for after, k, j in shared:
                    if before != after and self._converted(name, row[k]) != (own[j] if own else 0):
                        if name in MATRICES:
                            yield f"{pointer}/{i}/{k}", f"the setup from {quoted(before)} to {quoted(after)}"
                        else:
                            yield f"{pointer}/{k}", f"the first setup of {quoted(after)}"
                        return

    def _converted(self, name: str, setup: Number | None) -> Number | None:
        return self._conversion.duration(setup) if setup and name.endswith("times") else setup


def _by_sides(rules: list[Changeover]) -> _Rules:
    return {(rule.from_, rule.to): (k, rule) for k, rule in reversed(list(enumerate(rules)))}


def _first_match(rules: _Rules, pair: _Pair) -> tuple[int, Changeover] | None:
    """`*` never matches within a family."""
    sides = [pair] if pair[0] == pair[1] else product((pair[0], ANY_FAMILY), (pair[1], ANY_FAMILY))
    return min(filter(None, map(rules.get, sides)), key=lambda match: match[0], default=None)
