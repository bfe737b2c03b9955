Description: Cisco UCS, and the appliances that are built on it.
Select: { Vendor: ^Cisco, Oem: Cisco }
Traverse: { Root: /redfish/v1 }
Metrics:
  # The battery or capacitor that protects a RAID controller's cache
  - Resource: [Storage, StorageController]
    Each: [/StorageControllers/*/Oem/Cisco/Bbu, /Oem/Cisco/Bbu]
    Unless: { /IsBatteryPresent: false }
    Part: battery
    PartName: RAID battery
    Facts:
      - { Name: serial, From: /BbuSerialNumber }
      - { Name: is_empty, From: /BbuStatus, Match: "(?i)^(not ?present|absent)$" }
      - { Name: condition, From: "BbuStatus is {/BbuStatus}", Except: "(?i) (optimal|ok|unknown)$" }
      - { Name: condition, From: Its voltage is low, When: { /IsVoltageLow: true } }
      - { Name: condition, From: It is too hot, When: { /IsTemperatureHigh: true } }
    Properties:
      - Name: battery_health
        Type: health
        Values: { false: 0, true: 1 }
        Series:
          - Pointer: /BbuStatus
            Values: &words
              Optimal: 0
              Good: 0
              Degraded: 1
              PartiallyDegraded: 1
              Partially Degraded: 1
              CacheDegraded: 1
              Cache Degraded: 1
              NeedsAttention: 1
              Needs Attention: 1
              Moderate Fault: 1
              Severe Fault: 2
              Failed: 2
              Offline: 2
            # A battery is emptied and charged again at intervals, to measure its capacity.
            Ignore: [Unknown, Charging, Discharging, Learning, LearnCycleActive, Learn Cycle Active, NotPresent]
          - { Pointer: /IsVoltageLow }
          - { Pointer: /IsTemperatureHigh }
      - Name: battery_info
        Type: info
        Labels: { manufacturer: /BbuVendor, model: /BbuDeviceName, serial: /BbuSerialNumber }
      - { Name: battery_capacity_ratio, Pointer: /CapacitanceInPercent, Type: number, Scale: 0.01, Refresh: slow }

  - Kind: storage_controller
    Facts:
      - { Name: condition, From: "ControllerStatus is {/Oem/Cisco/ControllerStatus}", Except: &well "(?i) (optimal|ok|good|unknown)$" }
    Properties:
      - { Name: storage_controller_health, Pointer: /Oem/Cisco/ControllerStatus, Type: health, Values: *words, Ignore: Unknown }

  # Some firmware gives a volume no Status at all.
  - Kind: volume
    Facts:
      - { Name: condition, From: "VolumeState is {/Oem/Cisco/VolumeState}", Except: *well }
      - { Name: depends_on, From: /Links/Oem/Cisco/Spans/*/DrivesList }
    Properties:
      - { Name: volume_health, Pointer: /Oem/Cisco/VolumeState, Type: health, Values: *words, Ignore: Unknown }

  - Kind: drive
    Facts:
      - { Name: slot_number, From: /PhysicalLocation/PartLocation/ServiceLabel, Match: '^\d+$', Format: Slot $0 }
      - { Name: condition, From: "DriveState is {/Oem/Cisco/DriveState}", Match: "(?i).*(fail|bad|offline).*" }
    Properties:
      - Name: drive_health
        Pointer: /Oem/Cisco/DriveState
        Type: health
        Values: { PredictiveFailure: 1, Offline: 1, UnConfiguredBad: 2, Unconfigured Bad: 2, Failed: 2 }
        Ignore:
          [Online, Jbod, UnConfiguredGood, Unconfigured Good, HotSpare, GlobalHotSpare, DedicatedHotSpare, Rebuild,
           Rebuilding, Copyback, ForeignConfiguration, Unknown]
      - Name: drive_failure_predicted
        Pointer: /Oem/Cisco/PredictiveFailureCount
        Type: bool
        Values: { ">0": 1 }
        Ignore: [0, null]
        Priority: 1

  # Newer firmware has these under SmartData.
  - Kind: drive
    Refresh: slow
    Priority: -1
    Properties:
      - { Name: drive_power_on_seconds_total, Pointer: /Oem/Cisco/**/PowerOnHours, Type: number, Scale: 3600, Counter: true }
      - { Name: drive_temperature_celsius, Pointer: /Oem/Cisco/**/OperatingTemperatureInCel, Type: number, Ignore: 0 }
      - Name: drive_life_left_ratio
        Unless: { /MediaType: HDD }
        Pointer: /Oem/Cisco/**/PercentLifeLeft
        Type: number
        Scale: 0.01
        Min: 0
        Max: 100
        Series: [{ When: { /MediaType: SSD } }, { Ignore: 0 }]
