# Alert rules for hw-exporter, for Prometheus 2.42 and later. docs/alerts.md explains them.
#
# The exporter decides what is wrong, and serves each cause as `hw_problem`. These rules give each finding an alert's name.
groups:
  - name: hardware
    interval: 1m
    rules:
      # A target that has not been served for an hour counts as removed.
      - record: hw:known_target
        expr: group by (target) (last_over_time(hw_snapshot_max_age_seconds[1h]))

      # Each problem, with its slot and its action. The rule reads its own last result, so that a problem stays until
      # there is news of its machine.
      - record: hw:problem
        expr: |
          group without (instance, pod) (hw_problem) * on (target, resource, subsystem) group_left (hw_slot, hw_action)
            topk by (target, resource, subsystem) (1, hw_problem_info)
          or ignoring (hw_slot, hw_action) group without (instance, pod) (hw_problem or hw:health_problem)
          or ignoring (hw_slot, hw_action) (
            hw:problem and on (target) hw:known_target unless on (target) (hw_problems or hw_up == 1)
          )

      # Every alert of this group shares `&stable` and `&part`. An empty value removes a label, so the slot and the
      # action reach the annotations, and a change in their wording does not start a new alert.
      - alert: HardwareLeak
        expr: hw:problem{finding="leak"}
        keep_firing_for: 5m
        labels: { <<: &stable { hw_slot: "", hw_action: "" }, hw_scope: part }
        annotations:
          <<: &part
            description: >-
              {{ $labels.name }} is {{ $labels.resource }} on the BMC of {{ $labels.target }}.
              {{- with $labels.hw_slot }} Its slot is {{ . }}.{{ end }}
            action: '{{ or $labels.hw_action "Open the machine in the console, and read its event log." }}'
            # Set `hw_console` in Prometheus's external_labels. urlquery writes a space as "+", which a path does not.
            console_url: >-
              {{ or $labels.hw_console $externalLabels.hw_console "http://localhost:9105" }}/#/machine/
              {{- printf "%s/raw/%s" (urlquery $labels.target) (urlquery $labels.resource | reReplaceAll "%2F" "/")
              | reReplaceAll "[+]" "%20" }}
          summary: "{{ $labels.target }}: {{ $labels.name }} senses a leak"

      - alert: HardwareReadingPastThreshold
        expr: hw:problem{finding="threshold"}
        for: 2m
        keep_firing_for: 5m
        labels: { <<: *stable, hw_scope: part }
        annotations:
          { <<: *part, summary: "{{ $labels.target }}: {{ $labels.name }} is past its {{ $labels.bound }} threshold" }

      - alert: HardwarePowerInputLost
        expr: hw:problem{finding="no_input"}
        for: 2m
        keep_firing_for: 5m
        labels: { <<: *stable, hw_scope: part }
        annotations: { <<: *part, summary: "{{ $labels.target }}: power supply {{ $labels.name }} has no input" }

      - alert: HardwareBreakerTripped
        expr: hw:problem{finding="breaker"}
        for: 2m
        keep_firing_for: 5m
        labels: { <<: *stable, hw_scope: part }
        annotations: { <<: *part, summary: "{{ $labels.target }}: the breaker of {{ $labels.name }} has tripped" }

      - alert: HardwareChassisOpened
        expr: hw:problem{finding="intrusion"}
        for: 2m
        keep_firing_for: 5m
        labels: { <<: *stable, hw_scope: part }
        annotations: { <<: *part, summary: "{{ $labels.target }}: chassis {{ $labels.name }} has been opened" }

      - alert: HardwarePartFailed
        expr: hw:problem{finding=~"health|offline", severity="critical"}
        for: 2m
        keep_firing_for: 5m
        labels: { <<: *stable, hw_scope: part }
        annotations: { <<: *part, summary: "{{ $labels.target }}: {{ $labels.kind }} {{ $labels.name }} has failed" }

      - alert: HardwarePartDegraded
        expr: hw:problem{finding="health", severity="warning"}
        for: 2m
        keep_firing_for: 5m
        labels: { <<: *stable, hw_scope: part }
        annotations: { <<: *part, summary: "{{ $labels.target }}: {{ $labels.kind }} {{ $labels.name }} is degraded" }

      - alert: HardwareDriveFailurePredicted
        expr: hw:problem{finding="predicted"}
        for: 2m
        keep_firing_for: 5m
        labels: { <<: *stable, hw_scope: part }
        annotations: { <<: *part, summary: "{{ $labels.target }}: drive {{ $labels.name }} expects to fail" }

      - alert: HardwareUncorrectableErrors
        expr: hw:problem{finding="ecc", severity="critical"}
        for: 2m
        keep_firing_for: 5m
        labels: { <<: *stable, hw_scope: part }
        annotations:
          <<: *part
          summary: "{{ $labels.target }}: {{ $labels.kind }} {{ $labels.name }} had an uncorrectable error"

      - alert: HardwarePartAlarm
        expr: hw:problem{finding="alarm"}
        for: 2m
        keep_firing_for: 5m
        labels: { <<: *stable, hw_scope: part }
        annotations:
          <<: *part
          summary: "{{ $labels.target }}: {{ $labels.kind }} {{ $labels.name }} raises an alarm of its own"

      - alert: HardwarePartVanished
        expr: hw:problem{finding="vanished"}
        for: 5m
        keep_firing_for: 5m
        labels: { <<: *stable, hw_scope: part }
        annotations: { <<: *part, summary: "{{ $labels.target }}: {{ $labels.kind }} {{ $labels.name }} has vanished" }

      - alert: HardwareInputVoltageOutOfRange
        expr: hw:problem{finding="input_voltage"}
        for: 5m
        keep_firing_for: 5m
        labels: { <<: *stable, hw_scope: part }
        annotations:
          <<: *part
          summary: "{{ $labels.target }}: the input voltage of power supply {{ $labels.name }} is out of range"

      - alert: HardwarePcieLinkNarrow
        expr: hw:problem{finding="link_width"}
        for: 15m
        keep_firing_for: 5m
        labels: { <<: *stable, hw_scope: part }
        annotations:
          { <<: *part, summary: "{{ $labels.target }}: {{ $labels.kind }} {{ $labels.name }} uses too few PCIe lanes" }

      - alert: HardwareDriveWornOut
        expr: hw:problem{finding="wear"}
        for: 15m
        keep_firing_for: 5m
        labels: { <<: *stable, hw_scope: trend }
        annotations:
          <<: *part
          summary: "{{ $labels.target }}: {{ $labels.kind }} {{ $labels.name }} is at the end of its rated life"

      - alert: HardwareCorrectableErrorsRising
        expr: hw:problem{finding="ecc", severity="warning"}
        for: 15m
        keep_firing_for: 5m
        labels: { <<: *stable, hw_scope: trend }
        annotations:
          <<: *part
          summary: "{{ $labels.target }}: {{ $labels.kind }} {{ $labels.name }} keeps correcting errors"

      # A parent's fault that no part explains. These wait longer, since a BMC may show the part later than its parents.
      - alert: HardwareRedundancyLost
        expr: hw:problem{finding="summary", kind="redundancy"}
        for: 10m
        keep_firing_for: 5m
        labels: { <<: *stable, hw_scope: group }
        annotations: { <<: *part, summary: "{{ $labels.target }}: {{ $labels.name }} is lost or reduced" }

      - alert: HardwareVolumeUnhealthy
        expr: hw:problem{finding="summary", kind="volume"}
        for: 10m
        keep_firing_for: 5m
        labels: { <<: *stable, hw_scope: group }
        annotations: { <<: *part, summary: "{{ $labels.target }}: volume {{ $labels.name }} is degraded or has failed" }

      - alert: HardwareAssemblyUnhealthy
        expr: hw:problem{finding="summary", kind!~"redundancy|volume|subsystem|chassis|pdu|cooling_unit|system"}
        for: 10m
        keep_firing_for: 5m
        labels: { <<: *stable, hw_scope: assembly }
        annotations: { <<: *part, summary: "{{ $labels.target }}: {{ $labels.name }} reports a fault in or under it" }

      - alert: HardwareSubsystemUnhealthy
        expr: hw:problem{finding="summary", kind="subsystem"}
        for: 10m
        keep_firing_for: 5m
        labels: { <<: *stable, hw_scope: subsystem }
        annotations:
          { <<: *part, summary: "{{ $labels.target }}: the {{ $labels.subsystem }} subsystem reports a fault" }

      - alert: HardwareChassisUnhealthy
        expr: hw:problem{finding="summary", kind=~"chassis|pdu|cooling_unit"}
        for: 10m
        keep_firing_for: 5m
        labels: { <<: *stable, hw_scope: chassis }
        annotations:
          { <<: *part, summary: "{{ $labels.target }}: {{ $labels.kind }} {{ $labels.name }} reports a fault" }

      - alert: HardwareSystemUnhealthy
        expr: hw:problem{finding="summary", kind="system"}
        for: 10m
        keep_firing_for: 5m
        labels: { <<: *stable, hw_scope: system }
        annotations: { <<: *part, summary: "{{ $labels.target }}: system {{ $labels.name }} reports a fault" }

  - name: hardware-collection
    interval: 1m
    rules:
      # As with hw:problem, a failure stays until there is news of its target.
      - record: hw:crawl_failure
        expr: |
          max without (instance, pod) (hw_crawl_failure)
          or hw:crawl_failure and on (target) hw:known_target unless on (target) hw_up

      # The annotations under `&target` are shared by every alert about one target.
      - alert: HardwareLoginRejected
        expr: hw:crawl_failure{reason=~"auth|forbidden"}
        for: 2m
        keep_firing_for: 5m
        labels: { hw_scope: target, severity: warning }
        annotations:
          <<: &target
            description: "The hardware of {{ $labels.target }} is not fully watched."
            console_url: >-
              {{ or $labels.hw_console $externalLabels.hw_console "http://localhost:9105" }}/#/machine/
              {{- urlquery $labels.target | reReplaceAll "[+]" "%20" }}
          summary: "{{ $labels.target }}: the BMC rejects the password or the account"
          action: Correct the target's credentials, or unlock the account and give it a role that may read.

      # `reason` is dropped: a dying BMC changes it, which would restart the wait.
      - alert: HardwareBmcUnreachable
        expr: max without (reason) (hw:crawl_failure{reason!~"auth|forbidden"})
        for: 5m
        keep_firing_for: 5m
        labels: { hw_scope: target, severity: warning }
        annotations:
          <<: *target
          summary: "{{ $labels.target }}: the BMC cannot be read"
          action: hw_crawl_failure has the reason, and the exporter's log has the cure.

      # Also for a first crawl that never ends.
      - alert: HardwareDataStale
        expr: |
          max without (instance, pod) (
            hw_snapshot_max_age_seconds unless time() - hw_snapshot_timestamp_seconds <= hw_snapshot_max_age_seconds
          )
          unless on (target) ALERTS{alertstate="firing", alertname=~"HardwareLoginRejected|HardwareBmcUnreachable"}
        for: 15m
        keep_firing_for: 15m
        labels: { hw_scope: target, severity: warning }
        annotations:
          <<: *target
          summary: "{{ $labels.target }}: no crawl has succeeded within max_age"
          action: Compare hw_crawl_duration_seconds with max_age, and look at hw_exporter_discoveries_waiting.

      # Many healthy BMCs have a few documents that never answer.
      - alert: HardwareDocumentsUnreadable
        expr: |
          max without (instance, pod) (
            hw_snapshot_failing_documents > min_over_time(hw_snapshot_failing_documents[1d]) and hw_up == 1
          )
        for: 30m
        keep_firing_for: 15m
        labels: { hw_scope: target, severity: warning }
        annotations:
          <<: *target
          summary: "{{ $labels.target }}: more documents than usual cannot be read"
          action: The exporter's log names them. Restarting the BMC often cures it.

      - alert: HardwareSnapshotTruncated
        expr: max without (instance, pod) (hw_snapshot_truncated == 1)
        for: 15m
        keep_firing_for: 15m
        labels: { hw_scope: target, severity: warning }
        annotations:
          <<: *target
          summary: "{{ $labels.target }}: a limit cut the crawl short"
          action: Raise max_documents, or add excludes.

      # Jobs are known by what they served in the last day, so that they can have any name.
      - alert: HardwareExporterDown
        expr: |
          up == 0 and on (job, instance) last_over_time(hw_exporter_build_info[1d])
          or up == 0 and on (job, instance) ALERTS{alertstate="firing", alertname="HardwareExporterDown"}
        for: 5m
        keep_firing_for: 5m
        labels: { hw_scope: exporter, severity: critical }
        annotations:
          <<: &exporter
            description: "This concerns hw-exporter, not the hardware."
          summary: "hw-exporter at {{ $labels.instance }} cannot be scraped"
          action: Start it, or read the scrape error on Prometheus's Targets page.

      # A shard that has left discovery has no `up`, but the other shards tell how many there should be.
      - alert: HardwareShardMissing
        expr: |
          max by (namespace, service) (hw_exporter_shards) - count by (namespace, service) (
            count_values by (namespace, service) ("index", hw_exporter_shard_index and hw_exporter_shards > 1)
          ) > 0
          unless on (namespace, service) ALERTS{alertname="HardwareExporterDown"}
        for: 10m
        keep_firing_for: 5m
        labels: { hw_scope: exporter, severity: critical }
        annotations:
          <<: *exporter
          summary: "Prometheus does not find {{ $value }} of hw-exporter's shards"
          action: See which number hw_exporter_shard_index lacks. Start that shard, or add it to Prometheus's discovery.

      # One alert for a job, since a shard takes all its targets with it. Only its name tells a job that never worked.
      - alert: HardwareScrapesFailing
        expr: |
          count by (job) (
            up == 0 and on (job, instance) last_over_time(hw_snapshot_max_age_seconds[1d])
            or up{job=~"hardware|.*hw-exporter.*"} == 0
          )
          unless on () ALERTS{alertstate="firing", alertname="HardwareExporterDown"}
          unless on () ALERTS{alertname="HardwareShardMissing"}
        for: 10m
        keep_firing_for: 5m
        labels: { hw_scope: exporter, severity: critical }
        annotations:
          <<: *exporter
          summary: "{{ $value }} scrapes of job {{ $labels.job }} fail"
          action: Read the scrape errors on Prometheus's Targets page.

      - alert: HardwareMetricsAbsent
        expr: |
          absent(hw_snapshot_max_age_seconds) and on () last_over_time(hw_snapshot_max_age_seconds[1d])
          unless on () ALERTS{alertstate="firing", alertname=~"Hardware(ExporterDown|ShardMissing|ScrapesFailing)"}
        for: 15m
        keep_firing_for: 5m
        labels: { hw_scope: exporter, severity: critical }
        annotations:
          <<: *exporter
          summary: "Prometheus no longer has any hw-exporter target"
          action: Check Prometheus's service discovery and the exporter's list of targets.

      - alert: HardwareExporterReloadFailed
        expr: hw_exporter_config_last_reload_successful == 0
        for: 5m
        labels: { hw_scope: exporter, severity: warning }
        annotations:
          <<: *exporter
          summary: "hw-exporter at {{ $labels.instance }} still runs its old configuration or list of targets"
          action: Run hw-exporter targets --config FILE, and mend what it names before the next restart.

      - alert: HardwareExporterStateWriteFailing
        expr: hw_exporter_state_write_failing == 1
        for: 15m
        labels: { hw_scope: exporter, severity: warning }
        annotations:
          <<: *exporter
          summary: "hw-exporter at {{ $labels.instance }} cannot write to state_dir"
          action: Free some space there, or mend its permissions.

      # A drop is over in a moment, so it counts for an hour.
      - alert: HardwareExporterForwardingFailing
        expr: |
          hw_exporter_forward_failing == 1
          or sum without (reason) (increase(hw_exporter_forward_dropped_entries_total[1h])) > 0
        for: 15m
        labels: { hw_scope: exporter, severity: warning }
        annotations:
          <<: *exporter
          summary: "hw-exporter at {{ $labels.instance }} does not deliver all of its history to the {{ $labels.destination }} destination"
          action: Read the cause in the exporter's log, and mend the destination. Dropped entries are still in /api/history.

  # A target whose `rules` leave out `builtin` serves no `hw_problem`, so this group makes problems of its bad healths.
  # Delete it if all your targets have `builtin`.
  - name: hardware-without-builtin
    interval: 1m
    rules:
      # Sensors and components are most of a fleet's health series. To save time, they are read only if they have no `resource`.
      - record: hw:unhealthy
        expr: |
          max without (instance, pod) (label_replace(label_replace(label_replace(label_replace(
            (
              label_replace(
                {__name__=~"hw_.+_health", __name__!~"hw_(voltage|temperature|sensor|component)_health"} > 0,
                "kind", "$1", "__name__", "hw_(.+)_health")
              or label_replace(
                {__name__=~"hw_(voltage|temperature|sensor|component)_health", resource=""} > 0,
                "kind", "$1", "__name__", "hw_(.+)_health")
            ) unless on (target) (hw_problems or hw_snapshot_partial),
            "hw_area", "memory", "kind", "memory"),
            "hw_area", "power", "kind", "power_supply|circuit|outlet"),
            "hw_area", "cooling", "kind", "fan|pump|temperature|leak_detector"),
            "hw_area", "storage", "kind", "drive|volume|storage|storage_controller"
          ))
      - record: hw:unhealthy_part
        expr: hw:unhealthy{kind!~"system|chassis|pdu|cooling_unit|storage|volume|redundancy"}

      # A parent counts only if it is worse than every part of its machine.
      - record: hw:unhealthy_cause
        expr: |
          label_replace(hw:unhealthy_part, "finding", "health", "", "")
          or label_replace(
            hw:unhealthy unless hw:unhealthy <= on (target) group_left () max by (target) (hw:unhealthy_part),
            "finding", "summary", "", ""
          )
      - record: hw:health_problem
        expr: |
          label_replace(hw:unhealthy_cause == 2, "severity", "critical", "", "")
          or label_replace(hw:unhealthy_cause == 1, "severity", "warning", "", "")
