"""Threads and memory follow what the process may use. The control groups here are folders of the test's."""

import os
import subprocess
import sys

import pytest

from duewindow import InvalidInput, generate, resources, solve
from duewindow.resources import memory_limit_mb, usable_cores
from duewindow_app.processes.memory import within_memory_limit
from duewindow_app.settings import Settings

MB = 2**20


@pytest.fixture
def control_groups(tmp_path, monkeypatch):
    monkeypatch.setattr(resources, "_MEMBERSHIPS", tmp_path / "memberships")
    monkeypatch.setattr(resources, "_CGROUPS", tmp_path)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64))

    def lay_out(memberships, files):
        for name, content in {"memberships": memberships, **files}.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(f"{content}\n")

    return lay_out


@pytest.mark.parametrize(
    ("memberships", "files", "cores", "megabytes"),
    [
        ("0::/", {"cpu.max": "max 100000", "memory.max": "max"}, 64, None),
        ("0::/", {"cpu.max": "50000 100000", "memory.max": 512 * MB}, 1, 512),
        ("0::/pod/one", {"pod/cpu.max": "250000 100000", "pod/one/cpu.max": "800000 100000"}, 3, None),
        ("0::/pod/one", {"pod/memory.max": 900 * MB, "pod/one/memory.max": 700 * MB}, 64, 700),
        ("4:memory:/docker/1f", {"memory/memory.limit_in_bytes": 1024 * MB}, 64, 1024),
        (
            "3:cpu,cpuacct:/",
            {"cpu,cpuacct/cpu.cfs_quota_us": 200, "cpu,cpuacct/cpu.cfs_period_us": 100},
            2,
            None,
        ),
        ("3:cpu:/", {"cpu/cpu.cfs_quota_us": -1, "cpu/cpu.cfs_period_us": 100}, 64, None),
    ],
)
def test_the_tightest_limit_counts(control_groups, memberships, files, cores, megabytes):
    control_groups(memberships, files)
    assert (usable_cores(), memory_limit_mb()) == (cores, megabytes)


def test_without_control_groups_there_is_no_limit(control_groups):
    assert (usable_cores(), memory_limit_mb()) == (64, None)


def test_a_process_that_is_pinned_to_one_core_counts_one():
    pin = f"import os; os.sched_setaffinity(0, [{min(os.sched_getaffinity(0))}])"
    code = f"{pin}; from duewindow.resources import usable_cores; print(usable_cores())"
    assert subprocess.check_output([sys.executable, "-c", code]).strip() == b"1"


def test_a_solve_keeps_to_the_containers_quota_and_memory(control_groups, monkeypatch):
    control_groups("0::/", {"cpu.max": "100000 100000", "memory.max": 400 * MB})
    with pytest.raises(InvalidInput, match="budget of 100 MB"):
        solve(generate(12, triangle=True), formulation="IT", tighten=False)

    def stop_at_the_run(request, threads, *_):
        raise LookupError(f"{threads} thread")

    monkeypatch.setattr("duewindow.solving.SolveRun", stop_at_the_run)
    with pytest.raises(LookupError, match="1 thread"):
        solve(generate(3))


@pytest.mark.parametrize(
    ("chosen", "workers", "budget", "warning"),
    [
        ({}, 0, 2048, None),
        ({}, 1, 2048, None),
        ({}, 2, 1550, "lowered to 1550 MB"),  # The API takes 300, and each solve 300 beside CBC's budget.
        ({"memory_mb": 2048}, 2, 2048, "set DUEWINDOW_MEMORY_MB to 1550"),
    ],
)
def test_the_services_budgets_are_held_against_the_limit(
    control_groups, caplog, chosen, workers, budget, warning
):
    control_groups("0::/", {"memory.max": 4000 * MB})
    assert within_memory_limit(Settings(**chosen), workers, with_api=True).memory_mb == budget
    assert warning in caplog.text if warning else not caplog.text
