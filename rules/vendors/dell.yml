Description: Dell iDRAC.
Select: { Vendor: ^Dell, Oem: Dell }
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
      - Name: system_airflow_cubic_meters_per_second
        Help: The BMC's estimate of the air that flows through the server.
        Pointer: /EstimatedSystemAirflowCFM
        Type: number
        Scale: 0.0004719474432
        # 255 means that the model has no estimate.
        Ignore: 255
        Refresh: slow

  - Kind: processor
    Each: /Oem/Dell/DellProcessor
    Priority: -1
    Refresh: discovery
    Properties:
      - { Name: processor_clock_hertz, Pointer: /CurrentClockSpeedMhz, Type: number, Scale: 1000000, Ignore: 0 }
      - { Name: processor_voltage_volts, Pointer: /Volts, Type: number, Ignore: 0 }

  - Kind: drive
    Properties:
      - Name: nvme_spare_ratio
        When: { /Protocol: [NVMe, PCIe] }
        Pointer: [/Oem/Dell/DellPCIeSSD/AvailableSparePercent, /Oem/Dell/DellPhysicalDisk/AvailableSparePercent]
        Type: number
        Scale: 0.01
        Max: 100
        Refresh: slow

  # A BOSS card cannot read the wear of its SATA drives, and gives 0 for sound ones.
  - Kind: drive
    When: { /Status/Health: OK, /FailurePredicted: [false, ""] }
    Unless: { /Oem/Dell/DellPhysicalDisk/AvailableSparePercent: [0, 1, 2, 3, 4, 5, 6, 7, 8, 9] }
    Facts:
      - Name: zero_is_unknown
        From: "{path}"
        Match: 'AHCI\.(Slot|SL|Mezzanine|Integrated)\.'
        Format: hw_drive_life_left_ratio

  # The controller's own word on a drive or a volume. Some iDRACs give them a null health.
  - Kind: [drive, volume]
    Each: [/Oem/Dell/DellPhysicalDisk, /Oem/Dell/DellVirtualDisk, /Oem/Dell/DellVolume]
    Facts:
      - { Name: condition, From: "RaidStatus is {/RaidStatus}", Match: .*(Degraded|Failed)$ }
    Properties:
      - Name: "{kind}_health"
        When: { /RaidStatus: [Degraded, Failed] }
        Pointer: /RaidStatus
        Type: health
        Values: { Degraded: 1, Failed: 2 }
      - Name: drive_failure_predicted
        When: { /PredictiveFailureState: SmartAlertPresent }
        Pointer: /PredictiveFailureState
        Type: bool
        Values: { SmartAlertPresent: 1 }
        Priority: 1

  - Kind: [system, chassis]
    Facts:
      - { Name: service_tag, From: [/Oem/Dell/DellSystem/ChassisServiceTag, /SKU], Match: "^[0-9A-Z]{7}$" }

  # Only a name such as "NIC.Embedded.1" ties a LOM or an accelerator to its PCIe function.
  - Kind: [gpu, processor, network_adapter, pcie_device]
    Facts:
      - &card { Name: bus_id, From: "{id}", Match: '^(NIC|ProcAccelerator)\.\w+\.\d+' }
  - Resource: PCIeFunction
    Facts:
      - { <<: *card, From: /Oem/Dell/DellPCIeFunction/Id }
  - Resource: PCIeDevice
    Facts:
      - Name: pci_address_decimal
        From: "{path}"
        Match: '/System\.Embedded\..*/(\d{1,3})-(\d{1,2})$'
        Format: $1:$2
  - Kind: drive
    Facts:
      - Name: pci_address
        From: "{/Oem/Dell/DellPCIeSSD/Bus}:{/Oem/Dell/DellPCIeSSD/Device}.{/Oem/Dell/DellPCIeSSD/Function}"

  - Kind: firmware
    Facts:
      # The ids are "Installed-<number>-<version>__<device>".
      - { Name: image_id, From: "{id}", Match: "^Installed-.*__(.+)$", Format: $1 }
      - { Name: image_type, From: "{id}", Match: '__iDRAC\.Embedded', Format: bmc }
