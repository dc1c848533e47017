"""What a planner calls the value at some place in an input, as the subject of a sentence."""

from duewindow.model.faults import Path, quoted
from duewindow.model.plant.line import FIRST_SETUPS, MATRICES
from duewindow.model.validation.parts import job_ids, lines_of
from duewindow.model.values.types import label
from duewindow.model.values.unchecked import fields_of, valid

_ENTRIES = {
    "changeovers": "Changeover",
    "downtime": "Downtime",
    "overtime": "Overtime",
    "shifts": "Shift",
    "setup_rules": "Setup rule",
}


class Subjects:
    def __init__(self, instance: object) -> None:
        """The instance need not be valid."""
        self._jobs = job_ids(instance)
        self._lines = [valid(label, line.get("id")) for _, line in lines_of(fields_of(instance))]

    def of(self, path: Path, whole: str = "The instance") -> str:
        def job(j: int) -> str:
            return _name(self._jobs, j)

        match path:
            case ("jobs", int(j), *rest):
                return self._part(f"Job {job(j)}", rest)
            case ("machines", int(k), *rest):
                return self._part(f"Line {_name(self._lines, k)}", rest)
            case ("machine", str(name), int(k), *rest) | (str(name), int(k), *rest) if name in _ENTRIES:
                return self._part(f"{_ENTRIES[name]} {k + 1}", rest)
            case ("machine", "campaign", "limits", int(k), *rest) | ("campaign", "limits", int(k), *rest):
                return self._part(f"Campaign limit {k + 1}", rest)
            case (name, int(i), int(j)):
                return f"{name} from job {job(i)} to job {job(j)}"
            case (name, int(i)) if name in MATRICES:
                return f"The {name} row of job {job(i)}"
            case (name, int(j)) if name in FIRST_SETUPS:
                return f"{name} of job {job(j)}"
            case ("sequence" | "initial_sequence" as name, str(line), *rest):
                return f"{name} of line {quoted(line)}" + "".join(f" (entry {int(k) + 1})" for k in rest)
            case (name, int(k)):
                return f"{name} (entry {k + 1})"
        return ".".join(step if step.isidentifier() else quoted(step) for step in map(str, path)) or whole

    def _part(self, owner: str, rest: list[str | int]) -> str:
        match rest:
            case []:
                return owner
            case ["machines", int(k), *inner]:  # a job's own list, which is not the instance's
                return self._part(f"{owner}: machines (entry {k + 1})", inner)
        return f"{owner}: {self.of(tuple(rest))}"


def subject_in_revision(revision: object, path: Path) -> str:
    """The revision need not be valid."""
    match path:
        case ("progress" | "change" | "add" | "orders" as name, int(k), *rest):
            return Subjects({"jobs": fields_of(revision).get(name)}).of(("jobs", k, *rest))
        case ("plant", *rest):
            return Subjects(fields_of(revision).get("plant")).of(tuple(rest), "plant")
    return Subjects({}).of(path, "The revision")


def subject_in_question(question: object, path: Path) -> str:
    if path[:1] == ("ready",) and path[1:]:
        return Subjects({"jobs": [fields_of(question).get("ready")]}).of(("jobs", 0, *path[1:]))
    return subject_in_revision(question, path) if path else "The question"


def _name(ids: list[str | None], position: int) -> str:
    return (
        quoted(ids[position])
        if position < len(ids) and ids[position] is not None
        else f"number {position + 1}"
    )
