# Needs the key batch-token in the Secret named gridwright.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: gridwright
resources:
  - files.yaml
  - job.yaml
images:
  - {name: gridwright, newTag: 0.1.0}
