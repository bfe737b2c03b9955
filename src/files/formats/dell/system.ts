/** The system, its iDRAC, processors, memory and firmware. */
import { ROOT } from "../../../snapshot/paths.ts";
import { CHASSIS, link, SYSTEM, status } from "../tree-builder.ts";
import type { Instance } from "./instance.ts";
import { madeBy, type Server } from "./server.ts";

const POWER_STATES = { 2: "On", 6: "Off", 8: "Off", 12: "Off", 13: "Off" };
const ROLLUPS = "Battery CPU Cooling Current Fan IDSDM Intrusion PS SEL Storage Temp Volt"
  .split(" ")
  .map((area) => `${area}RollupStatus`)
  .concat("SysMemPrimaryStatus");
/** The BIOS disables a processor on request (2) or after an error in its self-test (3). */
const CPU_STATES = { 2: "Disabled", 3: "UnavailableOffline" };

export function addSystem({ tree }: Server, system: Instance): void {
  const memoryMiB = system.number("SysMemTotalSize");
  // As in an iDRAC's Redfish service, the serial number is the board's and the SKU is the service tag.
  const identity = {
    Manufacturer: system.text("Manufacturer"),
    Model: system.text("Model"),
    SerialNumber: system.text("BoardSerialNumber", "ServiceTag"),
    SKU: system.text("ServiceTag"),
    PartNumber: system.text("BoardPartNumber"),
    AssetTag: system.text("AssetTag"),
    UUID: system.text("UUID"),
    PowerState: system.coded("PowerState", POWER_STATES),
  };
  tree.set(SYSTEM, {
    ...identity,
    HostName: system.text("HostName"),
    BiosVersion: system.text("BIOSVersionString"),
    ProcessorSummary: { Count: system.number("PopulatedCPUSockets") },
    MemorySummary: { TotalSystemMemoryGiB: memoryMiB && memoryMiB / 1024 },
    Status: { ...status(system.health()), HealthRollup: system.health("RollupStatus") },
    Oem: {
      Dell: {
        DellSystem: {
          ...Object.fromEntries(ROLLUPS.map((name) => [name, system.healthWord(name)])),
          EstimatedSystemAirflowCFM: system.number("EstimatedSystemAirflow"),
        },
      },
    },
  });
  const isBlade = /modular/i.test(system.text("SystemGeneration"));
  tree.set(CHASSIS, {
    ...identity,
    ChassisType: isBlade ? "Blade" : "RackMount",
    Location: { PartLocation: { ServiceLabel: isBlade ? system.text("BaseBoardChassisSlot") : "" } },
  });
}

export function addManagers(server: Server): void {
  for (const idrac of server.take("iDRACCardView")) {
    const manager = server.add(ROOT, "Managers", "Manager", idrac, {
      ManagerType: "BMC",
      Model: idrac.text("Model"),
      FirmwareVersion: idrac.text("FirmwareVersion"),
      Links: { ManagerForServers: [link(SYSTEM)], ManagerInChassis: link(CHASSIS) },
    });
    server.tree.add(manager, "EthernetInterfaces", "EthernetInterface", "NIC.1", {
      Name: "iDRAC network interface",
      HostName: idrac.text("DNSRacName"),
      PermanentMACAddress: idrac.text("PermanentMACAddress"),
    });
  }
}

export function addProcessors(server: Server): void {
  for (const cpu of server.take("CPUView"))
    server.add(SYSTEM, "Processors", "Processor", cpu, {
      ...madeBy(cpu),
      ProcessorType: "CPU",
      Socket: cpu.fqdd,
      TotalCores: cpu.number("NumberOfProcessorCores"),
      TotalEnabledCores: cpu.number("NumberOfEnabledCores"),
      TotalThreads: cpu.number("NumberOfEnabledThreads"),
      MaxSpeedMHz: cpu.number("MaxClockSpeed"),
      OperatingSpeedMHz: cpu.number("CurrentClockSpeed"),
      Status: status(cpu.health(), cpu.coded("CPUStatus", CPU_STATES)),
    });
}

export function addMemory(server: Server): void {
  for (const dimm of server.take("MemoryView"))
    server.add(SYSTEM, "Memory", "Memory", dimm, {
      ...madeBy(dimm),
      DeviceLocator: dimm.name,
      MemoryDeviceType: /DDR-?\d/.exec(`${dimm.shown("MemoryType")} ${dimm.text("Model")}`)?.[0].replace("-", ""),
      CapacityMiB: dimm.number("Size"),
      OperatingSpeedMhz: dimm.number("CurrentOperatingSpeed"),
      AllowedSpeedsMHz: [dimm.number("Speed")],
      RankCount: dimm.number("Rank"),
      Status: status(dimm.health()),
    });
}

interface Image {
  readonly fqdd: string;
  readonly name: string;
  readonly version: string;
}

/** An image is listed again for each copy that could be rolled back to or installed. */
function installedImages(server: Server): Image[] {
  return server
    .take("SoftwareIdentity")
    .filter((image) => /^installed$/i.test(image.text("Status")) || /^DCIM:INSTALLED/i.test(image.text("InstanceID")))
    .map((image) => ({ fqdd: image.fqdd, name: image.name, version: image.text("VersionString") }));
}

/** The versions that only the views state, for a file with no list of firmware. */
function statedImages(system: Instance | undefined, enclosures: readonly Instance[]): Image[] {
  return [
    { fqdd: "CPLD.Embedded.1", name: "System CPLD", version: system?.text("CPLDVersion") ?? "" },
    { fqdd: "USC.Embedded.1", name: "Lifecycle Controller", version: system?.text("LifecycleControllerVersion") ?? "" },
    ...enclosures.map((one) => ({ fqdd: one.fqdd, name: one.name, version: one.text("Version", "FirmwareVersion") })),
  ];
}

export function addFirmware(server: Server, system: Instance | undefined, enclosures: readonly Instance[]): void {
  const installed = installedImages(server);
  const images = installed.length > 0 ? installed : statedImages(system, enclosures);
  const distinct = new Map(images.map((image) => [JSON.stringify(image), image]));
  for (const { fqdd, name, version } of distinct.values()) {
    if (version === "") continue;
    const service = server.tree.child(ROOT, "UpdateService", "UpdateService");
    server.tree.add(service, "FirmwareInventory", "SoftwareInventory", `Installed-0__${fqdd}`, {
      Name: name,
      Version: version,
      RelatedItem: server.linksTo([fqdd]),
    });
  }
}

/** Devices with no Redfish type of their own, such as an SD card or an enclosure's management module. */
export function addOtherDevices(server: Server): void {
  for (const device of server.takeRest(/view$/)) {
    const health = device.health() ?? device.health("HealthStatus");
    if (health && !server.paths.has(device.fqdd))
      server.add(CHASSIS, "Components", "Component", device, { ...madeBy(device), Status: status(health) });
  }
}
