{{- $name := include "hw-exporter.name" . }}
{{- $scheme := include "hw-exporter.scheme" . | upper }}
{{- $secrets := append .Values.secrets .Values.web.existingSecret | compact | uniq }}
{{- $checksum := list (include "hw-exporter.config" .) .Values.files | toJson | sha256sum }}
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: {{ $name }}
  namespace: {{ .Release.Namespace | quote }}
  labels: {{- include "hw-exporter.labels" (list . dict) | nindent 4 }}
spec:
  serviceName: {{ $name }}
  replicas: {{ .Values.shards }}
  podManagementPolicy: Parallel
  selector:
    matchLabels: {{- include "hw-exporter.selector" . | nindent 6 }}
  template:
    metadata:
      labels: {{- include "hw-exporter.labels" (list . .Values.podLabels) | nindent 8 }}
      annotations: {{- merge (dict "checksum/config" $checksum) .Values.podAnnotations | toYaml | nindent 8 }}
    spec:
      automountServiceAccountToken: false
      # They would be named HW_EXPORTER_…, like the exporter's own variables.
      enableServiceLinks: false
      securityContext: {{- toYaml .Values.podSecurityContext | nindent 8 }}
      {{- $placement := pick .Values "imagePullSecrets" "priorityClassName" "nodeSelector" "affinity" "tolerations" "topologySpreadConstraints" }}
      {{- include "hw-exporter.filled" $placement | indent 6 }}
      containers:
        - name: hw-exporter
          image: {{ printf "%s:%s" .Values.image.repository (.Values.image.tag | default .Chart.AppVersion) | quote }}
          imagePullPolicy: {{ .Values.image.pullPolicy }}
          args:
            - serve
            - --config=/etc/hw-exporter/config.yml
            - --shard=$(POD_NAME)/{{ .Values.shards }}
            - --shard-address={{ $name }}-{shard}.{{ include "hw-exporter.host" . }}:9105
            - --log-level={{ .Values.logLevel }}
            {{- with .Values.web.existingSecret }}
            - --web.config.file=/run/secrets/{{ . }}/{{ $.Values.web.key }}
            {{- end }}
          env:
            - name: POD_NAME
              valueFrom:
                fieldRef:
                  fieldPath: metadata.name
            {{- with .Values.env }}
            {{- toYaml . | nindent 12 }}
            {{- end }}
          ports:
            - name: metrics
              containerPort: 9105
          startupProbe:
            httpGet: { path: /-/healthy, port: metrics, scheme: {{ $scheme }} }
            periodSeconds: 2
            timeoutSeconds: 2
            failureThreshold: 60
          # Patient, since a needless restart costs every BMC a login.
          livenessProbe:
            httpGet: { path: /-/healthy, port: metrics, scheme: {{ $scheme }} }
            timeoutSeconds: 10
            failureThreshold: 6
          readinessProbe:
            httpGet: { path: /-/ready, port: metrics, scheme: {{ $scheme }} }
            timeoutSeconds: 10
          resources: {{- ternary (include "hw-exporter.resources" .) (toYaml .Values.resources) (empty .Values.resources) | nindent 12 }}
          securityContext: {{- toYaml .Values.securityContext | nindent 12 }}
          volumeMounts:
            - { name: config, mountPath: /etc/hw-exporter, readOnly: true }
            - { name: state, mountPath: /var/lib/hw-exporter }
            - { name: tmp, mountPath: /tmp }
            {{- range $at, $secret := $secrets }}
            - { name: secret-{{ $at }}, mountPath: /run/secrets/{{ $secret }}, readOnly: true }
            {{- end }}
            {{- with .Values.extraVolumeMounts }}
            {{- toYaml . | nindent 12 }}
            {{- end }}
      volumes:
        - name: config
          configMap: { name: {{ $name }} }
        # ipmitool reads its commands from a file.
        - name: tmp
          emptyDir: { medium: Memory, sizeLimit: 64Mi }
        {{- if not .Values.persistence.enabled }}
        - name: state
          emptyDir: {}
        {{- end }}
        {{- range $at, $secret := $secrets }}
        - name: secret-{{ $at }}
          # 288 is mode 0440.
          secret: { secretName: {{ quote $secret }}, defaultMode: 288 }
        {{- end }}
        {{- with .Values.extraVolumes }}
        {{- toYaml . | nindent 8 }}
        {{- end }}
  {{- if .Values.persistence.enabled }}
  volumeClaimTemplates:
    - metadata:
        name: state
      spec:
        accessModes: [ReadWriteOnce]
        {{- with .Values.persistence.storageClass }}
        storageClassName: {{ quote . }}
        {{- end }}
        resources:
          requests:
            storage: {{ .Values.persistence.size }}
  {{- end }}
