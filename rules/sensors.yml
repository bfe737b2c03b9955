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
            Unless: { /Thresholds/UpperCaution/Activation: Disabled }
            Ignore: 0
          - Labels: { bound: upper, level: critical }
            Pointer: [/UpperThresholdCritical, /Thresholds/UpperCritical/Reading]
            Unless: { /Thresholds/UpperCritical/Activation: Disabled }
            Ignore: 0
          - Labels: { bound: upper, level: fatal }
            Pointer: [/UpperThresholdFatal, /Thresholds/UpperFatal/Reading]
            Unless: { /Thresholds/UpperFatal/Activation: Disabled }
            Ignore: 0
          - Labels: { bound: lower, level: warning }
            Pointer: [/LowerThresholdNonCritical, /Thresholds/LowerCaution/Reading]
            Unless: { /Thresholds/LowerCaution/Activation: Disabled }
          - Labels: { bound: lower, level: critical }
            Pointer: [/LowerThresholdCritical, /Thresholds/LowerCritical/Reading]
            Unless: { /Thresholds/LowerCritical/Activation: Disabled }
          - Labels: { bound: lower, level: fatal }
            Pointer: [/LowerThresholdFatal, /Thresholds/LowerFatal/Reading]
            Unless: { /Thresholds/LowerFatal/Activation: Disabled }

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

  # An operator's own limits, in the sensor's unit. The diagnosis takes the stricter of these and the BMC's.
  - Kind: [temperature, voltage, fan, sensor]
    When: { "{type}": Sensor }
    Properties:
      - Name: user_threshold
        Export: false
        Type: number
        Refresh: discovery
        Ignore: 0
        Series:
          - Labels: { bound: upper, level: warning }
            Pointer: /Thresholds/UpperCautionUser/Reading
            Unless: { /Thresholds/UpperCautionUser/Activation: Disabled }
          - Labels: { bound: upper, level: critical }
            Pointer: /Thresholds/UpperCriticalUser/Reading
            Unless: { /Thresholds/UpperCriticalUser/Activation: Disabled }
          - Labels: { bound: lower, level: warning }
            Pointer: /Thresholds/LowerCautionUser/Reading
            Unless: { /Thresholds/LowerCautionUser/Activation: Disabled }
          - Labels: { bound: lower, level: critical }
            Pointer: /Thresholds/LowerCriticalUser/Reading
            Unless: { /Thresholds/LowerCriticalUser/Activation: Disabled }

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
      # Units are UCUM's, as the standard asks, beside their everyday spellings.
      - Name: temperature_celsius
        Pointer: /Reading
        Type: number
        Series:
          - { When: { "{unit}": ["[degF]", degF, Fahrenheit, °F] }, Offset: -32, Scale: 0.5555555555555556 }
          - { When: { "{unit}": F, /ReadingType: Temperature }, Offset: -32, Scale: 0.5555555555555556 }
          - { When: { "{unit}": [K, Kelvin], /ReadingType: Temperature }, Offset: -273.15, Ignore: 0 }
      - Name: voltage_volts
        Pointer: /Reading
        Type: number
        Series:
          - { When: { "{unit}": mV }, Scale: 0.001 }
          - { When: { "{unit}": kV }, Scale: 1000 }
      - Name: current_amperes
        Help: Electric current.
        Pointer: /Reading
        Type: number
        Series:
          - { When: { "{unit}": A } }
          - { When: { "{unit}": mA }, Scale: 0.001 }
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
        Series:
          - { When: { "{unit}": W } }
          - { When: { "{unit}": kW }, Scale: 1000 }
          - { When: { "{unit}": mW }, Scale: 0.001 }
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
          - { When: { "{unit}": kJ }, Scale: 1000 }
          - { When: { "{unit}": W.h }, Scale: 3600 }
          - { When: { "{unit}": kW.h }, Scale: 3600000 }
      - Name: frequency_hertz
        Help: Frequency.
        Pointer: /Reading
        Type: number
        Series:
          - { When: { "{unit}": [Hz, Hertz] } }
          - { When: { "{unit}": kHz }, Scale: 1000 }
          - { When: { "{unit}": MHz }, Scale: 1000000 }
          - { When: { "{unit}": GHz }, Scale: 1000000000 }
      - Name: charge_coulombs
        Help: Electric charge.
        Pointer: /Reading
        Type: number
        Series:
          - { When: { "{unit}": [A.h, Ah] }, Scale: 3600 }
          - { When: { "{unit}": [mA.h, mAh] }, Scale: 3.6 }
      - Name: liquid_level_meters
        Help: Height of a liquid.
        Pointer: /Reading
        Type: number
        Series:
          - { When: { "{unit}": cm, /ReadingType: LiquidLevel }, Scale: 0.01 }
      - Name: altitude_meters
        Help: Height above sea level.
        Pointer: /Reading
        Type: number
        Series:
          - { When: { "{unit}": m, /ReadingType: Altitude } }
      - Name: absolute_humidity_grams_per_cubic_meter
        Help: Water in the air.
        Pointer: /Reading
        Type: number
        Series:
          - { When: { "{unit}": g/m3 } }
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
          - { When: { "{unit}": MPa }, Scale: 1000000 }
          - { When: { "{unit}": [hPa, mbar] }, Scale: 100 }
          - { When: { "{unit}": bar }, Scale: 100000 }
          - { When: { "{unit}": ["[psi]", PSI, PSIG] }, Scale: 6894.757 }
          - { When: { "{unit}": ["[in_i'H2O]", inH2O] }, Scale: 249.0889 }
          - { When: { "{unit}": ["mm[Hg]", mmHg] }, Scale: 133.322 }
      - Name: flow_cubic_meters_per_second
        Help: Flow of air or coolant.
        Pointer: /Reading
        Type: number
        Series:
          - { When: { "{unit}": L/s }, Scale: 0.001 }
          - { When: { "{unit}": [L/min, LPM] }, Scale: 1.6666666666666667e-5 }
          - { When: { "{unit}": L/h }, Scale: 2.7777777777777776e-7 }
          - { When: { "{unit}": ["[gal_us]/min", gal/min, GPM] }, Scale: 6.30901964e-5 }
          - { When: { "{unit}": m3/s } }
          - { When: { "{unit}": m3/h }, Scale: 2.777777777777778e-4 }
          - { When: { "{unit}": [m3/min, CMM] }, Scale: 0.016666666666666666 }
          - { When: { "{unit}": "[ft_i]3/min" }, Scale: 0.0004719474432 }
