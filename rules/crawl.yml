Description: What discovery leaves out. A BMC is small, and these hold no hardware state.
Traverse:
  Root: /redfish/v1
  Excludes:
    # Schemas and the descriptions of actions
    - (?i)^/redfish/v1/(JsonSchemas|Schemas|SchemaStore|Registries|RegistryStore|ResourceDirectory|odata|\$metadata|DynamicExtension)
    - ActionInfo$
    # Services. UpdateService stays for its firmware inventory.
    - ^/redfish/v1/(Account|Aggregation|Certificate|Composition|Event|Job|Key|License|Session|Task|Telemetry)Service
    - ^/redfish/v1/ComponentIntegrity
    - /UpdateService/(SoftwareInventory|Oem|FirmwareInventory/Oem|BundleUpdateReport|ComponentRepository|InstallSets|LocalImageStore|UpdateTaskQueue|MaintenanceWindows)
    # Settings, current and pending
    - (?i)/(Settings|Pending|SD|Capabilities)$
    - (?i)/Systems/[^/]+/Bios/
    - (?i)/(SecureBoot|BootOptions|VirtualMedia|SerialInterfaces|HostInterfaces|NetworkProtocol/|VLANs|Jobs|MemoryDomains|Zones|OperatingConfigs)
    - /Managers/[^/]+/(\w+Service|Federation\w+|NodeManager|ManagerDiagnosticData)(/|$)
    # Logs of the BMC's own software, which are long and name its users
    - (?i)/LogServices/(Journal|Dump|Crashdump|PostCodes|HostLogger|Audit\w*|Diagnostic\w*|DebugToken\w*|FDR|MetricReportLog|SaLog)(/|$)
