"""A small plant with a named plan, as a client sees it."""

import secrets


def job(name, due, **fields):
    return {"id": name, "processing_time": 10, "due_date": due, "tardiness_cost": 1, **fields}


# a, b and c are on time only back to back from 0.
WEEK = {"instance": {"name": "week", "jobs": [job("a", 10), job("b", 20), job("c", 30)]}}


def order(name, **fields):
    """A revision that adds one order, and is to be released."""
    return {"add": [job(name, 1000)], "release": True, **fields}


class Plan:
    """Its first version is a solve of `request`."""

    def __init__(self, service, request=WEEK, **fields):
        self.service, self.name = service, secrets.token_hex(4)
        self.address = f"/v1/plans/{self.name}"
        self.first = service.ended(service.submit(request))["id"]
        self.created = self.put(self.first, **fields).raise_for_status()

    def put(self, solve_id, if_match=None, **fields):
        headers = {"If-Match": if_match} if if_match else {}
        return self.service.client.put(self.address, json={"solve": solve_id, **fields}, headers=headers)

    def get(self, view="", **parameters):
        return self.service.client.get(self.address + view, params=parameters)

    def post(self, revision, key=None):
        headers = {"Idempotency-Key": key} if key else {}
        return self.service.client.post(f"{self.address}/revisions", json=revision, headers=headers)

    def revise(self, revision):
        return self.post(revision).raise_for_status().json()["id"]

    def job_ids(self):
        return [each["id"] for each in self.get("/request").json()["instance"]["jobs"]]


def revised(service, parent, revision=None):
    accepted = service.client.post(f"/v1/solves/{parent}/revisions", json=revision or {})
    return service.ended(accepted.raise_for_status().json()["id"])["id"]
