"""Whatever process of a running service is killed or paused, every accepted solve goes on."""

import contextlib
import signal

import psutil
import pytest

from tests.servers import Service, is_gone, wait_for
from tests.service.samples import ENDLESS, ENDLESS_ON_CBC, TINY, TINY_OPTIMUM, has_schedule, problem


@pytest.fixture(scope="module")
def battered(tmp_path_factory):
    with Service(tmp_path_factory.mktemp("faults"), lease_seconds=3, threads=1).running() as service:
        yield service


@pytest.fixture
def service(battered):
    """One service takes all the blows, so each test also shows that it got over the last."""
    battered.wait_until_ready()
    yield battered
    battered.wait_until_ready()
    for solve in battered.client.get("/v1/solves").json()["items"]:
        battered.client.delete(f"/v1/solves/{solve['id']}")
    wait_for(lambda: not battered.horses())


@pytest.fixture
def running(service):
    return service.wait_for_solve(service.submit(ENDLESS), has_schedule)


@contextlib.contextmanager
def paused(*processes):
    for process in processes:
        process.suspend()
    try:
        yield
    finally:
        for process in processes:
            with contextlib.suppress(psutil.NoSuchProcess):
                process.resume()


def assert_taken_up(service, before, attempts):
    """Waits until a new attempt has stored something, which is never worse than what the last had."""
    service.wait_for_solve(before["id"], lambda solve: has_schedule(solve) and solve["attempts"] >= attempts)
    stored = service.get(before["id"])["result"]
    after = service.wait_for_solve(before["id"], lambda solve: solve["result"] != stored)
    assert (after["attempts"], after["started_at"]) == (attempts, before["started_at"])
    assert after["result"]["objective"] <= before["result"]["objective"]
    assert after["result"]["lower_bound"] >= before["result"]["lower_bound"]
    assert after["progress"][0] == before["progress"][0]


def test_cbc_killed(service):
    solve_id = service.submit(ENDLESS_ON_CBC)
    wait_for(lambda: [child for horse in service.horses() for child in horse.children()])[0].kill()
    solve = service.ended(solve_id)
    assert (solve["state"], solve["attempts"]) == ("succeeded", 1)
    assert solve["result"]["status"] in ("feasible", "unknown")


def test_work_horse_killed(service, running):
    service.horses()[0].kill()
    assert_taken_up(service, running, attempts=2)


def test_work_horse_killed_three_times(service, running):
    waiting = service.submit(TINY)
    for _ in range(3):
        (horse,) = wait_for(service.horses)
        horse.kill()
        wait_for(lambda horse=horse: is_gone(horse))
    failed = service.ended(running["id"])
    assert (failed["state"], failed["attempts"]) == ("failed", 3)
    assert "killed by signal 9" in failed["error"]
    assert failed["result"]["schedule"]
    assert service.ended(waiting)["state"] == "succeeded"


def test_work_horse_paused(service, running):
    (horse,) = service.horses()
    horse.suspend()
    assert_taken_up(service, running, attempts=2)
    assert is_gone(horse)


def test_worker_killed(service, running):
    (horse,) = service.horses()
    service.children("worker")[0].kill()
    wait_for(lambda: is_gone(horse))
    assert_taken_up(service, running, attempts=2)


def test_worker_terminated(service, running):
    (worker,) = service.children("worker")
    worker.terminate()
    wait_for(lambda: is_gone(worker))
    assert_taken_up(service, running, attempts=1)


def test_worker_paused_through_a_cancel(service, running):
    with paused(*service.children("worker"), *service.horses()):
        cancelled = service.client.post(f"/v1/solves/{running['id']}/cancel").json()
    assert cancelled["state"] == "cancelled"
    assert cancelled["result"]["schedule"]
    assert service.ended(service.submit(TINY))["state"] == "succeeded"
    assert service.get(running["id"]) == cancelled


def test_worker_paused_through_a_newer_attempt(service, running, start_command):
    with paused(*service.children("worker"), *service.horses()):
        other = start_command("worker", redis_url=service.redis_url, lease_seconds=3, threads=1)
        assert_taken_up(service, running, attempts=2)
    wait_for(lambda: not service.horses())
    assert other.horses()
    assert (service.get(running["id"])["state"], service.get(running["id"])["attempts"]) == ("running", 2)
    assert other.stop() == 0


def test_api_killed(service, running):
    (horse,) = service.horses()
    service.children("api")[0].kill()
    assert service.wait_for_solve(running["id"], has_schedule)["attempts"] == 1
    assert service.horses() == [horse]


def test_redis_killed(service, running):
    waiting = service.submit(TINY)
    service.children("valkey")[0].kill()
    assert service.wait_for_solve(running["id"], has_schedule)["attempts"] == 1
    service.client.post(f"/v1/solves/{running['id']}/cancel")
    assert service.ended(waiting)["result"]["objective"] == TINY_OPTIMUM


def test_redis_silent_for_longer_than_a_lease_while_a_solve_ends(service):
    solve_id = service.submit({**ENDLESS, "time_limit": 2})
    wait_for(service.horses)
    with paused(*service.children("valkey")):
        assert "Redis" in problem(service.client.get("/readyz"), 503)["detail"]
        assert service.client.get("/healthz").is_success
    solve = service.ended(solve_id)
    assert (solve["state"], solve["attempts"]) == ("succeeded", 1)


def test_disk_full(service):
    """A limit on file size stands in for the disk. Valkey exits when it cannot write."""
    stored = service.ended(service.submit(TINY))
    (append_file,) = service.settings["data_dir"].glob("valkey/*/*.incr.aof")
    unlimited = service.process.rlimit(psutil.RLIMIT_FSIZE)
    assert (service.directory / "log").stat().st_size * 2 < append_file.stat().st_size
    for process in (service.process, *service.children("valkey")):
        process.rlimit(psutil.RLIMIT_FSIZE, (append_file.stat().st_size - 1000, unlimited[1]))
    try:
        for _ in range(3):
            refused = service.client.post("/v1/solves", json=TINY)
            problem(refused, 503)
            assert refused.headers["retry-after"]
        problem(service.client.get("/readyz"), 503)
    finally:
        service.process.rlimit(psutil.RLIMIT_FSIZE, unlimited)
    service.wait_until_ready()
    assert service.get(stored["id"]) == stored
    assert service.ended(service.submit(TINY))["state"] == "succeeded"


def test_everything_killed(service, running):
    key = {"Idempotency-Key": "before the power cut"}
    waiting = service.submit(TINY, headers=key)
    service.kill()
    service.start()
    assert service.submit(TINY, headers=key) == waiting
    assert_taken_up(service, running, attempts=2)
    service.client.post(f"/v1/solves/{running['id']}/cancel")
    assert service.ended(waiting)["state"] == "succeeded"


@pytest.mark.parametrize(("stop_signal", "attempts"), [(signal.SIGINT, 1), (signal.SIGKILL, 2)])
def test_serve_stopped_leaves_no_process_behind(service, running, stop_signal, attempts):
    service.client.post("/v1/checks", json=ENDLESS).raise_for_status()  # starts a helper process
    everyone = service.process.children(recursive=True)
    assert service.stop(stop_signal) == (0 if stop_signal == signal.SIGINT else -signal.SIGKILL)
    wait_for(lambda: all(map(is_gone, everyone)))
    assert "Traceback" not in service.log
    service.start()
    assert_taken_up(service, running, attempts)
