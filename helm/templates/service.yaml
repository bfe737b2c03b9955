# Headless, so that each shard has a name. Shards hold different targets, so one address for all would mislead.
apiVersion: v1
kind: Service
metadata:
  name: {{ include "hw-exporter.name" . }}
  namespace: {{ .Release.Namespace | quote }}
  labels: {{- include "hw-exporter.labels" (list . dict) | nindent 4 }}
spec:
  clusterIP: None
  selector: {{- include "hw-exporter.selector" . | nindent 4 }}
  ports:
    - name: metrics
      port: 9105
      targetPort: metrics
