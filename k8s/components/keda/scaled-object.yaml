# One worker for each job that waits or runs. Running jobs count, or their workers would be scaled away.
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: gridwright-worker
spec:
  scaleTargetRef:
    name: gridwright-worker
  minReplicaCount: 1  # Workers also send the webhooks, and recover the jobs of workers that died.
  maxReplicaCount: 20
  advanced:
    horizontalPodAutoscalerConfig:
      behavior:
        scaleDown:
          # Kubernetes may remove a busy worker before an idle one, and its job then starts again.
          stabilizationWindowSeconds: 3600
  triggers:
    - type: prometheus
      metadata:
        serverAddress: http://prometheus-operated.monitoring:9090
        query: max(gridwright_jobs_queued + gridwright_jobs_running)
        threshold: "1"
