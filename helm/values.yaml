image:
  # No image is published. Build the Dockerfile, push it to your registry and name it here.
  repository: hw-exporter
  # The default is the chart's appVersion.
  tag: ""
  pullPolicy: IfNotPresent
imagePullSecrets: []

# The number of pods. Each crawls its own share of the targets. Change it here, never with `kubectl scale`.
shards: 1

# The size of the whole fleet, from which each pod's memory and CPU are worked out.
expectedTargets: 100
# Replaces that calculation.
resources: {}

# The exporter's configuration (docs/configuration.md). A change restarts the pods.
# The chart sets listen and state_dir. Secrets are refused here, since this becomes a ConfigMap: use `secrets`.
config: {}

# Target files, by name, added to target_files. A change of their text takes effect without a restart.
targetFiles: {}

# Other files beside the configuration, by name, such as rule files and CA certificates. A change restarts the pods.
files: {}

# The names of existing Secrets. Each key appears as /run/secrets/NAME/KEY, and a change needs no restart.
secrets: []

web:
  # An existing Secret that holds the web configuration (docs/security.md). It is mounted like those above.
  existingSecret: ""
  key: web-config.yml
  # Whether that file turns TLS on. Probes and scrapes then use HTTPS.
  tls: false

logLevel: info

# Keeps snapshots when a pod is replaced. Without it, they survive only a restart of the container.
persistence:
  enabled: false
  size: 1Gi
  storageClass: ""

# Scrapes /metrics on each pod, which holds that shard's targets.
serviceMonitor:
  enabled: false
  labels: {}
  # Scrapes only the exporter's own metrics, for when a job of yours scrapes the targets. scrapeConfig implies it.
  exporterOnly: false

# Scrapes each target apart, by /sd. Better for a large fleet.
scrapeConfig:
  enabled: false
  labels: {}

# For both of the above. basicAuth and tlsConfig are as the Prometheus Operator defines them.
scrape:
  interval: 60s
  timeout: 30s
  basicAuth: {}
  tlsConfig: {}

prometheusRule:
  enabled: false
  labels: {}

# One ConfigMap for each dashboard, for Grafana's sidecar.
dashboards:
  enabled: false
  labels:
    grafana_dashboard: "1"
  annotations: {}

podSecurityContext:
  runAsNonRoot: true
  runAsUser: 1000
  runAsGroup: 1000
  fsGroup: 1000
  # Otherwise every mount would make the stored snapshots readable to the group.
  fsGroupChangePolicy: OnRootMismatch
  seccompProfile:
    type: RuntimeDefault
securityContext:
  allowPrivilegeEscalation: false
  readOnlyRootFilesystem: true
  capabilities:
    drop: [ALL]

fullnameOverride: ""
podLabels: {}
podAnnotations: {}
priorityClassName: ""
nodeSelector: {}
affinity: {}
tolerations: []
topologySpreadConstraints: []
env: []
extraVolumes: []
extraVolumeMounts: []
