"""However many large bodies come or go at once, only a few are in memory."""

import asyncio
import json
from concurrent.futures import ThreadPoolExecutor

import pytest
from fastapi import Request

from duewindow.model import parse_request
from duewindow_app.api import bodies
from duewindow_app.api.bodies import MAX_LARGE_BODIES, SMALL_BYTES, Intake
from duewindow_app.api.problems import Refusal
from duewindow_worker.store.submission import json_pieces, pack
from tests.service.samples import TINY, generated

LARGE = b" " * (SMALL_BYTES + 1)


def request_with(unread, ends=True):
    """A request that takes its body from this list. Unless it `ends`, its client then falls silent."""

    async def receive():
        if not (unread or ends):
            await asyncio.Event().wait()
        return {"type": "http.request", "more_body": bool(unread), "body": unread.pop() if unread else b""}

    return Request({"type": "http", "headers": []}, receive)


async def size_of(intake, request, done=None):
    async with intake.json_or_form(request) as body:
        if done:
            await done.wait()
        return len(body)


def test_large_bodies_wait_unread_for_a_place_and_small_ones_pass():
    async def scenario():
        intake, done = Intake(2**30), asyncio.Event()
        unread = [[LARGE] * 3 for _ in range(MAX_LARGE_BODIES + 2)]
        sizes = asyncio.gather(*(size_of(intake, request_with(chunks), done) for chunks in unread))
        await asyncio.sleep(0)
        assert await size_of(intake, request_with([b"{}"])) == 2
        assert list(map(len, unread)) == [0] * MAX_LARGE_BODIES + [2, 2]
        done.set()
        assert set(await sizes) == {3 * len(LARGE)}

    asyncio.run(asyncio.wait_for(scenario(), 60))


@pytest.mark.parametrize(("chunks", "status"), [(1, 408), (3, 413)])
def test_a_body_that_stalls_or_overflows_gives_up_its_place(monkeypatch, chunks, status):
    monkeypatch.setattr(bodies, "_SILENCE_SECONDS", 0.05)

    async def scenario():
        intake = Intake(2 * len(LARGE))
        bad = [size_of(intake, request_with([LARGE] * chunks, ends=False)) for _ in range(MAX_LARGE_BODIES)]
        return await asyncio.gather(*bad, size_of(intake, request_with([LARGE])), return_exceptions=True)

    *refusals, size = asyncio.run(asyncio.wait_for(scenario(), 60))
    assert {(type(refusal), refusal.problem.status) for refusal in refusals} == {(Refusal, status)}
    assert size == len(LARGE)


def test_a_burst_of_large_bodies_and_forms_is_served_whole(service):
    padded = json.dumps(TINY).encode() + 4 * LARGE
    burst = [{"content": padded}, {"files": {"file": ("week.json", padded)}}] * MAX_LARGE_BODIES
    with ThreadPoolExecutor(len(burst)) as pool:
        answers = list(pool.map(lambda body: service.client.post("/v1/checks", **body), burst))
    assert [answer.json()["instance"] for answer in answers] == [TINY["instance"]] * len(burst)


def test_a_large_request_is_read_back_in_pieces():
    request = generated(800)
    pieces = list(json_pieces(pack(parse_request(request)).packed))
    assert len(pieces) > 1
    assert json.loads(b"".join(pieces)) == request
