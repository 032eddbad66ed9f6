apiVersion: apps/v1
kind: Deployment
metadata:
  name: gridwright-api
spec:
  replicas: 2
  selector:
    matchLabels: {app: gridwright, component: api}
  template:
    metadata:
      labels: {app: gridwright, component: api}
      annotations: {prometheus.io/scrape: "true", prometheus.io/port: "9090"}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        fsGroup: 10001
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: api
          image: gridwright
          args: [serve, --workers, "0"]
          envFrom:
            - configMapRef: {name: gridwright}
          env:
            - name: GRIDWRIGHT_DATABASE
              valueFrom:
                secretKeyRef: {name: gridwright, key: database}
            - {name: GRIDWRIGHT_TOKENS_FILE, value: /etc/gridwright/tokens}  # A file, so that a change needs no restart.
          ports:
            - {name: grpc, containerPort: 50051}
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
            requests: {cpu: 200m, memory: 300Mi}
            limits: {memory: 2Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: tmp, mountPath: /tmp}
            - {name: tokens, mountPath: /etc/gridwright, readOnly: true}
      volumes:
        - {name: tmp, emptyDir: {}}
        - name: tokens
          secret:
            secretName: gridwright
            items:
              - {key: tokens, path: tokens}
---
apiVersion: v1
kind: Service
metadata:
  name: gridwright-api
spec:
  selector: {app: gridwright, component: api}
  ports:
    - {name: grpc, port: 50051, targetPort: grpc, appProtocol: grpc}
    - {name: http, port: 9090, targetPort: http}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: gridwright-api
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app: gridwright, component: api}
