apiVersion: apps/v1
kind: Deployment
metadata:
  name: gridwright-worker
spec:
  selector:
    matchLabels: {app: gridwright, component: worker}
  template:
    metadata:
      labels: {app: gridwright, component: worker}
      annotations: {prometheus.io/scrape: "true", prometheus.io/port: "9090"}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        fsGroup: 10001
        seccompProfile: {type: RuntimeDefault}
      terminationGracePeriodSeconds: 630  # GRIDWRIGHT_DRAIN_SECONDS, and time to hand the job back.
      containers:
        - name: worker
          image: gridwright
          args: [worker]
          envFrom:
            - configMapRef: {name: gridwright}
          env:
            - name: GRIDWRIGHT_DATABASE
              valueFrom:
                secretKeyRef: {name: gridwright, key: database}
          ports:
            - {name: http, containerPort: 9090}
          startupProbe:
            httpGet: {path: /livez, port: http}
            periodSeconds: 2
            failureThreshold: 60
          livenessProbe:
            httpGet: {path: /livez, port: http}
            timeoutSeconds: 10
            failureThreshold: 6
          readinessProbe:
            httpGet: {path: /readyz, port: http}
            timeoutSeconds: 5
          resources:
            requests: {cpu: "2", memory: 8Gi}
            limits: {memory: 8Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: tmp, mountPath: /tmp}
      volumes:
        - {name: tmp, emptyDir: {}}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: gridwright-worker
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app: gridwright, component: worker}
