global:
  scrape_interval: 15s
rule_files:
  - alerts.yaml
scrape_configs:
  - job_name: gridwright
    dns_sd_configs:
      - names: [api, worker]
        type: A
        port: 9090
