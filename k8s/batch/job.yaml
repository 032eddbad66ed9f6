# Solves the scenarios of the study at /batch/study on the claim, and writes /batch/results.
# A pod that is started again skips the scenarios that are already solved.
apiVersion: batch/v1
kind: Job
metadata:
  name: gridwright-batch
spec:
  backoffLimit: 3
  podFailurePolicy:
    rules:
      - action: FailJob  # Bad input, or an infeasible scenario: trying again would not help.
        onExitCodes: {operator: In, values: [2, 3]}
  template:
    metadata:
      labels: {app: gridwright, component: batch, gridwright-client: "true"}
    spec:
      restartPolicy: Never
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        fsGroup: 10001
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: batch
          image: gridwright
          args: [batch, /batch/study, --scenarios, --server, "gridwright-api:50051", --no-tls, --out, /batch/results]
          env:
            - name: GRIDWRIGHT_TOKEN
              valueFrom:
                secretKeyRef: {name: gridwright, key: batch-token}
          resources:
            requests: {cpu: 500m, memory: 1Gi}
            limits: {memory: 8Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: work, mountPath: /batch}
      volumes:
        - name: work
          persistentVolumeClaim: {claimName: gridwright-study}
---
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: gridwright-study
spec:
  accessModes: [ReadWriteOnce]
  resources:
    requests: {storage: 10Gi}
