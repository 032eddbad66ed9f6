# Needs KEDA, Prometheus, a PostgreSQL of your own, the Secret that the base names, and an image that you built.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: gridwright
resources:
  - ../../base
components:
  - ../../components/keda
images:
  - {name: gridwright, newTag: 0.1.0}
