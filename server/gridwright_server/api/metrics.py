"""Prometheus metrics. Calls and process memory are this process's own. The rest come from the database."""

import time
from collections.abc import Iterator
from typing import Any

import sqlalchemy as sa
from prometheus_client import CollectorRegistry, Counter, Histogram, ProcessCollector
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, SummaryMetricFamily
from prometheus_client.registry import Collector

from gridwright.jobs import JobState
from gridwright.result import Status
from gridwright_server.jobs.database import UNAVAILABLE, Database
from gridwright_server.jobs.schema import jobs, totals, workers


class Metrics:
    def __init__(self, database: Database) -> None:
        self.registry = CollectorRegistry()
        self._calls = Counter("gridwright_calls", "gRPC calls", ["method", "code"], registry=self.registry)
        self._seconds = Histogram(
            "gridwright_call_seconds", "Duration of gRPC calls", ["method"], registry=self.registry
        )
        ProcessCollector(registry=self.registry)
        self.registry.register(_StoredMetrics(database))

    def count_call(self, method: str, code: str, seconds: float) -> None:
        self._calls.labels(method, code).inc()
        self._seconds.labels(method).observe(seconds)


class _StoredMetrics(Collector):
    def __init__(self, database: Database) -> None:
        self._database = database

    def collect(self) -> Iterator[Any]:
        try:
            found = list(self._read())
        except UNAVAILABLE:
            found = []
        yield GaugeMetricFamily("gridwright_database_up", "Whether the database answers", value=bool(found))
        yield from found

    def _read(self) -> Iterator[Any]:
        read, active = self._database.read, jobs.c.state.in_([JobState.QUEUED, JobState.RUNNING])
        by_state = (
            sa.select(jobs.c.state, sa.func.count(), sa.func.min(jobs.c.created_at))
            .where(active)
            .group_by(jobs.c.state)
        )
        states = {state: (count, oldest) for state, count, oldest in read(by_state)}
        queued, oldest = states.get(JobState.QUEUED, (0, None))
        yield GaugeMetricFamily("gridwright_jobs_queued", "Jobs that wait for a worker", value=queued)
        yield GaugeMetricFamily(
            "gridwright_jobs_running", "Jobs being solved", value=states.get(JobState.RUNNING, (0, 0))[0]
        )
        yield GaugeMetricFamily(
            "gridwright_queue_age_seconds", "Age of the oldest waiting job", value=time.time() - oldest if oldest else 0
        )
        memory = [row.solver_memory_bytes for row in read(workers.select().where(workers.c.beats > 0))]
        yield GaugeMetricFamily("gridwright_workers", "Workers not known to be gone", value=len(memory))
        yield GaugeMetricFamily(
            "gridwright_solver_memory_bytes", "Memory of the largest solver process", value=max(memory, default=0)
        )
        counted = {row.name: row.value for row in read(totals.select())}
        yield CounterMetricFamily(
            "gridwright_lost_attempts", "Runs whose worker died", value=counted.get("lost_attempts", 0)
        )
        outcomes = CounterMetricFamily("gridwright_jobs", "Jobs that have ended", labels=["outcome"])
        for outcome in (*Status, JobState.FAILED):
            outcomes.add_metric([outcome], counted.get(f"outcome:{outcome}", 0))
        yield outcomes
        phases = SummaryMetricFamily("gridwright_phase_seconds", "Time that jobs spent in each phase", labels=["phase"])
        for name, seconds in counted.items():
            if (phase := name.removeprefix("phase_seconds:")) != name:
                phases.add_metric([phase], int(counted[f"phase_count:{phase}"]), seconds)
        yield phases
