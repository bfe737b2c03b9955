Description: Lenovo XClarity Controller.
Select: { Vendor: ^Lenovo, Oem: Lenovo }
Traverse:
  Root: /redfish/v1
  Excludes:
    # LEDs, slots, settings and histories
    - /Oem/Lenovo/
Metrics:
  - Kind: drive
    Properties:
      - { Name: drive_temperature_celsius, Pointer: /Oem/Lenovo/Temperature, Type: number, Ignore: 0, Refresh: slow }

  # The battery or capacitor that protects a RAID controller's cache
  - Resource: [Storage, StorageController]
    Each: [/StorageControllers/*/Oem/Lenovo/Battery, /Oem/Lenovo/Battery]
    When: { /OperationalStatus: "*" }
    Part: battery
    PartName: RAID battery
    Facts:
      - { Name: condition, From: "OperationalStatus is {/OperationalStatus}", Except: " (Operational|OK|Unknown)$" }
    Properties:
      - Name: battery_health
        Pointer: /OperationalStatus
        Type: health
        Values: { Operational: 0, Degraded: 1, Non-operational: 2, NonOperational: 2, Failed: 2 }
        Ignore: Unknown

  - Kind: system
    Properties:
      - Name: system_power_on_seconds_total
        Help: Time that the host has been powered on.
        Pointer: /Oem/Lenovo/TotalPowerOnHours
        Type: number
        Scale: 3600
        Counter: true

  - Resource: Power
    Part: owner
    Of: chassis
    Each: /PowerControl/*
    Properties:
      - Name: subsystem_power_watts
        Pointer: /PowerConsumedWatts
        Type: number
        Series:
          - { Labels: { subsystem: processor }, When: { /PhysicalContext: CPUSubsystem } }
          - { Labels: { subsystem: memory }, When: { /PhysicalContext: MemorySubsystem } }

  - Kind: firmware
    Facts:
      - { Name: image_type, From: /Name, Match: '(?i)\bxcc\b', Format: bmc }

  - Kind: processor
    Priority: -1
    Refresh: discovery
    Properties:
      - { Name: processor_clock_hertz, Pointer: /Oem/Lenovo/CurrentClockSpeedMHz, Type: number, Scale: 1000000, Ignore: 0 }
