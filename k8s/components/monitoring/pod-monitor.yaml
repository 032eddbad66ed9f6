# The Operator's Prometheus ignores the prometheus.io annotations.
apiVersion: monitoring.coreos.com/v1
kind: PodMonitor
metadata:
  name: gridwright
spec:
  selector:
    matchLabels: {app: gridwright}
  podMetricsEndpoints:
    - {port: http, interval: 15s}
