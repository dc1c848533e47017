"""Requests with known behaviour, and what every refusal must look like."""

from duewindow.generation import generate
from duewindow.model.instance import EXAMPLE

# rebar-10 ends 5 early at 1 a unit, so that flat-40 ends only 1 late at 5 a unit.
TINY = {"instance": EXAMPLE}
TINY_OPTIMUM = 10


def generated(jobs, **options):
    instance = generate(jobs, seed=1, triangle=jobs <= 12)  # so that IT fits the small ones
    return {"instance": instance.model_dump(mode="json", exclude_unset=True), **options}


# Neither is proved before a test ends.
ENDLESS = generated(150, time_limit=900)
ENDLESS_ON_CBC = generated(12, formulation="G", tighten=False, time_limit=900)


def has_schedule(solve):
    return solve["state"] == "running" and solve["result"] and solve["result"]["schedule"]


def problem(response, status):
    assert response.status_code == status, response.text
    assert response.headers["content-type"] == "application/problem+json"
    body = response.json()
    assert body["status"] == status
    assert body["title"]
    assert body["detail"]
    return body


def pointers(response, status=422):
    return [fault["pointer"] for fault in problem(response, status)["errors"]]
