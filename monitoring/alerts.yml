# Alert rules for hw-exporter, for Prometheus 2.42 and later. docs/alerts.md explains them.
#
# Order matters in the group "hardware". Prometheus runs its rules from top to bottom, and each alert gives way to
# those in ALERTS that tell the same story better. Keep the group whole, and keep the `hw_scope` labels.
groups:
  - name: hardware
    interval: 1m
    rules:
      # 1. Facts that the findings need.

      # Only parts that are not OK, so this stays small. The metric's name becomes `kind` before it is dropped.
      - record: hw:unhealthy
        expr: |
          max without (instance, pod) (
            label_replace({__name__=~"hw_.+_health"} > 0, "kind", "$1", "__name__", "hw_(.+)_health")
            # The state Degraded counts as a warning.
            or label_replace({__name__=~"hw_.+_state"} == 12, "kind", "$1", "__name__", "hw_(.+)_state") / 12
          )

      # Those whose health repeats that of other parts.
      - record: hw:unhealthy_parent
        expr: |
          hw:unhealthy{kind=~"system|chassis|pdu|cooling_unit|storage|volume|redundancy"}
          or hw:unhealthy{kind="component", type=~"(Power|Thermal)(Subsystem)?|LeakDetection|LeakDetectorGroups"}
          or hw:unhealthy{kind="component", type=~".+Function|.+Interface|Endpoint|Fabric|Slots|HpeServerDevice"}
          or hw:unhealthy{kind="component", type=~".*Core|Thread|.+Summary|.+Enclosure|Assemblies|Domains|Facility"}

      # The thresholds that a reading is past. A 0 means "not set". Fans and rails fall while a host is off.
      - record: hw:passed_threshold
        expr: |
          max without (instance, pod) (label_replace(label_replace(
            (
              ({__name__=~"hw_(temperature|voltage|fan_speed|current|power)_threshold_.+", bound="upper"} != 0)
              < on (target, resource) group_left () max by (target, resource) (
                {__name__=~"hw_(temperature_celsius|voltage_volts|fan_speed_rpm|current_amperes|power_watts)"}
              )
            ) or (
              ({__name__=~"hw_(temperature|voltage|fan_speed|current|power)_threshold_.+", bound="lower"} != 0)
              > on (target, resource) group_left () max by (target, resource) (
                {__name__=~"hw_(temperature_celsius|voltage_volts|fan_speed_rpm|current_amperes|power_watts)"}
              )
              unless on (target) hw_system_power_on == 0
            ),
            "kind", "sensor", "", ""), "kind", "$1", "__name__", "hw_(temperature|voltage|fan)_.+"
          ))

      # Each drive and DIMM is remembered for three days. The rule reads its own output, which is far cheaper than
      # three days of samples. A part is still there if its resource is, or if its slot holds a new resource.
      - record: hw:fitted
        expr: |
          group without (instance, pod) (label_replace(
            {__name__=~"hw_(drive|memory)_(health|state|capacity_bytes)"}
            unless on (target, resource) {__name__=~"hw_(drive|memory)_state"} == 2,
            "kind", "$1", "__name__", "hw_(drive|memory)_.+"
          ))
      - record: hw:last_fitted:timestamp_seconds
        expr: |
          hw:fitted * time()
          or on (target, resource) (
            topk by (target, resource) (1, last_over_time(hw:last_fitted:timestamp_seconds[1h])) > time() - 3 * 86400
            unless on (target, kind, name) hw:fitted
          )
      - record: hw:missing
        expr: |
          label_replace(
            hw:last_fitted:timestamp_seconds unless on (target, resource) hw:fitted,
            "hw_system", "$1", "resource", "(Systems/[^/#]+).*"
          )

      # 2. Findings: 1 is a warning, 2 is critical.

      - record: hw:finding
        labels: { finding: leak, kind: leak_detector }
        expr: 2 * (hw_leak_detected == 1)

      - record: hw:finding
        labels: { finding: health }
        expr: |
          hw:unhealthy unless hw:unhealthy_parent
          # Controllers warn of their drives and volumes.
          unless (hw:unhealthy{kind="storage_controller"} == 1 and on (target) hw:unhealthy{kind=~"drive|volume"})

      # Dell's event_log roll-up tells of the past.
      - record: hw:finding
        labels: { finding: summary }
        expr: |
          max without (instance, pod, rollup) (
            hw:unhealthy_parent
            or label_replace(label_replace(
              {__name__=~"hw_.+_health_rollup", subsystem!="event_log"} > 0,
              "kind", "$1", "__name__", "hw_(.+)_health_rollup"), "rollup", "yes", "", ""
            )
          )

      # Nonsense is ignored: a lower limit above an upper one, or a critical limit that comes before the warning.
      - record: hw:finding
        labels: { finding: threshold }
        expr: |
          max without (level) (
            0 * hw:passed_threshold{level="warning"} + 1
            or 0 * hw:passed_threshold{level!="warning"} + 2 unless on (target, resource, bound) (
              {__name__=~"hw_.+_threshold_.+", level="warning"} != 0
              unless on (target, resource, bound) hw:passed_threshold{level="warning"}
            )
          )
          unless on (target, resource) (
            max by (target, resource) ({__name__=~"hw_.+_threshold_.+", bound="lower"} != 0)
            >= min by (target, resource) ({__name__=~"hw_.+_threshold_.+", bound="upper"} != 0)
          )
          unless on (target, resource) {__name__=~"hw_(temperature|voltage|fan|sensor)_state"} > 0 < 11

      - record: hw:finding
        labels: { finding: no_input, kind: power_supply }
        expr: 2 + (hw_power_supply_input_ok == 0)

      - record: hw:finding
        labels: { finding: breaker, kind: circuit }
        expr: 2 * (hw_circuit_breaker_state == 1)

      # As severe as the BMC makes it, so that it explains the chassis and the system.
      - record: hw:finding
        labels: { finding: intrusion, kind: chassis }
        expr: |
          2 * (hw_chassis_intrusion == 1) and on (target) hw_subsystem_health_rollup{subsystem="intrusion"} == 2
          or hw_chassis_intrusion == 1

      - record: hw:finding
        labels: { finding: predicted, kind: drive }
        expr: hw_drive_failure_predicted == 1 or max without (warning) (hw_nvme_critical_warning == 1)

      - record: hw:finding
        labels: { finding: alarm }
        expr: |
          label_replace(max without (alarm) (
            2 * (hw_memory_alarm{alarm="uncorrectable_ecc"} == 1) or hw_memory_alarm == 1
          ), "kind", "memory", "", "")
          or label_replace(2 * (hw_gpu_row_remapping_failed == 1), "kind", "gpu", "", "")
          or label_replace(max without (type) (hw_nvlink_fault == 1), "kind", "port", "", "")

      # A hard disk has no endurance to use up, whatever its BMC writes there.
      - record: hw:finding
        labels: { finding: wear, kind: drive }
        expr: |
          1 + 0 * (hw_drive_life_left_ratio < 0.1 or hw_nvme_used_ratio > 0.9 or hw_nvme_spare_ratio < 0.1)
          unless on (target, resource) hw_drive_info{media="HDD"}

      # One metric to each increase(), since a GPU's two counters differ only in their names.
      - record: hw:ecc_errors:increase1h
        expr: |
          max without (instance, pod, counter) (label_replace(
            label_replace(increase(hw_memory_ecc_errors_total[1h]) > 0, "counter", "memory", "", "")
            or label_replace(increase(hw_gpu_ecc_errors_total[1h]) > 0, "counter", "gpu", "", "")
            or label_replace(increase(hw_gpu_cache_ecc_errors_total[1h]) > 0, "counter", "gpu_cache", "", "")
            or label_replace(increase(hw_processor_cache_ecc_errors_total[1h]) > 0, "counter", "processor", "", "")
            or label_replace(increase(hw_switch_ecc_errors_total[1h]) > 0, "counter", "switch", "", ""),
            "kind", "$1", "counter", "([a-z]+).*"
          ))
      - record: hw:finding
        labels: { finding: ecc }
        expr: |
          max without (severity) (
            2 + 0 * hw:ecc_errors:increase1h{severity="uncorrectable"}
            or 1 + 0 * (hw:ecc_errors:increase1h{severity="correctable"} > 10)
          )

      # Missing counts only if the BMC would have shown the part. BMCs list parts late after either side has started.
      - record: hw:finding
        labels: { finding: vanished }
        expr: |
          2 * group without (hw_system) (
            (
              hw:missing
              and on (target) min_over_time(hw_up[10m]) == 1
              and on (target) time() - hw_snapshot_timestamp_seconds <= hw_snapshot_max_age_seconds
              and on (target, resource) (
                {__name__=~"hw_(drive|memory)_state"} == 2
                or hw:missing and on (target) hw_snapshot_failing_documents + hw_snapshot_truncated == 0
              )
              unless on (target, hw_system) label_replace(
                min_over_time(hw_system_power_on[15m]) == 0, "hw_system", "$1", "resource", "(.+)"
              )
              unless (hw:missing{hw_system=""} and on (target) min_over_time(hw_system_power_on[15m]) == 0)
            ) or (
              # Once it has fired, an outage does not end it.
              hw:missing
              and on (target, resource) ALERTS{alertname="HardwarePartVanished", alertstate="firing"}
              and on (target) hw_snapshot_max_age_seconds
            )
          )

      # 3. Faults: the findings less those that are normal, with an `hw_area` and a `severity`.

      - record: hw:placed_finding
        expr: |
          max without (instance, pod, clues) (label_replace(label_replace(label_replace(label_replace(
            label_join(hw:finding, "clues", " ", "kind", "subsystem", "resource", "name"),
            "hw_area", "memory", "clues", "(subsystem )?memory .*"),
            "hw_area", "power", "clues",
            "(subsystem )?(power_supply|circuit|outlet) .*|.*/Power(Subsystem)?[#/ ].*|redundancy .*(?i:power|psu).*"),
            "hw_area", "cooling", "clues",
            "(subsystem )?(fan|pump|temperature|cooling|leak_detector) .*|.*/Thermal.*|redundancy .*(?i:fan).*"),
            "hw_area", "storage", "clues", "(subsystem )?(drive|volume|storage|storage_controller) .*|.*Storage/.*"
          ))

      - record: hw:normal_finding
        expr: |
          # A sensor that is switched off.
          hw:placed_finding and on (target, resource) {__name__=~"hw_(temperature|voltage|sensor)_state"} == 1
          # An unplugged port, and the warnings that it causes in other views of its card.
          or hw:placed_finding{finding="health"} and on (target, resource) {__name__=~"hw_(network_)?port_link_up"} == 0
          or (
            hw:placed_finding{type=~"EthernetInterface|NetworkInterface|NetworkDeviceFunction"}
            or hw:placed_finding{finding="summary", kind="network_adapter"}
            or hw:placed_finding{subsystem="network"}
          ) == 1 and on (target) hw_network_port_link_up == 0
          # What stops when the host is off.
          or (
            hw:placed_finding{finding="health", kind=~"fan|pump|voltage|sensor|port|network_port"}
            or hw:placed_finding{finding="summary", hw_area="cooling", kind!="cooling_unit"}
            or hw:placed_finding{finding="summary", subsystem=~"voltage|current"}
            or hw:placed_finding{finding="no_input"}
          ) and on (target) max by (target) (hw_system_power_on) == 0

      - record: hw:fault
        labels: { severity: critical }
        expr: hw:placed_finding == 2 unless hw:normal_finding
      - record: hw:fault
        labels: { severity: warning }
        expr: hw:placed_finding == 1 unless hw:normal_finding

      # 4. Parts. The first alert to fire for a part holds it, and only a more severe one follows.

      # The annotations under `&part` are shared by every alert that has a `resource`.
      - alert: HardwareLeak
        expr: hw:fault{finding="leak"}
        keep_firing_for: 5m
        labels: { hw_scope: part }
        annotations:
          <<: &part
            description: "{{ $labels.name }} is {{ $labels.resource }} on the BMC of {{ $labels.target }}."
            # Set `hw_console` in Prometheus's external_labels. urlquery writes a space as "+", which a path does not.
            console_url: >-
              {{ or $labels.hw_console $externalLabels.hw_console "http://localhost:9105" }}/#/machine/
              {{- printf "%s/raw/%s" (urlquery $labels.target) (urlquery $labels.resource | reReplaceAll "%2F" "/")
              | reReplaceAll "[+]" "%20" }}
          summary: "{{ $labels.target }}: {{ $labels.name }} senses a leak"
          action: Power the machine off, shut its coolant valves and inspect it now.

      - alert: HardwareReadingPastThreshold
        expr: |
          hw:fault{finding="threshold"}
          unless on (target, resource, severity)
            ALERTS{alertstate="firing", hw_scope="part", alertname!="HardwareReadingPastThreshold"}
          unless on (target, resource)
            ALERTS{alertstate="firing", hw_scope="part", alertname!="HardwareReadingPastThreshold", severity="critical"}
        for: 2m
        keep_firing_for: 5m
        labels: { hw_scope: part }
        annotations:
          <<: *part
          summary: "{{ $labels.target }}: {{ $labels.name }} is past its {{ $labels.bound }} threshold"
          action: Check the airflow and the room for a temperature, the fan for a speed, and the supply for the rest.

      - alert: HardwarePowerInputLost
        expr: |
          hw:fault{finding="no_input"}
          unless on (target, resource, severity)
            ALERTS{alertstate="firing", hw_scope="part", alertname!="HardwarePowerInputLost"}
        for: 2m
        keep_firing_for: 5m
        labels: { hw_scope: part }
        annotations:
          <<: *part
          summary: "{{ $labels.target }}: power supply {{ $labels.name }} has no input"
          action: Check its cord, its outlet and its feed.

      - alert: HardwareBreakerTripped
        expr: |
          hw:fault{finding="breaker"}
          unless on (target, resource, severity)
            ALERTS{alertstate="firing", hw_scope="part", alertname!="HardwareBreakerTripped"}
        for: 2m
        keep_firing_for: 5m
        labels: { hw_scope: part }
        annotations:
          <<: *part
          summary: "{{ $labels.target }}: the breaker of {{ $labels.name }} has tripped"
          action: Find the overload or the short circuit before you reset it.

      - alert: HardwareChassisOpened
        expr: |
          hw:fault{finding="intrusion"}
          unless on (target, resource, severity)
            ALERTS{alertstate="firing", hw_scope="part", alertname!="HardwareChassisOpened"}
          unless on (target, resource)
            ALERTS{alertstate="firing", hw_scope="part", alertname!="HardwareChassisOpened", severity="critical"}
        for: 2m
        keep_firing_for: 5m
        labels: { hw_scope: part }
        annotations:
          <<: *part
          summary: "{{ $labels.target }}: chassis {{ $labels.name }} has been opened"
          action: If no work was planned, inspect it. Close the cover, and re-arm the sensor on the BMC.

      - alert: HardwarePartFailed
        expr: |
          hw:fault{finding="health", severity="critical"}
          unless on (target, resource, severity)
            ALERTS{alertstate="firing", hw_scope="part", alertname!="HardwarePartFailed"}
        for: 2m
        keep_firing_for: 5m
        labels: { hw_scope: part }
        annotations:
          <<: *part
          summary: "{{ $labels.target }}: {{ $labels.kind }} {{ $labels.name }} has failed"
          action: Read the BMC's event log for the cause, then reseat or replace the part.

      - alert: HardwareDriveFailurePredicted
        expr: |
          hw:fault{finding="predicted"}
          unless on (target, resource)
            ALERTS{alertstate="firing", hw_scope="part", alertname!="HardwareDriveFailurePredicted"}
        for: 2m
        keep_firing_for: 5m
        labels: { hw_scope: part }
        annotations:
          <<: *part
          summary: "{{ $labels.target }}: drive {{ $labels.name }} expects to fail"
          action: Check that its data has another copy, then replace it.

      - alert: HardwareUncorrectableErrors
        expr: |
          hw:fault{finding="ecc", severity="critical"}
          unless on (target, resource, severity)
            ALERTS{alertstate="firing", hw_scope="part", alertname!="HardwareUncorrectableErrors"}
        for: 2m
        keep_firing_for: 6h
        labels: { hw_scope: part }
        annotations:
          <<: *part
          summary: "{{ $labels.target }}: {{ $labels.kind }} {{ $labels.name }} had an uncorrectable ECC error"
          action: Drain the machine, since data may be damaged, and replace the part.

      - alert: HardwarePartAlarm
        expr: |
          hw:fault{finding="alarm"}
          unless on (target, resource, severity)
            ALERTS{alertstate="firing", hw_scope="part", alertname!="HardwarePartAlarm"}
          unless on (target, resource)
            ALERTS{alertstate="firing", hw_scope="part", alertname!="HardwarePartAlarm", severity="critical"}
        for: 2m
        keep_firing_for: 5m
        labels: { hw_scope: part }
        annotations:
          <<: *part
          summary: "{{ $labels.target }}: {{ $labels.kind }} {{ $labels.name }} raises an alarm of its own"
          action: See which in hw_memory_alarm, hw_gpu_row_remapping_failed or hw_nvlink_fault, and plan a replacement.

      - alert: HardwarePartDegraded
        expr: |
          hw:fault{finding="health", severity="warning"}
          unless on (target, resource) ALERTS{alertstate="firing", hw_scope="part", alertname!="HardwarePartDegraded"}
        for: 2m
        keep_firing_for: 5m
        labels: { hw_scope: part }
        annotations:
          <<: *part
          summary: "{{ $labels.target }}: {{ $labels.kind }} {{ $labels.name }} is degraded"
          action: Read the BMC's event log for the cause, and plan a repair.

      - alert: HardwarePartVanished
        expr: |
          hw:fault{finding="vanished"}
          unless on (target, resource, severity)
            ALERTS{alertstate="firing", hw_scope="part", alertname!="HardwarePartVanished"}
        for: 5m
        keep_firing_for: 5m
        labels: { hw_scope: part }
        annotations:
          <<: *part
          summary: "{{ $labels.target }}: {{ $labels.kind }} {{ $labels.name }} has vanished"
          action: Reseat or replace it. If it was taken out on purpose, silence this for three days.

      # 5. Trends in parts that still work. They explain nothing, so they hide nothing.

      - alert: HardwareDriveWornOut
        expr: |
          hw:fault{finding="wear"}
          unless on (target, resource) ALERTS{alertstate="firing", hw_scope="part"}
        for: 15m
        keep_firing_for: 5m
        labels: { hw_scope: trend }
        annotations:
          <<: *part
          summary: "{{ $labels.target }}: drive {{ $labels.name }} has under 10% of its endurance or spare blocks left"
          action: Order a replacement.

      - alert: HardwareCorrectableErrorsRising
        expr: |
          hw:fault{finding="ecc", severity="warning"}
          unless on (target, resource) ALERTS{alertstate="firing", hw_scope="part"}
        for: 15m
        keep_firing_for: 6h
        labels: { hw_scope: trend }
        annotations:
          <<: *part
          summary: "{{ $labels.target }}: {{ $labels.kind }} {{ $labels.name }} keeps correcting ECC errors"
          action: Replace the part at the next maintenance if this goes on.

      # 6. Parents, from the narrowest to the widest. Each waits longer than the parts, and gives way to a narrower
      # alert in its area that is at least as severe. A parent with no area gives way to one in any area.

      - alert: HardwareRedundancyLost
        expr: |
          hw:fault{finding="summary", kind="redundancy"}
          unless on (target, hw_area, severity) ALERTS{alertstate="firing", kind=~"power_supply|circuit|fan|pump"}
          unless on (target, hw_area)
            ALERTS{alertstate="firing", kind=~"power_supply|circuit|fan|pump", severity="critical"}
        for: 10m
        keep_firing_for: 5m
        labels: { hw_scope: group }
        annotations:
          <<: *part
          summary: "{{ $labels.target }}: {{ $labels.name }} is lost or reduced"
          action: Look for a power supply or a fan that is missing or unplugged.

      - alert: HardwareVolumeUnhealthy
        expr: |
          hw:fault{finding="summary", kind="volume"}
          unless on (target, severity) ALERTS{alertstate="firing", hw_scope="part", kind=~"drive|storage_controller"}
          unless on (target)
            ALERTS{alertstate="firing", hw_scope="part", kind=~"drive|storage_controller", severity="critical"}
        for: 10m
        keep_firing_for: 5m
        labels: { hw_scope: group }
        annotations:
          <<: *part
          summary: "{{ $labels.target }}: volume {{ $labels.name }} is degraded or has failed"
          action: If it is not rebuilding, look for a missing member and check the backups.

      - alert: HardwareAssemblyUnhealthy
        expr: |
          hw:fault{finding="summary", kind!~"redundancy|volume|subsystem|chassis|pdu|cooling_unit|system"}
          unless on (target, hw_area, severity) ALERTS{alertstate="firing", hw_scope=~"part|group"}
          unless on (target, hw_area) ALERTS{alertstate="firing", hw_scope=~"part|group", severity="critical"}
          unless (
            hw:fault{hw_area=""} and on (target, severity) ALERTS{alertstate="firing", hw_scope=~"part|group"}
            or hw:fault{hw_area=""} and on (target)
              ALERTS{alertstate="firing", hw_scope=~"part|group", severity="critical"}
          )
        for: 10m
        keep_firing_for: 5m
        labels: { hw_scope: assembly }
        annotations:
          <<: *part
          summary: "{{ $labels.target }}: {{ $labels.name }} reports a fault in or under it"
          action: No part owns up to it. Read the BMC's event log.

      - alert: HardwareSubsystemUnhealthy
        expr: |
          hw:fault{finding="summary", kind="subsystem"}
          unless on (target, hw_area, severity) ALERTS{alertstate="firing", hw_scope=~"part|group|assembly"}
          unless on (target, hw_area) ALERTS{alertstate="firing", hw_scope=~"part|group|assembly", severity="critical"}
          unless (
            hw:fault{hw_area=""} and on (target, severity) ALERTS{alertstate="firing", hw_scope=~"part|group|assembly"}
            or hw:fault{hw_area=""} and on (target)
              ALERTS{alertstate="firing", hw_scope=~"part|group|assembly", severity="critical"}
          )
        for: 10m
        keep_firing_for: 5m
        labels: { hw_scope: subsystem }
        annotations:
          <<: *part
          summary: "{{ $labels.target }}: the {{ $labels.subsystem }} subsystem reports a fault"
          action: No part owns up to it. Read the BMC's event log.

      - alert: HardwareChassisUnhealthy
        expr: |
          hw:fault{finding="summary", kind=~"chassis|pdu|cooling_unit"}
          unless on (target, severity) ALERTS{alertstate="firing", hw_scope=~"part|group|assembly|subsystem"}
          unless on (target) ALERTS{alertstate="firing", hw_scope=~"part|group|assembly|subsystem", severity="critical"}
        for: 10m
        keep_firing_for: 5m
        labels: { hw_scope: chassis }
        annotations:
          <<: *part
          summary: "{{ $labels.target }}: {{ $labels.kind }} {{ $labels.name }} reports a fault"
          action: No part owns up to it. Read the BMC's event log.

      # Where one BMC has several systems, a part of one does not explain another.
      - record: hw:alerted
        expr: |
          group by (target, hw_system, severity) (label_replace(
            ALERTS{alertstate="firing", hw_scope=~"part|group|assembly|subsystem|chassis"},
            "hw_system", "$1", "resource", "(Systems/[^/#]+).*"
          ))
      - alert: HardwareSystemUnhealthy
        expr: |
          hw:fault{finding="summary", kind="system"}
          unless on (target, severity) hw:alerted{hw_system=""}
          unless on (target) hw:alerted{hw_system="", severity="critical"}
          unless on (target, resource, severity) label_replace(hw:alerted, "resource", "$1", "hw_system", "(.+)")
          unless on (target, resource)
            label_replace(hw:alerted{severity="critical"}, "resource", "$1", "hw_system", "(.+)")
        for: 10m
        keep_firing_for: 5m
        labels: { hw_scope: system }
        annotations:
          <<: *part
          summary: "{{ $labels.target }}: system {{ $labels.name }} reports a fault"
          action: No part owns up to it. Read the BMC's event log.

  - name: hardware-collection
    interval: 1m
    rules:
      # The annotations under `&target` are shared by every alert about one target.
      - alert: HardwareLoginRejected
        expr: max without (instance, pod) (hw_crawl_failure{reason=~"auth|forbidden"})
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
        expr: max without (instance, pod, reason) (hw_crawl_failure{reason!~"auth|forbidden"})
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
        keep_firing_for: 5m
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
        keep_firing_for: 5m
        labels: { hw_scope: target, severity: warning }
        annotations:
          <<: *target
          summary: "{{ $labels.target }}: more documents than usual cannot be read"
          action: The exporter's log names them. Restarting the BMC often cures it.

      - alert: HardwareSnapshotTruncated
        expr: max without (instance, pod) (hw_snapshot_truncated == 1)
        for: 15m
        keep_firing_for: 5m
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

      # One alert for a job, since a shard takes all its targets with it. Only its name tells a job that never worked.
      - alert: HardwareScrapesFailing
        expr: |
          count by (job) (
            up == 0 and on (job, instance) last_over_time(hw_snapshot_max_age_seconds[1d])
            or up{job=~"hardware|.*hw-exporter.*"} == 0
          )
          unless on () ALERTS{alertstate="firing", alertname="HardwareExporterDown"}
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
          unless on () ALERTS{alertstate="firing", alertname=~"HardwareExporterDown|HardwareScrapesFailing"}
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
          summary: "hw-exporter at {{ $labels.instance }} still runs its old configuration"
          action: Run hw-exporter check-config, and mend what it names before the next restart.

      - alert: HardwareExporterStateWriteFailing
        expr: hw_exporter_state_write_failing == 1
        for: 15m
        labels: { hw_scope: exporter, severity: warning }
        annotations:
          <<: *exporter
          summary: "hw-exporter at {{ $labels.instance }} cannot write to state_dir"
          action: Free some space there, or mend its permissions.
