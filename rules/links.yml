Description: Network ports, other ports and PCIe links.
Traverse: { Root: /redfish/v1 }
Metrics:
  - Kind: [network_port, port]
    Properties:
      - Name: "{kind}_link_up"
        Help: Whether the {kind} has a link.
        Pointer: /LinkStatus
        Type: enum
        Values: { Up: 1, LinkUp: 1, Down: 0, LinkDown: 0, NoLink: 0, Starting: 0, Training: 0 }
      - Name: "{kind}_speed_bytes_per_second"
        Help: The speed that the {kind} has negotiated.
        Type: number
        Refresh: slow
        Series: [{ Pointer: /CurrentSpeedGbps, Scale: 125000000 }, { Pointer: /CurrentLinkSpeedMbps, Scale: 125000 }]
      - Name: "{kind}_max_speed_bytes_per_second"
        Help: The highest speed that the {kind} supports.
        Type: number
        Ignore: 0
        Refresh: discovery
        Pointer: /MaxSpeedGbps
        Scale: 125000000
      - Name: "{kind}_max_speed_bytes_per_second"
        Type: number
        Ignore: 0
        Refresh: discovery
        Priority: -1
        Merge: max
        Series:
          - { Pointer: /LinkConfiguration/*/CapableLinkSpeedGbps/*, Scale: 125000000 }
          # Lenovo gives bits a second here, which no port has as megabits.
          - { Pointer: /SupportedLinkCapabilities/*/CapableLinkSpeedMbps/*, Scale: 125000, Max: 10000000 }
          - { Pointer: /SupportedLinkCapabilities/*/LinkSpeedMbps, Scale: 125000, Max: 10000000 }

  - Resource: PortMetrics
    Part: owner
    Of: [network_port, port]
    Properties:
      - Name: "{kind}_receive_bytes_total"
        Help: "Data that the {kind} has received."
        Pointer: /RXBytes
        Type: number
        Counter: true
      - Name: "{kind}_transmit_bytes_total"
        Help: "Data that the {kind} has sent."
        Pointer: /TXBytes
        Type: number
        Counter: true
      - Name: "{kind}_receive_errors_total"
        Help: "Receive errors of the {kind}."
        Pointer: [/RXErrors, /Networking/RXFCSErrors]
        Type: number
        Counter: true
      - Name: "{kind}_transmit_errors_total"
        Help: "Transmit errors of the {kind}."
        Pointer: /TXErrors
        Type: number
        Counter: true
      - Name: "{kind}_fibre_channel_errors_total"
        Help: Errors on the Fibre Channel link of the {kind}.
        Type: number
        Counter: true
        Series:
          - { Labels: { type: link_failure }, Pointer: /FibreChannel/LinkFailures }
          - { Labels: { type: signal_loss }, Pointer: /FibreChannel/LossesOfSignal }
          - { Labels: { type: sync_loss }, Pointer: /FibreChannel/LossesOfSync }
          - { Labels: { type: invalid_crc }, Pointer: /FibreChannel/InvalidCRCs }
          - { Labels: { type: invalid_word }, Pointer: /FibreChannel/InvalidTXWords }
          - { Labels: { type: uncorrectable_fec }, Pointer: /FibreChannel/UncorrectableFECErrors }
      - Name: "{kind}_sas_errors_total"
        Help: Errors on the SAS link of the {kind}, over all of its phys.
        Merge: sum
        Type: number
        Counter: true
        Series:
          - { Labels: { type: invalid_dword }, Pointer: /SAS/*/InvalidDwordCount }
          - { Labels: { type: sync_loss }, Pointer: /SAS/*/LossOfDwordSynchronizationCount }
          - { Labels: { type: disparity }, Pointer: /SAS/*/RunningDisparityErrorCount }
          - { Labels: { type: phy_reset }, Pointer: /SAS/*/PhyResetProblemCount }

  - Kind: [pcie_device, processor, gpu, storage_controller, network_adapter]
    Each: [/PCIeInterface, /SystemInterface/PCIe, /Controllers/0/PCIeInterface]
    Refresh: slow
    Properties:
      - { Name: pcie_lanes, Help: PCIe lanes that the device uses., Pointer: /LanesInUse, Type: number, Ignore: 0 }
      - Name: pcie_max_lanes
        Help: PCIe lanes that the device could use.
        Pointer: /MaxLanes
        Type: number
        Ignore: 0
      - Name: pcie_generation
        Help: The PCIe generation that the device runs at.
        Pointer: /PCIeType
        Type: enum
        Values: &generations { Gen1: 1, Gen2: 2, Gen3: 3, Gen4: 4, Gen5: 5, Gen6: 6, Gen7: 7 }
      - Name: pcie_max_generation
        Help: The PCIe generation that the device could run at.
        Pointer: /MaxPCIeType
        Type: enum
        Values: *generations

  - Resource: [ProcessorMetrics, PortMetrics, SwitchMetrics]
    Part: owner
    Each: /PCIeErrors
    Properties:
      - Name: pcie_errors_total
        Help: Errors on the device's PCIe link.
        Type: number
        Counter: true
        Series:
          - { Labels: { severity: correctable }, Pointer: /CorrectableErrorCount }
          - { Labels: { severity: non_fatal }, Pointer: /NonFatalErrorCount }
          - { Labels: { severity: fatal }, Pointer: /FatalErrorCount }
      - Name: pcie_replays_total
        Help: Packets sent again on the device's PCIe link.
        Pointer: /ReplayCount
        Type: number
        Counter: true
      - Name: pcie_recoveries_total
        Help: Times that the device's PCIe link had to retrain.
        Pointer: /L0ToRecoveryCount
        Type: number
        Counter: true

  - Resource: SwitchMetrics
    Part: owner
    Of: switch
    Each: /InternalMemoryMetrics
    Properties:
      - Name: switch_ecc_errors_total
        Help: ECC errors in the switch's own memory.
        Type: number
        Counter: true
        Series:
          - Labels: { severity: correctable }
            Pointer: [/LifeTime/CorrectableECCErrorCount, /CurrentPeriod/CorrectableECCErrorCount]
          - Labels: { severity: uncorrectable }
            Pointer: [/LifeTime/UncorrectableECCErrorCount, /CurrentPeriod/UncorrectableECCErrorCount]
