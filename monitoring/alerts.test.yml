# promtool test rules monitoring/alerts.test.yml
#
# Each target is one case, and its name says what happens to it. A check lists every alert that fires, so a target
# that it does not list must be silent. Series have a sample a minute; `2x40` is 2 for 40 minutes, and `stale` ends one.
rule_files: [alerts.yml]
evaluation_interval: 1m
tests:
  - name: Each finding has exactly one alert, and only a leak fires at once
    interval: 1m
    input_series:
      - { series: 'hw_problem{target="leak", kind="leak_detector", finding="leak", severity="critical"}', values: 1x20 }
      - { series: 'hw_problem{target="threshold", kind="fan", finding="threshold", severity="critical"}', values: 1x20 }
      - {
          series: 'hw_problem{target="threshold", kind="temperature", finding="threshold", severity="warning"}',
          values: 1x20,
        }
      - {
          series: 'hw_problem{target="no_input", kind="power_supply", finding="no_input", severity="critical"}',
          values: 1x20,
        }
      - { series: 'hw_problem{target="breaker", kind="circuit", finding="breaker", severity="critical"}', values: 1x20 }
      - {
          series: 'hw_problem{target="intrusion", kind="chassis", finding="intrusion", severity="warning"}',
          values: 1x20,
        }
      - { series: 'hw_problem{target="health", kind="fan", finding="health", severity="critical"}', values: 1x20 }
      - { series: 'hw_problem{target="offline", kind="drive", finding="offline", severity="critical"}', values: 1x20 }
      - { series: 'hw_problem{target="health", kind="battery", finding="health", severity="warning"}', values: 1x20 }
      - {
          series: 'hw_problem{target="predicted", kind="drive", finding="predicted", severity="warning"}',
          values: 1x20,
        }
      - { series: 'hw_problem{target="ecc", kind="gpu", finding="ecc", severity="critical"}', values: 1x20 }
      - { series: 'hw_problem{target="alarm", kind="memory", finding="alarm", severity="critical"}', values: 1x20 }
      - { series: 'hw_problem{target="alarm", kind="port", finding="alarm", severity="warning"}', values: 1x20 }
      - { series: 'hw_problem{target="vanished", kind="drive", finding="vanished", severity="critical"}', values: 1x20 }
      - series: 'hw_problem{target="input_voltage", kind="power_supply", finding="input_voltage", severity="warning"}'
        values: 1x20
      - {
          series: 'hw_problem{target="link_width", kind="gpu", finding="link_width", severity="warning"}',
          values: 1x20,
        }
      - { series: 'hw_problem{target="wear", kind="drive", finding="wear", severity="warning"}', values: 1x20 }
      - { series: 'hw_problem{target="ecc", kind="memory", finding="ecc", severity="warning"}', values: 1x20 }
      - {
          series: 'hw_problem{target="summary", kind="redundancy", finding="summary", severity="critical"}',
          values: 1x20,
        }
      - { series: 'hw_problem{target="summary", kind="volume", finding="summary", severity="warning"}', values: 1x20 }
      - { series: 'hw_problem{target="summary", kind="storage", finding="summary", severity="critical"}', values: 1x20 }
      - {
          series: 'hw_problem{target="summary", kind="subsystem", finding="summary", severity="warning"}',
          values: 1x20,
        }
      - { series: 'hw_problem{target="summary", kind="chassis", finding="summary", severity="critical"}', values: 1x20 }
      - { series: 'hw_problem{target="summary", kind="pdu", finding="summary", severity="warning"}', values: 1x20 }
      - { series: 'hw_problem{target="summary", kind="system", finding="summary", severity="critical"}', values: 1x20 }
    promql_expr_test:
      - expr: &firing count by (alertname, severity, target, name) (ALERTS{alertstate="firing"})
        eval_time: 1m
        exp_samples:
          - { labels: '{alertname="HardwareLeak", severity="critical", target="leak"}', value: 1 }
      - expr: *firing
        eval_time: 16m
        exp_samples:
          - { labels: '{alertname="HardwareLeak", severity="critical", target="leak"}', value: 1 }
          - { labels: '{alertname="HardwareReadingPastThreshold", severity="critical", target="threshold"}', value: 1 }
          - { labels: '{alertname="HardwareReadingPastThreshold", severity="warning", target="threshold"}', value: 1 }
          - { labels: '{alertname="HardwarePowerInputLost", severity="critical", target="no_input"}', value: 1 }
          - { labels: '{alertname="HardwareBreakerTripped", severity="critical", target="breaker"}', value: 1 }
          - { labels: '{alertname="HardwareChassisOpened", severity="warning", target="intrusion"}', value: 1 }
          - { labels: '{alertname="HardwarePartFailed", severity="critical", target="health"}', value: 1 }
          - { labels: '{alertname="HardwarePartFailed", severity="critical", target="offline"}', value: 1 }
          - { labels: '{alertname="HardwarePartDegraded", severity="warning", target="health"}', value: 1 }
          - { labels: '{alertname="HardwareDriveFailurePredicted", severity="warning", target="predicted"}', value: 1 }
          - { labels: '{alertname="HardwareUncorrectableErrors", severity="critical", target="ecc"}', value: 1 }
          - { labels: '{alertname="HardwarePartAlarm", severity="critical", target="alarm"}', value: 1 }
          - { labels: '{alertname="HardwarePartAlarm", severity="warning", target="alarm"}', value: 1 }
          - { labels: '{alertname="HardwarePartVanished", severity="critical", target="vanished"}', value: 1 }
          - {
              labels: '{alertname="HardwareInputVoltageOutOfRange", severity="warning", target="input_voltage"}',
              value: 1,
            }
          - { labels: '{alertname="HardwarePcieLinkNarrow", severity="warning", target="link_width"}', value: 1 }
          - { labels: '{alertname="HardwareDriveWornOut", severity="warning", target="wear"}', value: 1 }
          - { labels: '{alertname="HardwareCorrectableErrorsRising", severity="warning", target="ecc"}', value: 1 }
          - { labels: '{alertname="HardwareRedundancyLost", severity="critical", target="summary"}', value: 1 }
          - { labels: '{alertname="HardwareVolumeUnhealthy", severity="warning", target="summary"}', value: 1 }
          - { labels: '{alertname="HardwareAssemblyUnhealthy", severity="critical", target="summary"}', value: 1 }
          - { labels: '{alertname="HardwareSubsystemUnhealthy", severity="warning", target="summary"}', value: 1 }
          - { labels: '{alertname="HardwareChassisUnhealthy", severity="critical", target="summary"}', value: 1 }
          - { labels: '{alertname="HardwareChassisUnhealthy", severity="warning", target="summary"}', value: 1 }
          - { labels: '{alertname="HardwareSystemUnhealthy", severity="critical", target="summary"}', value: 1 }

  - name: An alert ends when its part is seen to be well, and not before
    interval: 1m
    input_series:
      - { series: 'hw_problem{target="blip", finding="health", severity="critical"}', values: _x4 1 stale }
      - { series: 'hw_problems{target="blip", severity="critical"}', values: 0x4 1 0x90 }
      - { series: 'hw_snapshot_max_age_seconds{target="blip"}', values: 300x95 }
      - { series: 'hw_problem{target="mended", finding="health", severity="critical"}', values: 1x9 stale }
      - { series: 'hw_problems{target="mended", severity="critical"}', values: 1x9 0x85 }
      - { series: 'hw_snapshot_max_age_seconds{target="mended"}', values: 300x95 }
      - { series: 'hw_problem{target="mended-then-away", finding="health", severity="critical"}', values: 1x9 stale }
      - { series: 'hw_problems{target="mended-then-away", severity="critical"}', values: 1x9 0x4 stale }
      - { series: 'hw_snapshot_max_age_seconds{target="mended-then-away"}', values: 300x14 stale }
      - { series: 'hw_problem{target="away", finding="health", severity="critical"}', values: 1x9 stale _x9 1x75 }
      - { series: 'hw_problems{target="away", severity="critical"}', values: 1x9 stale _x9 1x75 }
      - { series: 'hw_snapshot_max_age_seconds{target="away"}', values: 300x9 stale _x9 300x75 }
      - { series: 'hw_problem{target="mended-while-away", finding="health", severity="critical"}', values: 1x9 stale }
      - { series: 'hw_problems{target="mended-while-away", severity="critical"}', values: 1x9 stale _x9 0x75 }
      - { series: 'hw_snapshot_max_age_seconds{target="mended-while-away"}', values: 300x9 stale _x9 300x75 }
      - {
          series: 'hw_problem{target="restarted-with-dead-bmc", finding="health", severity="critical"}',
          values: 1x9 stale,
        }
      - { series: 'hw_problems{target="restarted-with-dead-bmc", severity="critical"}', values: 1x9 stale }
      - { series: 'hw_snapshot_max_age_seconds{target="restarted-with-dead-bmc"}', values: 300x95 }
      - { series: 'hw_problem{target="removed", finding="health", severity="critical"}', values: 1x9 stale }
      - { series: 'hw_problems{target="removed", severity="critical"}', values: 1x9 stale }
      - { series: 'hw_snapshot_max_age_seconds{target="removed"}', values: 300x9 stale }
      - { series: 'hw_problem{target="moved", instance="0", finding="health", severity="critical"}', values: 1x9 stale }
      - { series: 'hw_problems{target="moved", instance="0", severity="critical"}', values: 1x9 stale }
      - { series: 'hw_snapshot_max_age_seconds{target="moved", instance="0"}', values: 300x9 stale }
      - { series: 'hw_problem{target="moved", instance="1", finding="health", severity="critical"}', values: _x8 1x87 }
      - { series: 'hw_problems{target="moved", instance="1", severity="critical"}', values: _x8 1x87 }
      - { series: 'hw_snapshot_max_age_seconds{target="moved", instance="1"}', values: _x8 300x87 }
    promql_expr_test:
      - expr: &problems count by (alertname, severity, target) (ALERTS{alertstate="firing", hw_scope="part"})
        eval_time: 7m
        exp_samples:
          - { labels: '{alertname="HardwarePartFailed", severity="critical", target="mended"}', value: 1 }
          - { labels: '{alertname="HardwarePartFailed", severity="critical", target="mended-then-away"}', value: 1 }
          - { labels: '{alertname="HardwarePartFailed", severity="critical", target="away"}', value: 1 }
          - { labels: '{alertname="HardwarePartFailed", severity="critical", target="mended-while-away"}', value: 1 }
          - {
              labels: '{alertname="HardwarePartFailed", severity="critical", target="restarted-with-dead-bmc"}',
              value: 1,
            }
          - { labels: '{alertname="HardwarePartFailed", severity="critical", target="removed"}', value: 1 }
          - { labels: '{alertname="HardwarePartFailed", severity="critical", target="moved"}', value: 1 }
      - expr: *problems
        eval_time: 19m
        exp_samples:
          - { labels: '{alertname="HardwarePartFailed", severity="critical", target="away"}', value: 1 }
          - { labels: '{alertname="HardwarePartFailed", severity="critical", target="mended-while-away"}', value: 1 }
          - {
              labels: '{alertname="HardwarePartFailed", severity="critical", target="restarted-with-dead-bmc"}',
              value: 1,
            }
          - { labels: '{alertname="HardwarePartFailed", severity="critical", target="removed"}', value: 1 }
          - { labels: '{alertname="HardwarePartFailed", severity="critical", target="moved"}', value: 1 }
      - expr: *problems
        eval_time: 26m
        exp_samples:
          - { labels: '{alertname="HardwarePartFailed", severity="critical", target="away"}', value: 1 }
          - {
              labels: '{alertname="HardwarePartFailed", severity="critical", target="restarted-with-dead-bmc"}',
              value: 1,
            }
          - { labels: '{alertname="HardwarePartFailed", severity="critical", target="removed"}', value: 1 }
          - { labels: '{alertname="HardwarePartFailed", severity="critical", target="moved"}', value: 1 }
      - expr: *problems
        eval_time: 80m
        exp_samples:
          - { labels: '{alertname="HardwarePartFailed", severity="critical", target="away"}', value: 1 }
          - {
              labels: '{alertname="HardwarePartFailed", severity="critical", target="restarted-with-dead-bmc"}',
              value: 1,
            }
          - { labels: '{alertname="HardwarePartFailed", severity="critical", target="moved"}', value: 1 }

  - name: A target without the built-in rules pages for its healths
    interval: 1m
    input_series:
      - { series: 'hw_drive_health{target="own", name="D"}', values: 2x30 }
      - { series: 'hw_temperature_health{target="own", name="F"}', values: 1x30 }
      - { series: 'hw_system_health{target="own", name="S"}', values: 2x30 }
      - { series: 'hw_fan_health{target="worse-parent", name="F"}', values: 1x30 }
      - { series: 'hw_system_health{target="worse-parent", name="S"}', values: 2x30 }
      - { series: 'hw_volume_health{target="only-parent", name="V"}', values: 1x30 }
      - { series: 'hw_drive_health{target="dead-bmc", name="D"}', values: 2x9 stale }
      - { series: 'hw_up{target="dead-bmc"}', values: 1x8 0x21 }
      - { series: 'hw_snapshot_max_age_seconds{target="dead-bmc"}', values: 300x9 stale }
      - { series: 'hw_drive_health{target="mended", name="D"}', values: 2x9 0x20 }
      - { series: 'hw_up{target="mended"}', values: 1x30 }
      - { series: 'hw_snapshot_max_age_seconds{target="mended"}', values: 300x9 stale }
      - { series: 'hw_system_health{target="first-crawl", name="S"}', values: 2x30 }
      - { series: 'hw_snapshot_partial{target="first-crawl"}', values: 1x30 }
      - { series: 'hw_network_port_health{target="judged-normal", name="P"}', values: 2x30 }
      - { series: 'hw_problems{target="judged-normal", severity="critical"}', values: 0x30 }
    promql_expr_test:
      - expr: count by (alertname, severity, target, name) (ALERTS{alertstate="firing", finding!=""})
        eval_time: 20m
        exp_samples:
          - { labels: '{alertname="HardwarePartFailed", severity="critical", target="own", name="D"}', value: 1 }
          - { labels: '{alertname="HardwarePartDegraded", severity="warning", target="own", name="F"}', value: 1 }
          - {
              labels: '{alertname="HardwarePartDegraded", severity="warning", target="worse-parent", name="F"}',
              value: 1,
            }
          - {
              labels: '{alertname="HardwareSystemUnhealthy", severity="critical", target="worse-parent", name="S"}',
              value: 1,
            }
          - {
              labels: '{alertname="HardwareVolumeUnhealthy", severity="warning", target="only-parent", name="V"}',
              value: 1,
            }
          - { labels: '{alertname="HardwarePartFailed", severity="critical", target="dead-bmc", name="D"}', value: 1 }

  - name: A BMC's outage stays while the exporter is away
    interval: 1m
    input_series:
      - { series: 'hw_crawl_failure{target="away", reason="connect"}', values: 1x9 stale }
      - { series: 'hw_up{target="away"}', values: 0x9 stale }
      - { series: 'hw_snapshot_max_age_seconds{target="away"}', values: 300x9 stale }
      - { series: 'hw_crawl_failure{target="back", reason="connect"}', values: 1x9 stale }
      - { series: 'hw_up{target="back"}', values: 0x9 1x20 }
      - { series: 'hw_snapshot_max_age_seconds{target="back"}', values: 300x9 stale }
    promql_expr_test:
      - expr: *firing
        eval_time: 20m
        exp_samples:
          - { labels: '{alertname="HardwareBmcUnreachable", severity="warning", target="away"}', value: 1 }

  - name: BMCs that cannot be read
    interval: 1m
    input_series:
      - { series: 'hw_crawl_failure{target="password", reason="auth"}', values: 1x40 }
      - { series: 'hw_snapshot_max_age_seconds{target="password"}', values: 300x40 }
      - { series: 'hw_crawl_failure{target="role", reason="forbidden"}', values: 1x40 }
      - { series: 'hw_crawl_failure{target="dead", reason="connect"}', values: 1x40 }
      - { series: 'hw_snapshot_max_age_seconds{target="dead"}', values: 300x40 }
      - { series: 'hw_snapshot_timestamp_seconds{target="dead"}', values: 0x40 }
      - series: 'hw_crawl_failure{target="dying", reason="connect"}'
        values: 1 1 stale _ 1 1 stale _ 1 1 stale _ 1 1 stale _ 1 1 stale _ 1 1 stale _ 1 1 stale _ 1 1 stale _ 1 1 stale _ 1
      - series: 'hw_crawl_failure{target="dying", reason="timeout"}'
        values: _ _ 1 1 stale _ 1 1 stale _ 1 1 stale _ 1 1 stale _ 1 1 stale _ 1 1 stale _ 1 1 stale _ 1 1 stale _ 1 1 stale
      - { series: 'hw_crawl_failure{target="reboots", reason="busy"}', values: _x30 1x2 stale }
      - { series: 'hw_snapshot_max_age_seconds{target="stuck"}', values: 300x40 }
      - { series: 'hw_snapshot_timestamp_seconds{target="stuck"}', values: 0x40 }
      - { series: 'hw_snapshot_max_age_seconds{target="never-crawled"}', values: 300x40 }
      - { series: 'hw_snapshot_max_age_seconds{target="hourly"}', values: 18000x40 }
      - { series: 'hw_snapshot_timestamp_seconds{target="hourly"}', values: 0x40 }
      - { series: 'hw_up{target="decays"}', values: 1x40 }
      - { series: 'hw_snapshot_failing_documents{target="decays"}', values: 1 3x39 }
      - { series: 'hw_up{target="always-some"}', values: 1x40 }
      - { series: 'hw_snapshot_failing_documents{target="always-some"}', values: 3x40 }
      - { series: 'hw_snapshot_truncated{target="cut"}', values: 1x40 }
      - { series: 'hw_snapshot_truncated{target="whole"}', values: 0x40 }
    promql_expr_test:
      - expr: *firing
        eval_time: 35m
        exp_samples:
          - { labels: '{alertname="HardwareLoginRejected", severity="warning", target="password"}', value: 1 }
          - { labels: '{alertname="HardwareLoginRejected", severity="warning", target="role"}', value: 1 }
          - { labels: '{alertname="HardwareBmcUnreachable", severity="warning", target="dead"}', value: 1 }
          - { labels: '{alertname="HardwareBmcUnreachable", severity="warning", target="dying"}', value: 1 }
          - { labels: '{alertname="HardwareDataStale", severity="warning", target="stuck"}', value: 1 }
          - { labels: '{alertname="HardwareDataStale", severity="warning", target="never-crawled"}', value: 1 }
          - { labels: '{alertname="HardwareDocumentsUnreadable", severity="warning", target="decays"}', value: 1 }
          - { labels: '{alertname="HardwareSnapshotTruncated", severity="warning", target="cut"}', value: 1 }

  - name: A shard that dies pages once
    interval: 1m
    input_series:
      - { series: 'up{job="own", instance="0"}', values: 1x4 0x35 }
      - { series: 'hw_exporter_build_info{job="own", instance="0"}', values: 1x4 stale }
      - { series: 'hw_exporter_shard_index{job="own", instance="0"}', values: 0x4 stale }
      - { series: 'hw_exporter_shards{job="own", instance="0"}', values: 2x4 stale }
      - { series: 'up{job="own", instance="1"}', values: 1x40 }
      - { series: 'hw_exporter_build_info{job="own", instance="1"}', values: 1x40 }
      - { series: 'hw_exporter_shard_index{job="own", instance="1"}', values: 1x40 }
      - { series: 'hw_exporter_shards{job="own", instance="1"}', values: 2x40 }
      - { series: 'up{job="bmcs", instance="a"}', values: 1x3 0x36 }
      - { series: 'hw_snapshot_max_age_seconds{job="bmcs", instance="a"}', values: 300x3 stale }
    promql_expr_test:
      - expr: *firing
        eval_time: 8m
        exp_samples: []
      - expr: count by (alertname, severity) (last_over_time(ALERTS{alertstate="firing"}[1h]))
        eval_time: 40m
        exp_samples:
          - { labels: '{alertname="HardwareExporterDown", severity="critical"}', value: 1 }

  - name: A shard that leaves discovery pages once, although another installation has its index
    interval: 1m
    input_series:
      - { series: 'up{job="own", instance="0"}', values: 1x4 stale }
      - { series: 'hw_exporter_build_info{job="own", instance="0"}', values: 1x4 stale }
      - { series: 'hw_exporter_shard_index{job="own", instance="0"}', values: 0x4 stale }
      - { series: 'hw_exporter_shards{job="own", instance="0"}', values: 2x4 stale }
      - { series: 'up{job="own", instance="1"}', values: 1x40 }
      - { series: 'hw_exporter_build_info{job="own", instance="1"}', values: 1x40 }
      - { series: 'hw_exporter_shard_index{job="own", instance="1"}', values: 1x40 }
      - { series: 'hw_exporter_shards{job="own", instance="1"}', values: 2x40 }
      - { series: 'up{job="own", instance="0", namespace="lab"}', values: 1x40 }
      - { series: 'hw_exporter_build_info{job="own", instance="0", namespace="lab"}', values: 1x40 }
      - { series: 'hw_exporter_shard_index{job="own", instance="0", namespace="lab"}', values: 0x40 }
      - { series: 'hw_exporter_shards{job="own", instance="0", namespace="lab"}', values: 1x40 }
      - { series: 'up{job="bmcs", instance="a"}', values: 1x3 0x36 }
      - { series: 'hw_snapshot_max_age_seconds{job="bmcs", instance="a"}', values: 300x3 stale }
    promql_expr_test:
      - expr: *firing
        eval_time: 12m
        exp_samples: []
      - expr: count by (alertname, severity) (last_over_time(ALERTS{alertstate="firing"}[1h]))
        eval_time: 40m
        exp_samples:
          - { labels: '{alertname="HardwareShardMissing", severity="critical"}', value: 1 }

  - name: A shard that is no longer needed does not page
    interval: 1m
    input_series:
      - { series: 'up{job="own", instance="2"}', values: 1x4 stale }
      - { series: 'hw_exporter_build_info{job="own", instance="2"}', values: 1x4 stale }
      - { series: 'hw_exporter_shard_index{job="own", instance="2"}', values: 2x4 stale }
      - { series: 'hw_exporter_shards{job="own", instance="2"}', values: 3x4 stale }
      - { series: 'hw_exporter_shard_index{job="own", instance="0"}', values: 0x40 }
      - { series: 'hw_exporter_shards{job="own", instance="0"}', values: 3x6 2x33 }
      - { series: 'hw_exporter_shard_index{job="own", instance="1"}', values: 1x40 }
      - { series: 'hw_exporter_shards{job="own", instance="1"}', values: 3x6 2x33 }
    promql_expr_test:
      - expr: count by (alertname, severity) (last_over_time(ALERTS{alertstate="firing"}[1h]))
        eval_time: 40m
        exp_samples: []

  - name: Failing scrapes page once for a job
    interval: 1m
    input_series:
      - { series: 'up{job="bmcs", instance="a"}', values: 1x4 0x35 }
      - { series: 'hw_snapshot_max_age_seconds{job="bmcs", instance="a"}', values: 300x4 stale }
      - { series: 'up{job="bmcs", instance="b"}', values: 1x4 0x35 }
      - { series: 'hw_snapshot_max_age_seconds{job="bmcs", instance="b"}', values: 300x4 stale }
      - { series: 'up{job="node", instance="a"}', values: 0x40 }
    promql_expr_test:
      - expr: *firing
        eval_time: 12m
        exp_samples: []
      - expr: *firing
        eval_time: 30m
        exp_samples:
          - { labels: '{alertname="HardwareScrapesFailing", severity="critical"}', value: 1 }

  - name: A job that never worked
    interval: 1m
    input_series:
      - { series: 'up{job="hw-exporter", instance="0"}', values: 0x40 }
    promql_expr_test:
      - expr: *firing
        eval_time: 30m
        exp_samples:
          - { labels: '{alertname="HardwareScrapesFailing", severity="critical"}', value: 1 }

  - name: Every target leaves discovery
    interval: 1m
    input_series:
      - { series: 'hw_snapshot_max_age_seconds{job="bmcs", instance="a"}', values: 300x4 stale }
    promql_expr_test:
      - expr: *firing
        eval_time: 15m
        exp_samples: []
      - expr: *firing
        eval_time: 30m
        exp_samples:
          - { labels: '{alertname="HardwareMetricsAbsent", severity="critical"}', value: 1 }

  - name: The exporter's configuration and disk
    interval: 1m
    input_series:
      - { series: 'hw_exporter_config_last_reload_successful{job="own", instance="0"}', values: 0x40 }
      - { series: 'hw_exporter_config_last_reload_successful{job="own", instance="1"}', values: 1x40 }
      - { series: 'hw_exporter_state_write_failing{job="own", instance="0"}', values: 0x40 }
      - { series: 'hw_exporter_state_write_failing{job="own", instance="1"}', values: 1x40 }
    promql_expr_test:
      - expr: *firing
        eval_time: 4m
        exp_samples: []
      - expr: *firing
        eval_time: 30m
        exp_samples:
          - { labels: '{alertname="HardwareExporterReloadFailed", severity="warning"}', value: 1 }
          - { labels: '{alertname="HardwareExporterStateWriteFailing", severity="warning"}', value: 1 }

  - name: Forwarding that fails or drops entries warns once for a destination, and a short outage or an old drop does not
    interval: 1m
    input_series:
      - { series: 'hw_exporter_forward_failing{instance="fails", destination="file"}', values: 1x40 0x60 }
      - { series: 'hw_exporter_forward_failing{instance="both", destination="otlp"}', values: 1x30 0x70 }
      - {
          series: 'hw_exporter_forward_dropped_entries_total{instance="both", destination="otlp", reason="rejected"}',
          values: 0x4 3x96,
        }
      - {
          series: 'hw_exporter_forward_dropped_entries_total{instance="both", destination="otlp", reason="queue_full"}',
          values: 0x9 8x91,
        }
      - {
          series: 'hw_exporter_forward_dropped_entries_total{instance="drops", destination="otlp", reason="rejected"}',
          values: 0x4 1x96,
        }
      - { series: 'hw_exporter_forward_failing{instance="short", destination="otlp"}', values: 0x19 1x10 0x70 }
      - {
          series: 'hw_exporter_forward_dropped_entries_total{instance="old", destination="otlp", reason="rejected"}',
          values: 7x100,
        }
    promql_expr_test:
      - expr: *firing
        eval_time: 14m
        exp_samples: []
      - expr: count by (alertname, severity, instance) (ALERTS{alertstate="firing"})
        eval_time: 30m
        exp_samples:
          - {
              labels: '{alertname="HardwareExporterForwardingFailing", severity="warning", instance="fails"}',
              value: 1,
            }
          - { labels: '{alertname="HardwareExporterForwardingFailing", severity="warning", instance="both"}', value: 1 }
          - {
              labels: '{alertname="HardwareExporterForwardingFailing", severity="warning", instance="drops"}',
              value: 1,
            }
      - expr: *firing
        eval_time: 80m
        exp_samples: []

  - name: Annotations give the slot and the action, links hold any name, and a series' own address wins
    interval: 1m
    external_labels: { hw_console: "https://ops.example.com/hw" }
    input_series:
      - series: 'hw_problem{target="https://bmc 1:443", resource="Chassis/A+B %2F*/Thermal#/Fans/3", finding="health", severity="critical", name="F", kind="fan", hw_area="cooling"}'
        values: 1x10
      - series: 'hw_problem_info{target="https://bmc 1:443", resource="Chassis/A+B %2F*/Thermal#/Fans/3", hw_action="Wait."}'
        values: 1x5 stale
      - series: 'hw_problem_info{target="https://bmc 1:443", resource="Chassis/A+B %2F*/Thermal#/Fans/3", hw_slot="Bay 3", hw_action="Replace the \"fan\"."}'
        values: _x4 1x6
      - series: 'hw_crawl_failure{target="a/b c", reason="auth", hw_console="http://shard1:9105"}'
        values: 1x10
    alert_rule_test:
      - alertname: HardwarePartFailed
        eval_time: 7m
        exp_alerts:
          - exp_labels:
              target: https://bmc 1:443
              resource: Chassis/A+B %2F*/Thermal#/Fans/3
              name: F
              kind: fan
              finding: health
              severity: critical
              hw_area: cooling
              hw_scope: part
            exp_annotations:
              summary: "https://bmc 1:443: fan F has failed"
              description: "F is Chassis/A+B %2F*/Thermal#/Fans/3 on the BMC of https://bmc 1:443. Its slot is Bay 3."
              action: Replace the "fan".
              console_url: https://ops.example.com/hw/#/machine/https%3A%2F%2Fbmc%201%3A443/raw/Chassis/A%2BB%20%252F%2A/Thermal%23/Fans/3
      - alertname: HardwareLoginRejected
        eval_time: 7m
        exp_alerts:
          - exp_labels:
              { target: a/b c, reason: auth, severity: warning, hw_scope: target, hw_console: "http://shard1:9105" }
            exp_annotations:
              summary: "a/b c: the BMC rejects the password or the account"
              description: The hardware of a/b c is not fully watched.
              action: Correct the target's credentials, or unlock the account and give it a role that may read.
              console_url: http://shard1:9105/#/machine/a%2Fb%20c
