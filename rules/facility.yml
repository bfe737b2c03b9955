Description: PDUs, power shelves, cooling units and leak detectors.
Traverse: { Root: /redfish/v1 }
Metrics:
  - Resource: PowerDistributionMetrics
    Part: owner
    Of: pdu
    Properties:
      - &power
        Name: "{kind}_power_watts"
        Help: "Power through the {kind}."
        Pointer: /PowerWatts/Reading
        Type: number
      - &energy
        Name: "{kind}_energy_joules_total"
        Help: "Energy through the {kind}."
        Pointer: /EnergykWh/Reading
        Type: number
        Scale: 3600000
        Counter: true

  - Kind: [outlet, circuit]
    Properties:
      - *power
      - *energy
      - Name: "{kind}_power_on"
        Help: Whether the {kind} is switched on.
        Pointer: /PowerState
        Type: enum
        Values: { On: 1, PoweringOff: 1, Off: 0, PoweringOn: 0 }
      - Name: "{kind}_current_amperes"
        Help: "Current through the {kind}."
        Pointer: /CurrentAmps/Reading
        Type: number
      - Name: "{kind}_rated_current_amperes"
        Help: "The current that the {kind} is rated for."
        Pointer: /RatedCurrentAmps
        Type: number
        Refresh: discovery
      - { Name: "{kind}_voltage_volts", Help: "Voltage at the {kind}.", Pointer: /Voltage/Reading, Type: number }
      - Name: "{kind}_phase_current_amperes"
        Help: Current through one conductor of the {kind}.
        Type: number
        Series:
          - { Labels: { phase: L1 }, Pointer: /PolyPhaseCurrentAmps/Line1/Reading }
          - { Labels: { phase: L2 }, Pointer: /PolyPhaseCurrentAmps/Line2/Reading }
          - { Labels: { phase: L3 }, Pointer: /PolyPhaseCurrentAmps/Line3/Reading }
          - { Labels: { phase: N }, Pointer: /PolyPhaseCurrentAmps/Neutral/Reading }
      - Name: "{kind}_phase_voltage_volts"
        Help: Voltage between two conductors of the {kind}.
        Type: number
        Series:
          - { Labels: { phase: L1-N }, Pointer: /PolyPhaseVoltage/Line1ToNeutral/Reading }
          - { Labels: { phase: L2-N }, Pointer: /PolyPhaseVoltage/Line2ToNeutral/Reading }
          - { Labels: { phase: L3-N }, Pointer: /PolyPhaseVoltage/Line3ToNeutral/Reading }
          - { Labels: { phase: L1-L2 }, Pointer: /PolyPhaseVoltage/Line1ToLine2/Reading }
          - { Labels: { phase: L2-L3 }, Pointer: /PolyPhaseVoltage/Line2ToLine3/Reading }
          - { Labels: { phase: L3-L1 }, Pointer: /PolyPhaseVoltage/Line3ToLine1/Reading }
      - Name: circuit_breaker_state
        Help: "The circuit's breaker: 0 closed, 1 tripped, 2 switched off."
        Pointer: /BreakerState
        Type: enum
        Values: { Normal: 0, Tripped: 1, Off: 2 }

  - Resource: CoolantConnector
    Properties:
      - Name: coolant_flow_cubic_meters_per_second
        Help: Coolant flow through the connector.
        Pointer: /FlowLitersPerMinute/Reading
        Type: number
        Scale: 1.6666666666666667e-5
      - Name: coolant_heat_removed_watts
        Help: Heat that the coolant carries away.
        Pointer: /HeatRemovedkW/Reading
        Type: number
        Scale: 1000
      - Name: coolant_temperature_celsius
        Help: Coolant temperature on one side of the connector.
        Type: number
        Series:
          - { Labels: { side: supply }, Pointer: /SupplyTemperatureCelsius/Reading }
          - { Labels: { side: return }, Pointer: /ReturnTemperatureCelsius/Reading }
      - Name: coolant_pressure_pascals
        Help: Coolant pressure on one side of the connector.
        Type: number
        Scale: 1000
        Series:
          - { Labels: { side: supply }, Pointer: /SupplyPressurekPa/Reading }
          - { Labels: { side: return }, Pointer: /ReturnPressurekPa/Reading }

  - Kind: pump
    Properties:
      - Name: pump_speed_ratio
        Help: Pump speed as a share of its maximum.
        Pointer: /PumpSpeedPercent/Reading
        Type: number
        Scale: 0.01
      - { Name: pump_service_seconds, Help: How long the pump has been in use., Pointer: /ServiceHours, Type: number, Scale: 3600, Refresh: slow }

  # These are parts even where they have no Status.
  - Resource: [CoolingLoop, Reservoir]
    Part: component
    Rank: 0
    Unless: { /CoolantLevelStatus: "", /CoolantQuality: "", /FluidLevelStatus: "" }
  - { Resource: Filter, Part: component, Rank: 0, When: { /ServiceHours: "*" } }

  - Kind: component
    When: { "{type}": [CoolingLoop, Reservoir, Filter] }
    Refresh: slow
    Properties:
      - Name: coolant_alarm
        Help: "The BMC's verdict on the coolant of a loop or a reservoir: 0 OK, 1 warning, 2 critical."
        Type: enum
        Values: { OK: 0, Warning: 1, Critical: 2 }
        Series:
          - { Labels: { alarm: level }, Pointer: [/CoolantLevelStatus, /FluidLevelStatus] }
          - { Labels: { alarm: quality }, Pointer: /CoolantQuality }
      - Name: coolant_level_ratio
        Help: How full a loop or a reservoir is.
        Pointer: [/CoolantLevelPercent/Reading, /FluidLevelPercent/Reading]
        Type: number
        Scale: 0.01

  - Kind: [component, cooling_unit]
    When: { "{type}": [CoolingLoop, Reservoir, Filter, CoolantConnector, CoolingUnit] }
    Refresh: slow
    Properties:
      - Name: service_seconds
        Help: How long a filter, or the coolant of a loop, a reservoir, a connector or a cooling unit, has been in use.
        Pointer: [/ServiceHours, /Coolant/ServiceHours]
        Type: number
        Scale: 3600
        Min: 0
      - Name: rated_service_seconds
        Help: How long that filter or coolant may be in use.
        Pointer: [/RatedServiceHours, /Coolant/RatedServiceHours]
        Type: number
        Scale: 3600
        Min: 0
        Ignore: 0

  # A group may be the only place where a detector is listed. One that names its source is read there.
  - Resource: LeakDetection
    Each: /LeakDetectorGroups/*/Detectors/*
    Part: leak_detector
    PartName: /DeviceName
    When: { /DetectorState: "*", /DataSourceUri: "" }

  # A wet detector may be in perfect working order, so its reading counts towards its health.
  - Kind: leak_detector
    Properties:
      - { Name: leak_detector_health, Pointer: /DetectorState, Type: health, Ignore: [Unavailable, Absent] }
      - Name: leak_detected
        Help: Whether the detector senses a leak.
        # A broken detector says Critical though it is dry.
        Unless: { /Status/State: [Degraded, UnavailableOffline] }
        Pointer: /DetectorState
        Type: enum
        Values: { OK: 0, Warning: 1, Critical: 1 }
        Ignore: [Unavailable, Absent]
