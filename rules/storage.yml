Description: Drives, their wear and NVMe SMART data, and volumes.
Traverse: { Root: /redfish/v1 }
Metrics:
  - Kind: drive
    Properties:
      - { Name: drive_info, Type: info, Labels: { media: /MediaType, protocol: [/Protocol, /InterfaceType] } }
      - Name: drive_capacity_bytes
        Help: Size of the drive.
        Pointer: /CapacityBytes
        Type: number
        Ignore: 0
        Refresh: discovery
      - Name: drive_failure_predicted
        Help: "Whether the drive expects to fail soon: 1 yes, 0 no, -1 not stated."
        Pointer: /FailurePredicted
        Type: bool
      # The fault light of the bay may be the only sign.
      - Name: drive_failure_predicted
        Priority: 1
        When: { /StatusIndicator: PredictiveFailureAnalysis }
        Pointer: /StatusIndicator
        Type: bool
        Values: { PredictiveFailureAnalysis: 1 }
      - Name: drive_health
        When: { /StatusIndicator: [OK, Fail] }
        Pointer: /StatusIndicator
        Type: health
        Values: { Fail: 2 }
        Refresh: slow
      - Name: drive_life_left_ratio
        Help: The share of a flash drive's rated endurance that is left.
        # Spinning disks do not wear this way, and several vendors give them 0.
        Unless: { /MediaType: [HDD, SMR] }
        Type: number
        Scale: 0.01
        Min: 0
        Max: 100
        Refresh: slow
        Pointer: /PredictedMediaLifeLeftPercent
        Series:
          - { When: { /MediaType: SSD } }
          - { When: { /Protocol: NVMe } }
          - { Ignore: 0 }

  - Resource: [DriveMetrics, StorageControllerMetrics]
    Part: owner
    Of: [drive, storage_controller]
    Refresh: slow
    Properties:
      - Name: drive_life_left_ratio
        Of: drive
        Priority: -1
        Pointer: /NVMeSMART/PercentageUsed
        Type: number
        Offset: -100
        Scale: -0.01
        # A drive may outlive its rating, and counts on up to 255%.
        Min: 0
        Max: 255
        Floor: 0
      - Name: drive_power_on_seconds_total
        Help: Time that the drive has been powered.
        Of: drive
        Pointer: [/PowerOnHours, /NVMeSMART/PowerOnHours]
        Type: number
        Scale: 3600
        Counter: true
      - Name: drive_bad_blocks
        Help: Blocks that the drive has retired.
        Of: drive
        Pointer: /BadBlockCount
        Type: number
      - Name: drive_read_errors_total
        Help: Errors in reading from the drive.
        Of: drive
        Type: number
        Counter: true
        Series:
          - { Labels: { severity: correctable }, Pointer: /CorrectableIOReadErrorCount }
          - { Labels: { severity: uncorrectable }, Pointer: /UncorrectableIOReadErrorCount }
      - Name: drive_write_errors_total
        Help: Errors in writing to the drive.
        Of: drive
        Type: number
        Counter: true
        Series:
          - { Labels: { severity: correctable }, Pointer: /CorrectableIOWriteErrorCount }
          - { Labels: { severity: uncorrectable }, Pointer: /UncorrectableIOWriteErrorCount }
      - Name: storage_controller_ecc_errors_total
        Help: ECC errors in the controller's memory.
        Of: storage_controller
        Type: number
        Counter: true
        Series:
          - { Labels: { severity: correctable }, Pointer: /CorrectableECCErrorCount }
          - { Labels: { severity: uncorrectable }, Pointer: /UncorrectableECCErrorCount }
      - Name: storage_controller_parity_errors_total
        Help: Parity errors in the controller's memory.
        Of: storage_controller
        Type: number
        Counter: true
        Series:
          - { Labels: { severity: correctable }, Pointer: /CorrectableParityErrorCount }
          - { Labels: { severity: uncorrectable }, Pointer: /UncorrectableParityErrorCount }
      - Name: drive_temperature_celsius
        Help: Temperature of the drive.
        Of: drive
        Pointer: /NVMeSMART/CompositeTemperatureCelsius
        Type: number
      - Name: nvme_used_ratio
        Help: The share of its rated endurance that an NVMe device has used. It can pass 1.
        Pointer: /NVMeSMART/PercentageUsed
        Type: number
        Scale: 0.01
      - Name: nvme_spare_ratio
        Help: The share of an NVMe device's spare blocks that is left.
        Pointer: /NVMeSMART/AvailableSparePercent
        Type: number
        Scale: 0.01
      - Name: nvme_spare_threshold_ratio
        Help: The share of spare blocks below which an NVMe device counts as worn out.
        Pointer: /NVMeSMART/AvailableSpareThresholdPercent
        Type: number
        Scale: 0.01
        Min: 0
        Max: 100
      - Name: nvme_overheated_seconds_total
        Help: Time that an NVMe device has spent above this temperature limit.
        Scale: 60
        Type: number
        Counter: true
        Series:
          - { Labels: { level: warning }, Pointer: /NVMeSMART/WarningCompositeTempTimeMinutes }
          - { Labels: { level: critical }, Pointer: /NVMeSMART/CriticalCompositeTempTimeMinutes }
      - Name: nvme_throttle_seconds_total
        Help: Time that an NVMe device has slowed down to stay cool.
        Type: number
        Counter: true
        Series:
          - { Labels: { level: light }, Pointer: /NVMeSMART/ThermalMgmtTemp1TotalTimeSeconds }
          - { Labels: { level: heavy }, Pointer: /NVMeSMART/ThermalMgmtTemp2TotalTimeSeconds }
      - Name: nvme_media_errors_total
        Help: Unrecovered data errors of an NVMe device.
        Pointer: /NVMeSMART/MediaAndDataIntegrityErrors
        Type: number
        Counter: true
      - Name: nvme_unsafe_shutdowns_total
        Help: Times that an NVMe device lost power without notice.
        Pointer: /NVMeSMART/UnsafeShutdowns
        Type: number
        Counter: true
      - Name: nvme_power_cycles_total
        Help: Power cycles of an NVMe device.
        Pointer: /NVMeSMART/PowerCycles
        Type: number
        Counter: true
      - Name: nvme_read_bytes_total
        Help: Data read from an NVMe device.
        Pointer: /NVMeSMART/DataUnitsRead
        Type: number
        Scale: 512000
        Counter: true
      - Name: nvme_written_bytes_total
        Help: Data written to an NVMe device.
        Pointer: /NVMeSMART/DataUnitsWritten
        Type: number
        Scale: 512000
        Counter: true
      - Name: nvme_critical_warning
        Help: "Whether an NVMe device raises this warning: 1 yes, 0 no, -1 not stated."
        Type: bool
        Merge: max
        Series:
          - { Labels: { warning: read_only }, Pointer: /NVMeSMART/CriticalWarnings/MediaInReadOnly }
          - { Labels: { warning: degraded }, Pointer: /NVMeSMART/CriticalWarnings/OverallSubsystemDegraded }
          - { Labels: { warning: spare_worn_out }, Pointer: /NVMeSMART/CriticalWarnings/SpareCapacityWornOut }
          - { Labels: { warning: power_backup_failed }, Pointer: /NVMeSMART/CriticalWarnings/PowerBackupFailed }
          - { Labels: { warning: pmr_unreliable }, Pointer: /NVMeSMART/CriticalWarnings/PMRUnreliable }
          - Labels: { warning: group_read_only }
            Pointer: /NVMeSMART/EGCriticalWarningSummary/NamespacesInReadOnlyMode
          - Labels: { warning: group_degraded }
            Pointer: /NVMeSMART/EGCriticalWarningSummary/ReliabilityDegraded
          - Labels: { warning: group_spare_worn_out }
            Pointer: /NVMeSMART/EGCriticalWarningSummary/SpareCapacityUnderThreshold

  - Kind: storage_controller
    Each: /NVMeControllerProperties/NVMeSMARTCriticalWarnings
    Properties:
      - Name: nvme_critical_warning
        Type: bool
        Merge: max
        Refresh: slow
        Series:
          - { Labels: { warning: read_only }, Pointer: /MediaInReadOnly }
          - { Labels: { warning: degraded }, Pointer: /OverallSubsystemDegraded }
          - { Labels: { warning: spare_worn_out }, Pointer: /SpareCapacityWornOut }
          - { Labels: { warning: power_backup_failed }, Pointer: /PowerBackupFailed }
          - { Labels: { warning: pmr_unreliable }, Pointer: /PMRUnreliable }

  - Resource: EnvironmentMetrics
    Part: owner
    Of: drive
    Properties:
      - { Name: drive_temperature_celsius, Pointer: /TemperatureCelsius/Reading, Type: number, Refresh: slow }

  - Kind: storage_controller
    Refresh: discovery
    Properties:
      - Name: storage_controller_cache_bytes
        Help: Size of the controller's cache.
        Pointer: /CacheSummary/TotalCacheSizeMiB
        Type: number
        Scale: 1048576
        Ignore: 0
      - Name: storage_controller_speed_bytes_per_second
        Help: The highest speed of the controller's interface to its drives.
        Pointer: /SpeedGbps
        Type: number
        Scale: 125000000
        Ignore: 0

  - Kind: volume
    Properties:
      - { Name: volume_drives, Help: Drives that the volume lies on., Pointer: /Links/Drives/*, Type: count, Refresh: discovery }
      - Name: volume_info
        Help: "Layout of the volume, in the labels. Always 1."
        Type: info
        Labels: { raid: [/RAIDType, /VolumeType] }
      - Name: volume_write_cache_degraded
        Help: Whether a fault, such as a flat battery, has shrunk or disabled the volume's write cache.
        Pointer: /WriteCacheState
        Type: enum
        Values: { Protected: 0, Unprotected: 0, Degraded: 1 }
        Refresh: slow
      - Name: volume_capacity_bytes
        Help: Size of the volume.
        Pointer: /CapacityBytes
        Type: number
        Ignore: 0
        Refresh: discovery

  - Kind: [volume, drive]
    Each: /Operations/*
    Labels: { operation: [/Operation, /OperationName] }
    Unless: { /Operation: "", /OperationName: "" }
    Properties:
      - Name: "{kind}_operation_progress_ratio"
        Help: Progress of a rebuild or another running operation on the {kind}.
        Pointer: /PercentageComplete
        Type: number
        Scale: 0.01
