{{- $data := dict "config.yml" (include "hw-exporter.config" .) }}
{{- range list .Values.files .Values.targetFiles }}
{{- range $name, $text := . }}
{{- if hasKey $data $name }}
{{- fail (printf "two files are named %s. Rename the one under files or targetFiles." $name) }}
{{- end }}
{{- $_ := set $data $name $text }}
{{- end }}
{{- end }}
apiVersion: v1
kind: ConfigMap
metadata:
  name: {{ include "hw-exporter.name" . }}
  namespace: {{ .Release.Namespace | quote }}
  labels: {{- include "hw-exporter.labels" (list . dict) | nindent 4 }}
data:
  {{- range $name, $text := $data }}
  {{ quote $name }}: {{ toJson $text }}
  {{- end }}
