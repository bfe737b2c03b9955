Description: Power state, consumption, supplies and batteries.
Traverse: { Root: /redfish/v1 }
Metrics:
  - Kind: system
    Properties:
      - Name: system_power_on
        Help: Whether the host is powered on.
        Pointer: /PowerState
        Type: enum
        Values: { On: 1, PoweringOff: 1, Paused: 1, Off: 0, PoweringOn: 0 }

  # The first PowerControl is the whole chassis. Power is read anyway for its voltages, so it wins.
  - Resource: Power
    Part: owner
    Of: chassis
    Priority: 1
    Properties:
      - Name: chassis_power_watts
        Help: Power that the chassis draws.
        Pointer: /PowerControl/0/PowerConsumedWatts
        Type: number
      - Name: chassis_power_limit_watts
        Help: The cap on the chassis's power, where one is set.
        Pointer: /PowerControl/0/PowerLimit/LimitInWatts
        Unless: { /PowerControl/0/Status/State: Disabled }
        Type: number
        Ignore: 0
        Refresh: slow
      - Name: chassis_power_capacity_watts
        Help: Power that the chassis can be given.
        Pointer: /PowerControl/0/PowerCapacityWatts
        Type: number
        Ignore: 0
        Refresh: slow

  # A BMC that keeps no statistics gives 0 for all of them.
  - Resource: Power
    Part: owner
    Of: chassis
    Unless: { /PowerControl/0/PowerMetrics/MaxConsumedWatts: 0 }
    Refresh: slow
    Properties:
      - Name: chassis_power_average_watts
        Help: The chassis's average draw over the BMC's sampling window.
        Pointer: /PowerControl/0/PowerMetrics/AverageConsumedWatts
        Type: number
      - Name: chassis_power_min_watts
        Help: The chassis's least draw in the BMC's sampling window.
        Pointer: /PowerControl/0/PowerMetrics/MinConsumedWatts
        Type: number
      - Name: chassis_power_max_watts
        Help: The chassis's greatest draw in the BMC's sampling window.
        Pointer: /PowerControl/0/PowerMetrics/MaxConsumedWatts
        Type: number
      - Name: chassis_power_window_seconds
        Help: The length of the BMC's sampling window for the average, least and greatest draw.
        Pointer: /PowerControl/0/PowerMetrics/IntervalInMin
        Type: number
        Scale: 60
        Ignore: 0

  - Resource: PowerSubsystem
    Part: owner
    Of: chassis
    Properties:
      - { Name: chassis_power_capacity_watts, Pointer: /CapacityWatts, Type: number, Ignore: 0, Refresh: slow }

  - Resource: EnvironmentMetrics
    Part: owner
    Of: chassis
    Properties:
      - { Name: chassis_power_watts, Pointer: /PowerWatts/Reading, Type: number }
      - Name: chassis_power_limit_watts
        Pointer: /PowerLimitWatts/SetPoint
        Unless: { /PowerLimitWatts/ControlMode: Disabled }
        Type: number
        Ignore: 0
        Refresh: slow
      - Name: chassis_energy_joules_total
        Help: Energy that the chassis has used since its meter was last reset.
        Type: number
        Counter: true
        Series: [{ Pointer: /EnergyJoules/Reading }, { Pointer: /EnergykWh/Reading, Scale: 3600000 }]

  - Kind: power_supply
    Properties:
      - { Name: power_supply_input_watts, Help: Power that the supply draws., Pointer: /PowerInputWatts, Type: number }
      - Name: power_supply_output_watts
        Help: Power that the supply delivers.
        Pointer: [/PowerOutputWatts, /LastPowerOutputWatts]
        Type: number
      - Name: power_supply_input_volts
        Help: Voltage at the supply's input.
        Pointer: /LineInputVoltage
        Type: number
      - Name: power_supply_capacity_watts
        Help: The most that the supply can deliver.
        Pointer: /PowerCapacityWatts
        Type: number
        Ignore: 0
        Refresh: discovery
      - Name: power_supply_efficiency_ratio
        Help: The share of its input that the supply delivers, as the BMC states it.
        Pointer: /EfficiencyPercent
        Type: number
        Scale: 0.01
        Min: 1
        Max: 100
        Ignore: 0
        Refresh: discovery
      - Name: power_supply_input_ok
        Help: Whether the supply's input is present and in range.
        Pointer: /LineInputStatus
        # Dell judges a sound DC feed by its AC range.
        Unless: { /PowerSupplyType: DC, /LineInputStatus: OutOfRange, /Status/Health: OK }
        Type: enum
        Values: { Normal: 1, LossOfInput: 0, OutOfRange: 0 }

  # The rating of a supply that states no capacity
  - Kind: power_supply
    Each: /InputRanges/*
    Properties:
      - Name: power_supply_range_watts
        Export: false
        Pointer: [/OutputWattage, /CapacityWatts]
        Type: number
        Merge: max
        Refresh: discovery

  - Resource: PowerSupplyMetrics
    Part: owner
    Of: power_supply
    Properties:
      - { Name: power_supply_input_watts, Pointer: /InputPowerWatts/Reading, Type: number }
      - { Name: power_supply_output_watts, Pointer: /OutputPowerWatts/Reading, Type: number }
      - { Name: power_supply_input_volts, Pointer: /InputVoltage/Reading, Type: number }
      - Name: power_supply_input_amperes
        Help: Current at the supply's input.
        Pointer: /InputCurrentAmps/Reading
        Type: number
      - Name: power_supply_energy_joules_total
        Help: Energy that the supply has drawn.
        Pointer: /EnergykWh/Reading
        Type: number
        Scale: 3600000
        Counter: true

  - Kind: battery
    Refresh: slow
    Properties:
      - Name: battery_capacity_ratio
        Help: The share of its rated capacity that the battery still holds.
        Pointer: /StateOfHealthPercent/Reading
        Type: number
        Scale: 0.01
      - Name: battery_discharging
        Help: Whether the battery is discharging.
        Pointer: /ChargeState
        Type: enum
        Values: { Idle: 0, Charging: 0, Discharging: 1 }

  - Resource: BatteryMetrics
    Part: owner
    Of: battery
    Refresh: slow
    Properties:
      - Name: battery_discharge_cycles_total
        Help: Times that the battery has been discharged.
        Pointer: /DischargeCycles
        Type: number
        Counter: true
      - Name: battery_charge_ratio
        Help: How full the battery is.
        Pointer: /ChargePercent/Reading
        Type: number
        Scale: 0.01
