Description: Lite-On power shelves. They are sold under other names and have no Oem section, so this file is for every machine.
Traverse: { Root: /redfish/v1 }
Metrics:
  - Kind: power_supply
    Properties:
      - Name: power_supply_capacity_watts
        Pointer: /CapacityWatts
        Type: number
        Ignore: 0
        Priority: -1
        Refresh: discovery
