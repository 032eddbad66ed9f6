# For development only: one instance, and no backup.
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: gridwright-postgres
spec:
  serviceName: gridwright-postgres
  selector:
    matchLabels: {app: gridwright, component: postgres}
  template:
    metadata:
      labels: {app: gridwright, component: postgres}
    spec:
      securityContext: {runAsNonRoot: true, runAsUser: 999, fsGroup: 999}
      containers:
        - name: postgres
          image: postgres:17
          env:
            - {name: POSTGRES_USER, value: gridwright}
            - {name: PGDATA, value: /var/lib/postgresql/data/gridwright}
            - name: POSTGRES_PASSWORD
              valueFrom:
                secretKeyRef: {name: gridwright, key: database-password}
          ports:
            - {name: postgres, containerPort: 5432}
          readinessProbe:
            exec: {command: [pg_isready, -U, gridwright]}
          resources:
            requests: {cpu: 200m, memory: 512Mi}
            limits: {memory: 1Gi}
          volumeMounts:
            - {name: data, mountPath: /var/lib/postgresql/data}
  volumeClaimTemplates:
    - metadata: {name: data}
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 20Gi}
---
apiVersion: v1
kind: Service
metadata:
  name: gridwright-postgres
spec:
  clusterIP: None
  selector: {app: gridwright, component: postgres}
  ports:
    - {name: postgres, port: 5432, targetPort: postgres}
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: gridwright-postgres
spec:
  podSelector:
    matchLabels: {app: gridwright, component: postgres}
  policyTypes: [Ingress]
  ingress:
    - from:
        - podSelector:
            matchLabels: {app: gridwright, component: api}
        - podSelector:
            matchLabels: {app: gridwright, component: worker}
      ports:
        - port: postgres
