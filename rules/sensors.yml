Description: Temperatures, fans, voltages and other sensors, with their thresholds.
Traverse: { Root: /redfish/v1 }
Metrics:
  - Kind: temperature
    Properties:
      - Name: temperature_celsius
        Help: Temperature.
        Pointer: [/ReadingCelsius, /Reading]
        Type: number
        Min: -273
        # A host that is off leaves its sensors at 0.
        Unless:
          /Status/State: &off [Disabled, Offline, StandbyOffline, UnavailableOffline]
          /ReadingCelsius: [0, ""]
          /Reading: [0, ""]
      - Name: temperature_threshold_celsius
        Help: The BMC's own limit for a temperature.
        Type: number
        Refresh: discovery
        # Several vendors write 0 for an upper limit that is not set.
        Series: &thresholds
          - Labels: { bound: upper, level: warning }
            Pointer: [/UpperThresholdNonCritical, /Thresholds/UpperCaution/Reading]
            Ignore: 0
          - Labels: { bound: upper, level: critical }
            Pointer: [/UpperThresholdCritical, /Thresholds/UpperCritical/Reading]
            Ignore: 0
          - Labels: { bound: upper, level: fatal }
            Pointer: [/UpperThresholdFatal, /Thresholds/UpperFatal/Reading]
            Ignore: 0
          - Labels: { bound: lower, level: warning }
            Pointer: [/LowerThresholdNonCritical, /Thresholds/LowerCaution/Reading]
          - Labels: { bound: lower, level: critical }
            Pointer: [/LowerThresholdCritical, /Thresholds/LowerCritical/Reading]
          - { Labels: { bound: lower, level: fatal }, Pointer: [/LowerThresholdFatal, /Thresholds/LowerFatal/Reading] }

  - Kind: voltage
    Properties:
      - Name: voltage_volts
        Help: Voltage.
        Pointer: [/ReadingVolts, /Reading]
        Type: number
        Unless: { /Status/State: *off, /ReadingVolts: [0, ""], /Reading: [0, ""] }
      - Name: voltage_threshold_volts
        Help: The BMC's own limit for a voltage.
        Type: number
        Refresh: discovery
        Series: *thresholds

  - Kind: fan
    Properties:
      - Name: fan_speed_rpm
        Help: Fan speed in revolutions a minute.
        Type: number
        Series:
          - { Pointer: /Reading, When: { "{unit}": RPM } }
          # Early services state no unit. No fan runs at 100 RPM.
          - { Pointer: /Reading, When: { "{unit}": "" }, Min: 101 }
          - { Pointer: [/SpeedPercent/SpeedRPM, /SpeedRPM, /ReadingRPM] }
      - Name: fan_speed_threshold_rpm
        Help: The BMC's own limit for a fan's speed.
        When: { "{unit}": RPM }
        Type: number
        Refresh: discovery
        Series: *thresholds
      - Name: fan_speed_threshold_ratio
        Export: false
        When: { "{unit}": "%" }
        Type: number
        Scale: 0.01
        Max: 100
        Refresh: discovery
        Series: *thresholds

  - Kind: [fan, sensor]
    Of: fan
    Properties:
      - Name: fan_speed_ratio
        Help: Fan speed as a share of its maximum.
        Type: number
        Scale: 0.01
        # Lenovo and AMI put the RPM here too.
        Max: 100
        Series:
          - { Pointer: /Reading, When: { "{unit}": "%" } }
          - { Pointer: /SpeedPercent/Reading }

  - Kind: sensor
    Of: sensor
    Properties:
      # In the BMC's own unit, whichever that is.
      - Name: sensor_reading
        Export: false
        Pointer: /Reading
        Type: number
        Refresh: discovery
        Unless: { /Status/State: *off, /Reading: 0 }
      - { Name: sensor_threshold, Export: false, Type: number, Refresh: discovery, Series: *thresholds }
      - { Name: current_amperes, Help: Electric current., When: { "{unit}": A }, Pointer: /Reading, Type: number }
      - Name: current_threshold_amperes
        Help: The BMC's own limit for a current.
        When: { "{unit}": A }
        Type: number
        Refresh: discovery
        Series: *thresholds
      - Name: power_watts
        Help: Power, electric or as heat removed.
        Pointer: /Reading
        Type: number
        Series: [{ When: { "{unit}": W } }, { When: { "{unit}": kW }, Scale: 1000 }]
      - Name: power_threshold_watts
        Help: The BMC's own limit for a power reading.
        When: { "{unit}": W }
        Type: number
        Refresh: discovery
        Series: *thresholds
      - Name: energy_joules_total
        Help: Energy used since the sensor was last reset.
        Pointer: /Reading
        Type: number
        Counter: true
        Series:
          - { When: { "{unit}": J } }
          - { When: { "{unit}": W.h }, Scale: 3600 }
          - { When: { "{unit}": kW.h }, Scale: 3600000 }
      - { Name: frequency_hertz, Help: Frequency., When: { "{unit}": Hz }, Pointer: /Reading, Type: number }
      - Name: humidity_ratio
        Help: Relative humidity.
        When: { "{unit}": "%", /ReadingType: Humidity }
        Pointer: /Reading
        Type: number
        Scale: 0.01
      - Name: sensor_ratio
        Help: A reading that the BMC gives in percent, such as a utilisation.
        When: { "{unit}": "%" }
        Unless: { /ReadingType: Humidity }
        Pointer: /Reading
        Type: number
        Scale: 0.01
      - Name: pressure_pascals
        Help: Pressure of air or coolant.
        Pointer: /Reading
        Type: number
        Series:
          - { When: { "{unit}": Pa } }
          - { When: { "{unit}": kPa }, Scale: 1000 }
          - { When: { "{unit}": "mm[Hg]" }, Scale: 133.322 }
      - Name: flow_cubic_meters_per_second
        Help: Flow of air or coolant.
        Pointer: /Reading
        Type: number
        Series:
          - { When: { "{unit}": L/s }, Scale: 0.001 }
          - { When: { "{unit}": L/min }, Scale: 1.6666666666666667e-5 }
          - { When: { "{unit}": m3/min }, Scale: 0.016666666666666666 }
          - { When: { "{unit}": "[ft_i]3/min" }, Scale: 0.0004719474432 }
