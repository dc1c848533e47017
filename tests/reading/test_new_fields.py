"""A field that is added to the model can be read at once, without a word about it in the readers."""

import inspect
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from duewindow.model import Instance, Job, Machine
from duewindow.reading.columns.meanings.claims import sure_field
from duewindow.reading.columns.meanings.fields import JOBS, LINES
from duewindow.reading.model_fields import JOB_FIELDS, LINE_FIELDS
from tests.reading.sheets import CLOCK

ROOT = Path(__file__).parents[2]
MADE_UP = {
    Job: {"thaw_end": "Point", "soak": "Duration", "rust_cost": "Rate", "toll": "Amount"}
    | {"fragile": "bool", "die": "Label", "plies": "int"},
    Machine: {"warm_up": "Duration", "idle_cost": "Rate", "crew": "Label"},
    Instance: {"levy": "Amount"},
}
TYPES = "from duewindow.model.values.types import Amount, Duration, Label, Point, Rate"
READ = """
import json, sys
from duewindow.reading import Upload, read_upload, uploads
uploads.parse_request = lambda request, limits: request  # only the readers are under test
files, fields = json.load(sys.stdin)
reading = read_upload({part: Upload(part, text.encode()) for part, text in files.items()}, fields)
print(json.dumps(reading.request["instance"]))
"""


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    """Reads with a copy of the library, in which the model has more fields and one of them has a synonym."""
    copy = tmp_path_factory.mktemp("library")
    shutil.copytree(ROOT / "duewindow", copy / "duewindow", ignore=shutil.ignore_patterns("__pycache__"))
    for model, fields in MADE_UP.items():
        path = copy / Path(inspect.getsourcefile(model)).relative_to(ROOT)
        source = inspect.getsource(model)
        added = "".join(f"    {name}: {type_} | None = None\n" for name, type_ in fields.items())
        path.write_text(path.read_text().replace(source, f"{TYPES}\n{source}{added}"))
    names = copy / "duewindow/reading/columns/meanings/names.py"
    names.write_text(names.read_text().replace('"frozen":', '"toll": "pedágio, Maut", "frozen":'))

    def run(files, **fields):
        done = subprocess.run(
            [sys.executable, "-c", READ],
            input=json.dumps([files, CLOCK | fields]),
            cwd=copy,
            env=os.environ | {"PYTHONPATH": str(copy)},
            capture_output=True,
            text=True,
        )
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)

    return run


def test_every_field_of_the_model_is_known_by_its_own_name():
    misread = {
        field
        for fields, subject in ((JOB_FIELDS, JOBS), (LINE_FIELDS, LINES))
        for field in fields
        if sure_field(field, subject) != field
    }
    assert misread == {"planned_end"}  # which is a due date, unless another column is


def test_a_jobs_new_fields_are_columns_with_units(read):
    jobs = (
        "id,duration,Thaw end,soak (h),rust_cost (EUR/h),Maut,fragile,die,plies\n"
        "A,5,2026-03-02 08:00,1.5,120,7,yes,007,3\n"
        "B,6,-,,,,,,\n"
    )
    instance = read({"file": jobs})
    first, second = instance["jobs"]
    assert first == {
        **{"id": "A", "processing_time": 5, "thaw_end": "2026-03-02T08:00:00+00:00", "soak": 90},
        **{"rust_cost": 120, "toll": 7, "fragile": True, "die": "007", "plies": 3},
    }
    assert instance["cost_per"] == "hour"
    assert second == {"id": "B", "processing_time": 6}


def test_a_lines_new_fields_are_columns_and_settings(read):
    files = {"file": "id,duration\nA,5\n", "lines": "line,Warm up (h),idle_cost,crew\nL1,2,3,red\nL2,,,\n"}
    instance = read(files, warm_up="0.5 h", idle_cost="4", crew="blue", levy="9")
    assert instance["machines"] == [
        {"id": "L1", "warm_up": 120, "idle_cost": 3, "crew": "red"},
        {"id": "L2", "warm_up": 30, "idle_cost": 4, "crew": "blue"},
    ]
    assert instance["levy"] == 9
