# promtool test rules monitoring/alerts.test.yml
#
# Each target is one case, and its name says what happens to it. A check lists every alert that fires, so a target
# that it does not list must be silent. Series have a sample a minute; `2x40` is 2 for 40 minutes, and `stale` ends one.
rule_files: [alerts.yml]
evaluation_interval: 1m
tests:
  - name: A failed part pages once, and its parents do not
    interval: 1m
    input_series:
      - series: 'hw_drive_health{target="one", resource="Systems/1/Storage/R/Drives/Bay5", name="Bay5"}'
        values: 2x40
      - series: 'hw_drive_failure_predicted{target="one", resource="Systems/1/Storage/R/Drives/Bay5", name="Bay5"}'
        values: 1x40
      - series: 'hw_volume_health{target="one", resource="Systems/1/Storage/R/Volumes/Data", name="Data"}'
        values: 1x40
      - { series: 'hw_storage_health{target="one", resource="Systems/1/Storage/R", name="R"}', values: 1x40 }
      - { series: 'hw_storage_health_rollup{target="one", resource="Systems/1/Storage/R", name="R"}', values: 2x40 }
      - series: 'hw_storage_controller_health{target="one", resource="Systems/1/Storage/R/Controllers/0", name="0"}'
        values: 1x40
      - series: 'hw_subsystem_health_rollup{target="one", resource="Systems/1", name="1", subsystem="storage"}'
        values: 2x40
      - { series: 'hw_system_health{target="one", resource="Systems/1", name="1"}', values: 2x40 }
      - { series: 'hw_system_health_rollup{target="one", resource="Systems/1", name="1"}', values: 2x40 }
      - { series: 'hw_chassis_health{target="one", resource="Chassis/1", name="1"}', values: 2x40 }
      - series: 'hw_drive_health{target="two", resource="Systems/1/Storage/R/Drives/Bay1", name="Bay1"}'
        values: 2x40
      - series: 'hw_drive_health{target="two", resource="Systems/1/Storage/R/Drives/Bay2", name="Bay2"}'
        values: 2x40
      - { series: 'hw_system_health{target="two", resource="Systems/1", name="1"}', values: 2x40 }
      - { series: 'hw_power_supply_health{target="psu", resource="Chassis/1/Power#/PS1", name="PS1"}', values: 2x40 }
      - series: 'hw_redundancy_health{target="psu", resource="Chassis/1/Power#/Redundancy/0", name="0"}'
        values: 2x40
      - series: 'hw_component_health{target="psu", resource="Chassis/1/PowerSubsystem", name="PowerSubsystem", type="PowerSubsystem"}'
        values: 2x40
      - { series: 'hw_network_adapter_health{target="nic", resource="NIC1", name="NIC1"}', values: 1x40 }
      - { series: 'hw_component_health{target="nic", resource="F0", name="F0", type="PCIeFunction"}', values: 1x40 }
      - series: 'hw_component_health{target="tpm", resource="TPM", name="TPM", type="TrustedComponent"}'
        values: 2x40
      - { series: 'hw_storage_controller_health{target="raid", resource="C0", name="C0"}', values: 2x40 }
      - series: 'hw_volume_health{target="raid", resource="Systems/1/Storage/R/Volumes/Data", name="Data"}'
        values: 2x40
      - { series: 'hw_battery_state{target="state", resource="B1", name="B1"}', values: 12x40 }
      - { series: 'hw_battery_health{target="state", resource="B1", name="B1"}', values: 0x40 }
      - series: 'hw_drive_health{target="healthy", resource="Systems/1/Storage/R/Drives/Bay1", name="Bay1"}'
        values: 0x40
      - series: 'hw_drive_health{target="unstated", resource="Systems/1/Storage/R/Drives/Bay1", name="Bay1"}'
        values: -1x40
      - { series: 'hw_fan_health{target="blip", resource="Fan1", name="Fan1"}', values: 0x5 2 0x34 }
      - series: 'hw_subsystem_health_rollup{target="old-log", resource="Systems/1", name="1", subsystem="event_log"}'
        values: 2x40
    promql_expr_test:
      - expr: &firing count by (alertname, severity, target, name) (ALERTS{alertstate="firing"})
        eval_time: 1m
        exp_samples: []
      - expr: *firing
        eval_time: 7m
        exp_samples: &parts
          - { labels: '{alertname="HardwarePartFailed", severity="critical", target="one", name="Bay5"}', value: 1 }
          - { labels: '{alertname="HardwarePartFailed", severity="critical", target="two", name="Bay1"}', value: 1 }
          - { labels: '{alertname="HardwarePartFailed", severity="critical", target="two", name="Bay2"}', value: 1 }
          - { labels: '{alertname="HardwarePartFailed", severity="critical", target="psu", name="PS1"}', value: 1 }
          - { labels: '{alertname="HardwarePartDegraded", severity="warning", target="nic", name="NIC1"}', value: 1 }
          - { labels: '{alertname="HardwarePartFailed", severity="critical", target="tpm", name="TPM"}', value: 1 }
          - { labels: '{alertname="HardwarePartFailed", severity="critical", target="raid", name="C0"}', value: 1 }
          - { labels: '{alertname="HardwarePartDegraded", severity="warning", target="state", name="B1"}', value: 1 }
      - expr: *firing
        eval_time: 30m
        exp_samples: *parts

  - name: A parent pages when nothing explains it
    interval: 1m
    input_series:
      - series: 'hw_drive_health{target="worse", resource="Systems/1/Storage/R/Drives/Bay1", name="Bay1"}'
        values: 1x40
      - { series: 'hw_system_health{target="worse", resource="Systems/1", name="1"}', values: 2x40 }
      - { series: 'hw_system_health{target="rollup", resource="Systems/1", name="1"}', values: 1x40 }
      - { series: 'hw_system_health_rollup{target="rollup", resource="Systems/1", name="1"}', values: 2x40 }
      - { series: 'hw_chassis_health{target="chassis", resource="Chassis/1", name="1"}', values: 2x40 }
      - { series: 'hw_system_health{target="chassis", resource="Systems/1", name="1"}', values: 2x40 }
      - series: 'hw_volume_health{target="volume", resource="Systems/1/Storage/R/Volumes/Data", name="Data"}'
        values: 1x40
      - { series: 'hw_storage_health{target="volume", resource="Systems/1/Storage/R", name="R"}', values: 1x40 }
      - { series: 'hw_fan_health{target="volume", resource="Fan1", name="Fan1"}', values: 2x40 }
      - { series: 'hw_redundancy_health{target="pulled", resource="Chassis/1/Power#/PSUs", name="PSUs"}', values: 2x40 }
      - series: 'hw_component_health{target="pulled", resource="Chassis/1/PowerSubsystem", name="PowerSubsystem", type="PowerSubsystem"}'
        values: 2x40
      - series: 'hw_drive_health{target="pulled", resource="Systems/1/Storage/R/Drives/Bay1", name="Bay1"}'
        values: 2x40
      - { series: 'hw_redundancy_health{target="hpe", resource="Systems/1#/Oem", name="Fan redundancy"}', values: 2x40 }
      - { series: 'hw_fan_health{target="hpe", resource="Fan1", name="Fan1"}', values: 2x40 }
      - { series: 'hw_storage_health{target="storage", resource="Systems/1/Storage/R", name="R"}', values: 2x40 }
      - series: 'hw_subsystem_health_rollup{target="storage", resource="Systems/1", name="1", subsystem="storage"}'
        values: 2x40
      - { series: 'hw_fan_health{target="storage", resource="Fan1", name="Fan1"}', values: 2x40 }
      - series: 'hw_subsystem_health_rollup{target="memory", resource="Systems/1", name="1", subsystem="memory"}'
        values: 2x40
      - { series: 'hw_system_health{target="memory", resource="Systems/1", name="1"}', values: 2x40 }
      - { series: 'hw_memory_health{target="nodes", resource="Systems/1/Memory/A1", name="A1"}', values: 2x40 }
      - { series: 'hw_system_health{target="nodes", resource="Systems/1", name="1"}', values: 2x40 }
      - { series: 'hw_system_health{target="nodes", resource="Systems/2", name="2"}', values: 2x40 }
      # This drive is never bad for long enough to fire.
      - series: 'hw_drive_health{target="flapping", resource="Systems/1/Storage/R/Drives/Bay1", name="Bay1"}'
        values: 2 0 2 0 2 0 2 0 2 0 2 0 2 0 2 0 2 0 2 0 2 0 2 0 2 0 2 0 2 0 2 0
      - { series: 'hw_system_health{target="flapping", resource="Systems/1", name="1"}', values: 2x40 }
      # Wear explains nothing.
      - series: 'hw_drive_life_left_ratio{target="worn", resource="Systems/1/Storage/R/Drives/Bay1", name="Bay1"}'
        values: 0.05x40
      - { series: 'hw_system_health{target="worn", resource="Systems/1", name="1"}', values: 1x40 }
    promql_expr_test:
      - expr: *firing
        eval_time: 30m
        exp_samples:
          - { labels: '{alertname="HardwarePartDegraded", severity="warning", target="worse", name="Bay1"}', value: 1 }
          - { labels: '{alertname="HardwareSystemUnhealthy", severity="critical", target="worse", name="1"}', value: 1 }
          - labels: '{alertname="HardwareSystemUnhealthy", severity="critical", target="rollup", name="1"}'
            value: 1
          - labels: '{alertname="HardwareChassisUnhealthy", severity="critical", target="chassis", name="1"}'
            value: 1
          - labels: '{alertname="HardwareVolumeUnhealthy", severity="warning", target="volume", name="Data"}'
            value: 1
          - { labels: '{alertname="HardwarePartFailed", severity="critical", target="volume", name="Fan1"}', value: 1 }
          - labels: '{alertname="HardwareRedundancyLost", severity="critical", target="pulled", name="PSUs"}'
            value: 1
          - { labels: '{alertname="HardwarePartFailed", severity="critical", target="pulled", name="Bay1"}', value: 1 }
          - { labels: '{alertname="HardwarePartFailed", severity="critical", target="hpe", name="Fan1"}', value: 1 }
          - labels: '{alertname="HardwareAssemblyUnhealthy", severity="critical", target="storage", name="R"}'
            value: 1
          - { labels: '{alertname="HardwarePartFailed", severity="critical", target="storage", name="Fan1"}', value: 1 }
          - labels: '{alertname="HardwareSubsystemUnhealthy", severity="critical", target="memory", name="1"}'
            value: 1
          - { labels: '{alertname="HardwarePartFailed", severity="critical", target="nodes", name="A1"}', value: 1 }
          - { labels: '{alertname="HardwareSystemUnhealthy", severity="critical", target="nodes", name="2"}', value: 1 }
          - labels: '{alertname="HardwareSystemUnhealthy", severity="critical", target="flapping", name="1"}'
            value: 1
          - { labels: '{alertname="HardwareDriveWornOut", severity="warning", target="worn", name="Bay1"}', value: 1 }
          - { labels: '{alertname="HardwareSystemUnhealthy", severity="warning", target="worn", name="1"}', value: 1 }

  - name: Readings and their thresholds
    interval: 1m
    input_series:
      - { series: 'hw_temperature_celsius{target="warm", resource="S", name="S"}', values: 85x40 }
      - series: 'hw_temperature_threshold_celsius{target="warm", resource="S", name="S", bound="upper", level="warning"}'
        values: 80x40
      - series: 'hw_temperature_threshold_celsius{target="warm", resource="S", name="S", bound="upper", level="critical"}'
        values: 90x40
      - { series: 'hw_temperature_celsius{target="hot", resource="S", name="S"}', values: 99x40 }
      - { series: 'hw_temperature_health{target="hot", resource="S", name="S"}', values: 2x40 }
      - series: 'hw_temperature_threshold_celsius{target="hot", resource="S", name="S", bound="upper", level="warning"}'
        values: 80x40
      - series: 'hw_temperature_threshold_celsius{target="hot", resource="S", name="S", bound="upper", level="critical"}'
        values: 90x40
      - series: 'hw_temperature_threshold_celsius{target="hot", resource="S", name="S", bound="upper", level="fatal"}'
        values: 95x40
      # The health came first, so it keeps the part.
      - { series: 'hw_temperature_celsius{target="late", resource="S", name="S"}', values: 70x10 85x29 }
      - { series: 'hw_temperature_health{target="late", resource="S", name="S"}', values: 1x40 }
      - series: 'hw_temperature_threshold_celsius{target="late", resource="S", name="S", bound="upper", level="warning"}'
        values: 80x40
      - { series: 'hw_temperature_celsius{target="worsens", resource="S", name="S"}', values: 70x10 95x29 }
      - { series: 'hw_temperature_health{target="worsens", resource="S", name="S"}', values: 1x40 }
      - series: 'hw_temperature_threshold_celsius{target="worsens", resource="S", name="S", bound="upper", level="critical"}'
        values: 90x40
      - { series: 'hw_fan_speed_rpm{target="slow", resource="S", name="S"}', values: 0x40 }
      - series: 'hw_fan_speed_threshold_rpm{target="slow", resource="S", name="S", bound="lower", level="critical"}'
        values: 500x40
      - { series: 'hw_voltage_volts{target="sag", resource="S", name="S"}', values: 10x40 }
      - series: 'hw_voltage_threshold_volts{target="sag", resource="S", name="S", bound="lower", level="warning"}'
        values: 11x40
      - { series: 'hw_current_amperes{target="amps", resource="S", name="S"}', values: 20x40 }
      - series: 'hw_current_threshold_amperes{target="amps", resource="S", name="S", bound="upper", level="critical"}'
        values: 16x40
      - { series: 'hw_power_watts{target="watts", resource="S", name="S"}', values: 900x40 }
      - series: 'hw_power_threshold_watts{target="watts", resource="S", name="S", bound="upper", level="warning"}'
        values: 800x40
      - { series: 'hw_temperature_celsius{target="at-limit", resource="S", name="S"}', values: 85x40 }
      - series: 'hw_temperature_threshold_celsius{target="at-limit", resource="S", name="S", bound="upper", level="warning"}'
        values: 85x40
      - { series: 'hw_temperature_celsius{target="zero", resource="S", name="S"}', values: -5x40 }
      - series: 'hw_temperature_threshold_celsius{target="zero", resource="S", name="S", bound="lower", level="critical"}'
        values: 0x40
      - { series: 'hw_temperature_celsius{target="zero-upper", resource="S", name="S"}', values: 30x40 }
      - series: 'hw_temperature_threshold_celsius{target="zero-upper", resource="S", name="S", bound="upper", level="critical"}'
        values: 0x40
      - { series: 'hw_temperature_celsius{target="crossed", resource="S", name="S"}', values: 40x40 }
      - series: 'hw_temperature_threshold_celsius{target="crossed", resource="S", name="S", bound="lower", level="critical"}'
        values: 90x40
      - series: 'hw_temperature_threshold_celsius{target="crossed", resource="S", name="S", bound="upper", level="critical"}'
        values: 5x40
      - { series: 'hw_temperature_celsius{target="disorder", resource="S", name="S"}', values: 40x40 }
      - series: 'hw_temperature_threshold_celsius{target="disorder", resource="S", name="S", bound="upper", level="warning"}'
        values: 80x40
      - series: 'hw_temperature_threshold_celsius{target="disorder", resource="S", name="S", bound="upper", level="critical"}'
        values: 6x40
      - { series: 'hw_fan_speed_rpm{target="standby", resource="S", name="S"}', values: 0x40 }
      - { series: 'hw_fan_state{target="standby", resource="S", name="S"}', values: 6x40 }
      - series: 'hw_fan_speed_threshold_rpm{target="standby", resource="S", name="S", bound="lower", level="critical"}'
        values: 500x40
    promql_expr_test:
      - expr: *firing
        eval_time: 30m
        exp_samples:
          - labels: '{alertname="HardwareReadingPastThreshold", severity="warning", target="warm", name="S"}'
            value: 1
          - labels: '{alertname="HardwareReadingPastThreshold", severity="critical", target="hot", name="S"}'
            value: 1
          - labels: '{alertname="HardwareReadingPastThreshold", severity="critical", target="worsens", name="S"}'
            value: 1
          - labels: '{alertname="HardwareReadingPastThreshold", severity="critical", target="slow", name="S"}'
            value: 1
          - labels: '{alertname="HardwareReadingPastThreshold", severity="warning", target="sag", name="S"}'
            value: 1
          - labels: '{alertname="HardwareReadingPastThreshold", severity="critical", target="amps", name="S"}'
            value: 1
          - labels: '{alertname="HardwareReadingPastThreshold", severity="warning", target="watts", name="S"}'
            value: 1
          - { labels: '{alertname="HardwarePartDegraded", severity="warning", target="late", name="S"}', value: 1 }

  - name: What is off, empty or unplugged
    interval: 1m
    input_series:
      - { series: 'hw_system_power_on{target="off", resource="Systems/1", name="1"}', values: 0x40 }
      - { series: 'hw_fan_speed_rpm{target="off", resource="S", name="S"}', values: 0x40 }
      - series: 'hw_fan_speed_threshold_rpm{target="off", resource="S", name="S", bound="lower", level="critical"}'
        values: 500x40
      - { series: 'hw_fan_health{target="off", resource="S", name="S"}', values: 2x40 }
      - { series: 'hw_voltage_health{target="off", resource="12V", name="12V"}', values: 2x40 }
      - { series: 'hw_redundancy_health{target="off", resource="Chassis/1/Thermal#/Fans", name="Fans"}', values: 2x40 }
      - { series: 'hw_power_supply_input_ok{target="off", resource="PS1", name="PS1"}', values: 0x40 }
      - { series: 'hw_memory_state{target="empty", resource="A2", name="A2"}', values: 2x40 }
      - { series: 'hw_drive_state{target="empty", resource="Bay2", name="Bay2"}', values: 2x40 }
      - { series: 'hw_temperature_state{target="disabled", resource="S", name="S"}', values: 1x40 }
      - { series: 'hw_temperature_health{target="disabled", resource="S", name="S"}', values: 2x40 }
      - { series: 'hw_network_port_link_up{target="unplugged", resource="P1", name="P1"}', values: 0x40 }
      - { series: 'hw_network_port_health{target="unplugged", resource="P1", name="P1"}', values: 1x40 }
      - series: 'hw_component_health{target="unplugged", resource="E1", name="E1", type="EthernetInterface"}'
        values: 1x40
      - { series: 'hw_network_adapter_health_rollup{target="unplugged", resource="NIC1", name="NIC1"}', values: 1x40 }
      # These are real all the same.
      - { series: 'hw_system_power_on{target="crashed", resource="Systems/1", name="1"}', values: 0x40 }
      - { series: 'hw_processor_health{target="crashed", resource="CPU1", name="CPU1"}', values: 2x40 }
      - { series: 'hw_memory_state{target="mapped-out", resource="A1", name="A1"}', values: 1x40 }
      - { series: 'hw_memory_health{target="mapped-out", resource="A1", name="A1"}', values: 2x40 }
      - { series: 'hw_network_port_link_up{target="plugged", resource="P1", name="P1"}', values: 1x40 }
      - { series: 'hw_network_port_health{target="plugged", resource="P1", name="P1"}', values: 1x40 }
    promql_expr_test:
      - expr: *firing
        eval_time: 30m
        exp_samples:
          - { labels: '{alertname="HardwarePartFailed", severity="critical", target="crashed", name="CPU1"}', value: 1 }
          - labels: '{alertname="HardwarePartFailed", severity="critical", target="mapped-out", name="A1"}'
            value: 1
          - { labels: '{alertname="HardwarePartDegraded", severity="warning", target="plugged", name="P1"}', value: 1 }

  - name: Leaks, power, intrusion and alarms
    interval: 1m
    input_series:
      - { series: 'hw_leak_detected{target="wet", resource="L", name="L"}', values: 1x40 }
      - { series: 'hw_leak_detector_health{target="wet", resource="L", name="L"}', values: 2x40 }
      - { series: 'hw_leak_detector_state{target="wet", resource="L", name="L"}', values: 12x40 }
      - { series: 'hw_component_health{target="wet", resource="LD", name="LD", type="LeakDetection"}', values: 2x40 }
      - { series: 'hw_leak_detected{target="dry", resource="L", name="L"}', values: 0x40 }
      - { series: 'hw_power_supply_input_ok{target="no-mains", resource="PS1", name="PS1"}', values: 0x40 }
      - { series: 'hw_power_supply_health{target="no-mains", resource="PS1", name="PS1"}', values: 2x40 }
      - { series: 'hw_power_supply_input_ok{target="mains", resource="PS1", name="PS1"}', values: 1x40 }
      - { series: 'hw_circuit_breaker_state{target="tripped", resource="A", name="A"}', values: 1x40 }
      - { series: 'hw_circuit_breaker_state{target="switched-off", resource="A", name="A"}', values: 2x40 }
      - { series: 'hw_chassis_intrusion{target="open", resource="C", name="C"}', values: 1x40 }
      - { series: 'hw_chassis_intrusion{target="closed", resource="C", name="C"}', values: 0x40 }
      - { series: 'hw_chassis_intrusion{target="dell", resource="C", name="C"}', values: 1x40 }
      - { series: 'hw_chassis_health{target="dell", resource="C", name="C"}', values: 2x40 }
      - series: 'hw_subsystem_health_rollup{target="dell", resource="Systems/1", name="1", subsystem="intrusion"}'
        values: 2x40
      - { series: 'hw_memory_alarm{target="dimm", resource="A1", name="A1", alarm="temperature"}', values: 1x40 }
      - { series: 'hw_memory_alarm{target="dimm", resource="A1", name="A1", alarm="uncorrectable_ecc"}', values: 1x40 }
      - { series: 'hw_gpu_row_remapping_failed{target="gpu", resource="G", name="G"}', values: 1x40 }
      - { series: 'hw_nvlink_fault{target="nvlink", resource="N", name="N", type="runtime"}', values: 1x40 }
      - { series: 'hw_nvlink_fault{target="nvlink", resource="N", name="N", type="training"}', values: 1x40 }
      - { series: 'hw_memory_alarm{target="no-alarm", resource="A1", name="A1", alarm="temperature"}', values: -1x40 }
    promql_expr_test:
      - expr: *firing
        eval_time: 0m
        exp_samples:
          - { labels: '{alertname="HardwareLeak", severity="critical", target="wet", name="L"}', value: 1 }
      - expr: *firing
        eval_time: 30m
        exp_samples:
          - { labels: '{alertname="HardwareLeak", severity="critical", target="wet", name="L"}', value: 1 }
          - labels: '{alertname="HardwarePowerInputLost", severity="critical", target="no-mains", name="PS1"}'
            value: 1
          - labels: '{alertname="HardwareBreakerTripped", severity="critical", target="tripped", name="A"}'
            value: 1
          - { labels: '{alertname="HardwareChassisOpened", severity="warning", target="open", name="C"}', value: 1 }
          - { labels: '{alertname="HardwareChassisOpened", severity="critical", target="dell", name="C"}', value: 1 }
          - { labels: '{alertname="HardwarePartAlarm", severity="critical", target="dimm", name="A1"}', value: 1 }
          - { labels: '{alertname="HardwarePartAlarm", severity="critical", target="gpu", name="G"}', value: 1 }
          - { labels: '{alertname="HardwarePartAlarm", severity="warning", target="nvlink", name="N"}', value: 1 }

  - name: Drives that age, and ECC errors
    interval: 1m
    input_series:
      - { series: 'hw_drive_failure_predicted{target="smart", resource="D", name="D"}', values: 1x40 }
      - { series: 'hw_drive_health{target="smart", resource="D", name="D"}', values: 1x40 }
      - { series: 'hw_drive_life_left_ratio{target="smart", resource="D", name="D"}', values: 0.01x40 }
      - { series: 'hw_nvme_critical_warning{target="nvme", resource="D", name="D", warning="degraded"}', values: 1x40 }
      - { series: 'hw_nvme_critical_warning{target="nvme", resource="D", name="D", warning="read_only"}', values: 1x40 }
      - { series: 'hw_drive_failure_predicted{target="unstated", resource="D", name="D"}', values: -1x40 }
      - { series: 'hw_drive_life_left_ratio{target="worn", resource="D", name="D"}', values: 0.05x40 }
      - { series: 'hw_nvme_used_ratio{target="worn", resource="D", name="D"}', values: 0.95x40 }
      - { series: 'hw_nvme_used_ratio{target="overused", resource="D", name="D"}', values: 1.2x40 }
      - { series: 'hw_nvme_spare_ratio{target="no-spare", resource="D", name="D"}', values: 0.04x40 }
      - { series: 'hw_drive_life_left_ratio{target="used", resource="D", name="D"}', values: 0.1x40 }
      - { series: 'hw_drive_life_left_ratio{target="hdd", resource="D", name="D"}', values: 0x40 }
      - { series: 'hw_drive_info{target="hdd", resource="D", name="D", media="HDD"}', values: 1x40 }
      - series: 'hw_memory_ecc_errors_total{target="rising", resource="A1", name="A1", severity="correctable"}'
        values: 0+1x40
      - series: 'hw_gpu_ecc_errors_total{target="gpu", resource="G", name="G", severity="correctable"}'
        values: 0+1x40
      - series: 'hw_gpu_cache_ecc_errors_total{target="gpu", resource="G", name="G", severity="correctable"}'
        values: 0+1x40
      - series: 'hw_memory_ecc_errors_total{target="lost", resource="A1", name="A1", severity="uncorrectable"}'
        values: 0x5 1x34
      - series: 'hw_memory_ecc_errors_total{target="lost", resource="A1", name="A1", severity="correctable"}'
        values: 0+1x40
      - series: 'hw_memory_ecc_errors_total{target="few", resource="A1", name="A1", severity="correctable"}'
        values: 0x5 3x34
      - series: 'hw_memory_ecc_errors_total{target="old", resource="A1", name="A1", severity="correctable"}'
        values: 900x40
      - series: 'hw_memory_ecc_errors_total{target="old", resource="A1", name="A1", severity="uncorrectable"}'
        values: 2x40
      - series: 'hw_memory_ecc_errors_total{target="cleared", resource="A1", name="A1", severity="correctable"}'
        values: 900x5 0x34
    promql_expr_test:
      - expr: *firing
        eval_time: 35m
        exp_samples:
          - labels: '{alertname="HardwareDriveFailurePredicted", severity="warning", target="smart", name="D"}'
            value: 1
          - labels: '{alertname="HardwareDriveFailurePredicted", severity="warning", target="nvme", name="D"}'
            value: 1
          - { labels: '{alertname="HardwareDriveWornOut", severity="warning", target="worn", name="D"}', value: 1 }
          - { labels: '{alertname="HardwareDriveWornOut", severity="warning", target="overused", name="D"}', value: 1 }
          - { labels: '{alertname="HardwareDriveWornOut", severity="warning", target="no-spare", name="D"}', value: 1 }
          - labels: '{alertname="HardwareCorrectableErrorsRising", severity="warning", target="rising", name="A1"}'
            value: 1
          - labels: '{alertname="HardwareCorrectableErrorsRising", severity="warning", target="gpu", name="G"}'
            value: 1
          - labels: '{alertname="HardwareUncorrectableErrors", severity="critical", target="lost", name="A1"}'
            value: 1

  - name: A drive or DIMM vanishes
    interval: 1m
    input_series:
      - { series: 'hw_up{target="gone"}', values: 1x40 }
      - { series: 'hw_snapshot_timestamp_seconds{target="gone"}', values: 0+60x40 }
      - { series: 'hw_snapshot_max_age_seconds{target="gone"}', values: 300x40 }
      - { series: 'hw_snapshot_failing_documents{target="gone"}', values: 0x40 }
      - { series: 'hw_snapshot_truncated{target="gone"}', values: 0x40 }
      - series: 'hw_drive_health{target="gone", resource="Systems/1/Storage/R/Drives/Bay1", name="Bay1"}'
        values: 0x4 stale
      - series: 'hw_drive_health{target="gone", resource="Systems/1/Storage/R/Drives/Bay2", name="Bay2"}'
        values: 0x40
      - series: 'hw_volume_health{target="gone", resource="Systems/1/Storage/R/Volumes/Data", name="Data"}'
        values: 0x4 1x35
      # The BMC says Absent, so documents that fail do not matter.
      - { series: 'hw_up{target="absent"}', values: 1x40 }
      - { series: 'hw_snapshot_timestamp_seconds{target="absent"}', values: 0+60x40 }
      - { series: 'hw_snapshot_max_age_seconds{target="absent"}', values: 300x40 }
      - { series: 'hw_snapshot_failing_documents{target="absent"}', values: 1x40 }
      - { series: 'hw_snapshot_truncated{target="absent"}', values: 0x40 }
      - { series: 'hw_memory_state{target="absent", resource="Systems/1/Memory/A1", name="A1"}', values: 0x4 2x35 }
      - { series: 'hw_up{target="one-node-off"}', values: 1x40 }
      - { series: 'hw_snapshot_timestamp_seconds{target="one-node-off"}', values: 0+60x40 }
      - { series: 'hw_snapshot_max_age_seconds{target="one-node-off"}', values: 300x40 }
      - { series: 'hw_snapshot_failing_documents{target="one-node-off"}', values: 0x40 }
      - { series: 'hw_snapshot_truncated{target="one-node-off"}', values: 0x40 }
      - { series: 'hw_system_power_on{target="one-node-off", resource="Systems/1", name="1"}', values: 1x40 }
      - { series: 'hw_system_power_on{target="one-node-off", resource="Systems/2", name="2"}', values: 0x40 }
      - series: 'hw_memory_health{target="one-node-off", resource="Systems/1/Memory/A1", name="A1"}'
        values: 0x4 stale
      - series: 'hw_memory_health{target="one-node-off", resource="Systems/2/Memory/B1", name="B1"}'
        values: 0x4 stale
      # An outage after it has fired does not end it.
      - { series: 'hw_up{target="then-down"}', values: 1x15 0x24 }
      - { series: 'hw_snapshot_timestamp_seconds{target="then-down"}', values: 0+60x40 }
      - { series: 'hw_snapshot_max_age_seconds{target="then-down"}', values: 300x40 }
      - { series: 'hw_snapshot_failing_documents{target="then-down"}', values: 0x40 }
      - { series: 'hw_snapshot_truncated{target="then-down"}', values: 0x40 }
      - series: 'hw_drive_health{target="then-down", resource="Systems/1/Storage/R/Drives/Bay1", name="Bay1"}'
        values: 0x4 stale
      - { series: 'hw_up{target="put-back"}', values: 1x40 }
      - { series: 'hw_snapshot_timestamp_seconds{target="put-back"}', values: 0+60x40 }
      - { series: 'hw_snapshot_max_age_seconds{target="put-back"}', values: 300x40 }
      - { series: 'hw_snapshot_failing_documents{target="put-back"}', values: 0x40 }
      - { series: 'hw_snapshot_truncated{target="put-back"}', values: 0x40 }
      - series: 'hw_drive_health{target="put-back", resource="Systems/1/Storage/R/Drives/Bay1", name="Bay1"}'
        values: 0x4 stale _x9 0x25
    promql_expr_test:
      - expr: *firing
        eval_time: 12m
        exp_samples:
          - { labels: '{alertname="HardwarePartVanished", severity="critical", target="gone", name="Bay1"}', value: 1 }
          - { labels: '{alertname="HardwarePartVanished", severity="critical", target="absent", name="A1"}', value: 1 }
          - labels: '{alertname="HardwarePartVanished", severity="critical", target="one-node-off", name="A1"}'
            value: 1
          - labels: '{alertname="HardwarePartVanished", severity="critical", target="then-down", name="Bay1"}'
            value: 1
          - labels: '{alertname="HardwarePartVanished", severity="critical", target="put-back", name="Bay1"}'
            value: 1
      - expr: *firing
        eval_time: 30m
        exp_samples:
          - { labels: '{alertname="HardwarePartVanished", severity="critical", target="gone", name="Bay1"}', value: 1 }
          - { labels: '{alertname="HardwarePartVanished", severity="critical", target="absent", name="A1"}', value: 1 }
          - labels: '{alertname="HardwarePartVanished", severity="critical", target="one-node-off", name="A1"}'
            value: 1
          - labels: '{alertname="HardwarePartVanished", severity="critical", target="then-down", name="Bay1"}'
            value: 1

  - name: A part that is only out of sight has not vanished
    interval: 1m
    input_series:
      - { series: 'hw_up{target="down"}', values: 1x4 0x35 }
      - { series: 'hw_snapshot_timestamp_seconds{target="down"}', values: 0+60x40 }
      - { series: 'hw_snapshot_max_age_seconds{target="down"}', values: 300x40 }
      - { series: 'hw_snapshot_failing_documents{target="down"}', values: 0x40 }
      - { series: 'hw_snapshot_truncated{target="down"}', values: 0x40 }
      - { series: 'hw_drive_health{target="down", resource="D", name="D"}', values: 0x4 stale }
      - { series: 'hw_up{target="stale"}', values: 1x40 }
      - { series: 'hw_snapshot_timestamp_seconds{target="stale"}', values: 0x40 }
      - { series: 'hw_snapshot_max_age_seconds{target="stale"}', values: 200x40 }
      - { series: 'hw_snapshot_failing_documents{target="stale"}', values: 0x40 }
      - { series: 'hw_snapshot_truncated{target="stale"}', values: 0x40 }
      - { series: 'hw_drive_health{target="stale", resource="D", name="D"}', values: 0x4 stale }
      - { series: 'hw_up{target="removed"}', values: 1x4 stale }
      - { series: 'hw_snapshot_timestamp_seconds{target="removed"}', values: 0+60x4 stale }
      - { series: 'hw_snapshot_max_age_seconds{target="removed"}', values: 300x4 stale }
      - { series: 'hw_snapshot_failing_documents{target="removed"}', values: 0x4 stale }
      - { series: 'hw_snapshot_truncated{target="removed"}', values: 0x4 stale }
      - { series: 'hw_drive_health{target="removed", resource="D", name="D"}', values: 0x4 stale }
      - { series: 'hw_up{target="moved", instance="1"}', values: _x4 1x36 }
      - { series: 'hw_snapshot_timestamp_seconds{target="moved", instance="1"}', values: _x4 240+60x36 }
      - { series: 'hw_snapshot_max_age_seconds{target="moved", instance="1"}', values: _x4 300x36 }
      - { series: 'hw_snapshot_failing_documents{target="moved", instance="1"}', values: _x4 0x36 }
      - { series: 'hw_snapshot_truncated{target="moved", instance="1"}', values: _x4 0x36 }
      - { series: 'hw_drive_health{target="moved", resource="D", name="D", instance="0"}', values: 0x4 stale }
      - { series: 'hw_drive_health{target="moved", resource="D", name="D", instance="1"}', values: _x4 0x36 }
      - { series: 'hw_up{target="off"}', values: 1x40 }
      - { series: 'hw_snapshot_timestamp_seconds{target="off"}', values: 0+60x40 }
      - { series: 'hw_snapshot_max_age_seconds{target="off"}', values: 300x40 }
      - { series: 'hw_snapshot_failing_documents{target="off"}', values: 0x40 }
      - { series: 'hw_snapshot_truncated{target="off"}', values: 0x40 }
      - { series: 'hw_system_power_on{target="off", resource="Systems/1", name="1"}', values: 1x4 0x35 }
      - { series: 'hw_memory_health{target="off", resource="Systems/1/Memory/A1", name="A1"}', values: 0x4 stale }
      - { series: 'hw_drive_health{target="off", resource="Chassis/1/Drives/0", name="0"}', values: 0x4 stale }
      - { series: 'hw_up{target="booting"}', values: 1x40 }
      - { series: 'hw_snapshot_timestamp_seconds{target="booting"}', values: 0+60x40 }
      - { series: 'hw_snapshot_max_age_seconds{target="booting"}', values: 300x40 }
      - { series: 'hw_snapshot_failing_documents{target="booting"}', values: 0x40 }
      - { series: 'hw_snapshot_truncated{target="booting"}', values: 0x40 }
      - { series: 'hw_system_power_on{target="booting", resource="Systems/1", name="1"}', values: 1x4 0 1x34 }
      - series: 'hw_memory_health{target="booting", resource="Systems/1/Memory/A1", name="A1"}'
        values: 0x4 stale _x9 0x25
      - { series: 'hw_up{target="unread"}', values: 1x40 }
      - { series: 'hw_snapshot_timestamp_seconds{target="unread"}', values: 0+60x40 }
      - { series: 'hw_snapshot_max_age_seconds{target="unread"}', values: 300x40 }
      - { series: 'hw_snapshot_failing_documents{target="unread"}', values: 1x40 }
      - { series: 'hw_snapshot_truncated{target="unread"}', values: 0x40 }
      - { series: 'hw_drive_health{target="unread", resource="D", name="D"}', values: 0x4 stale }
      - { series: 'hw_up{target="cut"}', values: 1x40 }
      - { series: 'hw_snapshot_timestamp_seconds{target="cut"}', values: 0+60x40 }
      - { series: 'hw_snapshot_max_age_seconds{target="cut"}', values: 300x40 }
      - { series: 'hw_snapshot_failing_documents{target="cut"}', values: 0x40 }
      - { series: 'hw_snapshot_truncated{target="cut"}', values: 0x4 1x35 }
      - { series: 'hw_drive_health{target="cut", resource="D", name="D"}', values: 0x4 stale }
      - { series: 'hw_up{target="renamed"}', values: 1x40 }
      - { series: 'hw_snapshot_timestamp_seconds{target="renamed"}', values: 0+60x40 }
      - { series: 'hw_snapshot_max_age_seconds{target="renamed"}', values: 300x40 }
      - { series: 'hw_snapshot_failing_documents{target="renamed"}', values: 0x40 }
      - { series: 'hw_snapshot_truncated{target="renamed"}', values: 0x40 }
      - { series: 'hw_drive_health{target="renamed", resource="D", name="Old"}', values: 0x4 stale }
      - { series: 'hw_drive_health{target="renamed", resource="D", name="New"}', values: _x5 0x35 }
      - { series: 'hw_up{target="new-id"}', values: 1x40 }
      - { series: 'hw_snapshot_timestamp_seconds{target="new-id"}', values: 0+60x40 }
      - { series: 'hw_snapshot_max_age_seconds{target="new-id"}', values: 300x40 }
      - { series: 'hw_snapshot_failing_documents{target="new-id"}', values: 0x40 }
      - { series: 'hw_snapshot_truncated{target="new-id"}', values: 0x40 }
      - { series: 'hw_drive_health{target="new-id", resource="D1", name="Bay 1"}', values: 0x4 stale }
      - { series: 'hw_drive_health{target="new-id", resource="D2", name="Bay 1"}', values: _x5 0x35 }
    promql_expr_test:
      - expr: *firing
        eval_time: 13m
        exp_samples: []
      - expr: *firing
        eval_time: 30m
        exp_samples:
          - { labels: '{alertname="HardwareDataStale", severity="warning", target="stale"}', value: 1 }
          - { labels: '{alertname="HardwareSnapshotTruncated", severity="warning", target="cut"}', value: 1 }

  - name: A vanished part fires for three days
    interval: 5m
    input_series:
      - { series: 'hw_up{target="gone"}', values: 1x900 }
      - { series: 'hw_snapshot_timestamp_seconds{target="gone"}', values: 0+300x900 }
      - { series: 'hw_snapshot_max_age_seconds{target="gone"}', values: 600x900 }
      - { series: 'hw_snapshot_failing_documents{target="gone"}', values: 0x900 }
      - { series: 'hw_snapshot_truncated{target="gone"}', values: 0x900 }
      - { series: 'hw_drive_health{target="gone", resource="D", name="D"}', values: 0 stale }
    promql_expr_test:
      - expr: *firing
        eval_time: 71h
        exp_samples:
          - { labels: '{alertname="HardwarePartVanished", severity="critical", target="gone", name="D"}', value: 1 }
      - expr: *firing
        eval_time: 73h
        exp_samples: []

  - name: One failed scrape does not end an alert
    interval: 1m
    input_series:
      - { series: 'hw_drive_health{target="gap", resource="D", name="D"}', values: 2x9 stale 2x29 }
    promql_expr_test:
      - expr: *firing
        eval_time: 11m
        exp_samples:
          - { labels: '{alertname="HardwarePartFailed", severity="critical", target="gap", name="D"}', value: 1 }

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
      - { series: 'up{job="own", instance="1"}', values: 1x40 }
      - { series: 'hw_exporter_build_info{job="own", instance="1"}', values: 1x40 }
      - { series: 'up{job="bmcs", instance="a"}', values: 1x4 0x35 }
      - { series: 'hw_snapshot_max_age_seconds{job="bmcs", instance="a"}', values: 300x4 stale }
    promql_expr_test:
      - expr: *firing
        eval_time: 8m
        exp_samples: []
      - expr: *firing
        eval_time: 30m
        exp_samples:
          - { labels: '{alertname="HardwareExporterDown", severity="critical"}', value: 1 }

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

  - name: Links to the console hold any name, and a series' own address wins
    interval: 1m
    external_labels: { hw_console: "https://ops.example.com/hw" }
    input_series:
      - series: 'hw_fan_health{target="https://bmc 1:443", resource="Chassis/A+B %2F*/Thermal#/Fans/3", name="F"}'
        values: 2x10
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
              description: F is Chassis/A+B %2F*/Thermal#/Fans/3 on the BMC of https://bmc 1:443.
              action: Read the BMC's event log for the cause, then reseat or replace the part.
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
