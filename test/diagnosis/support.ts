/** A healthy server to change, and what the diagnosis makes of it. */
import { diagnose } from "../../src/diagnosis/diagnose.ts";
import { causesIn, partKeyOf } from "../../src/diagnosis/problem.ts";
import { snapshotFrom } from "../../src/files/raw-package.ts";
import { buildMachine } from "../../src/machine/builder.ts";
import { BUILTIN_RULES, link, OK, ROOT, treeOf } from "../support/trees.ts";

export const SYSTEM = "Systems/S";
export const CHASSIS = "Chassis/C";
export const CPU = `${SYSTEM}/Processors/P0`;
export const DIMM = `${SYSTEM}/Memory/A1`;
export const STORAGE = `${SYSTEM}/Storage/HBA`;
export const CONTROLLER = `${STORAGE}/Controllers/0`;
export const DRIVES = [0, 1, 2].map((bay) => `${STORAGE}/Drives/D${bay}`);
export const [DRIVE] = DRIVES;
/** The mirror is on the first two drives, and the scratch volume on the third. */
export const MIRROR = `${STORAGE}/Volumes/Mirror`;
export const SCRATCH = `${STORAGE}/Volumes/Scratch`;
export const POWER = `${CHASSIS}/PowerSubsystem`;
export const SUPPLY = `${POWER}/PowerSupplies/Left`;
export const COOLING = `${CHASSIS}/ThermalSubsystem`;
export const FAN = `${CHASSIS}/Thermal#/Fans/0`;
export const FAN_GROUP = `${CHASSIS}/Thermal#/Redundancy/0`;
export const INLET = `${CHASSIS}/Sensors/Inlet`;
export const CPU_HEAT = `${CHASSIS}/Sensors/CpuHeat`;
export const RAIL = `${CHASSIS}/Sensors/Rail`;
export const NIC = `${CHASSIS}/NetworkAdapters/N`;
export const PORT = `${NIC}/Ports/1`;
export const CARD = `${CHASSIS}/PCIeDevices/Capture`;

export const to = (resource) => link(`/${resource}`);
export const CRITICAL = { Status: { Health: "Critical" } };
export const WARNING = { Status: { Health: "Warning" } };
export const OFF = { PowerState: "Off" };

/** A change that adds a healthy document. */
export const added = (type, properties = {}) => ({
  "@odata.type": `#${type}.v1_0_0.${type}`,
  Status: OK,
  ...properties,
});

/** The same change to several parts. */
export const all = (change, ...resources) => Object.fromEntries(resources.map((resource) => [resource, change]));

export const limits = (levels) => ({
  Thresholds: Object.fromEntries(Object.entries(levels).map(([level, Reading]) => [level, { Reading }])),
});

export const temperature = (Name, Reading, more) =>
  added("Sensor", { Name, Reading, ReadingType: "Temperature", ReadingUnits: "Cel", ...more });

export const wattmeter = (Name, Reading) => added("Sensor", { Name, Reading, ReadingType: "Power", ReadingUnits: "W" });

const fan = (at) => ({
  MemberId: String(at),
  Name: `Rotor ${at}`,
  Reading: 7000,
  ReadingUnits: "RPM",
  LowerThresholdCritical: 900,
  Status: OK,
});

const drive = (bay) =>
  added("Drive", {
    Name: "Flash",
    SerialNumber: `FL77${bay}`,
    CapacityBytes: 96e10,
    MediaType: "SSD",
    PhysicalLocation: { PartLocation: { ServiceLabel: `Bay ${bay}` } },
  });

const SERVER = {
  [SYSTEM]: added("ComputerSystem", {
    Name: "Host",
    Manufacturer: "Acme",
    Model: "Anvil 2",
    SerialNumber: "AN2041",
    BiosVersion: "3.1",
    PowerState: "On",
    Links: { Chassis: [to(CHASSIS)] },
  }),
  [CHASSIS]: added("Chassis", { Name: "Box", ChassisType: "RackMount", Links: { ComputerSystems: [to(SYSTEM)] } }),
  [CPU]: added("Processor", { Name: "Processor", Socket: "CPU 0", ProcessorType: "CPU", TotalCores: 16 }),
  [DIMM]: added("Memory", { Name: "Module", DeviceLocator: "DIMM A1", CapacityMiB: 32768, SerialNumber: "ME5510" }),
  [STORAGE]: added("Storage", { Name: "Array", Drives: DRIVES.map(to) }),
  [CONTROLLER]: added("StorageController", { Name: "Array card" }),
  ...Object.fromEntries(DRIVES.map((resource, bay) => [resource, drive(bay)])),
  [MIRROR]: added("Volume", { Name: "Mirror", Links: { Drives: DRIVES.slice(0, 2).map(to) } }),
  [SCRATCH]: added("Volume", { Name: "Scratch", Links: { Drives: DRIVES.slice(2).map(to) } }),
  [POWER]: added("PowerSubsystem", { Name: "Supplies" }),
  [SUPPLY]: added("PowerSupply", { Name: "Left supply", SerialNumber: "PW3301", LineInputStatus: "Normal" }),
  [COOLING]: added("ThermalSubsystem", { Name: "Cooling" }),
  [`${CHASSIS}/Thermal`]: added("Thermal", {
    Status: undefined,
    Fans: [fan(0), fan(1)],
    Redundancy: [
      { MemberId: "0", Name: "Rotors", Status: OK, RedundancySet: [to(FAN), to(`${CHASSIS}/Thermal#/Fans/1`)] },
    ],
  }),
  [INLET]: temperature("Inlet Temp", 21, limits({ UpperCaution: 35, UpperCritical: 42 })),
  [CPU_HEAT]: temperature("Die", 55, { RelatedItem: [to(CPU)], ...limits({ UpperCritical: 95 }) }),
  [RAIL]: added("Sensor", {
    Name: "12V rail",
    Reading: 12,
    ReadingType: "Voltage",
    ReadingUnits: "V",
    ...limits({ LowerCritical: 11, UpperCritical: 13 }),
  }),
  [NIC]: added("NetworkAdapter", { Name: "Uplink card", SerialNumber: "NE9002" }),
  [PORT]: added("Port", { Name: "Port 1", LinkStatus: "LinkUp" }),
  [CARD]: added("PCIeDevice", { Name: "Capture card", PCIeInterface: { LanesInUse: 8, MaxLanes: 8 } }),
};

function merged(before, change) {
  if (typeof change !== "object" || change === null || Array.isArray(change)) return change;
  const after = Array.isArray(before) ? [...before] : { ...before };
  for (const [key, value] of Object.entries(change)) after[key] = merged(after[key], value);
  return after;
}

/** Each set of changes is { resource: properties to merge in }. `null` takes a document out. */
export function treeWith(...changeSets) {
  const tree = treeOf({});
  for (const [resource, change] of changeSets.flatMap(Object.entries)) {
    const [path, pointer = ""] = resource.split("#");
    const keys = pointer.split("/").slice(1);
    const nested = keys.reduceRight((inner, key) => ({ [key]: inner }), change);
    if (change === null) delete tree[`${ROOT}/${path}`];
    else tree[`${ROOT}/${path}`] = merged(tree[`${ROOT}/${path}`] ?? to(path), nested);
  }
  return JSON.parse(JSON.stringify(tree));
}

export const server = (...changeSets) => treeWith(SERVER, ...changeSets);

export const machineOf = (tree, rules = BUILTIN_RULES) => buildMachine(snapshotFrom(tree), rules);

export const diagnosisOf = (...changeSets) => diagnose(machineOf(server(...changeSets)));

/** Each cause as "severity finding part". */
export const causes = (diagnosis) =>
  causesIn(diagnosis).map((cause) => `${cause.severity} ${cause.finding} ${partKeyOf(cause)}`);

/** { effect's part: its cause's resource } */
export const effects = ({ problems }) =>
  Object.fromEntries(problems.filter(({ causedBy }) => causedBy).map((one) => [partKeyOf(one), one.causedBy]));
