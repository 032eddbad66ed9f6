apiVersion: apps/v1
kind: Deployment
metadata:
  name: gridwright-worker
spec:
  template:
    spec:
      serviceAccountName: gridwright-worker
      automountServiceAccountToken: true
      containers:
        - name: worker
          env:
            - name: POD_NAMESPACE
              valueFrom:
                fieldRef: {fieldPath: metadata.namespace}
            - name: POD_NAME
              valueFrom:
                fieldRef: {fieldPath: metadata.name}
            - {name: GRIDWRIGHT_KUBERNETES_POD, value: $(POD_NAMESPACE)/$(POD_NAME)}
