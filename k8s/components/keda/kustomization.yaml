apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component
resources:
  - busy-workers.yaml
  - scaled-object.yaml
patches:
  - path: worker-patch.yaml
