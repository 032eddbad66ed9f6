"""A thousand tiny jobs through one API replica and one worker, on PostgreSQL."""

import statistics
import tempfile
import time
from pathlib import Path

from tests.support.postgres import Postgres
from tests.support.servers import Server, endless, until_solving
from tests.support.systems import tiny

JOBS = 1000


def run() -> None:
    with tempfile.TemporaryDirectory() as folder, Postgres() as postgres:
        api = Server(Path(folder), workers=0, database=postgres.url).ready()
        worker = Server(Path(folder), "worker", database=postgres.url).ready()
        try:
            _measure(api)
        finally:
            worker.kill()
            api.kill()


def _measure(api: Server) -> None:
    client, memory_mb = api.client(), []
    client.solve(tiny())
    started = time.monotonic()
    jobs = [client.submit(tiny(number)) for number in range(JOBS)]
    right = 0
    for number, job in enumerate(jobs):
        right += abs((job.result().npv_usd or 0) - 3 * number) < 1e-6
        if (number + 1) % (JOBS // 4) == 0:
            memory_mb.append(f"{api.process.memory_info().rss / 1e6:.0f}")
    print(f"service: {right} of {JOBS} jobs right, {(time.monotonic() - started) / JOBS:.2f} s a job")
    print(f"  API memory after each quarter: {', '.join(memory_mb)} MB")
    busy = client.submit(*endless())
    until_solving(busy)
    milliseconds = []
    for _ in range(1000):
        started = time.monotonic()
        busy.info()
        milliseconds.append((time.monotonic() - started) * 1000)
    print(f"  status while {busy.info().state}: p99 {statistics.quantiles(milliseconds, n=100)[98]:.1f} ms", flush=True)
