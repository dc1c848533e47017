"""Steps Redis's clock, by moving every stored time the other way."""

from duewindow_worker.store.sweeping import sweep

HOUR, DAY = 3600, 24 * 3600
TIMES = ("swept-at", "latest-time", "forgetting-looked-at", "forgetting-resumes-at")
DEADLINES = (
    "leases",
    "leases-2",
    "leases-3",
    "plan-callbacks",
    "workers",
    "callbacks",
    "ended",
    "turns",
    "settings",
)


def step_clock(database, seconds):
    redis = database.redis
    for key in (f"duewindow:{name}" for name in TIMES):
        if redis.exists(key):
            redis.decrby(key, 1000 * seconds)
    for key in (f"duewindow:{name}" for name in DEADLINES):
        for member in redis.zrange(key, 0, -1):
            redis.zincrby(key, -1000 * seconds, member)


def run_for(database, seconds):
    """Time that passes while the service sweeps as usual."""
    step_clock(database, seconds)
    for key in ("duewindow:swept-at", "duewindow:forgetting-looked-at"):
        if database.redis.exists(key):
            database.redis.incrby(key, 1000 * seconds)
    sweep(database)
