"""The real CBC process: it reports as it goes, and a solve survives whatever happens to it."""

import contextlib
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

from duewindow import generate, solve
from duewindow.solvers.milp.messages import Failed, Task
from duewindow.solvers.milp.process import run_cbc
from tests.milp.support import FORMULATIONS, assert_proved, space_of
from tests.servers import is_gone, wait_for

TWELVE_JOBS = generate(12, seed=1, triangle=True)  # far beyond the printed models


def cbc_processes(parent=None):
    found = []
    for child in (parent or psutil.Process()).children(recursive=True):
        with contextlib.suppress(psutil.Error):
            if "duewindow.solvers.milp.child" in child.cmdline():
                found.append(child)
    return found


@contextlib.contextmanager
def solving(formulation="BG", **options):
    """A printed model being solved on another thread: its future, its reports so far, and its stop."""
    reports, stop = [], threading.Event()
    options = {"tighten": False, "time_limit": 600, "on_progress": reports.append, "stop": stop, **options}
    with ThreadPoolExecutor(1) as pool:
        try:
            yield pool.submit(solve, TWELVE_JOBS, formulation=formulation, **options), reports, stop
        finally:
            stop.set()
    assert not cbc_processes()


@pytest.fixture(scope="module", autouse=True)  # so that no test's deadline includes compiling
def optimum():
    result = solve(TWELVE_JOBS, time_limit=600)
    assert result.status == "optimal"
    return result.objective


@pytest.mark.parametrize("formulation", FORMULATIONS)
def test_cbc_really_solves_the_tightened_model(formulation, optimum):
    result = solve(TWELVE_JOBS, formulation=formulation, time_limit=600)
    assert_proved(result, optimum)
    assert (result.solver.cbc_ran, result.solver.cbc_status, result.solver.note) == (True, "OPTIMAL", None)
    assert min(result.solver.variables, result.solver.constraints) >= 12
    assert not cbc_processes()


@pytest.mark.parametrize(
    ("fate", "status", "stop_reason"),
    [(signal.SIGSTOP, "STOPPED", "stopped"), (signal.SIGKILL, "ERROR", "exhausted")],
    ids=["hang", "crash"],
)
def test_a_hang_or_crash_leaves_the_schedule_and_bound_sent_so_far(fate, status, stop_reason, optimum):
    with solving() as (future, reports, stop):
        seen = wait_for(lambda: reports and reports[-1].schedule and reports[-1], 120)
        processes = cbc_processes()
        processes[0].send_signal(fate)
        if fate == signal.SIGSTOP:
            stop.set()
        result = future.result(60)
    assert (result.status, result.solver.found_by) == ("feasible", "cbc")
    assert seen.lower_bound <= result.lower_bound <= optimum <= result.objective <= seen.objective
    assert (result.solver.cbc_status, result.solver.stop_reason) == (status, stop_reason)
    wait_for(lambda: all(map(is_gone, processes)))


def test_a_process_that_hangs_is_killed_at_the_time_limit():
    order = [job.id for job in TWELVE_JOBS.jobs]
    with solving("IT", time_limit=3, initial_sequence=order) as (future, _, _stop):
        wait_for(cbc_processes)[0].suspend()
        result = future.result(600)
    assert [row.id for row in result.schedule] == order
    assert result.solver.stop_reason == "time_limit"


def test_a_process_that_outgrows_its_memory_fails_alone():
    space = space_of(TWELVE_JOBS.model_dump(mode="json", exclude_unset=True), tighten=False)
    deadline = time.monotonic() + 120
    *_, last = run_cbc(Task("IT", space, None, memory_mb=1), lambda: time.monotonic() > deadline)
    assert isinstance(last, Failed)


def test_cbc_runs_from_a_script_with_no_main_guard_and_dies_with_it(tmp_path):
    (tmp_path / "mip.py").write_text("raise ImportError('a file of the user is not the library')")
    (tmp_path / "plan.py").write_text(
        "from duewindow import generate, solve\n"
        "print(solve(generate(3), formulation='G').solver.cbc_status, flush=True)\n"
        "solve(generate(12), formulation='G', tighten=False, on_progress=lambda _: print(flush=True))\n"
    )
    with psutil.Popen([sys.executable, "plan.py"], cwd=tmp_path, stdout=subprocess.PIPE, text=True) as script:
        try:
            assert [script.stdout.readline() for _ in range(2)] == ["OPTIMAL\n", "\n"]
            processes = wait_for(lambda: cbc_processes(script))
        finally:
            script.kill()
    wait_for(lambda: all(map(is_gone, processes)))
