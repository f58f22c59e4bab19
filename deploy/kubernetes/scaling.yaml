apiVersion: monitoring.coreos.com/v1
kind: PodMonitor
metadata:
  name: nathist-silo
  labels:
    release: prometheus
spec:
  selector:
    matchLabels:
      app: nathist-silo
  podMetricsEndpoints:
    - port: dashboard
      path: /metrics
      interval: 10s
      authorization:
        credentials:
          name: nathist-dashboard
          key: token
---
# CPU is always full during a job, so the cluster scales on the work that is left. KEDA makes the HPA; add no second one.
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: nathist-silo
spec:
  scaleTargetRef:
    name: nathist-silo
  # With no silo, nothing would take a job or serve the metric.
  minReplicaCount: 1
  maxReplicaCount: 20
  advanced:
    horizontalPodAutoscalerConfig:
      behavior:
        scaleDown:
          stabilizationWindowSeconds: 300
  triggers:
    - type: prometheus
      metadata:
        serverAddress: http://prometheus-operated.monitoring:9090
        query: sum(nathist_pending_units{namespace="nathist"})
        # One silo for this many units, which is about a minute of work for four workers.
        threshold: "2000"
        # KEDA would otherwise read a failed scrape as no work, and shrink a busy cluster.
        ignoreNullValues: "false"
