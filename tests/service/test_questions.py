"""Questions over HTTP, to a solve and to a named plan."""

import pytest

from duewindow import ask, solve
from duewindow_worker.running.progress import Progress
from duewindow_worker.store.submission import pack
from tests.revising.support import job, planned
from tests.servers import Service, wait_for
from tests.service.samples import generated, pointers, problem

JOBS = [job(name, due_date=due, tardiness_cost=1) for name, due in (("a", 10), ("b", 20), ("c", 30))]
ENQUIRY = {"ready": job("new")}


@pytest.fixture(scope="module")
def plant(tmp_path_factory):
    settings = {"api_keys": "mill:mill-key,shop:shop-key", "max_jobs": 151, "max_time_limit": 900}
    with Service(tmp_path_factory.mktemp("plant"), **settings).running() as service:
        yield service


@pytest.fixture(scope="module")
def week(plant):
    return plant.ended(plant.submit({"instance": {"jobs": JOBS}, "formulation": "G"}))["id"]


def post(service, path, body, key=None):
    return service.client.post(f"/v1/{path}", json=body, headers={"Idempotency-Key": key} if key else {})


def ended(service, accepted):
    assert accepted.status_code == 202, accepted.text
    return service.ended(accepted.json()["id"])


def test_a_plan_is_asked_and_changes_only_when_the_answer_is_taken(plant, week):
    plant.client.put("/v1/plans/mill", json={"solve": week}).raise_for_status()
    asked = ended(plant, post(plant, "plans/mill/questions", ENQUIRY, "quote-1"))
    answer = asked["result"]["answer"]
    assert (asked["parent"], answer["end"], answer["others_cost"], answer["proved"]) == (week, 10, 30, True)
    assert asked["result"]["tardiness_penalty"] == 30
    problem(plant.client.put("/v1/plans/mill", json={"solve": asked["id"]}), 409)

    taken = ended(plant, post(plant, "plans/mill/revisions", answer["revision"] | {"release": True}))
    assert (taken["release"]["version"], taken["result"]["schedule"][0]["id"]) == (2, "new")
    assert "answer" not in taken["result"]
    assert post(plant, "plans/mill/questions", ENQUIRY, "quote-1").json()["id"] == asked["id"]
    assert pointers(post(plant, "plans/mill/questions", ENQUIRY)) == ["/ready/id"]


def test_a_key_repeats_only_the_same_question(plant, week):
    path = f"solves/{week}/questions"
    asked = ended(plant, post(plant, path, {"on_time": "c", "now": 0, "downtime": [{"start": 0, "end": 25}]}))
    assert (asked["state"], asked["result"]["answer"]["outcome"]) == ("succeeded", "impossible")
    first = ended(plant, post(plant, path, ENQUIRY, "quote-2"))
    assert post(plant, path, ENQUIRY, "quote-2").json()["id"] == first["id"]
    assert pointers(post(plant, path, {"on_time": "c"}, "quote-2")) == [""]
    assert pointers(post(plant, f"solves/{week}/revisions", ENQUIRY, "quote-2")) == [""]


def test_refusals(plant, week):
    path = f"solves/{week}/questions"
    assert pointers(plant.client.post(f"/v1/{path}")) == [""]
    assert pointers(post(plant, path, ENQUIRY | {"time_limit": 901})) == ["/time_limit"]
    assert pointers(post(plant, path, ENQUIRY | {"callback_url": "http://127.0.0.1/"})) == ["/callback_url"]
    assert pointers(post(plant, path, ENQUIRY | {"add": [job(n) for n in range(148)]}), 413) == ["/ready"]
    problem(post(plant, "plans/unknown/questions", ENQUIRY), 404)
    with plant.client_with("shop-key") as stranger:
        problem(stranger.post(f"/v1/{path}", json=ENQUIRY), 404)


def test_a_cancelled_question_frees_its_worker_and_claims_no_proof(plant):
    request = generated(150, time_limit=0.2)
    parent = plant.ended(plant.submit(request))["id"]
    order = job("new", like=request["instance"]["jobs"][0]["id"])
    question = {"ready": order, "time_limit": 900, "stall_limit": None}
    asked = post(plant, f"solves/{parent}/questions", question).json()["id"]
    wait_for(plant.horses)
    cancelled = plant.client.post(f"/v1/solves/{asked}/cancel").json()
    assert cancelled["state"] == "cancelled"
    assert not (cancelled["result"] and cancelled["result"]["answer"]["proved"])
    wait_for(lambda: not plant.horses())


def test_the_first_release_leaves_it_and_a_later_attempt_gives_its_own_answer():
    request = ask(*planned({"jobs": JOBS}, ["a", "b", "c"]), ENQUIRY)
    assert pack(request).format == 2
    cheaper_but_later = solve(request.instance)
    progress = Progress(request, cheaper_but_later, [], spent_seconds=1)
    progress.record(solve(request))
    best, _ = progress.snapshot()
    assert best.answer.end == best.schedule[0].end == 10
