Description: What the inventory and the diagnosis know of a part, beside its series.
Traverse: { Root: /redfish/v1 }
Metrics:
  - Kind:
      [system, chassis, manager, processor, gpu, memory, storage, storage_controller, drive, volume, power_supply,
       fan, temperature, voltage, sensor, redundancy, battery, network_adapter, network_port, port, pcie_device,
       switch, pdu, outlet, circuit, cooling_unit, pump, leak_detector, component, firmware]
    Each: /Status/Conditions/*
    Unless: { /Severity: OK }
    Facts:
      - { Name: condition, From: [/Message, /MessageId] }
      - { Name: resolution, From: /Resolution, Except: '^None\.?$' }
      - { Name: depends_on, From: /OriginOfCondition }

  # The other kinds have these in their _info series. A component may be one more view of a device.
  - Kind: component
    Facts:
      - { Name: manufacturer, From: /Manufacturer }
      - { Name: model, From: /Model }
      - { Name: part_number, From: /PartNumber }
      - { Name: firmware, From: [/FirmwareVersion, /FirmwareVersion/Current/VersionString] }

  - Kind: [system, chassis, pdu, cooling_unit]
    Facts:
      - { Name: sku, From: /SKU }
      - { Name: power_state, From: /PowerState }

  - Kind: system
    Facts:
      - { Name: is_host, From: [/BiosVersion, /Bios/@odata.id] }

  - Kind: [processor, gpu]
    Facts:
      - { Name: model, From: /FPGA/Model }
      # AMI has a CPU's brand string where its family should be.
      - { Name: model, From: /ProcessorId/EffectiveFamily, Match: "^.* .*$" }
      - { Name: speed_mhz, From: /MaxSpeedMHz }
      - { Name: memory_mib, From: [/MemorySummary/TotalMemorySizeMiB, /ProcessorMemory/0/CapacityMiB] }

  - Kind: memory
    Facts:
      - { Name: type, From: /MemoryType }
      - { Name: speed_mhz, From: /OperatingSpeedMhz }

  - Kind: power_supply
    Facts:
      - { Name: input_type, From: [/InputNominalVoltageType, /LineInputVoltageType] }
  - Kind: power_supply
    Each: /InputRanges/*
    Facts:
      - { Name: input_range, From: ["{/MinimumVoltage} {/MaximumVoltage}", /NominalVoltageType], Except: "^0 | 0$" }

  # A supply's metrics may only name the sensors that have its readings.
  - Resource: PowerSupplyMetrics
    Part: owner
    Facts:
      - { Name: input_power_sensor, From: /InputPowerWatts/DataSourceUri }
      - { Name: output_power_sensor, From: /OutputPowerWatts/DataSourceUri }
      - { Name: input_voltage_sensor, From: /InputVoltage/DataSourceUri }

  # Slots
  - Kind: [gpu, processor, drive, fan, battery, network_adapter, storage_controller, pcie_device, pump, chassis]
    Facts:
      - &numbered
        Name: slot_number
        From:
          - "{/PhysicalLocation/PartLocation/LocationType} {/PhysicalLocation/PartLocation/LocationOrdinalValue}"
          - "Slot {/PhysicalLocation/PartLocation/LocationOrdinalValue}"
          - "{/Location/PartLocation/LocationType} {/Location/PartLocation/LocationOrdinalValue}"
          - "Slot {/Location/PartLocation/LocationOrdinalValue}"
      # A label that is a bare number
      - Name: slot_number
        From: [/PhysicalLocation/PartLocation/ServiceLabel, /Location/PartLocation/ServiceLabel, /PhysicalLocation/Info, /Location/0/Info]
        Match: '^\d{1,3}$'
        Format: Slot $0
  - Kind: network_adapter
    Each: /Controllers/0
    Facts: [*numbered]
  # Ids such as "Disk.Bay.3:Enclosure.Internal.0-1", "NIC.Slot.2" and "slot_15". A controller may have its storage's.
  - Kind: [gpu, drive, network_adapter, storage_controller, pcie_device]
    Priority: -1
    Facts:
      - { Name: slot_number, From: "{id}", Match: '(?i)^[^:]*?bay[._-]?(\d+)', Format: Bay $1 }
      - { Name: slot_number, From: "{id}", Match: '(?i)^[^:]*?slot[._-]?(\d+)', Format: Slot $1 }
  - Kind: storage_controller
    Priority: -1
    Facts:
      - { Name: slot_number, From: "{path}", Match: '(?i)/Storage/[^/:]*?slot[._-]?(\d+)', Format: Slot $1 }
  - Kind: [memory, power_supply]
    Facts:
      - *numbered
      - Name: slot_number
        From: "Socket {/MemoryLocation/Socket}, controller {/MemoryLocation/MemoryController}, channel {/MemoryLocation/Channel}, slot {/MemoryLocation/Slot}"
  - Kind: pcie_device
    Each: /Slot
    Facts:
      - *numbered
      - &lanes { Name: slot_lanes, From: /Lanes }
  - Resource: PCIeSlots
    Each: /Slots/*
    Part: component
    Rank: 0
    When: { /Links/PCIeDevice/0/@odata.id: "*" }
    Facts:
      - *numbered
      - *lanes
      - { Name: slot_label, From: /Location/PartLocation/ServiceLabel, Except: '^\d+$' }
      - { Name: slot_of, From: /Links/PCIeDevice }

  # The PCI bus
  - Kind: [gpu, processor, drive, network_adapter, storage_controller, pcie_device, component]
    Facts:
      - &address
        Name: pci_address
        From: /BDF
        Match: '(?i)(?:^|\s)((?:[0-9a-f]{4}:)?[0-9a-f]{2}:[0-9a-f]{2})(?:\.|:0)([0-7])$'
        Format: $1.$2
      - { Name: pci_functions, From: /Links/PCIeFunctions }
  - Resource: PCIeFunction
    Facts:
      # Some services end a function's name with its address.
      - { <<: *address, From: /Name }
      - { Name: pci_vendor, From: /VendorId, Match: "(?i)^(?:0x)?([0-9a-f]+)$", Format: 0x$1 }
      - { Name: pci_device, From: /DeviceId, Match: "(?i)^(?:0x)?([0-9a-f]+)$", Format: 0x$1 }
      - { Name: device_class, From: /DeviceClass }
      - { Name: interfaces, From: /Links/EthernetInterfaces }

  # Networks
  - Kind: network_adapter
    Facts:
      - { Name: port_count, From: /Controllers/0/ControllerCapabilities/NetworkPortCount }
  - Resource: [Port, NetworkPort, NetworkDeviceFunction]
    Part: owner
    Facts:
      - { Name: mac_address, From: [/Ethernet/PermanentMACAddress, /Ethernet/MACAddress], Except: "^[0:.-]+$" }
      - { Name: mac_address, From: [/Ethernet/AssociatedMACAddresses, /AssociatedNetworkAddresses] }
  - Kind: component
    When: { "{type}": EthernetInterface }
    Facts:
      - { Name: mac_address, From: /MACAddress }
      - { Name: link_status, From: /LinkStatus }
