Description: Fujitsu iRMC. Newer firmware calls its Oem section Fsas.
Select: { Vendor: ^(Fujitsu|ts_fujitsu|Fsas), Oem: [ts_fujitsu, Fsas] }
Traverse:
  Root: /redfish/v1
  Excludes:
    # The BMC's settings
    - /Managers/[^/]+/Oem/(ts_fujitsu|Fsas)/
Metrics:
  # A failed DIMM may have a null health, and say so only here.
  - Kind: [memory, processor, fan, power_supply, temperature, voltage]
    Each: [/Oem/ts_fujitsu, /Oem/Fsas]
    Facts:
      - { Name: condition, From: "LegacyStatus is {/LegacyStatus}", Match: "(?i).*(fail|error|warning|critical|degraded).*" }
    Properties:
      - Name: "{kind}_health"
        Series: [{ Pointer: /LegacyStatus }, { Pointer: /SignalStatus }]
        Type: health
        Values: &words
          Operable: 0
          Normal: 0
          Prefail: 1
          Prefailure: 1
          PrefailurePredicted: 1
          Degraded: 1
          Error: 2
          Fail: 2
          Failed: 2
        Ignore: &silent [Unknown, Empty, EmptySlot, EmptyOrNotInstalled, NotPresent, Disabled, Reserved, HotSpare, Mirror]
  - Kind: [memory, processor, fan, power_supply]
    Facts:
      - { Name: is_empty, From: [/Oem/**/SignalStatus, /Oem/**/LegacyStatus], Match: ^(Empty.*|NotPresent)$ }

  - Resource: Power
    Part: owner
    Of: chassis
    Each: [/Oem/ts_fujitsu, /Oem/Fsas]
    Properties:
      - { Name: chassis_power_watts, Pointer: /ChassisPowerConsumption/CurrentPowerConsumptionW, Type: number }
      - Name: subsystem_health_rollup
        Type: health
        Values: *words
        Ignore: *silent
        Series:
          - { Labels: { subsystem: power_supply }, Pointer: /PsuSumStatus }
          - { Labels: { subsystem: voltage }, Pointer: /VoltageSumStatus }

  # What each supply, processor and the like draws. The total is the chassis's.
  - Resource: Power
    Each: &sensors [/Oem/ts_fujitsu/ChassisPowerSensors/*, /Oem/Fsas/ChassisPowerSensors/*]
    Unless: &total { /Designation: [Total, Total Power] }
    Part: sensor
    PartName: /Designation
    Properties:
      - { Name: power_watts, Pointer: /CurrentPowerConsumptionW, Type: number }
  - Resource: Power
    Each: *sensors
    When: *total
    Part: owner
    Of: chassis
    Properties:
      - { Name: chassis_power_watts, Pointer: /CurrentPowerConsumptionW, Type: number, Priority: -1 }

  - Resource: [Storage, StorageController]
    Each: [/StorageControllers/*/Oem/**/BackupUnit, /Oem/**/BackupUnit]
    When: { /Status: "*" }
    Part: battery
    PartName: RAID battery
    Properties:
      - { Name: battery_health, Pointer: [/Status/Health, /Status], Type: health, Values: *words, Ignore: *silent }

  - Kind: drive
    Facts:
      - { Name: slot_number, From: /Oem/**/SlotNumber, Format: Slot $0 }
    Properties:
      - { Name: drive_temperature_celsius, Pointer: /Oem/**/TemperatureC, Type: number, Ignore: 0, Refresh: slow }

  - Kind: volume
    Unless: { /RAIDType: "*" }
    Properties:
      - Name: volume_info
        Type: info
        Labels: { raid: [/Oem/ts_fujitsu/RaidLevel, /Oem/Fsas/RaidLevel] }
        Priority: 1
