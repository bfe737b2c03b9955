Description: Huawei and xFusion iBMC. Inspur and H3C use many of its fields, in an Oem section called Public.
Select: { Vendor: ^(Huawei|xFusion), Oem: [Huawei, xFusion, Public] }
Traverse:
  Root: /redfish/v1
  Excludes:
    # Days of readings
    - /(PowerHistoryData|InletHistoryTemperature|\w+HistoryUsageRate)$
Metrics:
  - Kind: power_supply
    Priority: -1
    Properties:
      - { Name: power_supply_input_watts, Pointer: /Oem/**/PowerInputWatts, Type: number }
      - { Name: power_supply_output_watts, Pointer: /Oem/**/PowerOutputWatts, Type: number }
      - { Name: power_supply_input_amperes, Pointer: /Oem/**/InputAmperage, Type: number }

  - Resource: Power
    Part: owner
    Of: chassis
    Each: [/PowerControl/0/Oem/**, /Oem/**]
    Properties:
      - Name: subsystem_power_watts
        Type: number
        Series:
          - { Labels: { subsystem: processor }, Pointer: /CurrentCPUPowerWatts }
          - { Labels: { subsystem: memory }, Pointer: /CurrentMemoryPowerWatts }
          - { Labels: { subsystem: fan }, Pointer: /CurrentFanPowerWatts }
          - { Labels: { subsystem: storage }, Pointer: /CurrentDiskPowerWatts }

  - Kind: fan
    Properties:
      - { Name: fan_speed_ratio, Pointer: /Oem/**/SpeedRatio, Type: number, Scale: 0.01, Min: 0, Max: 100, Priority: -1 }

  - Kind: processor
    Facts:
      - { Name: serial, From: /Oem/**/SerialNumber }
      - { Name: part_number, From: /Oem/**/PartNumber }

  # The capacitor that protects a RAID controller's cache. Where there is none, its health is null or "NA".
  - Resource: [Storage, StorageController]
    Each: [/StorageControllers/*/Oem/**/CapacitanceStatus, /Oem/**/CapacitanceStatus]
    When: { /Health: [OK, Warning, Critical] }
    Unless: { /State: Absent }
    Part: battery
    PartName: RAID capacitor
    Facts:
      - { Name: condition, From: /FaultDetails }
    Properties:
      - { Name: battery_health, Pointer: /Health, Type: health }

  - Kind: drive
    Each: &own [/Oem/Huawei, /Oem/xFusion, /Oem/Public]
    Facts:
      - { Name: condition, From: "FirmwareStatus is {/FirmwareStatus}", Match: "(?i).*(fail|bad|offline$).*" }
    Properties:
      - Name: drive_health
        Pointer: /FirmwareStatus
        Type: health
        Values: { PredictiveFailure: 1, Offline: 1, UnconfigureBad: 2, UnconfiguredBad: 2, Failed: 2 }
        Ignore:
          [null, Online, JBOD, UnconfiguredGood, HotSpare, Rebuilding, GettingCopied, Foreign, Active, Standby, Sleep, Raw,
           Ready]
      # 255 stands for a drive that tells no temperature.
      - { Name: drive_temperature_celsius, Pointer: /TemperatureCelsius, Type: number, Ignore: [0, 255], Refresh: slow }
      - { Name: drive_power_on_seconds_total, Pointer: /HoursOfPoweredUp, Type: number, Scale: 3600, Counter: true }

  - Kind: volume
    Each: *own
    Facts:
      - { Name: condition, From: "State is {/State}", Match: "(?i).*(degraded|offline|failed)$" }
      - { Name: depends_on, From: /Spans/*/Drives }
    Properties:
      - Name: volume_health
        Pointer: /State
        Type: health
        Values: { Optimal: 0, Degraded: 1, Partially degraded: 1, Offline: 2, Failed: 2 }
  - Kind: volume
    Unless: { /RAIDType: "*" }
    Properties:
      - Name: volume_info
        Type: info
        Labels: { raid: [/Oem/Huawei/VolumeRaidLevel, /Oem/xFusion/VolumeRaidLevel, /Oem/Public/VolumeRaidLevel] }
        Priority: 1
