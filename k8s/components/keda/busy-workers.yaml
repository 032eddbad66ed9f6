# Lets a worker set its pod's deletion cost, so that scaling down removes idle workers first.
# A Role cannot name a pod that does not exist yet, so keep other workloads out of this namespace.
apiVersion: v1
kind: ServiceAccount
metadata:
  name: gridwright-worker
---
apiVersion: rbac.authorization.k8s.io/v1
kind: Role
metadata:
  name: gridwright-worker
rules:
  - apiGroups: [""]
    resources: [pods]
    verbs: [patch]
---
apiVersion: rbac.authorization.k8s.io/v1
kind: RoleBinding
metadata:
  name: gridwright-worker
roleRef: {apiGroup: rbac.authorization.k8s.io, kind: Role, name: gridwright-worker}
subjects:
  - {kind: ServiceAccount, name: gridwright-worker}
