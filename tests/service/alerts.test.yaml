# For `promtool test rules`. Each case lists every alert that fires, so it also shows that the others do not.
rule_files:
  - ../../deploy/alerts.yaml
evaluation_interval: 1m
tests:
  - name: all is well
    interval: 1m
    input_series:
      - {series: 'gridwright_database_up', values: 1x300}
      - {series: 'gridwright_workers', values: 2x300}
      - {series: 'gridwright_jobs_queued', values: 5x300}
      - {series: 'gridwright_jobs_running', values: 2x300}
      - {series: 'gridwright_calls_total{code="INTERNAL"}', values: 0x300}
      - {series: 'gridwright_bad_files', values: 0x300}
    promql_expr_test:
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 60m
        exp_samples: []
  - name: nothing answers
    interval: 1m
    input_series:
      - {series: 'gridwright_database_up', values: 1 1 stale}
    promql_expr_test:
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 2m
        exp_samples: []
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 5m
        exp_samples:
          - {labels: '{alertname="GridwrightDown"}', value: 1}
  - name: one process loses the database, and then all
    interval: 1m
    input_series:
      - {series: 'gridwright_database_up{pod="a"}', values: 0x20}
      - {series: 'gridwright_database_up{pod="b"}', values: 1x9 0x10}
    promql_expr_test:
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 9m
        exp_samples: []
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 13m
        exp_samples:
          - {labels: '{alertname="GridwrightDatabaseDown"}', value: 1}
  - name: every worker dies with an empty queue
    interval: 1m
    input_series:
      - {series: 'gridwright_database_up', values: 1x300}
      - {series: 'gridwright_workers', values: 2x4 0x20}
      - {series: 'gridwright_jobs_queued', values: 0x25}
      - {series: 'gridwright_jobs_running', values: 0x25}
    promql_expr_test:
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 4m
        exp_samples: []
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 8m
        exp_samples:
          - {labels: '{alertname="GridwrightNoWorkers"}', value: 1}
  - name: jobs wait and none runs
    interval: 1m
    input_series:
      - {series: 'gridwright_database_up', values: 1x300}
      - {series: 'gridwright_jobs_queued', values: 3x20}
      - {series: 'gridwright_jobs_running', values: 0x20}
    promql_expr_test:
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 9m
        exp_samples: []
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 11m
        exp_samples:
          - {labels: '{alertname="GridwrightQueueStalled"}', value: 1}
  - name: a job waits for hours
    interval: 1m
    input_series:
      - {series: 'gridwright_database_up', values: 1x300}
      - {series: 'gridwright_queue_age_seconds', values: 0+60x300}
    promql_expr_test:
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 240m
        exp_samples: []
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 260m
        exp_samples:
          - {labels: '{alertname="GridwrightQueueSlow"}', value: 1}
  - name: the first internal error
    interval: 1m
    input_series:
      - {series: 'gridwright_database_up', values: 1x300}
      - {series: 'gridwright_calls_total{code="INTERNAL"}', values: 0x20 1x40}
    promql_expr_test:
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 20m
        exp_samples: []
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 22m
        exp_samples:
          - {labels: '{alertname="GridwrightInternalErrors"}', value: 1}
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 45m
        exp_samples: []
  - name: an internal error before the first scrape
    interval: 1m
    input_series:
      - {series: 'gridwright_database_up', values: 1x300}
      - {series: 'gridwright_calls_total{code="INTERNAL"}', values: _x20 1x40}
    promql_expr_test:
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 22m
        exp_samples:
          - {labels: '{alertname="GridwrightInternalErrors"}', value: 1}
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 45m
        exp_samples: []
  - name: jobs, workers and webhooks fail
    interval: 1m
    input_series:
      - {series: 'gridwright_database_up', values: 1x300}
      - {series: 'gridwright_jobs_total{outcome="failed"}', values: 0x60 3x10}
      - {series: 'gridwright_lost_attempts_total', values: 0x60 2x10}
      - {series: 'gridwright_failed_webhooks_total', values: 0x60 1x10}
    promql_expr_test:
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 60m
        exp_samples: []
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 63m
        exp_samples:
          - {labels: '{alertname="GridwrightJobsFailing"}', value: 1}
          - {labels: '{alertname="GridwrightWorkersDying"}', value: 1}
          - {labels: '{alertname="GridwrightWebhooksFailing"}', value: 1}
  - name: a changed file is refused
    interval: 1m
    input_series:
      - {series: 'gridwright_database_up', values: 1x300}
      - {series: 'gridwright_bad_files', values: 1x10}
    promql_expr_test:
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 4m
        exp_samples: []
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 6m
        exp_samples:
          - {labels: '{alertname="GridwrightBadFile"}', value: 1}
