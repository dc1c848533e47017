"""What the people at the line must know about a job on one day, besides its times."""

from collections.abc import Iterator

from duewindow.writing.clock import counted, day_name
from duewindow.writing.run_list.cells import Times
from duewindow.writing.run_list.days import Entry

_PAUSES_NAMED = 3


def note_on(entry: Entry, times: Times, worn: str | None) -> str:
    """`worn` is how far the campaign before this job has gone, if it ends there."""
    return " ".join(_sentences(entry, times, worn))


def _sentences(entry: Entry, times: Times, worn: str | None) -> Iterator[str]:
    day, setup_days, work_days = entry.day, entry.setup_days, entry.work_days
    if not entry.position:
        yield "Running."
    if day in (setup_days if entry.is_reset else work_days)[1:]:
        yield "Continued."
    elif entry.is_reset:
        yield f"Before {entry.row.id}."
        if worn:
            yield f"Wear by then: {worn}."
    elif day in setup_days[1:]:
        yield "Setup continued."
    elif day not in work_days:
        yield "Setup only."
    elif setup_days and day not in setup_days and (set_up := setup_days[-1]):
        yield f"Set up on {day_name(set_up)}."
    for pause in entry.pauses[:_PAUSES_NAMED]:
        start, end = (times.moment(time, day).text for time in (pause.start, pause.end))
        yield f"{'Setup pauses' if pause.of_setup and not entry.is_reset else 'Pauses'} {start} to {end}."
    if (more := len(entry.pauses) - _PAUSES_NAMED) > 0:
        yield f"{counted(more, 'more pause')}."
