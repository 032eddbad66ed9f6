"""Prometheus metrics. Calls and process memory are this process's own. The rest come from the database."""

import math
import time
from collections.abc import Callable, Iterator
from typing import Any

import sqlalchemy as sa
from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram, ProcessCollector
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, SummaryMetricFamily
from prometheus_client.registry import Collector

from gridwright.jobs import JobState
from gridwright.result import Status
from gridwright.v1 import service_pb2
from gridwright_server.jobs.liveness import list_workers
from gridwright_server.jobs.schema import jobs, totals
from gridwright_server.jobs.store import Store
from gridwright_server.jobs.tenants import list_tenants
from gridwright_server.loops import OutageError


class Metrics:
    def __init__(self, store: Store, count_bad_files: Callable[[], int]) -> None:
        self.registry = CollectorRegistry()
        self._calls = Counter("gridwright_calls", "gRPC calls", ["method", "code"], registry=self.registry)
        self._seconds = Histogram(
            "gridwright_call_seconds", "Duration of gRPC calls", ["method"], registry=self.registry
        )
        # Prometheus sees no increase in a series that it first meets at 1.
        for method in service_pb2.DESCRIPTOR.services_by_name["PlanningService"].methods:
            self._calls.labels(method.name, "INTERNAL")
        bad_files = Gauge("gridwright_bad_files", "Changed settings files that were refused", registry=self.registry)
        bad_files.set_function(count_bad_files)
        ProcessCollector(registry=self.registry)
        self.registry.register(_StoredMetrics(store))

    def count_call(self, method: str, code: str, seconds: float) -> None:
        self._calls.labels(method, code).inc()
        self._seconds.labels(method).observe(seconds)


class _StoredMetrics(Collector):
    def __init__(self, store: Store) -> None:
        self._store = store

    def collect(self) -> Iterator[Any]:
        try:
            self._store.database.check_writable()
            found = list(self._read())
        except OutageError:
            found = []
        yield GaugeMetricFamily("gridwright_database_up", "Whether the database takes writes", value=bool(found))
        yield from found

    def _read(self) -> Iterator[Any]:
        read, tenants = self._store.database.read, list_tenants(self._store.database, self._store.settings)
        queued, running = sum(t.queued_jobs for t in tenants), sum(t.running_jobs for t in tenants)
        yield GaugeMetricFamily("gridwright_jobs_queued", "Jobs that wait for a worker", value=queued)
        yield GaugeMetricFamily("gridwright_jobs_running", "Jobs being solved", value=running)
        ((oldest,),) = read(sa.select(sa.func.min(jobs.c.created_at)).where(jobs.c.state == JobState.QUEUED))
        yield GaugeMetricFamily(
            "gridwright_queue_age_seconds", "Age of the oldest waiting job", value=time.time() - oldest if oldest else 0
        )
        memory = [row.solver_memory_bytes for row in list_workers(self._store.database, self._store.settings)]
        yield GaugeMetricFamily("gridwright_workers", "Workers that have reported of late", value=len(memory))
        yield GaugeMetricFamily(
            "gridwright_solver_memory_bytes", "Memory of the largest solver process", value=max(memory, default=0)
        )
        wanted = sum(min(t.queued_jobs + t.running_jobs, t.max_running_jobs or math.inf) for t in tenants)
        yield GaugeMetricFamily("gridwright_workers_wanted", "Jobs that could run now, within each cap", value=wanted)
        if self._store.settings.tenant_metrics:
            used = CounterMetricFamily("gridwright_solver_seconds", "Time spent on a tenant's jobs", labels=["tenant"])
            for tenant in tenants:
                used.add_metric([tenant.name], tenant.solver_seconds)
            yield used
        counted = {row.name: row.value for row in read(totals.select())}
        yield CounterMetricFamily(
            "gridwright_lost_attempts", "Runs whose worker died", value=counted.get("lost_attempts", 0)
        )
        yield CounterMetricFamily(
            "gridwright_failed_webhooks", "Webhooks that were given up", value=counted.get("failed_webhooks", 0)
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
