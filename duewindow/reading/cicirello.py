"""Cicirello's format for weighted tardiness with setups. Jobs count from 0, and earliness is free."""

import re

from duewindow.model import Limits
from duewindow.reading.number_rows import NumberRow, number_rows
from duewindow.reading.source import Intake, refusal, require_job_count

_JOB_SECTIONS = {"Process Times": "processing_time", "Weights": "tardiness_cost", "Duedates": "due_date"}
_SETUPS = "Setup Times"
_HEADINGS = {f"{title.lower()}:": title for title in (*_JOB_SECTIONS, _SETUPS)}
_FIRST_HEADING = re.compile(r"^[ \t]*process times:[ \t]*$", re.IGNORECASE | re.MULTILINE)
_INITIAL = -1


def is_cicirello(text: str) -> bool:
    return _FIRST_HEADING.search(text, 0, 10_000) is not None


def read_cicirello(text: str, name: str, intake: Intake, limits: Limits) -> None:
    sections = _sections(text, name)
    count = sum(len(line.text.split()) for line in sections["Process Times"])
    require_job_count(count, name, limits)
    jobs: list[dict[str, object]] = [{"id": str(index), "earliness_cost": 0} for index in range(count)]
    for title, field in _JOB_SECTIONS.items():
        values = [(line, value) for line in sections[title] for value in line.numbers()]
        if len(values) != count:
            raise refusal(name, f"'{title}:' has {len(values)} numbers for {count} jobs")
        for index, (line, value) in enumerate(values):
            jobs[index][field] = value
            intake.places.values[f"/instance/jobs/{index}/{field}"] = line.place
    *matrix, initial = _setups(sections[_SETUPS], count, name)
    intake.instance.update(jobs=jobs, setup_times=matrix, initial_setup_times=initial)
    for field in ("setup_times", "initial_setup_times"):
        intake.places.values[f"/instance/{field}"] = f"{name}, under '{_SETUPS}:'"


def _sections(text: str, name: str) -> dict[str, list[NumberRow]]:
    sections: dict[str, list[NumberRow]] = {}
    current: list[NumberRow] = []  # the header, which says nothing that the sections do not
    for line in number_rows(text, name):
        if not line.text[0].isalpha():
            current.append(line)
        elif title := _HEADINGS.get(line.text.lower()):
            current = sections.setdefault(title, [])
        elif line.text.lower().startswith("end problem"):
            current = []
        else:
            current.append(line)
    if missing := [title for title in _HEADINGS.values() if title not in sections]:
        raise refusal(name, f"the section '{missing[0]}:' is missing")
    return sections


def _setups(lines: list[NumberRow], count: int, name: str) -> list[list[float | None]]:
    """A row for each previous job, and the initial setups last, where the index -1 finds them."""
    rows: list[list[float | None]] = [[None] * count for _ in range(count + 1)]
    for line in lines:
        match line.numbers():
            case [int(previous), int(job), time] if _INITIAL <= previous < count and 0 <= job < count:
                if rows[previous][job] not in (None, time):
                    raise refusal(line.place, f"a second, different setup from {previous} to {job}")
                rows[previous][job] = time
            case _:
                expected = f"previous job (-1 to {count - 1}), next job (0 to {count - 1}) and time"
                raise refusal(line.place, f"expected {expected}")
    for previous in range(_INITIAL, count):
        if previous != _INITIAL:
            rows[previous][previous] = 0
        if None in rows[previous]:
            raise refusal(name, f"the setup from {previous} to {rows[previous].index(None)} is missing")
    return rows
