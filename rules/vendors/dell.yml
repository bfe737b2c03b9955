Description: Dell iDRAC.
Select: { Vendor: ^Dell }
Traverse:
  Root: /redfish/v1
  Excludes:
    # Hundreds of documents that repeat the standard ones, or hold settings. What matters is embedded in its parent.
    - /Oem/Dell/
    - /Dell/
    # Firmware that is kept for a roll-back, or staged
    - /FirmwareInventory/(Previous|Available|Current)-
Metrics:
  - Resource: [Storage, StorageController]
    Each: /Oem/Dell/DellControllerBattery
    Part: battery
    Properties:
      - Name: battery_health
        Pointer: /PrimaryStatus
        Type: health
        Values: &words { Degraded: 1, Error: 2 }
        Ignore: Unknown

  - Kind: system
    Each: /Oem/Dell/DellSystem
    Properties:
      - Name: subsystem_health_rollup
        Type: health
        Values: *words
        Ignore: Unknown
        Series:
          - { Labels: { subsystem: battery }, Pointer: /BatteryRollupStatus }
          - { Labels: { subsystem: processor }, Pointer: /CPURollupStatus }
          - { Labels: { subsystem: cooling }, Pointer: /CoolingRollupStatus }
          - { Labels: { subsystem: current }, Pointer: /CurrentRollupStatus }
          - { Labels: { subsystem: fan }, Pointer: /FanRollupStatus }
          - { Labels: { subsystem: intrusion }, Pointer: /IntrusionRollupStatus }
          - { Labels: { subsystem: power_supply }, Pointer: /PSRollupStatus }
          - { Labels: { subsystem: event_log }, Pointer: /SELRollupStatus }
          - { Labels: { subsystem: sd_card }, Pointer: /IDSDMRollupStatus }
          - { Labels: { subsystem: storage }, Pointer: /StorageRollupStatus }
          - { Labels: { subsystem: memory }, Pointer: /SysMemPrimaryStatus }
          - { Labels: { subsystem: temperature }, Pointer: /TempRollupStatus }
          - { Labels: { subsystem: voltage }, Pointer: /VoltRollupStatus }

  - Kind: drive
    Properties:
      - Name: nvme_spare_ratio
        When: { /Protocol: [NVMe, PCIe] }
        Pointer: [/Oem/Dell/DellPCIeSSD/AvailableSparePercent, /Oem/Dell/DellPhysicalDisk/AvailableSparePercent]
        Type: number
        Scale: 0.01
        Max: 100
        Refresh: slow
