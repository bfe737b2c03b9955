global: { scrape_interval: 15s }
rule_files: [alerts.yml]
scrape_configs:
  - job_name: hardware
    http_sd_configs: [{ url: "http://hw-exporter:9105/sd" }]
  - job_name: hw-exporter
    metrics_path: /metrics/exporter
    static_configs: [{ targets: ["hw-exporter:9105"] }]
