"""A workbook for planners to fill in. It holds a small made-up plan, and solves as it is."""

import io
from datetime import datetime, timedelta

from duewindow.reading.tables.example import IDS, ORIGIN, ORIGIN_MEANING, SHIFT_NOTE, STOP
from duewindow.writing.workbook import Value, new_book


def _at(hours: float) -> datetime:
    return ORIGIN + timedelta(hours=hours)


_JOBS: list[list[Value]] = [
    [
        *(
            "id",
            "family",
            "processing_time",
            "window_start",
            "window_end",
            "earliness_cost",
            "tardiness_cost",
        ),
        *("release", "deadline", "fixed_start", "after", "pausable", "frozen", "customer", "line"),
    ],
    [IDS[0], "flat", 90, _at(1), _at(3), 1, 6, None, None, None, None, None, 1, "Northgate", None],
    [IDS[1], "rebar", 120, _at(7), _at(9), 1, 4, None, None, None, None, "yes", None, "Kestrel", None],
    [IDS[2], "angle", 60, _at(4), _at(5), 2, 8, _at(2), None, None, None, None, None, "Alder", None],
    [IDS[3], "flat", 45, _at(2), _at(4), 1, 5, None, _at(8), None, None, None, None, "Alder", None],
    [IDS[4], "rebar", 75, _at(9), _at(11), 1, 3, None, None, None, IDS[1], None, None, "Kestrel", None],
    [IDS[5], "angle", 80, _at(4), _at(6), 2, 7, None, None, None, None, None, None, "Northgate", None],
]
_SETUPS: list[list[Value]] = [
    ["from", "to", "time", "cost", "forbidden"],
    ["rebar", "flat", None, None, "yes"],
    ["flat", "angle", 20, 50, None],
    ["*", "*", 35, 80, None],
]
_SETUP_RULES: list[list[Value]] = [
    [
        *("attribute", "from", "to", "rises_over", "falls_over"),
        *("time", "cost", "time_per_unit", "cost_per_unit", "forbidden"),
    ]
]
_CAMPAIGNS: list[list[Value]] = [["line", "reset_time", "reset_cost", "of", "max", "used", "while_same"]]
_DOWNTIME: list[list[Value]] = [["start", "end", "reason"], [*STOP, "maintenance"]]
_SHIFTS: list[list[Value]] = [["days", "start", "end", "note"], ["Mon-Fri", "06:00", "22:00", SHIFT_NOTE]]
_LINES: list[list[Value]] = [["line", "available_from", "initial_family", "efficiency"]]
_SETTINGS: list[list[Value]] = [
    ["setting", "value", "meaning"],
    ["name", "Example plan (made up)", "A title for the schedule."],
    ["origin", f"{ORIGIN:%Y-%m-%d %H:%M}", ORIGIN_MEANING],
    ["time_zone", "UTC", "The zone of the dates in this workbook, such as America/Sao_Paulo."],
    ["time_unit", "minute", "second, minute or hour: what durations and costs count in."],
    ["initial_family", "flat", "What the line is set up for at the start. May be blank."],
    ["setup_time_mode", None, "sum or longest, where several attributes or the family change at once."],
]
_NOTES: list[list[Value]] = [
    ["where", "what to write"],
    ["jobs", "A row for each order. Replace these rows; the columns from release on may stay blank."],
    ["id", "Any text that is different for each job."],
    ["family", "The job's product family, as in the sheet setups."],
    ["processing_time", "How long the job runs, in the time_unit of the sheet settings."],
    ["window_start, window_end", "The job should end between these two."],
    ["earliness_cost, tardiness_cost", "The cost of each time unit that it ends before or after them."],
    ["release, deadline", "It may start no earlier, and must end no later."],
    ["fixed_start", "It starts exactly then."],
    ["after", "Ids of jobs that must come earlier, with semicolons between them."],
    ["pausable", "yes if it may stop for downtime and go on afterwards."],
    ["frozen", "1, 2, 3 for the jobs that open the sequence, in that order."],
    [
        "line",
        "With several lines: where it may run, as in L1; L2. Repeat its row for a line with another time.",
    ],
    ["other columns", "Are copied to the schedule, as customer is here."],
    ["setups", "Changeovers between families. The first row that matches counts, and * is any other family."],
    [
        "setup_rules",
        "Setups from a column of the jobs, such as width. Add it there, and name it as attribute.",
    ],
    ["campaigns", "What a reset takes, and a row for each limit: of is a column, jobs or processing_time."],
    ["initial width", "A column like this on the sheet lines says what each line is set up for."],
    ["downtime", "When the line stands still. May be empty below its header."],
    ["shifts", "When the line is open each week. Leave it empty below its header to run round the clock."],
    ["lines", "Leave it empty for one line. For several, list them; a job that names none may run on any."],
    ["setups, downtime, shifts", "Add a column line for rows that hold on only some of the lines."],
    ["settings", "Set origin and time_zone for your own plan."],
]


def template_xlsx() -> bytes:
    buffer = io.BytesIO()
    sheets = {
        "jobs": _JOBS,
        "setups": _SETUPS,
        "setup_rules": _SETUP_RULES,
        "campaigns": _CAMPAIGNS,
        "downtime": _DOWNTIME,
        "shifts": _SHIFTS,
        "lines": _LINES,
        "settings": _SETTINGS,
        "notes": _NOTES,
    }
    with new_book(buffer) as book:
        for name, rows in sheets.items():
            book.add_table(name, rows)
    return buffer.getvalue()
