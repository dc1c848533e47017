"""A book of orders as a file, over HTTP."""

import json

import pytest

from tests.books.support import BREAKDOWN, DAYS, WEEK, WEEK_ANSWERS, WEEK_CLOCK
from tests.reading.sheets import workbook
from tests.servers import Service
from tests.service.planning import Plan, revised
from tests.service.samples import pointers, problem

BOOK = "id,duration,due date\na,10,10\nb,10,25\nd,10,30\n"


@pytest.fixture(scope="module")
def service(tmp_path_factory):
    with Service(tmp_path_factory.mktemp("books"), threads=1).running() as service:
        yield service


def post(service, address, content=BOOK, *, part="orders", key=None, **fields):
    headers = {"Idempotency-Key": key} if key else {}
    return service.client.post(address, files={part: ("book.csv", content)}, data=fields, headers=headers)


def test_a_week_of_exports_keeps_the_plan_in_force(service):
    names = {"file": "mon", "setups": "changeovers", "shifts": "shifts"}
    files = {part: (WEEK / f"{name}.csv").read_bytes() for part, name in names.items()}
    fields = {"answers": json.dumps(WEEK_ANSWERS), "time_limit": 0.5}
    monday = service.client.post("/v1/solves", files=files, data=fields | WEEK_CLOCK).raise_for_status()
    pin = {"change": [{"id": "LONG-1", "fixed_start": 0}]}  # A short search may put a small order before it.
    solve_id = revised(service, service.ended(monday.json()["id"])["id"], pin)
    service.client.put("/v1/plans/fill", json={"solve": solve_id}).raise_for_status()
    ends = []
    for version, (day, now) in enumerate(DAYS.items(), start=2):
        stops = json.dumps([BREAKDOWN] * (day == "wed"))
        sent = fields | {"now": now, "steady": "true", "release": "true", "downtime": stops}
        content = (WEEK / f"{day}.csv").read_bytes()
        check = post(service, "/v1/plans/fill/checks", content, **sent).raise_for_status().json()
        assert not [each for each in check["warnings"] if "changeover" in each["detail"]]
        assert ("LONG-1" in check["orders"]["started"]) == (day != "thu")
        if day == "tue":  # 40,000 kg are open, at 1,200 kg an hour
            assert {"id": "LONG-1", "remaining": 2000} in check["orders"]["progress"]
        accepted = post(service, "/v1/plans/fill/revisions", content, **sent).raise_for_status()
        assert service.ended(accepted.json()["id"])["release"]["version"] == version
        rows = service.client.get("/v1/plans/fill/schedule").json()["rows"]
        ends += [(row["machine"], row["state"], row["end_at"][8:16]) for row in rows if row["id"] == "LONG-1"]
    assert ends == [("FILL3", "running", end) for end in ("23T19:00", "24T11:00", "24T11:00")]


def test_a_key_repeats_for_the_same_upload_whatever_has_been_released(service):
    plan = Plan(service)
    address, fields = f"{plan.address}/revisions", {"tardiness_cost": 4, "release": "true", "key": "tuesday"}
    first = post(service, address, **fields).raise_for_status().json()["id"]
    service.ended(first)
    assert plan.job_ids() == ["a", "b", "d"]
    assert post(service, address, part="file", **fields).json()["id"] == first
    for other in (
        post(service, address, BOOK + "e,5,50\n", **fields),
        post(service, address, now=1, **fields),
    ):
        assert "another request" in problem(other, 422)["errors"][0]["detail"]


def test_a_solve_takes_a_workbook_and_a_table_of_stops(service):
    address = f"/v1/solves/{Plan(service).first}"
    content = workbook(jobs=[row.split(",") for row in BOOK.splitlines()])
    fields = {"tardiness_cost": 4, "downtime": "start,end\n10,15\n", "progress": '[{"id": "a", "end": 8}]'}
    check = post(service, f"{address}/checks", content, **fields).raise_for_status().json()
    assert check["orders"] == {
        "added": ["d"],
        "changed": {"b": {"due_date": 25}},
        "removed": ["c"],
        "kept": [],
        "started": ["a"],
        "progress": [],
    }
    as_json = service.client.post(f"{address}/checks", json=check["revision"]).json()
    assert (as_json["instance"], as_json["orders"]) == (check["instance"], check["orders"])
    assert [column["field"] for column in check["reading"]["columns"]] == [
        "id",
        "processing_time",
        "due_date",
    ]
    solve = service.ended(post(service, f"{address}/revisions", **fields).raise_for_status().json()["id"])
    assert [(row["id"], row["start"]) for row in solve["result"]["schedule"]] == [("d", 15), ("b", 25)]


def test_a_refusal_has_the_questions_and_the_place(service):
    address = f"/v1/solves/{Plan(service).first}/revisions"
    assert problem(post(service, address), 422)["reading"]["questions"][0]["option"] == "tardiness_cost"
    refused = problem(post(service, address, "id,duration,after\na,10,\nb,10,z\n"), 422)
    assert refused["errors"][0]["detail"].startswith("book.csv, row 3, column C (after): ")
    assert refused["reading"]["columns"]
    assert pointers(post(service, address, part="setups")) == ["/orders"]
    assert pointers(service.client.post(address, files={"orders": BOOK, "file": BOOK})) == ["/file"]
    assert pointers(post(service, address, tardiness_cost=4, release="true")) == ["/release"]
