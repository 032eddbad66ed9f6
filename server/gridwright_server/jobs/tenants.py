"""What each tenant has used."""

from collections import defaultdict

import sqlalchemy as sa

from gridwright.jobs import JobState, TenantInfo
from gridwright_server.jobs.database import Database
from gridwright_server.jobs.schema import jobs, totals
from gridwright_server.settings import Settings

SOLVER_SECONDS = "solver_seconds:"  # With a tenant's name, the total of its jobs that have ended or were deleted.


def list_tenants(database: Database, settings: Settings, only: str | None = None) -> list[TenantInfo]:
    """One query, so that the time of a job that ends meanwhile is counted once."""
    open_jobs = (
        sa.select(jobs.c.tenant, jobs.c.state, sa.func.count(), sa.func.sum(jobs.c.solver_seconds))
        .where(jobs.c.state.in_([JobState.QUEUED, JobState.RUNNING]))
        .group_by(jobs.c.tenant, jobs.c.state)
    )
    name = sa.func.substr(totals.c.name, len(SOLVER_SECONDS) + 1)
    ended = sa.select(name, sa.literal(""), sa.literal(0), totals.c.value).where(
        totals.c.name.startswith(SOLVER_SECONDS, autoescape=True)
    )
    counts, seconds = defaultdict[tuple[str, str], int](int), defaultdict[str, float](float)
    for tenant, state, count, some_seconds in database.read(open_jobs.union_all(ended)):
        counts[tenant, state] = count
        seconds[tenant] += some_seconds
    return [
        TenantInfo(
            name=tenant,
            queued_jobs=counts[tenant, JobState.QUEUED],
            running_jobs=counts[tenant, JobState.RUNNING],
            max_running_jobs=settings.running_jobs_cap,
            solver_seconds=seconds[tenant],
        )
        for tenant in (sorted(seconds) if only is None else [only])
    ]
