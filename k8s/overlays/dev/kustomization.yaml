# For a cluster on your own machine. Its secrets are public.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: gridwright
resources:
  - ../../base
components:
  - ../../components/postgres
images:
  - {name: gridwright, newTag: 0.1.0}
secretGenerator:
  - name: gridwright
    options: {disableNameSuffixHash: true}
    literals:
      - database-password=development
      - database=postgresql://gridwright:development@gridwright-postgres:5432/gridwright
      - tokens=dev:for-development-only
      - batch-token=for-development-only
