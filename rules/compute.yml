Description: Processors, memory and GPUs.
Traverse: { Root: /redfish/v1 }
Metrics:
  - Kind: processor
    Refresh: discovery
    Properties:
      - { Name: processor_info, Type: info, Labels: { type: /ProcessorType } }
      - { Name: processor_cores, Help: Cores of the processor., Pointer: /TotalCores, Type: number, Ignore: 0 }
      - Name: processor_threads
        Help: Hardware threads of the processor.
        Pointer: /TotalThreads
        Type: number
        Ignore: 0

  - Kind: system
    Refresh: discovery
    Properties:
      - Name: system_processors
        Help: Processors in the host, by the BMC's own count.
        Pointer: /ProcessorSummary/Count
        Type: number
        Ignore: 0
      - Name: system_memory_bytes
        Help: Memory of the host, by the BMC's own sum.
        Pointer: /MemorySummary/TotalSystemMemoryGiB
        Type: number
        Scale: 1073741824
        Ignore: 0

  # A processor's document is read for its health, so its clock follows at no cost.
  - Kind: processor
    Refresh: discovery
    Properties:
      - &clock
        Name: processor_clock_hertz
        Help: The processor's clock speed. Many BMCs give the speed at boot.
        Pointer: /OperatingSpeedMHz
        Type: number
        Scale: 1000000
        Ignore: 0
      - { <<: *clock, Name: processor_max_clock_hertz, Help: The highest clock speed of the processor., Pointer: /MaxSpeedMHz }

  - Kind: [processor, gpu]
    Properties:
      - Name: "{kind}_throttled"
        Help: "Whether the {kind} is being slowed down: 1 yes, 0 no, -1 not stated."
        Pointer: /Throttled
        Type: bool
      - Name: "{kind}_throttled_by"
        Help: 1 for each cause that is slowing the {kind} down. A fault is one that the BMC has detected.
        Unless: { /Throttled: false }
        Type: count
        Merge: max
        Refresh: slow
        Series:
          - { Labels: { cause: power }, When: { /ThrottleCauses: PowerLimit } }
          - { Labels: { cause: thermal }, When: { /ThrottleCauses: ThermalLimit } }
          - { Labels: { cause: fault }, When: { /ThrottleCauses: ManagementDetectedFault } }

  - Resource: EnvironmentMetrics
    Part: owner
    Properties:
      - &temperature
        Name: "{kind}_temperature_celsius"
        Help: "Temperature of the {kind}."
        Of: gpu
        Pointer: /TemperatureCelsius/Reading
        Type: number
      - &power
        Name: "{kind}_power_watts"
        Help: "Power that the {kind} draws."
        Of: gpu
        Pointer: /PowerWatts/Reading
        Type: number
      # A CPU's temperature is among the chassis's sensors too, which are read each time.
      - { <<: *temperature, Of: processor, Refresh: slow }
      - { <<: *power, Of: processor, Refresh: slow }
      - Name: gpu_power_limit_watts
        Help: The cap on the GPU's power.
        Of: gpu
        Pointer: /PowerLimitWatts/SetPoint
        Type: number
        Ignore: 0
        Refresh: slow
      - Name: gpu_energy_joules_total
        Help: Energy that the GPU has used since its meter was last reset.
        Of: gpu
        Type: number
        Counter: true
        Series: [{ Pointer: /EnergyJoules/Reading }, { Pointer: /EnergykWh/Reading, Scale: 3600000 }]

  - Resource: ProcessorMetrics
    Part: owner
    Of: [processor, gpu]
    Refresh: slow
    Properties:
      - Name: "{kind}_throttle_seconds_total"
        Help: Time that the {kind} has been slowed down, by cause.
        Type: duration
        Counter: true
        Series:
          - { Labels: { cause: power }, Pointer: /PowerLimitThrottleDuration }
          - { Labels: { cause: thermal }, Pointer: /ThermalLimitThrottleDuration }
      - Name: "{kind}_cache_ecc_errors_total"
        Help: ECC errors in the caches of the {kind}.
        Type: number
        Counter: true
        Series:
          - Labels: { severity: correctable }
            Pointer:
              - /CacheMetricsTotal/LifeTime/CorrectableECCErrorCount
              - /CacheMetricsTotal/CurrentPeriod/CorrectableECCErrorCount
          - Labels: { severity: uncorrectable }
            Pointer:
              - /CacheMetricsTotal/LifeTime/UncorrectableECCErrorCount
              - /CacheMetricsTotal/CurrentPeriod/UncorrectableECCErrorCount
      - Name: "{kind}_core_errors_total"
        Help: Errors in the cores of the {kind}, such as those of a TLB or a cache.
        Merge: sum
        Type: number
        Counter: true
        Series:
          - Labels: { severity: correctable }
            Pointer: [/CorrectableCoreErrorCount, /CoreMetrics/*/CorrectableCoreErrorCount]
          - Labels: { severity: uncorrectable }
            Pointer: [/UncorrectableCoreErrorCount, /CoreMetrics/*/UncorrectableCoreErrorCount]
      - Name: "{kind}_other_errors_total"
        Help: Errors of the {kind} outside its cores.
        Merge: sum
        Type: number
        Counter: true
        Series:
          - Labels: { severity: correctable }
            Pointer: [/CorrectableOtherErrorCount, /CoreMetrics/*/CorrectableOtherErrorCount]
          - Labels: { severity: uncorrectable }
            Pointer: [/UncorrectableOtherErrorCount, /CoreMetrics/*/UncorrectableOtherErrorCount]
      - { Name: processor_temperature_celsius, Of: processor, Priority: -1, Pointer: /TemperatureCelsius, Type: number, Ignore: 0 }
      - { Name: processor_power_watts, Of: processor, Priority: -1, Pointer: /ConsumedPowerWatt, Type: number }
      - { <<: *clock, Of: processor, Priority: -1, Refresh: discovery }
      - Name: processor_voltage_volts
        Help: The processor's core voltage. Many BMCs give the nominal one.
        Of: processor
        Pointer: /CoreVoltage/Reading
        Type: number
        Ignore: 0
        Refresh: discovery
      - Name: gpu_clock_hertz
        Help: The GPU's clock speed.
        Of: gpu
        Pointer: /OperatingSpeedMHz
        Type: number
        Scale: 1000000

  - Kind: memory
    Refresh: discovery
    Properties:
      - { Name: memory_info, Type: info, Labels: { type: /MemoryDeviceType } }
      - Name: memory_capacity_bytes
        Help: Size of the memory module.
        Pointer: /CapacityMiB
        Type: number
        Scale: 1048576
        Ignore: 0
      - Name: memory_speed_hertz
        Help: The speed at which the memory module runs. Most BMCs give transfers a second.
        Pointer: /OperatingSpeedMhz
        Type: number
        Scale: 1000000
        Ignore: 0

  - Resource: MemoryMetrics
    Part: owner
    Refresh: slow
    Properties:
      - Name: "{kind}_ecc_errors_total"
        Help: ECC errors of the {kind}, over its life where the BMC counts so, else since its last reset.
        Of: [memory, gpu]
        Type: number
        Counter: true
        Series:
          - Labels: { severity: correctable }
            Pointer: [/LifeTime/CorrectableECCErrorCount, /CurrentPeriod/CorrectableECCErrorCount, /CorrectedVolatileErrorCount]
          - Labels: { severity: uncorrectable }
            Pointer: [/LifeTime/UncorrectableECCErrorCount, /CurrentPeriod/UncorrectableECCErrorCount]
      - Name: memory_alarm
        Help: "Whether the memory module has tripped this alarm: 1 yes, 0 no, -1 not stated."
        Of: memory
        Type: bool
        Series:
          - { Labels: { alarm: correctable_ecc }, Pointer: /HealthData/AlarmTrips/CorrectableECCError }
          - { Labels: { alarm: uncorrectable_ecc }, Pointer: /HealthData/AlarmTrips/UncorrectableECCError }
          - { Labels: { alarm: temperature }, Pointer: /HealthData/AlarmTrips/Temperature }
          - { Labels: { alarm: address_parity }, Pointer: /HealthData/AlarmTrips/AddressParityError, Ignore: [null] }
          - { Labels: { alarm: spare_blocks }, Pointer: /HealthData/AlarmTrips/SpareBlock, Ignore: [null] }
          - { Labels: { alarm: data_loss }, Pointer: /HealthData/DataLossDetected, Ignore: [null] }
          - { Labels: { alarm: degraded_performance }, Pointer: /HealthData/PerformanceDegraded, Ignore: [null] }
      - Name: memory_indeterminate_errors_total
        Help: Errors that the BMC cannot pin on this module for certain.
        Of: memory
        Type: number
        Counter: true
        Series:
          - Labels: { severity: correctable }
            Pointer: [/LifeTime/IndeterminateCorrectableErrorCount, /CurrentPeriod/IndeterminateCorrectableErrorCount]
          - Labels: { severity: uncorrectable }
            Pointer: [/LifeTime/IndeterminateUncorrectableErrorCount, /CurrentPeriod/IndeterminateUncorrectableErrorCount]
      - Name: memory_persistent_corrected_errors_total
        Help: Corrected errors in the module's persistent media.
        Of: memory
        Pointer: /CorrectedPersistentErrorCount
        Type: number
        Counter: true
      - Name: memory_unsafe_shutdowns_total
        Help: Times that a persistent module lost power before it had saved its data.
        Of: memory
        Pointer: /DirtyShutdownCount
        Type: number
        Counter: true
      - &life
        Name: memory_life_left_ratio
        Help: The share of a persistent module's endurance that is left. A 0 is left out, since DRAM may state it too.
        Of: memory
        Pointer: /HealthData/PredictedMediaLifeLeftPercent
        Type: number
        Scale: 0.01
        Min: 0
        Max: 100
        Ignore: 0
      - <<: *life
        Name: memory_spare_ratio
        Help: The share of a persistent module's spare blocks that is left. A 0 is left out, since DRAM may state it too.
        Pointer: /HealthData/RemainingSpareBlockPercentage
      # The diagnosis believes a 0 if the module is persistent.
      - &usedUp
        Name: memory_used_up
        Export: false
        Of: memory
        Type: count
        Series:
          - When: { /HealthData/PredictedMediaLifeLeftPercent: 0 }
          - When: { /HealthData/RemainingSpareBlockPercentage: 0 }

  - Kind: memory
    Refresh: slow
    Properties:
      - *life
      - { <<: *usedUp, Series: [{ When: { /HealthData/PredictedMediaLifeLeftPercent: 0 } }] }
