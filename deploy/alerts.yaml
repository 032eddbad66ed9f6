# Every process reports the same figures for the queue and the jobs, so these take the max and not the sum.
groups:
  - name: gridwright
    rules:
      - alert: GridwrightDown
        expr: absent(gridwright_database_up)
        for: 2m
        labels: {severity: critical}
        annotations: {summary: No Gridwright process answers.}
      - alert: GridwrightDatabaseDown
        expr: max(gridwright_database_up) == 0
        for: 2m
        labels: {severity: critical}
        annotations: {summary: No process can reach the database. Running solves go on and wait to store their results.}
      - alert: GridwrightQueueStalled
        expr: max(gridwright_jobs_queued) > 0 and max(gridwright_jobs_running) == 0
        for: 10m
        labels: {severity: critical}
        annotations: {summary: Jobs wait and no worker takes them.}
      - alert: GridwrightQueueSlow
        expr: max(gridwright_queue_age_seconds) > 4 * 3600
        for: 15m
        labels: {severity: warning}
        annotations: {summary: A job has waited over four hours. Add workers.}
      - alert: GridwrightJobsFailing
        expr: max(increase(gridwright_jobs_total{outcome="failed"}[1h])) >= 3
        labels: {severity: warning}
        annotations: {summary: Jobs are failing. `gridwright jobs list --state failed` gives the causes.}
      - alert: GridwrightWorkersDying
        expr: max(increase(gridwright_lost_attempts_total[1h])) >= 2
        labels: {severity: warning}
        annotations: {summary: Workers die while they solve. Check that the job memory limit is below the container's.}
      - alert: GridwrightInternalErrors
        expr: sum(increase(gridwright_calls_total{code="INTERNAL"}[15m])) > 0
        labels: {severity: warning}
        annotations: {summary: Calls end in internal errors. The API's log has the details.}
