# An example for Alertmanager 0.22 and later, for the alerts of alerts.yml. docs/alerts.md explains it.
# Merge the route under your own, and give each receiver a pagerduty_configs, email_configs or the like.
route:
  receiver: default
  routes:
    - matchers: ['hw_scope =~ ".+"']
      receiver: hardware-ticket
      group_by: [target]
      group_wait: 1m
      repeat_interval: 1d
      routes:
        - matchers: ['alertname = "HardwareLeak"']
          receiver: hardware-page
          group_wait: 0s
          repeat_interval: 30m
        - matchers: ['hw_scope = "exporter"', 'severity = "critical"']
          receiver: hardware-page
          group_by: [alertname]
          repeat_interval: 4h
        # One fault of the management network, or one rotated password, takes many BMCs at once.
        - matchers: ['hw_scope =~ "target|exporter"']
          group_by: [alertname]
        - matchers: ['severity = "critical"']
          receiver: hardware-page
          repeat_interval: 4h

receivers:
  - name: default
  - name: hardware-page
  - name: hardware-ticket

# The exporter has already left out each fault that another explains. These rules cover the minutes in which an
# alert still fires although a more telling one has taken its place.
inhibit_rules:
  - source_matchers: ['hw_scope =~ ".+"', 'resource =~ ".+"', 'severity = "critical"']
    target_matchers: ['hw_scope =~ ".+"', 'severity = "warning"']
    equal: [target, resource, subsystem]

  - source_matchers: ['alertname =~ "HardwareLoginRejected|HardwareBmcUnreachable"']
    target_matchers: ['alertname =~ "HardwareDataStale|HardwareDocumentsUnreadable|HardwareSnapshotTruncated"']
    equal: [target]

  - source_matchers: ['alertname =~ "HardwareExporterDown|HardwareShardMissing"']
    target_matchers: ['alertname =~ "HardwareScrapesFailing|HardwareMetricsAbsent"']
