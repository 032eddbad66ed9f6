# Holds the claim open for `kubectl cp`: the study goes in before the Job starts, and the results come out after it.
apiVersion: v1
kind: Pod
metadata:
  name: gridwright-files
  labels: {app: gridwright, component: files}
spec:
  automountServiceAccountToken: false
  enableServiceLinks: false
  terminationGracePeriodSeconds: 1
  securityContext: {runAsNonRoot: true, runAsUser: 10001, fsGroup: 10001, seccompProfile: {type: RuntimeDefault}}
  containers:
    - name: files
      image: gridwright
      command: [sleep, infinity]
      resources:
        requests: {cpu: 10m, memory: 32Mi}
        limits: {memory: 256Mi}
      securityContext: {allowPrivilegeEscalation: false, readOnlyRootFilesystem: true, capabilities: {drop: [ALL]}}
      volumeMounts:
        - {name: work, mountPath: /batch}
  volumes:
    - name: work
      persistentVolumeClaim: {claimName: gridwright-study}
