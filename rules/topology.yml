Description: The links by which a BMC says what lies in what, and what depends on what.
Traverse: { Root: /redfish/v1 }
Metrics:
  - Kind: chassis
    Facts:
      - { Name: inside, From: /Links/ContainedBy }
      - Name: contains
        From:
          [/Links/Contains, /Links/Drives, /Links/Processors, /Links/Storage, /Links/Switches, /Links/PCIeDevices,
           /Links/Fans, /Links/PowerSupplies]
      - { Name: systems, From: /Links/ComputerSystems }

  - Kind: [system, pdu, cooling_unit]
    Facts:
      - { Name: chassis, From: /Links/Chassis }
      - { Name: contains, From: /PCIeDevices }

  - Kind: manager
    Facts:
      - { Name: inside, From: /Links/ManagerInChassis }
      - { Name: manages, From: /Links/ManagerForServers }

  - Kind: [processor, gpu, memory, drive, switch]
    Facts:
      - { Name: inside, From: /Links/Chassis }

  - Kind: gpu
    Facts:
      - { Name: contains, From: /Links/Memory }

  - Kind: memory
    Facts:
      - { Name: processors, From: /Links/Processors }

  - Kind: storage
    Facts:
      - { Name: contains, From: /Drives }

  - Kind: volume
    Facts:
      - { Name: depends_on, From: /Links/Drives }

  - Kind: [redundancy, component]
    Facts:
      - { Name: depends_on, From: [/RedundancySet, /RedundancyGroup] }

  # Further views of a device, which repeat its health.
  - Kind: component
    Facts:
      - Name: depends_on
        From:
          [/Links/NetworkAdapter, /Links/Drives, /Links/StorageControllers, /Links/Processor,
           /ConnectedEntities/*/EntityLink]

  - Kind: [temperature, voltage, sensor, firmware]
    Facts:
      - { Name: related_to, From: /RelatedItem }
