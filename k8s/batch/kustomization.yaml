apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: gridwright
resources:
  - job.yaml
images:
  - {name: gridwright, newTag: 0.1.0}
