Description: NVIDIA DGX, and HGX and GB200 boards in any maker's server.
Select: { Vendor: ^NVIDIA, Oem: Nvidia }
Traverse:
  Root: /redfish/v1
  Excludes:
    - /Oem/NvidiaRoT/
    - /Oem/Nvidia/(CPUDebugToken|WorkloadPowerProfile|PowerSmoothing|Policies)
Metrics:
  - Resource: PortMetrics
    Part: owner
    Each: /Oem/Nvidia/NVLinkErrors
    Properties:
      - Name: nvlink_errors_total
        Help: Errors on an NVLink port.
        Type: number
        Counter: true
        Series:
          - { Labels: { type: data_crc }, Pointer: /DataCRCCount }
          - { Labels: { type: flit_crc }, Pointer: /FlitCRCCount }
          - { Labels: { type: recovery }, Pointer: /RecoveryCount }
          - { Labels: { type: replay }, Pointer: /ReplayCount }
      - Name: nvlink_fault
        Help: "Whether an NVLink port has this fault: 1 yes, 0 no, -1 not stated."
        Type: bool
        Refresh: slow
        Series:
          - { Labels: { type: runtime }, Pointer: /RuntimeError }
          - { Labels: { type: training }, Pointer: /TrainingError }

  - Resource: ProcessorMetrics
    Part: owner
    Of: gpu
    Each: /Oem/Nvidia
    Refresh: slow
    Properties:
      - Name: gpu_throttle_seconds_total
        Type: duration
        Counter: true
        Series:
          - { Labels: { cause: hardware }, Pointer: /HardwareViolationThrottleDuration }
          - { Labels: { cause: software }, Pointer: /GlobalSoftwareViolationThrottleDuration }
      - Name: gpu_busy_seconds_total
        Help: Time that the GPU's multiprocessors have worked.
        Pointer: /AccumulatedSMUtilizationDuration
        Type: duration
        Counter: true
      - Name: gpu_throttled
        Type: count
        Merge: max
        When: { /ThrottleReasons: [HWSlowdown, HWThermalSlowdown, HWPowerBrakeSlowdown, SWThermalSlowdown, SWPowerCap] }
      - Name: gpu_throttled
        Type: count
        Merge: max
        Scale: 0
        When: { /ThrottleReasons/0: "*" }

  - Resource: MemoryMetrics
    Part: owner
    Of: [gpu, memory]
    Each: /Oem/Nvidia/RowRemapping
    Properties:
      - Name: gpu_remapped_rows_total
        Help: Rows of GPU memory that were replaced by spares.
        Type: number
        Counter: true
        Series:
          - { Labels: { severity: correctable }, Pointer: /CorrectableRowRemappingCount }
          - { Labels: { severity: uncorrectable }, Pointer: /UncorrectableRowRemappingCount }

  # nvidia-smi states these of the GPU, where a BMC lists its memory apart.
  - Resource: MemoryMetrics
    Part: owner
    Of: gpu
    Each: /Oem/Nvidia
    Refresh: slow
    Properties:
      - { Name: gpu_row_remapping_failed, Pointer: /RowRemappingFailed, Type: bool }
      - Name: gpu_retired_pages_total
        Help: Pages of GPU memory that were taken out of use, by the kind of ECC error. Only support files state them.
        Type: number
        Counter: true
        Series:
          - { Labels: { severity: correctable }, Pointer: /RetiredPages/SingleBitECCCount }
          - { Labels: { severity: uncorrectable }, Pointer: /RetiredPages/DoubleBitECCCount }

  # A DGX's chassis states the draw of its GPU tray alone.
  - Kind: sensor
    Facts:
      - { Name: machine_power, From: /Name, Match: ^PWR_SYSTEM$, Priority: 1 }

  # A DGX has a "PCIeSwitch_0" on its midplane, and another on its HGX board.
  - Kind: [pcie_device, firmware]
    Facts:
      - { Name: board, From: "{path}", Match: /HGX_, Format: HGX }

  - Kind: memory
    Facts:
      - { Name: owner_id, From: "{id}", Match: '^(GPU.*)_DRAM_\d+$', Format: $1 }
    Properties:
      - Name: gpu_row_remapping_failed
        Help: "Whether GPU memory has run out of spare rows: 1 yes, 0 no, -1 not stated."
        Pointer: /Oem/Nvidia/RowRemappingFailed
        Type: bool
