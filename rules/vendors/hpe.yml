Description: HPE iLO 4 to 6.
Select: { Vendor: ^(HPE?|Hewlett)\b, Oem: [Hpe, Hp] }
GenericWords: [hp, hpe, smart]
Traverse:
  Root: /redfish/v1
  Excludes:
    - (?i)/Systems/[^/]+/(PCISlots|USBPorts|USBDevices|hpsut|WorkloadPerformanceAdvisor|SecureEraseReportService|SmartStorageConfig)
    # Hours of power history, which takes an iLO seconds to write
    - /Power/(Fast)?PowerMeter
    - /Power/FederatedGroupCapping
    # Second lists of the drives in DiskDrives
    - /(DataDrives|UnconfiguredDrives)$
    - /Managers/[^/]+/(ActiveHealthSystem|EmbeddedMedia|DateTime|Dashboard)
Metrics:
  # Types from before Redfish had them. iLO 4 spells the prefix "Hp".
  - { Resource: [HpeMemory, HpMemory], Part: memory, Rank: 1 }
  - { Resource: [HpeSmartStorage, HpSmartStorage], Part: storage, Rank: 2 }
  - { Resource: [HpeSmartStorageArrayController, HpSmartStorageArrayController], Part: storage_controller, Rank: 2 }
  - { Resource: [HpeSmartStorageDiskDrive, HpSmartStorageDiskDrive], Part: drive, Rank: 1, Repeats: true }
  - Resource: [HpeSmartStorageLogicalDrive, HpSmartStorageLogicalDrive]
    Part: volume
    Rank: 1
    Facts:
      - { Name: name, From: /LogicalDriveName }
      - { Name: raid, From: /Raid, Format: RAID$0, Priority: 1 }
  - Resource: [HpeBaseNetworkAdapter, HpBaseNetworkAdapter, BaseNetworkAdapter]
    Part: network_adapter
    Rank: 1
    Facts:
      - { Name: mac_address, From: /PhysicalPorts/*/MacAddress }
      - { Name: firmware, From: /Firmware/Current/VersionString }

  # HPE's own list of devices knows them by name alone.
  - Kind: component
    When: { "{type}": HpeServerDevice }
    Facts:
      - { Name: device_name, From: /Name }
      - { Name: pci_functions, From: /DeviceInstances }
  # It may be the only place that has the GPUs. Then their state has the documents read on every refresh.
  - Kind: component
    When: { "{type}": HpeServerDevice, /DeviceType: GPU }
    Of: gpu
    Priority: -1
    Facts:
      - { Name: is_gpu, From: /DeviceType }
    Properties:
      - { Name: gpu_state, Pointer: /Status/State, Type: state }
      - Name: gpu_info
        Type: info
        Labels:
          manufacturer: /Manufacturer
          model: /Name
          serial: /SerialNumber
          part_number: [/ProductPartNumber, /PartNumber]
          firmware: /FirmwareVersion/Current/VersionString
  - Resource: [HpeServerPciDevice, HpServerPciDevice]
    Part: pci_function
    Facts:
      - { Name: pci_vendor, From: /VendorID }
      - { Name: pci_device, From: /DeviceID }
  # iLO 5 writes a function's ids in decimal, and its class code too.
  - Resource: PCIeFunction
    Priority: 1
    Facts:
      - { Name: pci_vendor, From: "{/ClassCode} {/VendorId}", Match: &decimal '^\d{1,2} (\d+)$', Format: $1 }
      - { Name: pci_device, From: "{/ClassCode} {/DeviceId}", Match: *decimal, Format: $1 }

  - Kind: [power_supply, battery, fan, chassis, system, manager]
    Facts:
      - { Name: slot, From: [/Oem/Hpe/BayNumber, /Oem/Hp/BayNumber], Format: Bay $0 }

  - Kind: firmware
    Facts:
      - { Name: slot_label, From: [/Oem/Hpe/DeviceContext, /Oem/Hp/DeviceContext] }
      - { Name: image_type, From: /Name, Match: '(?i)^ilo( ?\d+)?$', Format: bmc }

  # iLO 4 lists all firmware in one document.
  - Resource: HpSwFwInventory
    Each: /Current/**
    When: { /VersionString: "*" }
    Part: firmware
    Facts:
      - { Name: slot_label, From: /Location }
    Properties:
      - { Name: firmware_info, Type: info, Labels: { version: /VersionString } }

  # iLO 4 may give Thermal and Power only their types from before Redfish.
  - { Resource: ThermalMetrics, Each: /Fans/*, Part: fan, Rank: 0 }
  - { Resource: ThermalMetrics, Each: /Temperatures/*, Part: temperature, Rank: 0 }
  - { Resource: PowerMetrics, Each: /PowerSupplies/*, Part: power_supply, Rank: 1 }
  - Resource: [Power, PowerMetrics]
    Part: owner
    Of: chassis
    Properties:
      - Name: chassis_power_watts
        Pointer: /PowerConsumedWatts
        Type: number
        Ignore: 0

  # iLO 4 has its own words for readings and sizes. Its fans are in percent, unless they say otherwise.
  - Kind: temperature
    When: { /ReadingCelsius: "", /Reading: "" }
    Properties:
      - { Name: temperature_celsius, Pointer: /CurrentReading, Type: number, Ignore: 0 }
  - Kind: fan
    Properties:
      - { Name: fan_speed_ratio, Pointer: /CurrentReading, When: { "{unit}": ["%", ""] }, Type: number, Scale: 0.01, Max: 100 }
      - { Name: fan_speed_rpm, Pointer: /CurrentReading, When: { "{unit}": RPM }, Type: number }
  - Kind: memory
    Facts:
      - { Name: is_empty, From: &dimm [/Oem/Hpe/DIMMStatus, /Oem/Hp/DIMMStatus, /DIMMStatus], Match: ^NotPresent$ }
      - { Name: condition, From: *dimm, Except: ^(Good|Present|NotPresent|Unknown|Other)|Unused$, Format: DIMMStatus is $0 }
      - { Name: speed_mhz, From: /MaximumFrequencyMHz }
    Properties:
      - { Name: memory_capacity_bytes, Pointer: /SizeMB, Type: number, Scale: 1048576, Ignore: 0, Refresh: discovery }
      - { Name: memory_info, Type: info, Labels: { type: /DIMMType } }
      - Name: memory_health
        Pointer: *dimm
        Type: health
        Values:
          GoodInUse: 0
          PresentSpare: 0
          PresentUnused: 0
          AddedButUnused: 0
          UpgradedButUnused: 0
          GoodPartiallyInUse: 0
          Degraded: 1
          ConfigurationError: 1
          DoesNotMatch: 1
          NotSupported: 1
          MapOutConfiguration: 1
          ExpectedButMissing: 2
          MapOutError: 2
        Ignore: [NotPresent, Unknown, Other, null]

  # A Smart Array stays OK while its cache has failed.
  - Kind: storage_controller
    Facts:
      - { Name: condition, From: "The health of its cache module is {/CacheModuleStatus/Health}", Match: .*(Warning|Critical)$ }
    Properties:
      - { Name: storage_controller_health, Pointer: /CacheModuleStatus/Health, Type: health, Ignore: [null] }

  - Kind: power_supply
    Each: [/Oem/Hpe/PowerSupplyStatus, /Oem/Hp/PowerSupplyStatus]
    Facts:
      - { Name: condition, From: "PowerSupplyStatus is {/State}", Except: " (Ok|GoodInStandby|Unknown)$" }
    Properties:
      - Name: power_supply_health
        Pointer: /State
        Type: health
        Values:
          GoodInStandby: 0
          Degraded: 1
          WarningHighInputVoltage: 1
          WarningLowInputVoltage: 1
          Failed: 2
          ACPowerLost: 2
          OverVoltage: 2
          OverCurrent: 2
          OverTemperature: 2
          FanFailure: 2
        Ignore: [Unknown, null]

  - Resource: Chassis
    Each: /Oem/Hpe/SmartStorageBattery/*
    Part: battery
    Properties:
      - { Name: battery_charge_ratio, Pointer: /ChargeLevelPercent, Type: number, Scale: 0.01, Refresh: slow }

  - Resource: ComputerSystem
    Each: /Oem/Hp/Battery/*
    Unless: { /Present: "No" }
    Part: battery
    Properties:
      - { Name: battery_health, Pointer: /Condition, Type: health, Values: { Degraded: 1, Failed: 2 } }

  # It sums up parts that are listed elsewhere.
  - { Resource: ComputerSystem, Each: /Oem/Hpe/AggregateHealthStatus, Part: none }
  - Kind: system
    Part: owner
    Each: /Oem/Hpe/AggregateHealthStatus
    Properties:
      - Name: subsystem_health_rollup
        Type: health
        Series:
          - { Labels: { subsystem: bios_or_hardware }, Pointer: /BiosOrHardwareHealth/Status/Health }
          - { Labels: { subsystem: fan }, Pointer: /Fans/Status/Health }
          - { Labels: { subsystem: memory }, Pointer: /Memory/Status/Health }
          - { Labels: { subsystem: network }, Pointer: /Network/Status/Health }
          - { Labels: { subsystem: power_supply }, Pointer: /PowerSupplies/Status/Health }
          - { Labels: { subsystem: processor }, Pointer: /Processors/Status/Health }
          - { Labels: { subsystem: battery }, Pointer: /SmartStorageBattery/Status/Health }
          - { Labels: { subsystem: storage }, Pointer: /Storage/Status/Health }
          - { Labels: { subsystem: temperature }, Pointer: /Temperatures/Status/Health }

  # The verdict of iLO 5 on the fans' redundancy is nowhere else.
  - Resource: ComputerSystem
    Each: /Oem/Hpe/AggregateHealthStatus
    When: { /FanRedundancy: "*" }
    Part: redundancy
    PartName: Fan redundancy
    Properties:
      - Name: redundancy_health
        Pointer: /FanRedundancy
        Type: health
        Values: { Redundant: 0, FailedRedundant: 1 }
        Ignore: [NonRedundant, Unknown]

  # SmartStorage's drives and volumes, and the OEM part of the standard ones.
  - Kind: drive
    Refresh: slow
    Facts:
      - { Name: condition, From: /DiskDriveStatusReasons, Except: ^None$ }
      - { Name: condition, From: "WearStatus is {/Oem/Hpe/WearStatus}", Match: .*(Threshold|WearOut)$ }
    Properties:
      - { Name: drive_health, Pointer: /Oem/Hpe/DriveStatus/Health, Type: health }
      - Name: drive_health
        Pointer: /Oem/Hpe/WearStatus
        Type: health
        Values: { FiftySixDayThreshold: 1, FivePercentThreshold: 1, TwoPercentThreshold: 1, SSDWearOut: 2 }
        Ignore: [OK, Unknown, null]
      - Name: drive_capacity_bytes
        Pointer: /CapacityMiB
        Type: number
        Scale: 1048576
        Ignore: 0
        Refresh: discovery
      - Name: drive_life_left_ratio
        When: { /MediaType: SSD }
        Pointer: /SSDEnduranceUtilizationPercentage
        Type: number
        Offset: -100
        Scale: -0.01
        Min: 0
        Max: 100
      - Name: drive_temperature_celsius
        Pointer: [/CurrentTemperatureCelsius, /Oem/Hpe/CurrentTemperatureCelsius]
        Type: number
        Ignore: 0
      - Name: drive_power_on_seconds_total
        Pointer: [/PowerOnHours, /Oem/Hpe/PowerOnHours]
        Type: number
        Scale: 3600
        Counter: true
      - Name: drive_uncorrected_errors_total
        Help: Reads and writes that the drive could not complete.
        Type: number
        Counter: true
        Series:
          - { Labels: { operation: read }, Pointer: /UncorrectedReadErrors }
          - { Labels: { operation: write }, Pointer: /UncorrectedWriteErrors }
  - Kind: volume
    Facts:
      - { Name: condition, From: /LogicalDriveStatusReasons, Except: (?i)^(Ok|None)$ }
    Properties:
      - Name: volume_capacity_bytes
        Pointer: /CapacityMiB
        Type: number
        Scale: 1048576
        Ignore: 0
        Refresh: discovery
      - { Name: volume_info, Type: info, Labels: { raid: /Raid } }
      - Name: volume_operation_progress_ratio
        Labels: { operation: Rebuild }
        Pointer: /RebuildCompletionPercentage
        Type: number
        Scale: 0.01

  - Resource: Power
    Part: owner
    Of: chassis
    Each: /Oem/Hpe/PowerMetric
    Properties:
      - Name: subsystem_power_watts
        Help: Power that one subsystem of the chassis draws.
        Type: number
        Series:
          - { Labels: { subsystem: processor }, Pointer: /CpuWatts }
          - { Labels: { subsystem: memory }, Pointer: /DimmWatts }
          - { Labels: { subsystem: gpu }, Pointer: /GpuWatts }

  - Kind: processor
    Priority: -1
    Refresh: discovery
    Properties:
      - Name: processor_voltage_volts
        Pointer: [/Oem/Hpe/VoltageVoltsX10, /Oem/Hp/VoltageVoltsX10]
        Type: number
        Scale: 0.1
        Ignore: 0
