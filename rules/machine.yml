Description: The sensors that stand for the whole machine.
Traverse: { Root: /redfish/v1 }
# Each expression must match the whole name, so that "Riser 1 Inlet" or "PSU1 Input Power" is never the machine's.
Metrics:
  - Kind: temperature
    Facts:
      - Name: machine_inlet
        Priority: 5
        From: &name [/Name, /DeviceName]
        Match: '(?i)^(\d+[\W_]*)?(inlet[\W_]*ambient|ambient[\W_]*inlet)([\W_]*temp(erature)?)?$'
      - Name: machine_inlet
        Priority: 4
        From: *name
        Match: '(?i)^((temp(erature)?|te?mp|sens(or)?|system|sys|chassis|\d+)[\W_]*)*(front([\W_]*panel)?|fp)([\W_]*(inlet|intake|amb(ient)?|air|temp(erature)?|tmp|sens(or)?|\d+))*$'
      - Name: machine_inlet
        Priority: 3
        From: *name
        Match: '(?i)^((temp(erature)?|tmp|sens(or)?|system([\W_]*board)?|sys|chassis|air|\d+)[\W_]*)*(inlet|intake)([\W_]*(amb(ient)?|air|temp(erature)?|tmp|t|sens(or)?|value|\d+))*$'
      - Name: machine_inlet
        Priority: 2
        From: *name
        Match: '(?i)^((temp(erature)?|tmp|sens(or)?|system([\W_]*board)?|sys|chassis|\d+)[\W_]*)*amb(ient)?([\W_]*(air|temp(erature)?|tmp|sens(or)?|\d+))*$'
      # Some BMCs call the sensors of processors and supplies an intake too.
      - Name: machine_inlet
        Priority: 1
        When: { /PhysicalContext: [Intake, Room] }
        From: *name
        Except: '(?i)cpu|proc|gpu|hgx|dimm|mem|ps[u\d _-]|supply|riser|tray|nic|ocp|pci|ssd|hdd|nvme|m\.?2|drive|vr|pch|bmc|fpga|switch|board|(^|[^a])mb|bp|outlet|exhaust|liquid|coolant|water'
      - Name: machine_inlet
        From: *name
        Match: '(?i)^(temp[\W_]*)?(mb|(main|mother|base)?[\W_]*board)[\W_]*(temp[\W_]*)?(inlet|intake)([\W_]*(temp(erature)?|tmp|\d+))*$'

  - Kind: sensor
    When: { "{unit}": [W, kW] }
    Facts:
      - Name: machine_power
        From: *name
        Match: '(?i)^((power|pwr|psu?)[\W_]*)?((total|system([\W_]*board)?|sys|chassis|platform)[\W_]*)+((power|pwr|input|in|consumption|consumed|usage|watts)[\W_]*)*$'
      - Name: machine_power
        Priority: -1
        From: *name
        Match: '(?i)^(power|pwr)[\W_]*(consumption|consumed|usage|meter)$'
