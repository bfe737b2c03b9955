Description: Health, state and identity of every kind of part.
Traverse: { Root: /redfish/v1 }
Metrics:
  - Kind: &kinds
      [system, chassis, manager, processor, gpu, memory, storage, storage_controller, drive, volume, power_supply,
       fan, temperature, voltage, sensor, redundancy, battery, network_adapter, network_port, port, pcie_device,
       switch, pdu, outlet, circuit, cooling_unit, pump, leak_detector]
    Properties:
      - &health
        Name: "{kind}_health"
        Help: "Health of the {kind}: 0 OK, 1 warning, 2 critical, -1 not stated."
        Pointer: [/Status/Health, /Status]
        Type: health
      - Name: "{kind}_state"
        Help: "State of the {kind}: 0 enabled, 1 disabled, 2 absent, and further Redfish states up to 12."
        Pointer: [/Status/State, /Status]
        Type: state
        Values: { Standby: 6, Offline: 9 }

  - Kind:
      [system, chassis, manager, processor, gpu, storage, storage_controller, network_adapter, pcie_device, switch,
       pdu, cooling_unit]
    Properties:
      - Name: "{kind}_health_rollup"
        Help: "Worst health of the {kind} and all that depends on it: 0 OK, 1 warning, 2 critical, -1 not stated."
        Pointer: [/Status/HealthRollup, /Status/HealthRollUp]
        Type: health

  # For the diagnosis alone. These come with the health, so they ask for no request of their own.
  - Kind: [memory, drive, volume, power_supply, fan, redundancy, battery, outlet, circuit, pump, leak_detector, component]
    Properties:
      - { Name: "{kind}_health_rollup", Export: false, Pointer: /Status/HealthRollup, Type: health, Refresh: discovery }
  - Kind: component
    When: { /Status/State: Degraded }
    Properties:
      - { Name: component_state, Of: component, Export: false, Pointer: /Status/State, Type: state, Refresh: discovery }
  - Kind:
      [system, chassis, manager, processor, gpu, memory, storage, storage_controller, drive, volume, power_supply,
       fan, temperature, voltage, sensor, redundancy, battery, network_adapter, network_port, port, pcie_device,
       switch, pdu, outlet, circuit, cooling_unit, pump, leak_detector, component]
    Each: /Status/Conditions/*
    When: { /Severity: [Warning, Critical] }
    # The other types ask for maintenance, or repeat the health of a subsystem.
    Unless: { /ConditionType: [Informational, Subsystem] }
    Properties:
      - Name: condition_severity
        Export: false
        Pointer: /Severity
        Type: enum
        Values: { Warning: 1, Critical: 2 }
        Merge: max
        Refresh: discovery
        Series:
          - { When: { /Severity: Critical } }
          - { When: { /OriginOfCondition/@odata.id: "" } }
          # Other kinds pass on the warnings of unplugged ports and of software. Those are judged at their origin.
          - { Of: [processor, gpu, memory, storage_controller, drive, volume, power_supply, fan, battery, pump] }

  - Kind: system
    Properties:
      - Name: subsystem_health_rollup
        Help: "The BMC's own summary of a subsystem: 0 OK, 1 warning, 2 critical, -1 not stated."
        Type: health
        Series:
          - Labels: { subsystem: processor }
            Pointer:
              [/ProcessorSummary/Status/HealthRollup, /ProcessorSummary/Status/HealthRollUp,
               /ProcessorSummary/Status/Health]
          - Labels: { subsystem: memory }
            Pointer:
              [/MemorySummary/Status/HealthRollup, /MemorySummary/Status/HealthRollUp, /MemorySummary/Status/Health]

  # Whatever else has a health. Where it is only another view of a part above, it counts towards that part.
  - Kind: component
    Refresh: slow
    Properties:
      - &component
        Name: component_health
        Help: "Health of hardware that has no metric of its own: 0 OK, 1 warning, 2 critical, -1 not stated."
        Of: component
        Labels: { type: "{type}" }
        Pointer: /Status/Health
        Type: health
      - { <<: *health, Of: *kinds }

  - Resource: Cable
    Part: component
    Rank: 0
    When: { /CableStatus: [Normal, Degraded, Failed] }
    Refresh: slow
    Properties:
      - { <<: *component, Pointer: /CableStatus, Values: { Normal: 0, Degraded: 1, Failed: 2 } }

  # Cores and threads are processors to Redfish, and are read as often.
  - Kind: component
    When: { "{type}": [Core, Thread, Processor, CPU] }
    Properties: [*component]

  - Kind:
      [system, chassis, manager, processor, gpu, memory, storage_controller, drive, power_supply, fan, battery,
       network_adapter, pcie_device, switch, pdu, cooling_unit, pump, leak_detector]
    Properties:
      - Name: "{kind}_info"
        Help: Identity of the {kind}, in the labels. Always 1.
        Type: info
        Labels:
          manufacturer: /Manufacturer
          model: /Model
          serial: /SerialNumber
          part_number: /PartNumber
          firmware:
            [/FirmwareVersion, /Revision, /FirmwareVersion/Current/VersionString, /Controllers/0/FirmwarePackageVersion]

  - Kind: system
    Properties:
      - Name: system_info
        Type: info
        Labels: { bios: /BiosVersion, sku: /SKU, hostname: /HostName }

  # These documents are read for their health, so a light follows at no cost.
  # Dell's IndicatorLED is Lit in normal service, so the newer property goes first.
  - Kind: [system, chassis, drive]
    Refresh: discovery
    Properties:
      - Name: "{kind}_indicator_on"
        Help: Whether the light that identifies the {kind} is lit or blinking.
        Pointer: [/LocationIndicatorActive, /IndicatorLED]
        Type: bool
        Values: { Lit: 1, Blinking: 1, Off: 0 }
        Ignore: [null, Unknown]

  - Kind: chassis
    Properties:
      - Name: chassis_info
        Of: chassis
        Type: info
        Labels: { type: /ChassisType }
      - Name: chassis_door_open
        Help: Whether this door of the chassis is open.
        Type: enum
        Values: { Closed: 0, Locked: 0, Open: 1, LockedAndOpen: 1 }
        Refresh: slow
        Series:
          - { Labels: { door: front }, Pointer: /Doors/Front/DoorState }
          - { Labels: { door: rear }, Pointer: /Doors/Rear/DoorState }
      - Name: chassis_intrusion
        Help: Whether the chassis has been opened or tampered with.
        Pointer: /PhysicalSecurity/IntrusionSensor
        Type: enum
        Values: { Normal: 0, HardwareIntrusion: 1, TamperingDetected: 1 }
