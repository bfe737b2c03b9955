{{- if .Values.prometheusRule.enabled }}
{{- $rules := .Files.Get "files/alerts.yml" | fromYaml }}
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
metadata:
  name: {{ include "hw-exporter.name" . }}
  namespace: {{ .Release.Namespace | quote }}
  labels: {{- include "hw-exporter.labels" (list . .Values.prometheusRule.labels) | nindent 4 }}
spec:
  groups: {{- $rules.groups | required "files/alerts.yml has no rules. Check out with symbolic links." | toYaml | nindent 4 }}
{{- end }}
