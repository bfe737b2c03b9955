{{- if .Values.scrapeConfig.enabled }}
{{- $login := include "hw-exporter.filled" (pick .Values.scrape "basicAuth" "tlsConfig") }}
apiVersion: monitoring.coreos.com/v1alpha1
kind: ScrapeConfig
metadata:
  name: {{ include "hw-exporter.name" . }}
  namespace: {{ .Release.Namespace | quote }}
  labels: {{- include "hw-exporter.labels" (list . .Values.scrapeConfig.labels) | nindent 4 }}
spec:
  scrapeInterval: {{ .Values.scrape.interval }}
  scrapeTimeout: {{ include "hw-exporter.scrapeTimeout" .Values.scrape }}
  relabelings:
    - { action: replace, targetLabel: job, replacement: hardware }
  {{- $login | indent 2 }}
  # Any shard lists every target, at its owner and with its scheme.
  httpSDConfigs:
    - url: {{ include "hw-exporter.scheme" . }}://{{ include "hw-exporter.host" . }}:9105/sd
      {{- $login | indent 6 }}
{{- end }}
