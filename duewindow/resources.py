"""How many cores and how much memory this process may use, which in a container is not the machine's."""

import contextlib
import math
import os
from collections.abc import Iterator
from pathlib import Path

# What Python takes with its libraries. A solve's process holds this much while CBC's has the whole budget.
PROCESS_MB = 300

_LEAST_BUDGET_MB = 64
_MEMBERSHIPS = Path("/proc/self/cgroup")
_CGROUPS = Path("/sys/fs/cgroup")


def usable_cores() -> int:
    """The cores that the process may run on, or as many as its control groups give it time for."""
    counts = [len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1]
    for group in _control_groups("cpu"):
        match _numbers(group / "cpu.max") or _numbers(
            group / "cpu.cfs_quota_us", group / "cpu.cfs_period_us"
        ):
            case [quota, period] if quota > 0:
                counts.append(math.ceil(quota / period))
    return min(counts)


def memory_limit_mb() -> int | None:
    """The tightest limit of the process's control groups, if any has one."""
    limits = [
        limit // 2**20
        for group in _control_groups("memory")
        for limit in _numbers(group / "memory.max") or _numbers(group / "memory.limit_in_bytes")
    ]
    return min(limits, default=None)


def budget_that_fits(memory_mb: int, *, solves: int = 1, reserved_mb: int = 0) -> int:
    """The budget, or less if so many solves at a time would pass the memory limit, with CBC in each."""
    limit = memory_limit_mb()
    if limit is None:
        return memory_mb
    return min(memory_mb, max((limit - reserved_mb) // solves - PROCESS_MB, _LEAST_BUDGET_MB))


def _control_groups(controller: str) -> Iterator[Path]:
    """The folders of the process's group and of those above it, in either version of cgroups.

    A container may see its own group at the top, under a path that names it as the host does.
    """
    with contextlib.suppress(OSError):
        for line in _MEMBERSHIPS.read_text().splitlines():
            _, controllers, name = line.split(":", 2)
            if not controllers or controller in controllers.split(","):
                group = Path(name.lstrip("/"))
                yield from (_CGROUPS / controllers / folder for folder in (group, *group.parents))


def _numbers(*files: Path) -> list[int]:
    """Empty where a file is missing or says "max"."""
    try:
        return [int(word) for file in files for word in file.read_text().split()]
    except (OSError, ValueError):
        return []
