# The rules of deploy/alerts.yaml, which Kustomize cannot include. A test keeps the two the same.
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
metadata:
  name: gridwright
spec:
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
          annotations: {summary: No process can write to the database. Running solves go on and wait to store their results.}
        - alert: GridwrightNoWorkers
          expr: max(gridwright_workers) == 0
          for: 2m
          labels: {severity: critical}
          annotations: {summary: No worker is alive.}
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
          # The second half is for an error that came before the process was first scraped.
          expr: >-
            sum(increase(gridwright_calls_total{code="INTERNAL"}[15m]) > 0
            or (gridwright_calls_total{code="INTERNAL"} > 0 unless gridwright_calls_total{code="INTERNAL"} offset 15m)) > 0
          labels: {severity: warning}
          annotations: {summary: Calls end in internal errors. The API's log has the details.}
        - alert: GridwrightWebhooksFailing
          expr: max(increase(gridwright_failed_webhooks_total[1h])) > 0
          labels: {severity: warning}
          annotations: {summary: A webhook was given up. `gridwright jobs list` gives the cause.}
        - alert: GridwrightBadFile
          expr: max(gridwright_bad_files) > 0
          for: 5m
          labels: {severity: warning}
          annotations: {summary: "A changed file of tokens, secrets or certificates was refused. The old one is still in force."}
