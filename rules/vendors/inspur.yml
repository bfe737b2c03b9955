Description: Inspur, also sold as IEIT and Kaytus. The fields that it shares with Huawei are in huawei.yml.
Select: { Vendor: ^(Inspur|IEIT|Kaytus), Oem: [Public, Inspur] }
Traverse: { Root: /redfish/v1 }
Metrics:
  - Resource: Power
    Part: owner
    Of: chassis
    Properties:
      - { Name: chassis_power_watts, Pointer: [/Oem/Public/TotalPower, /Oem/Inspur/TotalPower], Type: number }

  # Despite its name, TimeLeft is the percentage of a flash drive's endurance that is left.
  - Kind: drive
    Unless: { /MediaType: HDD }
    Properties:
      - Name: drive_life_left_ratio
        Pointer: [/Oem/Public/TimeLeft, /Oem/Inspur/TimeLeft]
        Type: number
        Scale: 0.01
        Min: 0
        Max: 100
        Priority: -1
        Refresh: slow
        Series: [{ When: { /MediaType: SSD } }, { Ignore: 0 }]
