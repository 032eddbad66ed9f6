# Nothing reaches a Gridwright pod, but for what the policies after this one allow.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: gridwright
spec:
  podSelector:
    matchLabels: {app: gridwright}
  policyTypes: [Ingress]
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: gridwright-clients
spec:
  podSelector:
    matchLabels: {app: gridwright, component: api}
  policyTypes: [Ingress]
  ingress:
    - from:
        - namespaceSelector: {}
          podSelector:
            matchLabels: {gridwright-client: "true"}
      ports:
        - port: grpc
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: gridwright-monitoring
spec:
  podSelector:
    matchLabels: {app: gridwright}
  policyTypes: [Ingress]
  ingress:
    - from:
        - namespaceSelector:
            matchLabels: {kubernetes.io/metadata.name: monitoring}
      ports:
        - port: http
