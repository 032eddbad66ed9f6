"""West Africa undisturbed, and then with its worker killed at two thirds of the way. Another goes on with it."""

import sys
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path

import gridwright as gw
from benchmarks.measure import STUDIES
from tests.support.postgres import Postgres
from tests.support.servers import Server
from tests.support.systems import tiny


def run(study: str = "west-africa") -> None:
    dataset = gw.read_study(STUDIES / study, reading="epm").dataset
    with tempfile.TemporaryDirectory() as folder, Postgres() as postgres, ExitStack() as cleanup:

        def start(command: str, **settings: int) -> Server:
            server = Server(Path(folder), command, database=postgres.url, worker_timeout_seconds=10, **settings)
            cleanup.callback(server.kill)
            return server.ready()

        client, victim = start("serve", workers=0).client(), start("worker")
        client.solve(tiny())
        calm = client.submit(dataset)
        calm_usd, calm_seconds = calm.result().npv_usd, calm.info().solver_seconds
        client.solve(tiny())  # So that a solver process is ready again.
        job = client.submit(dataset)
        next(event for event in job.events() if event.attempt)
        started = job.info().started_unix_seconds
        time.sleep(max(started + calm_seconds * 2 / 3 - time.time(), 0))
        victim.kill()
        before_seconds = time.time() - started
        start("worker")
        result, info = job.result(), job.info()
        if info.attempts != 2:
            raise SystemExit(f"the job had {info.attempts} attempts, so the kill did not interrupt it once")
        after_seconds = info.finished_unix_seconds - info.started_unix_seconds
        steps = [
            sum(event.attempt == attempt for event in each.events() if event.iteration)
            for each, attempt in ((calm, 1), (job, 1), (job, 2))
        ]
        note = next(line for line in job.log().splitlines() if line.startswith("--- attempt 2")).strip("- ")
    print(
        f"recovery: {study} takes {calm_seconds:.1f} s undisturbed, and {before_seconds:.1f} + {after_seconds:.1f} s "
        f"with a kill: {(before_seconds + after_seconds) / calm_seconds:.2f}x ({note})\n"
        f"  {steps[0]} steps undisturbed, and {steps[1]} + {steps[2]} with the kill\n"
        f"  {result.status}, {result.npv_usd / 1e6:,.4f} million USD, against {calm_usd / 1e6:,.4f} undisturbed",
        flush=True,
    )


if __name__ == "__main__":
    run(*sys.argv[1:])
