apiVersion: 1
providers:
  - { name: hw-exporter, type: file, options: { path: /etc/grafana/dashboards } }
