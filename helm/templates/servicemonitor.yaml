{{- if .Values.serviceMonitor.enabled }}
apiVersion: monitoring.coreos.com/v1
kind: ServiceMonitor
metadata:
  name: {{ include "hw-exporter.name" . }}
  namespace: {{ .Release.Namespace | quote }}
  labels: {{- include "hw-exporter.labels" (list . .Values.serviceMonitor.labels) | nindent 4 }}
spec:
  # The job is hw-exporter whatever the release's name, since an alert looks for that.
  jobLabel: app.kubernetes.io/name
  selector:
    matchLabels: {{- include "hw-exporter.selector" . | nindent 6 }}
  endpoints:
    - port: metrics
      path: {{ ternary "/metrics/exporter" "/metrics" (or .Values.scrapeConfig.enabled .Values.serviceMonitor.exporterOnly) }}
      scheme: {{ include "hw-exporter.scheme" . }}
      interval: {{ .Values.scrape.interval }}
      scrapeTimeout: {{ include "hw-exporter.scrapeTimeout" .Values.scrape }}
      # A target's own `service` or `namespace` wins over the pod's.
      honorLabels: true
      # A pod's address changes at each restart, and would start every series anew.
      relabelings:
        - { action: replace, sourceLabels: [__meta_kubernetes_pod_name], targetLabel: instance }
      {{- include "hw-exporter.filled" (pick .Values.scrape "basicAuth" "tlsConfig") | indent 6 }}
{{- end }}
