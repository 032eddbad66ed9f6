"""A thousand jobs through nginx and PgBouncer, while every process is killed and frozen and the database crashes."""

import tempfile
import time
from pathlib import Path

from tests.support.chaos import run_chaos
from tests.support.postgres import Postgres

JOBS = 1000


def run() -> None:
    started = time.monotonic()
    with tempfile.TemporaryDirectory() as folder, Postgres() as postgres:
        tally = run_chaos(Path(folder), postgres, JOBS)
    print(
        f"chaos: {JOBS} jobs and {tally.failures} failures in {time.monotonic() - started:.0f} s. "
        f"{tally.stored} stored, {tally.endings} endings, {tally.right} costs right, "
        f"{tally.whole_streams} watches whole, {tally.restarts} attempts repeated",
        flush=True,
    )
    if {tally.stored, tally.endings, tally.right, tally.whole_streams} != {JOBS}:
        raise SystemExit("a job was lost, ended twice or is wrong")


if __name__ == "__main__":
    run()
