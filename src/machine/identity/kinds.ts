/** Which kind of part a resource describes. */
import { type Resource, text } from "../../snapshot/json.ts";
import { unitOf } from "./units.ts";

export const KINDS: readonly string[] = [
  ..."system chassis manager processor gpu memory storage storage_controller drive volume power_supply fan".split(" "),
  ..."temperature voltage sensor redundancy battery network_adapter network_port port pcie_device switch".split(" "),
  ..."pdu outlet circuit cooling_unit pump leak_detector component".split(" "),
];

/** The kinds that may sit on the PCI bus. */
export const PCIE_KINDS: ReadonlySet<string> = new Set([
  "gpu",
  "network_adapter",
  "storage_controller",
  "drive",
  "pcie_device",
  "processor",
]);

/** A form in which services describe parts. */
export interface Source {
  readonly kind: string;
  /** Among the views of one part, the lowest rank wins. */
  readonly rank: number;
  /** As a copy it only repeats the winner, so it need not be read at every refresh. */
  readonly repeats?: true;
}

function source(kind: string, rank = 0, repeats?: "repeats"): Source {
  return { kind, rank, ...(repeats && { repeats: true }) };
}

/** What a drive is taken for that is only an image which the BMC can mount. It has no series and no row. */
export const VIRTUAL_MEDIA = "virtual_media";

export const COMPONENT: Source = source("component");

const DOCUMENTS = new Map<string, Source>([
  ["ComputerSystem", source("system")],
  ["Chassis", source("chassis")],
  ["Manager", source("manager")],
  ["Memory", source("memory")],
  ["Storage", source("storage")],
  ["SimpleStorage", source("storage", 1, "repeats")],
  ["StorageController", source("storage_controller")],
  ["Drive", source("drive")],
  ["Fan", source("fan", 1, "repeats")],
  ["Temperature", source("temperature", 1, "repeats")],
  ["Voltage", source("voltage", 1, "repeats")],
  ["Redundancy", source("redundancy", 1, "repeats")],
  ["Battery", source("battery")],
  ["NetworkAdapter", source("network_adapter")],
  ["PCIeDevice", source("pcie_device")],
  ["PCIeFunction", COMPONENT],
  ["Switch", source("switch")],
  ["PowerDistribution", source("pdu")],
  ["Outlet", source("outlet")],
  ["Circuit", source("circuit")],
  ["CoolingUnit", source("cooling_unit")],
  ["Pump", source("pump")],
  ["LeakDetector", source("leak_detector")],
]);

/** Arrays of parts inside a document, as "Type.Property". The old sensor arrays win, since they cost one request. */
const ARRAYS = new Map<string, Source>([
  ["Thermal.Temperatures", source("temperature")],
  ["Thermal.Fans", source("fan")],
  ["Power.Voltages", source("voltage")],
  ["Power.PowerSupplies", source("power_supply", 1, "repeats")],
  ["ThermalMetrics.TemperatureReadingsCelsius", source("temperature", 3, "repeats")],
  ["ThermalSubsystem.FanRedundancy", source("redundancy", 1, "repeats")],
  ["PowerSubsystem.PowerSupplyRedundancy", source("redundancy", 1, "repeats")],
  ["Storage.StorageControllers", source("storage_controller", 1)],
  ["SimpleStorage.Devices", source("drive", 2, "repeats")],
]);

export function arraySource(type: string, property: string): Source | undefined {
  return property === "Redundancy" ? source("redundancy") : ARRAYS.get(`${type}.${property}`);
}

const KINDS_BY_UNIT = new Map(Object.entries({ Cel: "temperature", V: "voltage", RPM: "fan" }));

function processorSource(path: string, resource: Resource): Source {
  const type = text(resource, "ProcessorType").toLowerCase();
  if (type === "core" || type === "thread" || /\/Processors\/[^/]+\/./i.test(path)) return COMPONENT;
  return source(type === "gpu" ? "gpu" : "processor");
}

function portSource(path: string, type: string): Source {
  if (/\/NetworkInterfaces\//i.test(path)) return source("network_port", type === "Port" ? 2 : 3, "repeats");
  if (type === "NetworkPort") return source("network_port", 1, "repeats");
  return source(/\/NetworkAdapters\//i.test(path) ? "network_port" : "port");
}

export function documentSource(path: string, type: string, resource: Resource): Source | undefined {
  switch (type) {
    case "Processor":
      return processorSource(path, resource);
    case "Sensor":
      return source(KINDS_BY_UNIT.get(unitOf(resource)) ?? ("SpeedRPM" in resource ? "fan" : "sensor"), 2, "repeats");
    case "Port":
    case "NetworkPort":
      return portSource(path, type);
    case "Volume":
      return /\/StoragePools\//i.test(path) ? source("volume", 2, "repeats") : source("volume");
    case "PowerSupply":
      return /\/Power\//i.test(path) ? source("power_supply", 2, "repeats") : source("power_supply");
    default:
      return DOCUMENTS.get(type);
  }
}

const GPU_MAKERS = new Set([0x10de, 0x1002]);
const THREE_D_CONTROLLER = 0x0302;

/** The BMC's own VGA chip is a display controller too, so the class alone is not enough. */
export function isGpuFunction(pcieFunction: Resource): boolean {
  const classCode = Number(text(pcieFunction, "ClassCode"));
  const isDisplay =
    classCode >> 16 === 0x03 || /^(DisplayController|ProcessingAccelerators)$/.test(text(pcieFunction, "DeviceClass"));
  // Supermicro states no vendor id, but says so in the name.
  const isGpuMake = GPU_MAKERS.has(Number(text(pcieFunction, "VendorId"))) || /^GPU/.test(text(pcieFunction, "Name"));
  return classCode >> 8 === THREE_D_CONTROLLER || (isDisplay && isGpuMake);
}

/** Last path elements that tell the type of a document which states none, as early services do not. */
const TYPES_BY_PATH: readonly [RegExp, string][] = [
  [/\/Chassis\/[^/]+\/Thermal$/i, "Thermal"],
  [/\/Chassis\/[^/]+\/Power$/i, "Power"],
  [/\/v1\/Systems\/[^/]+$/i, "ComputerSystem"],
  [/\/v1\/Chassis\/[^/]+$/i, "Chassis"],
  [/\/v1\/Managers\/[^/]+$/i, "Manager"],
  [/\/Processors\/[^/]+$/i, "Processor"],
  [/\/Memory\/[^/]+$/i, "Memory"],
  [/\/Storage\/[^/]+$/i, "Storage"],
  [/\/Drives\/[^/]+$/i, "Drive"],
  [/\/Volumes\/[^/]+$/i, "Volume"],
  [/\/Chassis\/[^/]+\/Sensors\/[^/]+$/i, "Sensor"],
  [/\/PowerSupplies\/[^/]+$/i, "PowerSupply"],
  [/\/Fans\/[^/]+$/i, "Fan"],
];

export function typeByPath(path: string): string {
  return TYPES_BY_PATH.find(([pattern]) => pattern.test(path))?.[1] ?? "";
}

const SOFTWARE_PATH =
  /^\/redfish\/v1(\/(\w+Service|Registries|JsonSchemas|ComponentIntegrity)(\/|$)|$)|\/LogServices\//i;
const SOFTWARE_TYPE =
  /Service$|Collection$|Policy$|^(ManagerNetworkProtocol|HostInterface|VirtualMedia|Control|Zone|Domain|NodeManager|License|SecureBoot|Bios|OutletGroup|PowerDomain|VLanNetworkInterface)$/;

/** Services, policies and groupings have a Status too, but it tells nothing of the hardware. */
export function isSoftware(path: string, type: string): boolean {
  return SOFTWARE_PATH.test(path) || SOFTWARE_TYPE.test(type);
}

/** Pending settings and templates have the type of the part that they shadow. */
export function isShadow(path: string): boolean {
  return /\/(Settings|Pending|SD|Capabilities)$/i.test(path);
}
