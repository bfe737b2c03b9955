Description: AMI MegaRAC, the BMC of many makers' boards.
Select: { Vendor: ^(AMI|American Megatrends)\b, Oem: Ami }
Traverse: { Root: /redfish/v1 }
Metrics:
  # A PCIe device's id is its segment, bus and device.
  - Resource: PCIeDevice
    Facts:
      - { Name: pci_address, From: "{id}", Match: "^([0-9A-F]{2})_([0-9A-F]{2})_([0-9A-F]{2})$", Format: $1:$2:$3 }
