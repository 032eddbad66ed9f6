# For the Prometheus Operator. Your Prometheus must select these two: add the labels that its selectors ask for.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component
resources:
  - pod-monitor.yaml
  - rules.yaml
