# Needs KEDA, the Prometheus Operator, a PostgreSQL of your own, the Secret that the base names, and your own image.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: gridwright
resources:
  - ../../base
components:
  - ../../components/keda
  - ../../components/monitoring
images:
  - {name: gridwright, newTag: 0.1.0}
