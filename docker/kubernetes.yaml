# Push the image to your registry, name it below, and: kubectl apply -f docker/kubernetes.yaml
apiVersion: apps/v1
kind: Deployment
metadata:
  name: snapround
spec:
  selector:
    matchLabels: { app: snapround }
  strategy:
    rollingUpdate: { maxUnavailable: 0 }
  template:
    metadata:
      labels: { app: snapround }
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "8080"
    spec:
      # Otherwise the Service below would set SNAPROUND_PORT to tcp://..., and stop start-up.
      enableServiceLinks: false
      automountServiceAccountToken: false
      # The pause before SIGTERM, the 25 s after it, and some to spare.
      terminationGracePeriodSeconds: 35
      containers:
        - name: snapround
          image: snapround:1.2.0
          ports:
            - { name: http, containerPort: 8080 }
          # The daemon reads these limits: a worker per CPU, and half of the memory for requests.
          resources:
            requests: { cpu: "1", memory: 2Gi }
            limits: { cpu: "2", memory: 2Gi }
          readinessProbe:
            httpGet: { path: /ready, port: http }
            periodSeconds: 2
          livenessProbe:
            httpGet: { path: /health, port: http }
          lifecycle:
            # Go on taking requests until every node has dropped this pod from the Service.
            preStop:
              exec:
                command: [sleep, "5"]
          securityContext:
            runAsNonRoot: true
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities: { drop: [ALL] }
            seccompProfile: { type: RuntimeDefault }
---
apiVersion: v1
kind: Service
metadata:
  name: snapround
spec:
  selector: { app: snapround }
  ports:
    - { name: http, port: 80, targetPort: http }
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: snapround
spec:
  scaleTargetRef: { apiVersion: apps/v1, kind: Deployment, name: snapround }
  minReplicas: 2
  maxReplicas: 10
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: { type: Utilization, averageUtilization: 70 }
