# The demo fleet, with Prometheus and Grafana. Nothing asks for a login, so the ports are open to this machine alone.
name: hw-exporter-demo

services:
  hw-exporter:
    build: ../..
    command: [demo, --listen, ":9105"]
    ports: ["127.0.0.1:9105:9105"]
    read_only: true
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]

  prometheus:
    image: prom/prometheus:v3.5.0
    depends_on:
      hw-exporter: { condition: service_healthy }
    ports: ["127.0.0.1:9090:9090"]
    volumes:
      - ./prometheus.yml:/etc/prometheus/prometheus.yml:ro
      - ../../monitoring/alerts.yml:/etc/prometheus/alerts.yml:ro

  grafana:
    image: grafana/grafana:12.2.0
    depends_on: [prometheus]
    ports: ["127.0.0.1:3000:3000"]
    environment:
      GF_AUTH_ANONYMOUS_ENABLED: "true"
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/dashboards/fleet.json
    volumes:
      - ./grafana-datasource.yml:/etc/grafana/provisioning/datasources/prometheus.yml:ro
      - ./grafana-dashboards.yml:/etc/grafana/provisioning/dashboards/hw-exporter.yml:ro
      - ../../monitoring/dashboards:/etc/grafana/dashboards:ro
