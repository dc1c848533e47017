"""The service's figures in Prometheus's terms. They are counted in Redis, so restarts do not reset them."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate

from prometheus_client import generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, HistogramMetricFamily, Metric

from duewindow_worker.store.census import Census
from duewindow_worker.store.records import END_STATES

_BUCKETS = ("0.05", "0.25", "1", "5", "15", "60", "300", "900", "3600", "+Inf")  # as in metrics.lua


def exposition(census: Census | None) -> bytes:
    """Without a census, all that there is to say is that Redis is away."""
    return generate_latest(_Collector(census))


@dataclass
class _Collector:
    census: Census | None

    def collect(self) -> Iterator[Metric]:
        yield GaugeMetricFamily("duewindow_redis_up", "Whether Redis answers.", self.census is not None)
        if self.census is not None:
            yield from _gauges(self.census)
            yield from _counters(self.census.counters)
            yield _histogram("waiting", "From submission to the first attempt.", self.census.counters)
            yield _histogram("solving", "Of the attempt that ended the solve.", self.census.counters)


def _gauges(census: Census) -> Iterator[Metric]:
    for name, meaning, value in (
        ("queue_length", "Solves that wait for a worker.", census.queued),
        ("revisions_waiting", "Of those, revisions behind another of their plan.", census.waiting),
        ("plans", "Named plans.", census.counters.get("plans", 0)),
        ("queue_bytes", "The size of their requests.", census.queued_bytes),
        ("solves_unreadable", "Queued solves that no ready worker can read.", census.unreadable),
        ("solves_running", "Solves that a worker holds.", census.leased),
        ("workers", "Workers that are solving or ready to.", census.workers_ready),
        ("workers_compiling", "Workers that wait for the solver to compile.", census.workers_compiling),
        ("callbacks_pending", "Callbacks that are due and not delivered.", census.callbacks_pending),
    ):
        yield GaugeMetricFamily(f"duewindow_{name}", meaning, value)


def _counters(counted: dict[str, int]) -> Iterator[Metric]:
    for name, meaning, field in (
        ("solves_accepted", "Solves stored and queued.", "accepted"),
        ("retries", "Attempts that were lost and queued again.", "retries"),
        (
            "hand_backs",
            "Solves given back by a worker that stops or cannot read them.",
            "hand_backs",
        ),
        ("turns_given", "Running solves that gave way to another owner or to a plan.", "turns_given"),
        ("releases", "Versions put in force.", "releases"),
        ("revisions_unreleased", "Revisions that were to be released, and ended without.", "unreleased"),
        ("revisions_reapplied", "Revisions applied again, as another release came first.", "reapplied"),
    ):
        yield CounterMetricFamily(f"duewindow_{name}", meaning, counted.get(field, 0))
    for name, meaning, field, outcomes in (
        ("solves_ended", "Solves by end state.", "ended", END_STATES),
        ("callbacks", "Deliveries by outcome.", "callbacks", ("delivered", "retried", "failed")),
    ):
        counter = CounterMetricFamily(f"duewindow_{name}", meaning, labels=["outcome"])
        for outcome in outcomes:
            counter.add_metric([outcome], counted.get(f"{field}:{outcome}", 0))
        yield counter


def _histogram(name: str, meaning: str, counted: dict[str, int]) -> Metric:
    totals = accumulate(counted.get(f"{name}:{bucket}", 0) for bucket in _BUCKETS)
    return HistogramMetricFamily(
        f"duewindow_{name}_seconds",
        meaning,
        buckets=list(zip(_BUCKETS, totals, strict=True)),
        sum_value=counted.get(f"{name}:milliseconds", 0) / 1000,
    )
