Description: Firmware, event logs and the BMC's clock.
Traverse: { Root: /redfish/v1 }
Metrics:
  - Resource: SoftwareInventory
    Part: firmware
    When: { /Version: "*" }
    Properties:
      - Name: firmware_info
        Help: "An installed firmware, with its version in a label. Always 1."
        Type: info
        Labels: { version: /Version }
      - { Name: firmware_health, Export: false, Pointer: /Status/Health, Type: health, Refresh: discovery }
      - { Name: firmware_state, Export: false, Pointer: /Status/State, Type: state, Refresh: discovery }

  - Kind: manager
    Properties:
      - Name: manager_clock_skew_seconds
        Help: How far the BMC's clock is ahead of the exporter's.
        Pointer: /DateTime
        Type: clock_skew
        Refresh: slow

  - Resource: LogService
    Part: log
    PartName: /Id

  # Reading the collection brings new entries. It also gives each severity its 0, so that a first entry is an increase.
  - Resource: LogEntryCollection
    Part: owner
    Of: log
    Refresh: slow
    Properties:
      - Name: log_entries
        Help: Entries of this severity among the newest 100 of the log.
        Type: count
        Scale: 0
        Series: [{ Labels: { severity: ok } }, { Labels: { severity: warning } }, { Labels: { severity: critical } }]

  - Resource: LogEntry
    Part: owner
    Of: log
    Refresh: discovery
    Properties:
      - Name: log_entries
        Type: count
        Series:
          - { Labels: { severity: ok }, When: { /Severity: OK } }
          - { Labels: { severity: warning }, When: { /Severity: Warning } }
          - { Labels: { severity: critical }, When: { /Severity: Critical } }
      - Name: log_newest_entry_timestamp_seconds
        Help: When the newest entry of the log was written, by the BMC's clock.
        Pointer: [/Created, /EventTimestamp]
        Type: timestamp
        Merge: max
        # A BMC with no time writes the year 0 or 9999.
        Min: 0
        Max: 4102444800
