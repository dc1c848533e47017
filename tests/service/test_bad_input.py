"""Whatever is wrong with a request, the answer is a problem that says what and where."""

import http.client
import itertools
import json

import pytest

from tests.service.samples import TINY, generated, pointers, problem

ROUTES = ["/v1/solves", "/v1/checks", "/v1/evaluations"]
FLAT, REBAR = TINY["instance"]["jobs"]


@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.parametrize(
    "body", [b"", b"{", b"null", b"[]", b"\xff\xfe\xfd", b"[" * 100_000, b'{"\\ud800": 1}', b"9" * 5000]
)
def test_what_is_no_request_is_refused(service, route, body):
    assert pointers(service.client.post(route, content=body))


def test_every_fault_is_listed_with_its_job(service):
    jobs = [{**FLAT, "processing_time": float("nan")}, {**REBAR, "tardiness_cost": True, "colour": "red"}]
    body = json.dumps({"instance": {"jobs": jobs}, "time_limit": 1e6})
    faults = {
        fault["pointer"]: fault["detail"]
        for fault in problem(service.client.post("/v1/solves", content=body), 422)["errors"]
    }
    assert "flat-40" in faults.pop("/instance/jobs/0/processing_time")
    assert "rebar-10" in faults.pop("/instance/jobs/1/tardiness_cost")
    assert faults.keys() == {"/instance/jobs/1/colour", "/time_limit"}


def test_a_bare_instance_is_told_how_to_become_a_request(service):
    answer = service.client.post("/v1/solves", json=TINY["instance"])
    assert '{"instance": ...}' in problem(answer, 422)["detail"]


def test_a_formulation_that_misfits_is_refused_at_submission(service):
    instance = {**TINY["instance"], "setup_costs": [[0, 1], [2, 0]]}
    answer = service.client.post("/v1/solves", json={"instance": instance, "formulation": "IT"})
    assert pointers(answer) == ["/formulation"]
    assert "BG" in answer.json()["detail"]


def test_callbacks_are_off_by_default(service):
    answer = service.client.post("/v1/solves", json={**TINY, "callback_url": f"{service.url}/plans"})
    assert pointers(answer) == ["/callback_url"]


@pytest.mark.parametrize(
    "query", ["/x?wait=61", "/x?wait=-1", "/x?wait=nan", "?state=done", "?cursor=x", "?limit=0"]
)
def test_a_bad_parameter_is_named(service, query):
    assert pointers(service.client.get(f"/v1/solves{query}")) == ["/" + query.split("?")[1].split("=")[0]]


def test_unknown_addresses_and_methods_are_problems_too(service):
    problem(service.client.get("/v2/solves"), 404)
    problem(service.client.get("/v1/solves/none?wait=60"), 404)
    problem(service.client.post("/v1/solves/none/cancel"), 404)
    wrong_method = service.client.put("/v1/solves")
    problem(wrong_method, 405)
    assert wrong_method.headers["allow"] == "GET, POST"


def test_a_broken_form_is_refused(service):
    def post(**arguments):
        return pointers(service.client.post("/v1/solves", **arguments))

    file = ("week.json", json.dumps(TINY))
    assert post(files={"setups": file}) == ["/file"]
    assert post(files=[("file", file), ("file", file)]) == ["/file"]
    assert post(files={"file": file}, data={"timelimit": "3"}) == ["/timelimit"]
    assert post(content=b"x", headers={"content-type": "multipart/form-data"}) == [""]
    assert post(content=b"x" * 50, headers={"content-type": "multipart/form-data; boundary=b"}) == [""]


def test_a_form_that_breaks_off_is_not_solved_without_its_last_part(service):
    files = {"file": ("week.json", json.dumps(TINY)), "setups": ("setups.csv", "from,to,time")}
    whole = service.client.build_request("POST", "/v1/solves", files=files)
    cut = whole.read().partition(b",time")[0]
    answer = service.client.post(
        whole.url, content=cut, headers={"content-type": whole.headers["content-type"]}
    )
    assert "closing boundary" in problem(answer, 422)["detail"]


@pytest.mark.parametrize("route", ROUTES)
def test_an_oversized_body_is_refused_before_it_is_sent(service, route):
    connection = http.client.HTTPConnection(service.url.removeprefix("http://"), timeout=60)
    connection.request("POST", route, headers={"Content-Length": str(64 * 2**20 + 1)})
    answer = connection.getresponse()
    assert (answer.status, answer.getheader("content-type")) == (413, "application/problem+json")
    connection.close()


def test_an_endless_body_is_cut_off(service):
    sent = itertools.count()
    megabytes = (b" " * 2**20 for _ in itertools.takewhile(lambda count: count < 1000, sent))
    problem(service.client.post("/v1/solves", content=megabytes), 413)
    assert next(sent) < 200


@pytest.mark.parametrize("text", ["a\x00b", "\U0001f600\u2028", "\ud800", '"\\\r\n'])
def test_odd_text_is_kept_whole_or_refused(service, text):
    named = {"jobs": [FLAT], "name": text}
    for instance in (named, {"jobs": [{**FLAT, "id": text}]}, {"jobs": [{**FLAT, "metadata": {text: text}}]}):
        answer = service.client.post("/v1/solves", content=json.dumps({"instance": instance}))
        if answer.status_code != 202:
            assert pointers(answer)
            continue
        solve = service.ended(answer.json()["id"])
        (job,), (row,) = instance["jobs"], solve["result"]["schedule"]
        assert (solve["name"], row["id"]) == (instance.get("name"), job["id"])
        assert row.get("metadata") == job.get("metadata")


def test_limits_are_settings(start_service):
    service = start_service(
        workers=0, max_jobs=3, max_body_bytes=5000, max_time_limit=5, max_queued_bytes=500
    )
    assert pointers(service.client.post("/v1/solves", json=generated(4)), 413) == ["/instance/jobs"]
    assert pointers(service.client.post("/v1/solves", json={**TINY, "time_limit": 6})) == ["/time_limit"]
    problem(service.client.post("/v1/solves", files={"file": ("week.csv", b"x" * 5000)}), 413)

    service.submit(TINY)
    problem(service.client.post("/v1/solves", json=TINY), 429)
