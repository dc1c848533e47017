"""openapi.json is the app's own, its examples work, and no answer falls outside it."""

import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

from tests.manual import blocks, run_page, text
from tests.service.samples import TINY, TINY_OPTIMUM

COMMITTED = Path(__file__).parents[2] / "openapi.json"
CHECKS = (
    "not_a_server_error,status_code_conformance,content_type_conformance,response_headers_conformance,"
    "response_schema_conformance,use_after_free,ensure_resource_availability,ignored_auth,unsupported_method"
)


def examples(path):
    body = json.loads(COMMITTED.read_text())["paths"][path]["post"]["requestBody"]
    return [example["value"] for example in body["content"]["application/json"]["examples"].values()]


def test_the_committed_file_is_the_apps(service):
    served = service.client.get("/openapi.json").json()
    assert json.loads(COMMITTED.read_text()) == served, "Run: python -m duewindow_app.api > openapi.json"


def test_every_reference_leads_somewhere():
    text = COMMITTED.read_text()
    assert set(re.findall(r'"#/components/schemas/(.*?)"', text)) == set(
        json.loads(text)["components"]["schemas"]
    )


def test_the_examples_work(service):
    results = [service.ended(service.submit(example))["result"] for example in examples("/v1/solves")]
    assert [result["objective"] for result in results] == [TINY_OPTIMUM] * 3 + [33, 130]
    assert (results[3]["skipped"], results[3]["schedule"][-1]["machine"]) == (["c"], "mill-2")
    for path in ("/v1/checks", "/v1/evaluations"):
        assert {service.client.post(path, json=example).status_code for example in examples(path)} == {200}


def test_the_example_revisions_work_on_the_first_example(service):
    parent = service.ended(service.submit(examples("/v1/solves")[0]))["id"]
    for example in examples("/v1/solves/{id}/revisions"):
        child = service.client.post(f"/v1/solves/{parent}/revisions", json=example).raise_for_status().json()
        assert service.ended(child["id"])["result"]["status"] == "optimal", example


def test_the_interactive_docs_need_no_internet(service):
    addresses = re.findall(r'(?:src|href)="(.*?)"', service.client.get("/docs").text)
    assert len(addresses) == 3
    assert all(address.startswith("/") and service.client.get(address).is_success for address in addresses)


@pytest.mark.long
def test_schemathesis_finds_nothing(start_service, tmp_path):
    service = start_service(api_keys="fuzzer:key", max_time_limit=10)
    command = [sys.executable, "-m", "schemathesis.cli", "run", f"{service.url}/openapi.json"]
    options = ["--seed", "1", "--max-examples", "15", "--checks", CHECKS, "--generation-database", "none"]
    options += ["--phases", "examples,fuzzing,stateful", "--request-timeout", "300"]
    run = subprocess.run(
        [*command, *options, "--header", "Authorization: Bearer key", "--suppress-health-check", "all"],
        cwd=tmp_path,
        capture_output=True,
        text=True,
    )
    assert run.returncode == 0, run.stdout + run.stderr
    assert service.metrics()["duewindow_solves_accepted_total"] > 0
    assert service.metrics()["duewindow_solves_ended_total:failed"] == 0
    assert "ERROR" not in service.log


def test_the_manuals_example_gives_what_it_says(service, tmp_path):
    manual, answer = text("docs/api.md"), run_page("docs/api.md", tmp_path, service.url)
    assert [promise in answer for promise in re.findall(r'`("\w+":\S+)`', manual)] == [True] * 3

    refusal = json.loads(blocks("docs/api.md", "json")[0])
    assert service.client.post("/v1/solves", json={**TINY, "time_limit": 9000}).json() == refusal
