Description: Supermicro.
Select: { Vendor: ^Super ?micro, Oem: Supermicro }
Traverse:
  Root: /redfish/v1
  Excludes:
    - /Managers/[^/]+/Oem/Supermicro/
Metrics:
  # The battery of the real-time clock
  - Resource: Power
    Each: /Oem/Supermicro/Battery
    Part: battery

  - Kind: [gpu, pcie_device]
    Facts:
      - { Name: slot_number, From: /Oem/Supermicro/GPUSlot, Format: Slot $0 }
      - { Name: manufacturer, From: /Oem/Supermicro/GPUVendor }

  - Kind: drive
    Refresh: slow
    Properties:
      - { Name: drive_temperature_celsius, Pointer: /Oem/Supermicro/Temperature, Type: number, Ignore: 0 }
      - Name: drive_life_left_ratio
        Unless: { /MediaType: HDD }
        Pointer: /Oem/Supermicro/PercentageDriveLifeUsed
        Type: number
        Offset: -100
        Scale: -0.01
        Min: 0
        Max: 100
