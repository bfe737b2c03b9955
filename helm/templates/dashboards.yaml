{{- if .Values.dashboards.enabled }}
{{- $files := .Files.Glob "files/dashboards/*.json" }}
{{- if not $files }}
{{- fail "files/dashboards has no dashboards. Check out with symbolic links." }}
{{- end }}
{{- range $path, $_ := $files }}
---
apiVersion: v1
kind: ConfigMap
metadata:
  name: {{ include "hw-exporter.name" $ }}-dashboard-{{ base $path | trimSuffix ".json" }}
  namespace: {{ $.Release.Namespace | quote }}
  labels: {{- include "hw-exporter.labels" (list $ $.Values.dashboards.labels) | nindent 4 }}
  {{- include "hw-exporter.filled" (pick $.Values.dashboards "annotations") | indent 2 }}
data:
  # Grafana's sidecar puts the files of all ConfigMaps in one folder.
  hw-exporter-{{ base $path }}: {{ $.Files.Get $path | toJson }}
{{- end }}
{{- end }}
