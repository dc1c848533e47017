"""Uploads, exports, checks and evaluations reach the library and come back whole."""

import io
import json
from xml.etree import ElementTree

import openpyxl

from tests.service.samples import TINY, TINY_OPTIMUM, pointers

JOBS_CSV = """id,processing_time,window_start,window_end,earliness_cost,tardiness_cost
flat-40,12,30,40,2,5
rebar-10,20,25,35,1,8
"""
SETUPS_CSV = "from,to,time\nflat-40,rebar-10,7\nrebar-10,flat-40,9\n"


def solve_upload(service, **arguments):
    accepted = service.client.post("/v1/solves", **arguments)
    assert accepted.status_code == 202, accepted.text
    return service.ended(accepted.json()["id"])


def test_two_tables_and_form_fields_make_a_request(service):
    files = {"file": ("jobs.csv", JOBS_CSV), "setups": ("setups.csv", SETUPS_CSV)}
    solve = solve_upload(service, files=files, data={"formulation": "bg", "time_limit": "30"})
    assert (solve["formulation"], solve["result"]["objective"]) == ("BG", TINY_OPTIMUM)
    request = service.client.get(f"/v1/solves/{solve['id']}/request").json()
    assert service.ended(service.submit({**request, "formulation": "auto"}))["result"]["objective"] == 10


def test_an_upload_repeated_under_one_key_is_one_solve(service):
    arguments = {
        "files": {"file": ("week.json", json.dumps(TINY["instance"])), "setups": ("", b"")},
        "headers": {"Idempotency-Key": "an upload"},
    }
    assert solve_upload(service, **arguments) == solve_upload(service, **arguments)


def test_the_template_solves_as_it_is(service):
    template = service.client.get("/v1/template.xlsx").content
    assert solve_upload(service, files={"file": ("week.xlsx", template)})["result"]["status"] == "optimal"


def test_exports_hold_the_schedule_under_a_safe_name(service):
    instance = {**TINY["instance"], "name": 'Açominas "12"; 週/../x'}
    address = f"/v1/solves/{service.ended(service.submit({'instance': instance}))['id']}"

    table = service.client.get(f"{address}/schedule.csv")
    assert table.headers["content-disposition"] == 'attachment; filename="Acominas-12-x-schedule.csv"'
    assert table.text.index("rebar-10") < table.text.index("flat-40")
    workbook = openpyxl.load_workbook(io.BytesIO(service.client.get(f"{address}/schedule.xlsx").content))
    assert "rebar-10" in {cell for row in workbook.worksheets[0].values for cell in row}
    chart = service.client.get(f"{address}/gantt.svg")
    assert chart.headers["content-type"] == "image/svg+xml"
    assert "flat-40" in "".join(ElementTree.fromstring(chart.content).itertext())


def test_a_check_says_what_fits_and_queues_nothing(service):
    accepted = service.metrics()["duewindow_solves_accepted_total"]
    flat, rebar = TINY["instance"]["jobs"]
    jobs = [flat, {**rebar, "earliness_cost": 0, "tardiness_cost": 0}]
    instance = {**TINY["instance"], "jobs": jobs, "setup_costs": [[0, 1], [2, 0]]}
    check = service.client.post("/v1/checks", json={"instance": instance}).json()
    assert check["instance"] == instance
    assert (check["formulations"], list(check["misfits"])) == (["auto", "G", "BG"], ["IT"])
    assert [warning["pointer"][:16] for warning in check["warnings"]] == ["/instance/jobs/1"]
    assert service.metrics()["duewindow_solves_accepted_total"] == accepted


def test_a_check_of_a_table_warns_at_the_row(service):
    files = {"file": ("jobs.csv", JOBS_CSV.replace("1,8", "0,0"))}
    (warning,) = service.client.post("/v1/checks", files=files).json()["warnings"]
    assert "row 3" in warning["detail"]


def test_an_evaluation_times_the_planners_order(service):
    order = {**TINY, "sequence": ["flat-40", "rebar-10"]}
    evaluation = service.client.post("/v1/evaluations", json=order).json()
    # flat-40 ends at 12, 18 early at 2 a unit, and rebar-10 at 39, 4 late at 8.
    assert (evaluation["objective"], evaluation["violations"]) == (68, [])
    short = service.client.post("/v1/evaluations", json={**TINY, "sequence": ["flat-40"]})
    assert pointers(short) == ["/sequence"]


def test_a_check_shows_its_reading_also_beside_a_refusal(service):
    files = {"file": ("orders.csv", "Order,Walztijd,Due date,Late cost,Customer\nA,2,5,1,Alder\n")}
    for address in ("/v1/checks", "/v1/solves"):
        refused = service.client.post(address, files=files)
        question = refused.json()["reading"]["questions"][0]
        assert (refused.status_code, question["field"]) == (422, "processing_time")
        assert question["choices"] == [{"value": "Walztijd", "label": "Walztijd"}]

    answers = {"columns": {"Walztijd": {"field": "processing_time", "unit": "hour"}}}
    check = service.client.post(
        "/v1/checks", files=files | {"answers": ("a.json", json.dumps(answers))}
    ).json()
    assert check["reading"]["signature"] == refused.json()["reading"]["signature"]
    assert check["reading"]["columns"][1::3] == [
        {"heading": "Walztijd", "field": "processing_time", "unit": "hour", "values": ["2"]},
        {"heading": "Customer", "field": None, "unit": None, "values": ["Alder"]},
    ]
    assert "reading" not in service.client.post("/v1/checks", json=TINY).json()
    assert "reading" not in service.client.post("/v1/checks", json={}).json()


def test_a_refusal_keeps_its_reading_on_the_way_back_from_a_helper_process(service):
    rows = "".join(f"order-{number},30,100\n" for number in range(1500))
    refused = service.client.post("/v1/checks", files={"file": ("jobs.csv", "id,duration,due\n" + rows)})
    assert refused.json()["reading"]["questions"][0]["option"] == "tardiness_cost"


def test_downtime_shifts_and_an_exported_schedule_come_as_files(service):
    address = f"/v1/solves/{service.ended(service.submit(TINY))['id']}"
    files = {
        "file": ("jobs.csv", JOBS_CSV),
        "downtime": ("stops.csv", "start,end\n100,200\n"),
        "shifts": ("shifts.csv", "days,start,end\nMon-Fri,06:00,22:00\n"),
        "initial_sequence": ("schedule.xlsx", service.client.get(f"{address}/schedule.xlsx").content),
    }
    clock = {"origin": "2026-03-02 06:00", "time_zone": "Europe/Lisbon", "time_unit": "minute"}
    solve = solve_upload(service, files=files, data=clock)
    request = service.client.get(f"/v1/solves/{solve['id']}/request").json()
    machine = request["instance"]["machine"]
    assert request["initial_sequence"] == ["rebar-10", "flat-40"]
    assert (machine["downtime"], machine["shifts"][0]["end"]) == ([{"start": 100, "end": 200}], "22:00")
