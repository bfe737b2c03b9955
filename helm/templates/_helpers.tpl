{{/* A StatefulSet's name may have 52 characters, since a label holds it with a hash. */}}
{{- define "hw-exporter.name" -}}
{{- $name := ternary .Release.Name (printf "%s-hw-exporter" .Release.Name) (contains "hw-exporter" .Release.Name) -}}
{{- .Values.fullnameOverride | default $name | replace "." "-" | trunc 52 | trimSuffix "-" -}}
{{- end -}}

{{- define "hw-exporter.selector" -}}
app.kubernetes.io/name: hw-exporter
app.kubernetes.io/instance: {{ .Release.Name | quote }}
{{- end -}}

{{/* Takes the root context and further labels. */}}
{{- define "hw-exporter.labels" -}}
{{- $ := first . -}}
{{- $own := dict "app.kubernetes.io/version" $.Chart.AppVersion "app.kubernetes.io/managed-by" $.Release.Service -}}
{{- merge (include "hw-exporter.selector" $ | fromYaml) $own (last .) | toYaml -}}
{{- end -}}

{{/* The Service, which is also the domain of the pods' names. */}}
{{- define "hw-exporter.host" -}}
{{ include "hw-exporter.name" . }}.{{ .Release.Namespace }}.svc
{{- end -}}

{{- define "hw-exporter.scheme" -}}
{{- if and .Values.web.tls (not .Values.web.existingSecret) -}}
{{- fail "web.tls needs a web configuration with the certificate. Set web.existingSecret." -}}
{{- end -}}
{{ ternary "https" "http" .Values.web.tls }}
{{- end -}}

{{- define "hw-exporter.config" -}}
{{- $config := merge (dict "listen" ":9105" "state_dir" "/var/lib/hw-exporter") (deepCopy .Values.config) -}}
{{- with .Values.targetFiles -}}
{{- $_ := set $config "target_files" (concat ($config.target_files | default list) (keys . | sortAlpha)) -}}
{{- end -}}
{{ toYaml $config }}
{{- end -}}

{{/* A process is allowed 150 MiB, and 0.6 MiB a target. Hashing gives some shards a tenth more than their share. */}}
{{- define "hw-exporter.resources" -}}
{{- $targets := divf (mul .Values.expectedTargets 11) (mul .Values.shards 10) | ceil | int -}}
{{- $memory := add 150 (div (mul $targets 6) 10) -}}
requests:
  cpu: {{ max 100 (div $targets 2) }}m
  memory: {{ $memory }}Mi
limits:
  memory: {{ max 512 (mul $memory 2) }}Mi
{{- end -}}

{{- define "hw-exporter.seconds" -}}
{{ mul (regexFind "[0-9]+" . | atoi) (get (dict "s" 1 "m" 60 "h" 3600) (regexFind "[smh]" .)) }}
{{- end -}}

{{/* The operator would drop such a job, and say so only in its own log. */}}
{{- define "hw-exporter.scrapeTimeout" -}}
{{- if gt (include "hw-exporter.seconds" .timeout | atoi) (include "hw-exporter.seconds" .interval | atoi) -}}
{{- fail "scrape.timeout is longer than scrape.interval. Shorten it." -}}
{{- end -}}
{{ .timeout }}
{{- end -}}

{{/* The entries of a mapping that are not empty. */}}
{{- define "hw-exporter.filled" -}}
{{- range $key, $value := . -}}
{{- if $value }}
{{ dict $key $value | toYaml }}
{{- end -}}
{{- end -}}
{{- end -}}
