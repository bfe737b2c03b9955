Description: IBM POWER8. Untried on hardware.
Select: { Vendor: ^IBM }
Traverse: { Root: /redfish/v1 }
Metrics:
  # Only the chassis tells whether the host is on.
  - Kind: chassis
    For: /Links/ComputerSystems
    Of: system
    Priority: -1
    Facts:
      - { Name: power_state, From: /PowerState }
    Properties:
      - Name: system_power_on
        Pointer: /PowerState
        Type: enum
        Values: { On: 1, PoweringOff: 1, Paused: 1, Off: 0, PoweringOn: 0 }

  # Each type has an Oem section of its own name, such as IBMEnterpriseComputerSystem.
  - Kind:
      [system, chassis, manager, processor, gpu, memory, storage_controller, drive, power_supply, fan, battery,
       temperature, voltage, network_adapter, pcie_device, component]
    Facts:
      - { Name: location_code, From: [/LocationCode, /Oem/**/LocationCode] }
      - { Name: ccin, From: [/CCIN, /Oem/**/CCIN] }
      - { Name: serial, From: /Oem/**/SerialNumber }
      - { Name: part_number, From: /Oem/**/PartNumber }

  - Path: /redfish/v1/Systems/*/EnergyScale
    Part: owner
    Each: /CPUIdlePowerSaver
    Refresh: slow
    Properties:
      - Name: idle_power_saver_enabled
        Help: Whether the processors slow down when the system is idle.
        Pointer: /State
        Type: enum
        Values: { Enabled: 1, Disabled: 0, On: 1, Off: 0, true: 1, false: 0 }
      - Name: idle_power_saver_delay_seconds
        Help: How long utilisation must stay past its threshold before the idle power saver acts.
        Type: number
        Series:
          - { Labels: { transition: enter }, Pointer: /DelayTimeEnter }
          - { Labels: { transition: exit }, Pointer: /DelayTimeExit }
      - Name: idle_power_saver_threshold_ratio
        Help: The processor utilisation at which the idle power saver acts.
        Type: number
        Scale: 0.01
        Series:
          - { Labels: { transition: enter }, Pointer: /UtilizationThresholdEnter }
          - { Labels: { transition: exit }, Pointer: /UtilizationThresholdExit }
