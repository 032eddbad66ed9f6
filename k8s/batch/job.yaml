# Solves the scenarios of the study at /batch/study on the claim, and writes /batch/results.
# It waits until you have copied the study there: docs/service.md has the commands.
# A pod that is started again keeps what is solved, and takes up the jobs that are still on the server.
apiVersion: batch/v1
kind: Job
metadata:
  name: gridwright-batch
spec:
  suspend: true
  backoffLimit: 3
  podFailurePolicy:
    rules:
      - action: Ignore  # An eviction is no failure.
        onPodConditions:
          - {type: DisruptionTarget, status: "True"}
      - action: FailJob  # Bad input, or an infeasible scenario: trying again would not help.
        onExitCodes: {operator: In, values: [2, 3]}
  template:
    metadata:
      labels: {app: gridwright, component: batch, gridwright-client: "true"}
    spec:
      restartPolicy: Never
      affinity:
        podAffinity:  # The claim can be mounted on one node only.
          requiredDuringSchedulingIgnoredDuringExecution:
            - topologyKey: kubernetes.io/hostname
              labelSelector:
                matchLabels: {app: gridwright, component: files}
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
            - name: GRIDWRIGHT_TOKEN  # One of the server's tokens, without its tenant's name.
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
            - {name: tmp, mountPath: /tmp}
      volumes:
        - name: work
          persistentVolumeClaim: {claimName: gridwright-study}
        - {name: tmp, emptyDir: {}}
---
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: gridwright-study
spec:
  accessModes: [ReadWriteOnce]
  resources:
    requests: {storage: 10Gi}
