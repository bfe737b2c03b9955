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

  - Kind: [processor, gpu]
    Properties:
      - Name: "{kind}_throttled"
        Help: "Whether the {kind} is being slowed down: 1 yes, 0 no, -1 not stated."
        Pointer: /Throttled
        Type: bool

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
          - { Labels: { severity: correctable }, Pointer: /CacheMetricsTotal/LifeTime/CorrectableECCErrorCount }
          - { Labels: { severity: uncorrectable }, Pointer: /CacheMetricsTotal/LifeTime/UncorrectableECCErrorCount }
      - { Name: processor_temperature_celsius, Of: processor, Priority: -1, Pointer: /TemperatureCelsius, Type: number, Ignore: 0 }
      - { Name: processor_power_watts, Of: processor, Priority: -1, Pointer: /ConsumedPowerWatt, Type: number }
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
            Pointer: [/LifeTime/CorrectableECCErrorCount, /CurrentPeriod/CorrectableECCErrorCount]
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
