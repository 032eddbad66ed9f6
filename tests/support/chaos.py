"""Jobs through nginx and PgBouncer, to two API replicas and two workers, while each of those fails in turn."""

import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import dataclass

from tests.support.nginx import Nginx
from tests.support.postgres import PgBouncer
from tests.support.servers import Server, free_port, wait_until
from tests.support.systems import tiny

_TIMEOUT_SECONDS = 6  # Of workers and of the proxy: short, so that each freeze can outlast it.
_CALLERS = 8


@dataclass(frozen=True)
class Tally:
    stored: int  # Jobs on the server, which a submission that was tried again must not add to.
    endings: int  # As the server counts them.
    right: int  # Jobs whose cost is right, both in their last event and in their result.
    whole_streams: int  # Watches that saw each event once and in order, with one ending.
    restarts: int  # Attempts beyond each job's first.
    failures: int


class _Cluster:
    def __init__(self, folder, postgres, cleanup):
        self._folder, self._postgres, self._cleanup = folder, postgres, cleanup
        self._pooler = cleanup.enter_context(PgBouncer(postgres))
        self._addresses = [f"127.0.0.1:{free_port()}" for _ in range(2)]
        self.replicas = [self._start("serve", workers=0, listen=address) for address in self._addresses]
        self.workers = [self._start("worker") for _ in range(2)]
        timeouts = {f"grpc_read_timeout {was}": f"grpc_read_timeout {_TIMEOUT_SECONDS}s" for was in ("45s", "15m")}
        self.proxy = cleanup.enter_context(Nginx(folder, *self._addresses, timeouts=timeouts))
        for server in self.replicas + self.workers:
            server.ready()

    def _start(self, command, **settings):
        shared = {"database": self._pooler.url, "worker_timeout_seconds": _TIMEOUT_SECONDS, "heartbeat_seconds": 1}
        server = Server(self._folder, command, threads=1, **shared, **settings)
        self._cleanup.callback(server.kill)
        return server

    def sql(self, statement):
        return self._postgres.sql(statement, self._pooler.direct_url)

    def _freeze_in_a_job(self, worker):
        held = (
            "select j.id from gridwright_jobs j join gridwright_workers w on w.id = j.worker "
            f"where j.state = 'running' and w.process like '% {worker.popen.pid}'"
        )

        def caught():
            worker.process.suspend()
            time.sleep(0.05)  # For a commit that is on its way.
            if not (found := self.sql(held)):
                worker.process.resume()
            return found

        return wait_until(caught)[0][0]

    def kill_worker(self, number):
        self._freeze_in_a_job(self.workers[number])
        self.workers[number].kill()
        self.workers[number] = self._start("worker").ready()

    def freeze_worker(self, number):
        """Until its job has been taken from it."""
        job_id = self._freeze_in_a_job(self.workers[number])
        taken = f"select 1 from gridwright_jobs where id = '{job_id}' and (lost_attempts > 0 or state = 'done')"
        wait_until(lambda: self.sql(taken))
        self.workers[number].process.resume()

    def kill_replica(self, number):
        self.replicas[number].kill()
        self.replicas[number] = self._start("serve", workers=0, listen=self._addresses[number]).ready()

    def freeze_replica(self, number):
        self.replicas[number].process.suspend()
        time.sleep(_TIMEOUT_SECONDS + 1)
        self.replicas[number].process.resume()

    def restart_database(self, _):
        self._postgres.crash()
        time.sleep(1)
        self._postgres.start()


def run_chaos(folder, postgres, count, rounds=2):
    """Each round fails one replica and one worker both ways, and the database. Jobs go on until all that is over."""
    with ExitStack() as cleanup:
        cluster = _Cluster(folder, postgres, cleanup)
        client = cleanup.enter_context(cluster.proxy.client())
        kinds = ("kill_worker", "kill_replica", "freeze_worker", "restart_database", "freeze_replica")
        failures = [(getattr(cluster, kind), turn % 2) for turn in range(rounds) for kind in kinds]

        def solve(number):
            job = client.submit(tiny(number))
            events = list(job.events())
            is_whole = [(event.sequence, bool(event.finished)) for event in events] == [
                (sequence, sequence == len(events)) for sequence in range(1, len(events) + 1)
            ]
            costs = (events[-1].finished.npv_usd, job.result().npv_usd)
            return all(abs(cost - 3 * number) < 1e-6 for cost in costs), is_whole and events == list(job.events())

        client.tenants()  # A server that has never answered is given little time.
        pool = ThreadPoolExecutor(_CALLERS)
        cleanup.callback(pool.shutdown, wait=False, cancel_futures=True)
        outcomes = []
        for index, (fail, number) in enumerate(failures):
            share = range(count * index // len(failures), count * (index + 1) // len(failures))
            calls = [pool.submit(solve, each + 1) for each in share]
            fail(number)
            outcomes += [call.result(timeout=600) for call in calls]
        ((stored, restarts),) = cluster.sql("select count(*), sum(attempt - 1) from gridwright_jobs")
        ((endings,),) = cluster.sql("select sum(value) from gridwright_totals where name like 'outcome:%'")
        right, whole = map(sum, zip(*outcomes, strict=True))
        return Tally(stored, round(endings), right, whole, restarts, len(failures))
