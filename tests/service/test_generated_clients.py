"""Clients that are generated from openapi.json have types, and send only what their user has set."""

import importlib
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.long

ROOT = Path(__file__).parents[2]
NODE_TOOLS = ROOT / "node_modules" / ".bin"

TYPESCRIPT = """
import type { components } from "./api.js";
type Schemas = components["schemas"];

export const onlyTheTime: Schemas["Revision"] = { now: "2026-03-02T08:00:00Z" };
export const oneField: Schemas["Revision"] = { change: [{ id: "a", due_date: 40 }] };
export const unset: Schemas["JobChange"] = { id: "a", deadline: null };
export const work = (job: Schemas["Job"]): number => job.processing_time;
export const ends = (solve: Schemas["Solve"]): number[] => solve.result?.schedule.map((row) => row.end) ?? [];
// @ts-expect-error A duration is a number.
export const wrong: Schemas["Job"]["processing_time"] = "long";
// @ts-expect-error A job has only its own fields.
export const unknown = (job: Schemas["Job"]) => job.colour;
"""


def run(*command, cwd):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"  # the generator calls ruff
    done = subprocess.run(command, cwd=cwd, env=os.environ | {"PATH": path}, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout + done.stderr


@pytest.fixture(scope="module")
def generated(tmp_path_factory):
    """Imports a module of the Python client."""
    folder = tmp_path_factory.mktemp("generated")
    options = ["--path", ROOT / "openapi.json", "--meta", "none", "--output-path", "plant_client"]
    output = run(sys.executable, "-m", "openapi_python_client", "generate", *options, cwd=folder)
    assert "Unable to" not in output and "will not be generated" not in output, output
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(folder)
        yield lambda name: importlib.import_module(f"plant_client.{name}")


def test_the_python_client_submits_polls_and_revises_without_losing_a_field(generated, service):
    models, client = generated("models"), generated("client").Client(service.url)
    jobs = [
        models.Job("a", 10, due_date=10, tardiness_cost=1),
        models.Job(
            "b",
            10,
            due_date=20,
            tardiness_cost=2,
            release=3,
            deadline=90,
            metadata=models.JobMetadataType0.from_dict({"customer": "Acme"}),
        ),
    ]
    request = models.Request(
        instance=models.Instance(jobs, machines=[models.Line("mill")]),
        formulation=models.RequestFormulation.BG,
        time_limit=2,
        seed=7,
    )

    def ended(solve):
        assert isinstance(solve, models.Solve), solve
        while not solve.finished_at:
            solve = generated("api.solves.get_solve").sync(solve.id, client=client, wait=30)
        return solve

    parent = ended(generated("api.solves.submit_solve").sync(client=client, body=request))
    assert [(row.id, row.end) for row in parent.result.schedule] == [("a", 10), ("b", 20)]

    revision = models.Revision(now=5, change=[models.JobChange("b", due_date=15)])
    assert revision.to_dict() == {"now": 5, "change": [{"id": "b", "due_date": 15}]}
    revise = generated("api.revisions.revise_solve").sync
    child = ended(revise(parent.id, client=client, body=revision))
    assert child.result.objective == 10

    kept = generated("api.solves.get_request").sync(child.id, client=client)
    [job] = kept.instance.jobs
    assert (kept.formulation, kept.time_limit, kept.seed) == ("BG", 2, 7)
    assert (job.due_date, job.release, job.deadline, job.metadata["customer"]) == (15, 3, 90, "Acme")


def test_the_typescript_client_has_typed_jobs_and_demands_no_field_of_a_change(tmp_path):
    run(NODE_TOOLS / "openapi-typescript", ROOT / "openapi.json", "-o", "api.ts", cwd=tmp_path)
    (tmp_path / "use.ts").write_text(TYPESCRIPT)
    options = {"strict": True, "noEmit": True, "module": "nodenext", "types": []}
    (tmp_path / "tsconfig.json").write_text(json.dumps({"compilerOptions": options}))
    assert run(NODE_TOOLS / "tsc", cwd=tmp_path) == ""
