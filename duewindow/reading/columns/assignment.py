"""Gives each column its field: first what an option says, then the best claim to each field."""

from collections import defaultdict
from collections.abc import Callable, Mapping

from duewindow.model.faults import listing, quoted
from duewindow.model.limits import MAX_LINES
from duewindow.reading.answers import ColumnChoice
from duewindow.reading.cells.contents import Content
from duewindow.reading.cells.statuses import is_open_status
from duewindow.reading.cells.units import TIME_OF_DAY, Unit, unit_named
from duewindow.reading.columns.asking import ask_for_column, headings_of, is_obscure
from duewindow.reading.columns.layout import Column, Layout
from duewindow.reading.columns.meanings.claims import FIRST_SENSE, Claim, claim_of
from duewindow.reading.columns.meanings.fields import BREAK_FIELDS, PACE_FIELDS, UNIT_LABELS, Scale
from duewindow.reading.source import Intake
from duewindow.reading.table import closest, column_letters, folded, text_of

# Every column of these counts.
_MAY_REPEAT = (
    *("release", "deadline", "unit", "day", "other_line", "line_tick", "attribute", "max", "used"),
    *BREAK_FIELDS,
)
_MOST_REPEATS = MAX_LINES
_ANY_WILL_DO = ("id", "material", "status", "priority", "line")
_ONLY_SAY_WHEN = frozenset({"date", "time"})


def apply_choices(layout: Layout, choices: Mapping[str, ColumnChoice], intake: Intake) -> None:
    take_choices(layout, choices, intake)
    refuse_repeats(layout, intake)


def take_choices(layout: Layout, choices: Mapping[str, ColumnChoice], intake: Intake) -> None:
    option = layout.subject.option
    where, find = f"The option {option}", column_finder(layout)
    for heading, choice in choices.items():
        column = find(heading)
        if column is None and layout.table.has_siblings:
            continue
        if column is None:
            close = closest(heading, [each.heading for each in layout.columns])
            hint = f"; did you mean {quoted(close)}?" if close else ""
            intake.fault(where, f"/{option}", f"{layout.table.name} has no column {quoted(heading)}{hint}")
        elif choice.field is not None and choice.field not in layout.subject.fields:
            fields = ", ".join(layout.subject.fields)
            intake.fault(where, f"/{option}", f"{quoted(choice.field)} is not a field; they are {fields}")
        else:
            column.field, column.is_given = choice.field, True
            if choice.field and choice.unit:
                _apply_unit(column, choice.unit, layout.subject.fields[choice.field].scale, option, intake)


def refuse_repeats(layout: Layout, intake: Intake) -> None:
    """Most fields have one column, or one for each line."""
    option, holders = layout.subject.option, defaultdict(list)
    for field in layout.subject.fields:
        for column in layout.all_of(field):
            holders[field, column.line].append(column)
    for (field, line), columns in holders.items():
        if len(columns) > (_MOST_REPEATS if field in _MAY_REPEAT else 1):
            detail = f"{headings_of(columns)} cannot all hold {field}; choose one"
            if field in PACE_FIELDS and line is None:
                detail += ", or set the option line to each if they are for one line each"
            intake.fault(f"The option {option}", f"/{option}", detail)


def stake_claims(layout: Layout) -> None:
    for column in layout.columns:
        if not (column.is_given or column.field):
            column.claim = claim_of(column.words, layout.subject, column.holds)


def heed_statuses(layout: Layout) -> None:
    """Planning what is done or cancelled is too grave for a warning, so statuses count under any heading."""
    for column in layout.columns:
        statuses = [is_open_status(text_of(cell)) for cell in column.samples]
        is_hinted = (
            column.claim.field == "status" if column.claim else None not in statuses and is_obscure(column)
        )
        if is_hinted and False in statuses and Content.FLAG not in column.holds and not column.is_given:
            column.claim = Claim(FIRST_SENSE, "status")  # which goes before any other column of statuses


def settle_claims(layout: Layout, intake: Intake) -> None:
    clocks = _clocks_beside_dates(layout)
    rivals = defaultdict(list)
    for column in layout.columns:
        if column.claim and column.claim.is_sure and column not in clocks:
            rivals[column.claim.field].append((column.claim, column))
    for field, claims in rivals.items():
        claims.sort(key=lambda pair: pair[0].rank)
        best = claims[0][0]
        tied = [column for claim, column in claims if claim.rank == best.rank]
        if field == "unit" or (
            field in _MAY_REPEAT and not layout.of(field) and len(claims) <= _MOST_REPEATS
        ):
            for _, column in claims:
                column.field = field
        elif layout.of(field):
            continue
        elif _agree(layout, tied) or (field in _ANY_WILL_DO and not best.is_by_name):
            max(tied, key=lambda column: len(column.samples)).field = field  # the one that tells most
        else:
            letters = listing([column_letters(column.index) for column in tied])
            why = f"columns {letters} {'both' if len(tied) == 2 else 'all'} hold {field}"
            ask_for_column(layout, field, intake, why, tied)
    for claim, column in rivals["status"] if layout.of("status") else ():
        if Content.FLAG in column.holds:  # "On hold" counts beside any other status
            column.field = claim.field
    for clock, dates in clocks.items():
        clock.claim = None
        if dates in layout.with_scale(Scale.POINT):
            clock.field, clock.unit = dates.field, Unit(TIME_OF_DAY)


def column_finder(layout: Layout) -> Callable[[str], Column | None]:
    """A heading may be given without its remark or in another case, where that leaves no doubt."""
    loose = defaultdict(set)
    for column in layout.columns:
        for text in (column.heading, column.words.bare):
            loose[folded(text)].add(column)
    unique = {text: columns.pop() for text, columns in loose.items() if text and len(columns) == 1}
    known = unique | {column.heading: column for column in layout.columns}
    return lambda heading: known.get(heading) or known.get(folded(heading))


def _apply_unit(column: Column, text: str, scale: Scale, option: str, intake: Intake) -> None:
    labels, named = UNIT_LABELS.get(scale, {}), unit_named(text)
    if scale is Scale.QUANTITY:
        column.unit = named if named and named.measure else Unit(measure=folded(text))
    elif text in labels:
        column.unit = Unit(text)
    elif named and (named.as_span().time in labels or (scale is Scale.MONEY and not named.time)):
        column.unit = named.as_span()
    else:
        known = f"its units are {', '.join(labels)}" if labels else "it has none"
        detail = f"{quoted(text)} is not a unit of {column.field}; {known}"
        intake.fault(f"The option {option}", f"/{option}", detail)


def _agree(layout: Layout, columns: list[Column]) -> bool:
    return len({column.words.unit for column in columns}) == 1 and all(
        row.cell(column.index) == row.cell(columns[0].index) for column in columns[1:] for row in layout.rows
    )


def _clocks_beside_dates(layout: Layout) -> dict[Column, Column]:
    """ERP systems keep "Finish date" and "Finish time" apart. This pairs each such time with its date."""
    dated = [column for column in layout.columns if Content.DATE in column.holds]
    by_ideas = {column.words.ideas - _ONLY_SAY_WHEN: column for column in reversed(dated)}
    by_index = {column.index: column for column in dated}
    clocks = {}
    for column in layout.columns:
        words = column.words
        names_a_clock = "time" in words.ideas or words.unit.time == "hour"
        if column.is_given or not names_a_clock or words.strange or not _holds_clocks(column):
            continue
        about = words.ideas - _ONLY_SAY_WHEN
        before = by_index.get(column.index - 1)
        if before and about <= before.words.ideas and words.bare == column.heading:
            clocks[column] = before
        elif about and about in by_ideas:
            clocks[column] = by_ideas[about]
    return clocks


def _holds_clocks(column: Column) -> bool:
    """SAP writes 06:00 as 060000."""
    six_digits = all(isinstance(cell, str) and len(cell) == 6 and cell.isdigit() for cell in column.samples)
    return Content.CLOCK in column.holds or six_digits


def take_as_family(jobs: Layout, column: Column, reason: str, intake: Intake) -> None:
    if family := jobs.of("family"):
        family.field = None
    if column.field != "material":
        detail = f"{quoted(column.heading)} is read as the family, since {reason}"
        intake.warn(jobs.place(None, column), "/columns", detail)
    column.field = "family"
