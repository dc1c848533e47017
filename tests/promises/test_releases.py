"""A program written against a release keeps working. Each folder records one release: never edit it."""

import copy
import json
from pathlib import Path

import pytest

from duewindow_app.api.application import create_app
from duewindow_app.cli import cli
from duewindow_app.settings import Settings
from tests.promises.contract import breaches
from tests.promises.exchanges import Conversation, read_exchanges
from tests.promises.names import public_names

RELEASES = sorted(Path(__file__).parent.glob("release-*"))
NEXT_RELEASE = Path(__file__).parent / "next-release"  # names that the manual already promises
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)


def openapi_of(release):
    return json.loads((release / "openapi.json").read_text())


@pytest.mark.parametrize("release", [*RELEASES, NEXT_RELEASE], ids=lambda folder: folder.name)
def test_the_released_names_commands_flags_and_variables_exist(release):
    released = (release / "names.txt").read_text().splitlines()
    assert sorted(set(released) - set(public_names(cli, Settings))) == []


@each_release
def test_the_released_openapi_document_holds(release):
    assert breaches(openapi_of(release), create_app(Settings()).openapi()) == []


@each_release
def test_recorded_requests_get_the_recorded_answers(release, start_service):
    """Each recorded instance has a single optimal schedule, so any solver must give these rows."""
    conversation = Conversation(start_service(api_keys="mill:key").client, release)
    for exchange in read_exchanges(release):
        answer = without_allowed_additions(exchange, conversation.answer_to(exchange))
        assert answer == exchange["answer"], exchange["title"]


def without_allowed_additions(exchange, answer):
    """A table's check may say how it was read, name its zone and warn of more. There may be more metrics.

    A revision's request has a record, its changes say more, and its run list also has the work under way.
    A run list names the plan's lines, and marks the rows that are running or late.
    A fault has a code.
    """
    body, recorded = answer["body"], exchange["answer"]["body"]
    if answer["status"] >= 400:
        for fault in body["errors"]:
            assert fault.pop("code")
            fault.pop("job", None)
    is_table = exchange.get("files", {}).get("file", "").endswith((".csv", ".xlsx"))
    if exchange["call"] == "POST /v1/checks" and is_table:
        if "reading" in recorded:
            body["reading"] = {name: body["reading"][name] for name in recorded["reading"]}
            body["reading"]["fields"] = among_recorded(
                body["reading"]["fields"], recorded["reading"]["fields"]
            )
        elif zone := body.pop("reading", {}).get("time_zone"):
            assert body["instance"].pop("time_zone") == zone
        if "warnings" in body:
            body["warnings"] = [warning for warning in body["warnings"] if warning in recorded["warnings"]]
    if exchange["call"].endswith("/request"):
        body.pop("record", None)
    if "/changes" in exchange["call"] and "moved" in body:
        del body["worse"], body["slipped"]
    if exchange["call"].endswith("/run-list.json") and planned_in(body) >= planned_in(recorded):
        del body["lines"]
        body |= {name: recorded[name] for name in ("columns", "sections")}
    if exchange["call"].endswith("/run-list.xlsx") and cells_in(body["run list"]) >= cells_in(
        recorded["run list"]
    ):
        body["run list"] = recorded["run list"]
    if exchange["call"] == "GET /metrics":
        body[:] = [metric for metric in body if metric in recorded]
    return answer


def among_recorded(fields, recorded):
    """There may be more tables, more that a column can hold, and more units, in any order."""

    def kept(now, then):
        [same] = [each for each in now if each["field"] == then["field"]]
        return same | {"units": [unit for unit in same["units"] if unit in then["units"]]}

    return {table: [kept(fields[table], then) for then in recorded[table]] for table in recorded}


def planned_in(run_list):
    names = [column["name"] for column in run_list["columns"]]
    return {
        (section["heading"], row[names.index("Job")], name, text)
        for section in run_list["sections"]
        for row in section["rows"]
        for name, text in zip(names, row, strict=True)
        if text
    }


def cells_in(sheet):
    return {cell for row in sheet for cell in row}


@pytest.mark.parametrize(
    ("path", "value", "breach"),
    [
        ("paths|/v1/checks", {}, "gone: POST /v1/checks"),
        ("paths|/v1/solves|post|responses", {}, "gone: POST /v1/solves 429"),
        ("paths|/v1/solves|get|parameters", [], "gone: GET /v1/solves query cursor"),
        ("components|schemas|Job|properties", {}, "jobs[].deadline"),
        ("components|schemas|Job|required", ["family"], "requires family"),
        ("components|schemas|Request|properties|formulation|enum", ["auto"], "may be 'BG'"),
        ("components|schemas|Request|properties|seed|maximum", 9, "maximum 9"),
        ("components|schemas|Request|properties|tighten|default", False, "defaults to True"),
        ("components|schemas|Solve|required", [], "always has state"),
    ],
)
def test_the_comparison_of_documents_notices_a_breach(path, value, breach):
    released = openapi_of(RELEASES[0])
    part = changed = copy.deepcopy(released)
    *steps, last = path.split("|")
    for step in steps:
        part = part[step]
    part[last] = value
    assert any(breach in found for found in breaches(released, changed))
