# One worker for each job that runs or could. Running jobs count, or their workers would be scaled away.
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: gridwright-worker
spec:
  scaleTargetRef:
    name: gridwright-worker
  minReplicaCount: 1  # Workers also send the webhooks, and recover the jobs of workers that died.
  maxReplicaCount: 20  # Each has 3 connections to PostgreSQL. For many more, put a pooler before it.
  advanced:
    horizontalPodAutoscalerConfig:
      behavior:
        scaleDown:
          stabilizationWindowSeconds: 600
  triggers:
    - type: prometheus
      metadata:
        serverAddress: http://prometheus-operated.monitoring:9090
        query: max(gridwright_workers_wanted{namespace="gridwright"})
        ignoreNullValues: "false"  # With no data the count stays as it is. KEDA would otherwise read that as 0.
        threshold: "1"
