# Needs a Secret named gridwright, with the keys database (a postgresql:// URL) and tokens (a TENANT:TOKEN pair a line).
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - api.yaml
  - worker.yaml
  - network-policy.yaml
configMapGenerator:
  - name: gridwright
    literals:
      - GRIDWRIGHT_LISTEN=0.0.0.0:50051
      - GRIDWRIGHT_HTTP_LISTEN=0.0.0.0:9090
      - GRIDWRIGHT_TENANT_METRICS=true  # Only the monitoring namespace reaches that port.
      - GRIDWRIGHT_THREADS=2
      - GRIDWRIGHT_DRAIN_SECONDS=600
      # Below the worker's memory limit, so that a job that is too large fails alone and with its cause.
      - GRIDWRIGHT_MAX_JOB_MEMORY_MB=7500
