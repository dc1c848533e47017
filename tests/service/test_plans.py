"""A named plan over HTTP: releasing, following and revising the version in force."""

import contextlib
import json
from concurrent.futures import ThreadPoolExecutor

import pytest
from pydantic import ValidationError
from standardwebhooks import Webhook

from duewindow_app.settings import Settings
from tests.servers import Service, wait_for
from tests.service.planning import WEEK, Plan, job, order, revised
from tests.service.samples import ENDLESS, has_schedule, pointers, problem

SECRET = "c2VjcmV0"


@pytest.fixture(scope="module")
def service(tmp_path_factory):
    """With one worker, and owners that would wait longer than any test."""
    settings = {"api_keys": "mill:mill-key,shop:shop-key", "read_only_keys": "mill:screen-key"}
    settings |= {"callback_hosts": "127.0.0.1", "callback_secret": SECRET, "callback_backoff_seconds": 0.05}
    settings |= {"max_wait_seconds": 3600, "max_jobs": 160, "threads": 1}
    with Service(tmp_path_factory.mktemp("plans"), **settings).running() as service:
        yield service


@pytest.fixture
def plan(service):
    return Plan(service)


@contextlib.contextmanager
def worker_paused(service):
    (worker,) = service.children("worker")
    worker.suspend()
    try:
        yield
    finally:
        worker.resume()


def test_a_release_makes_the_next_version_and_a_repeat_changes_nothing(service, plan):
    first = plan.created
    assert (first.status_code, first.json()["version"], first.json()["solve"]) == (201, 1, plan.first)
    assert list(first.json()) == ["name", "version", "solve", "released_at", "serial"]
    for same in (plan.put(plan.first), plan.get()):
        assert (same.status_code, same.json(), same.headers["ETag"]) == (
            200,
            first.json(),
            first.headers["ETag"],
        )

    second = plan.put(revised(service, plan.first), if_match=f'"other", W/{first.headers["ETag"]}')
    assert (second.status_code, second.json()["version"]) == (200, 2)
    problem(plan.put(revised(service, second.json()["solve"]), if_match=first.headers["ETag"]), 412)
    page = plan.get("/versions", limit=1).json()
    rest = plan.get("/versions", cursor=page["next_cursor"]).json()
    assert (page["items"] + rest["items"], rest["next_cursor"]) == ([second.json(), first.json()], None)
    assert service.client.get("/v1/plans").json()["items"][0] == second.json()


def test_a_plan_that_is_made_again_repeats_no_etag_and_no_serial(service, plan):
    assert plan.name in problem(service.client.delete(f"/v1/solves/{plan.first}"), 409)["detail"]
    problem(service.client.delete(plan.address, headers={"If-Match": '"other"'}), 412)
    assert service.client.delete(plan.address).status_code == 204
    for gone in (plan.get(), plan.get("/versions"), plan.get("/gantt.svg"), plan.post({})):
        assert "no plan" in problem(gone, 404)["detail"]
    problem(plan.put(plan.first, if_match="*"), 412)

    again = plan.put(plan.first)
    assert (again.status_code, again.json()["version"]) == (201, 1)
    assert again.json()["serial"] > plan.created.json()["serial"]
    problem(plan.put(plan.first, if_match=plan.created.headers["ETag"]), 412)
    service.client.delete(plan.address)
    assert service.client.delete(f"/v1/solves/{plan.first}").status_code == 204


def test_only_a_descendant_is_released_unless_it_is_forced(service, plan):
    one, other = (revised(service, plan.first, {"add": [job(name, 99)]}) for name in ("one", "other"))
    whole = service.ended(service.submit(WEEK, params={"parent": one}))["id"]
    plan.put(one).raise_for_status()
    for stranger in (other, plan.first, whole, revised(service, whole)):
        assert one in problem(plan.put(stranger), 409)["detail"]

    chain = [one]
    for _ in range(3):
        chain.append(revised(service, chain[-1]))
    listed = service.client.get("/v1/solves", params={"parent": plan.first}).json()["items"]
    assert [item["id"] for item in listed] == [other, one]
    for between in chain[1:3]:
        service.client.delete(f"/v1/solves/{between}").raise_for_status()
    assert [item["id"] for item in service.client.get(f"/v1/solves?parent={one}").json()["items"]] == [whole]
    assert plan.put(chain[3]).json()["version"] == 3
    assert plan.put(plan.first, force=True).json()["version"] == 4


def test_a_running_solve_is_stopped_only_if_it_is_released(service, plan):
    running = service.wait_for_solve(service.submit(ENDLESS), has_schedule)["id"]
    queued = service.submit(WEEK)
    assert "is queued" in problem(plan.put(queued, force=True), 409)["detail"]
    problem(plan.put(running), 409)
    problem(plan.put(running, force=True, if_match='"other"'), 412)
    assert service.get(running)["state"] == "running"

    assert plan.put(running, force=True).json()["solve"] == running
    stopped = service.get(running)
    assert (stopped["state"], service.ended(queued)["state"]) == ("cancelled", "succeeded")
    assert service.get(running) == stopped


@pytest.mark.parametrize(
    ("body", "pointer"),
    [
        ([], ""),
        ({}, "/solve"),
        ({"solve": "x", "force": "yes"}, "/force"),
        ({"solve": "x", "froce": True}, "/froce"),
        ({"solve": "x", "callback_url": "https://unlisted.invalid/"}, "/callback_url"),
    ],
)
def test_a_bad_release_is_refused(service, body, pointer):
    assert pointers(service.client.put("/v1/plans/mill", json=body)) == [pointer]


@pytest.mark.parametrize("name", ["a" * 65, "a:b", "week 12", "müller", "a%0A"])
def test_a_bad_name_is_refused(service, name):
    assert pointers(service.client.put(f"/v1/plans/{name}", json={"solve": "x"})) == ["/name"]


def test_a_follower_hears_of_the_next_version_and_of_the_deletion(service, plan):
    assert plan.get(after=1, wait=0.05).json()["version"] == plan.get(after=0, wait=60).json()["version"] == 1
    with ThreadPoolExecutor() as pool:
        next_version, never = (pool.submit(plan.get, after=after, wait=60) for after in (1, 9))
        solve_id = plan.revise(order("rush"))
        assert next_version.result().json()["solve"] == solve_id
        service.client.delete(plan.address)
        problem(never.result(), 404)


def test_every_view_of_a_solve_is_at_the_plans_address(service, plan):
    solve_id = service.ended(plan.revise(order("rush")))["id"]
    paths, etag = service.client.get("/openapi.json").json()["paths"], plan.get().headers["ETag"]
    below = {path.partition("/v1/solves/{id}")[2] for path in paths if "get" in paths[path]} - {""}
    assert {"/schedule.csv", "/changes", "/request"} < below
    for view in below:
        own, of_solve = plan.get(view), service.client.get(f"/v1/solves/{solve_id}{view}")
        assert (own.status_code, own.headers["ETag"]) == (200, etag), view
        assert own.headers["content-type"] == of_solve.headers["content-type"]
        assert view.endswith(".xlsx") or own.content == of_solve.content  # A workbook holds its time.
    check = service.client.post(f"{plan.address}/checks", json={"remove": ["a"]}).json()
    assert [each["id"] for each in check["instance"]["jobs"]] == ["b", "c", "rush"]


def test_a_revision_without_release_leaves_the_plan_and_repeats_by_name_and_body(service, plan):
    question = {"add": [job("rush", 5)], "release": False}
    answer = service.ended(plan.post(question, plan.name).json()["id"])
    assert (answer["parent"], "release" in answer, plan.get().json()["version"]) == (plan.first, False, 1)
    plan.put(answer["id"]).raise_for_status()
    assert plan.post(question, plan.name).json()["id"] == answer["id"]
    for other in (
        plan.post({**question, "release": True}, plan.name),
        Plan(service).post(question, plan.name),
    ):
        assert "another request" in problem(other, 422)["detail"]
    service.client.delete(plan.address)
    assert plan.post(question, plan.name).json()["id"] == answer["id"]


def test_revisions_are_released_in_their_order_each_on_the_version_before(service, plan):
    with worker_paused(service):
        ids = [
            plan.revise(order("first", now=15)),
            plan.revise(order("second", now=2, change=[{"id": "first", "processing_time": 7}])),
            plan.revise(order("first")),
            plan.revise(order("third", change=[{"id": "second", "deadline": 1}])),
            plan.revise(order("withdrawn")),
            plan.revise(order("deleted")),
            plan.revise(order("last", time_limit=9)),
        ]
        waiting = service.get(ids[1])
        assert waiting["release"] == {"plan": plan.name, "version": None, "reason": None, "errors": []}
        problem(service.client.get(f"/v1/solves/{ids[1]}/request"), 409)
        assert service.metrics()["duewindow_revisions_waiting"] == 6
        service.client.post(f"/v1/solves/{ids[4]}/cancel")
        service.client.delete(f"/v1/solves/{ids.pop(5)}")
    first, second, twice, infeasible, withdrawn, last = map(service.ended, ids)
    assert [(each["release"]["version"], each["parent"]) for each in (first, second, last)] == [
        (2, plan.first),
        (3, first["id"]),
        (4, second["id"]),
    ]
    assert plan.job_ids() == ["c", "first", "second", "last"]
    assert (
        min(row["start"] for row in second["result"]["schedule"]) == 20
    )  # The plan's clock did not go back.
    assert (twice["state"], twice["error"], twice["release"]["version"]) == ("cancelled", None, None)
    assert [fault["pointer"] for fault in twice["release"]["errors"]] == ["/add/0/id"]
    assert (infeasible["state"], infeasible["release"]["version"]) == ("succeeded", None)
    assert "infeasible" in infeasible["release"]["reason"]
    assert withdrawn["release"]["reason"] == "It was cancelled."


def test_what_is_wrong_whatever_the_version_is_refused_at_once(service, plan):
    assert pointers(plan.post(order("a"))) == ["/add/0/id"]  # Nothing is ahead of it, so its turn is now.
    assert pointers(service.client.post(f"/v1/solves/{plan.first}/revisions", json=order("x"))) == [
        "/release"
    ]
    with worker_paused(service):
        ahead = plan.revise(order("ahead"))
        for field, value in {
            "release": 1,
            "time_limit": 9000,
            "callback_url": "https://unlisted.invalid/",
        }.items():
            assert pointers(plan.post(order("x") | {field: value})) == [f"/{field}"]
        too_many = plan.revise({"add": [job(number, 99) for number in range(157)], "release": True})
    assert service.ended(ahead)["release"]["version"] == 2
    assert service.ended(too_many)["release"]["errors"][0]["pointer"] == "/add"  # by the API's limit


def test_a_revision_is_applied_again_when_a_put_gets_in_between(service, plan):
    between = revised(service, plan.first, {"add": [job("between", 99)]})
    many = ENDLESS["instance"]["jobs"]
    long_one = plan.revise({"add": many, "release": True, "time_limit": 900, "seed": 5})
    service.wait_for_solve(long_one, has_schedule)
    stale_child = service.client.post(f"/v1/solves/{long_one}/revisions", json={"time_limit": 0.1}).json()[
        "id"
    ]
    plan.put(between).raise_for_status()
    service.wait_for_solve(long_one, lambda solve: solve["parent"] == between and has_schedule(solve))

    plan.put(long_one).raise_for_status()
    solve = service.get(long_one)
    assert (solve["attempts"], solve["release"]["version"], solve["release"]["reason"]) == (1, 3, None)
    assert plan.job_ids() == [*"abc", "between", *(each["id"] for each in many)]
    assert "does not descend" in problem(plan.put(service.ended(stale_child)["id"]), 409)["detail"]


def test_deleting_a_plan_cancels_what_was_to_be_released(service, plan):
    with worker_paused(service):
        ids = [plan.revise(order(name)) for name in ("one", "two")]
        service.client.delete(plan.address)
    assert {service.ended(each)["release"]["reason"] for each in ids} == {"The plan was deleted."}


@pytest.mark.parametrize("release", [True, False])
def test_a_plans_revision_does_not_wait_out_its_owners_long_solves(service, plan, release):
    running = service.wait_for_solve(service.submit(ENDLESS), has_schedule)["id"]
    queued = service.submit(ENDLESS)
    assert service.ended(plan.revise(order("rush", release=release)))["state"] == "succeeded"
    assert service.wait_for_solve(running, has_schedule)["attempts"] == 1
    for solve_id in (queued, running):
        service.client.delete(f"/v1/solves/{solve_id}")


def test_each_release_is_sent_to_the_plans_callback(service, receiver):
    receiver.will_answer(500, *[204] * 3)
    plan = Plan(service, callback_url=receiver.url)
    second = service.ended(plan.revise(order("rush")))["id"]
    plan.put(plan.first, force=True).raise_for_status()
    calls = [receiver.calls.get(timeout=60) for _ in range(4)]
    sent = {headers["webhook-id"]: Webhook(SECRET).verify(body, headers) for _, headers, body in calls}
    in_order = sorted(sent.values(), key=lambda version: version["serial"])
    assert [(each["version"], each["solve"]) for each in in_order] == [
        (1, plan.first),
        (2, second),
        (3, plan.first),
    ]
    wait_for(
        lambda: {each["callback"]["state"] for each in plan.get("/versions").json()["items"]} == {"delivered"}
    )

    receiver.will_answer(204)
    assert plan.put(plan.first, callback_url=f"{receiver.url}/new").json()["version"] == 3
    path, _, body = receiver.calls.get(timeout=60)
    assert (path, json.loads(body)["version"]) == ("/plans/new", 3)
    assert "callback" not in plan.put(second, callback_url=None).json()


def test_owners_have_their_own_plans(service, plan):
    with service.client_with("shop-key") as shop:
        assert shop.get("/v1/plans").json()["items"] == []
        for view in ("", "/versions", "/schedule.csv"):
            problem(shop.get(plan.address + view), 404)
        problem(shop.delete(plan.address), 404)
        problem(shop.put(plan.address, json={"solve": plan.first}), 404)
        problem(shop.get(f"/v1/solves?parent={plan.first}"), 404)
        own = shop.get(shop.post("/v1/solves", json=WEEK).headers["Location"], params={"wait": 60}).json()[
            "id"
        ]
        assert shop.put(plan.address, json={"solve": own}).status_code == 201
    assert plan.get().json() == plan.created.json()


def test_a_read_only_key_reads_everything_and_changes_nothing(service, plan):
    with service.client_with("screen-key") as screen:
        assert screen.head(f"{plan.address}/run-list.json").is_success
        for path, operations in screen.get("/openapi.json").json()["paths"].items():
            for method in operations:
                answer = screen.request(method, path.format(id=plan.first, name=plan.name))
                assert (answer.status_code == 403) == (method != "get"), (method, path)


@pytest.mark.parametrize(("entry", "advice"), [("bare", "owner:key"), ("shop:key", "repeats a key")])
def test_a_read_only_key_needs_an_owner_and_is_no_other_key(entry, advice):
    with pytest.raises(ValidationError, match=advice):
        Settings(api_keys="mill:key", read_only_keys=entry)


def test_every_export_says_which_version_it_is_of(service, plan):
    second = revised(service, plan.first)
    third = revised(service, revised(service, second))
    other = service.ended(service.submit(WEEK))["id"]
    plan.put(second)
    for address, stem, words in (
        (plan.address, "v2", ", version 2"),
        (f"/v1/solves/{second}", "v2", ", version 2"),
        (f"/v1/solves/{plan.first}", "v1-replaced", ", version 1: replaced by version 2"),
        (f"/v1/solves/{third}", "v2-unreleased-revision", ": a revision of version 2, not released"),
    ):
        assert service.client.get(f"{address}/standing").json()["text"] == plan.name + words
        for view, name in (("gantt.svg?view=board", "board.svg"), ("run-list.json", "run-list.json")):
            answer = service.client.get(f"{address}/{view}")
            assert f'"{plan.name}-{stem}-{name}"' in answer.headers["Content-Disposition"]
            assert f"{plan.name}{words} · week" in answer.text
    headings, row, *_ = plan.get("/schedule.csv").text.splitlines()
    assert headings.endswith(",plan,plan_version,plan_state") and row.endswith(f",{plan.name},2,in_force")
    assert service.client.get(f"/v1/solves/{other}/standing").json() is None
    assert (
        "called tonnes"
        in problem(service.client.get(f"{plan.address}/gantt.svg?view=board&colour=tonnes"), 422)["errors"][
            0
        ]["detail"]
    )

    service.client.put(f"{plan.address}-copy", json={"solve": second}).raise_for_status()
    assert [plan.get(f"{end}/standing").json()["version"] for end in ("", "-copy")] == [2, 1]
    service.client.delete(plan.address)
    assert service.client.get(f"/v1/solves/{plan.first}/standing").json() is None
