/** ipmitool's output as a Redfish tree: a pure function, which both a crawl and an import go through. */

import type { ClientOutput } from "../../snapshot/client-output.ts";
import type { Resource } from "../../snapshot/json.ts";
import { lastSegment, parentOf, ROOT } from "../../snapshot/paths.ts";
import { realText } from "../../snapshot/placeholders.ts";
import type { Sensor } from "./entities.ts";
import { type Fru, frusIn, identityOf, machineFru } from "./frus.ts";
import { entriesIn } from "./log.ts";
import { bytesOf, COMMANDS, fieldsOf } from "./output.ts";
import { CHASSIS, type Draft, isIntrusionSensor, partDrafts, SYSTEM, statusOf } from "./parts.ts";
import { locatorsIn } from "./records.ts";
import { sensorsIn } from "./sensors.ts";
import { worstOf } from "./states.ts";

const MANAGER = "/Managers/1";
export const LOG = `${MANAGER}/LogServices/SEL`;
const POWER = `${CHASSIS}/Power`;
const CHASSIS_FAULTS = [
  "Power Overload",
  "Main Power Fault",
  "Power Control Fault",
  "Drive Fault",
  "Cooling/Fan Fault",
];
const POWER_STATES = new Map([
  ["on", "On"],
  ["off", "Off"],
]);

/** What lies between the root and the parts, by the last element of its path. */
const HOLDER_TYPES: Readonly<Record<string, string>> = {
  Systems: "ComputerSystemCollection",
  Chassis: "ChassisCollection",
  Managers: "ManagerCollection",
  Sensors: "SensorCollection",
  Drives: "DriveCollection",
  Memory: "MemoryCollection",
  Fans: "FanCollection",
  PowerSupplies: "PowerSupplyCollection",
  Redundancy: "RedundancyCollection",
  LogServices: "LogServiceCollection",
  FirmwareInventory: "SoftwareInventoryCollection",
};

function link(path: string): Resource {
  return { "@odata.id": ROOT + path };
}

function chassisOf(status: Fru["fields"], sensors: readonly Sensor[]): { faults: string[]; security: Resource } {
  const switches = sensors.filter((sensor) => isIntrusionSensor(sensor) && sensor.health);
  const isOpen = status.get("Chassis Intrusion") === "active" || switches.some(({ faults }) => faults.length > 0);
  const isKnown = status.has("Chassis Intrusion") || switches.length > 0;
  return {
    faults: [
      ...CHASSIS_FAULTS.filter((fault) => status.get(fault) === "true"),
      ...(status.get("Power Interlock") === "active" ? ["Power Interlock"] : []),
      ...(isOpen ? ["Chassis intrusion"] : []),
    ],
    security: isKnown ? { PhysicalSecurity: { IntrusionSensor: isOpen ? "HardwareIntrusion" : "Normal" } } : {},
  };
}

function hardwareDrafts(output: ClientOutput): Draft[] {
  const status = fieldsOf(output[COMMANDS.chassis]);
  const PowerState = POWER_STATES.get(status.get("System Power") ?? "");
  const sensors = sensorsIn(output, PowerState === "Off");
  const frus = frusIn(output[COMMANDS.frus], locatorsIn(output[COMMANDS.records]));
  const main = machineFru(frus);
  const { faults, security } = chassisOf(status, sensors);
  const chassisHealth = faults.length > 0 ? "Warning" : PowerState ? "OK" : undefined;
  const health = worstOf([chassisHealth, ...sensors.map((sensor) => sensor.health)]);
  const system = {
    ...identityOf(main),
    AssetTag: realText(main?.fields.get("Product Asset Tag") ?? "") || undefined,
    PowerState,
    Status: { ...statusOf("Enabled", health), HealthRollup: health },
    Links: { Chassis: [link(CHASSIS)], ManagedBy: [link(MANAGER)] },
  };
  const chassis = {
    ...identityOf(main, ["chassis", "board", "product"]),
    ...security,
    Status: statusOf("Enabled", chassisHealth, faults),
    Links: { ComputerSystems: [link(SYSTEM)] },
  };
  return [[SYSTEM, "ComputerSystem", system], [CHASSIS, "Chassis", chassis], ...partDrafts(sensors, frus)];
}

/** DCMI's Get Power Reading: a group id, the present watts, statistics, and last whether it is measuring. */
function powerDrafts(output: ClientOutput): Draft[] {
  const reply = bytesOf(output[COMMANDS.power]);
  if (((reply[17] ?? 0) & 0x40) === 0) return [];
  return [[POWER, "Power", { PowerControl: [{ PowerConsumedWatts: reply.readUInt16LE(1) }] }]];
}

function managerDrafts(output: ClientOutput): Draft[] {
  const fields = fieldsOf(output[COMMANDS.controller]);
  const known = (name: string): string | undefined => fields.get(name)?.replace(/^Unknown.*/, "") || undefined;
  const Version = known("Firmware Revision");
  const manager = {
    Name: "BMC",
    ManagerType: "BMC",
    Manufacturer: known("Manufacturer Name"),
    Model: known("Product Name"),
    FirmwareVersion: Version,
    Status: { State: "Enabled" },
  };
  const firmware: Draft = [
    "/UpdateService/FirmwareInventory/BMC",
    "SoftwareInventory",
    { Name: "BMC", Version, RelatedItem: [link(MANAGER)] },
  ];
  return [[MANAGER, "Manager", manager], ...(Version ? [firmware] : [])];
}

function logDrafts(output: ClientOutput): Draft[] {
  if (output[COMMANDS.log] === undefined) return [];
  return [
    [LOG, "LogService", { Name: "System Event Log" }],
    [`${LOG}/Entries`, "LogEntryCollection", {}],
    ...entriesIn(output[COMMANDS.log]).map(
      ({ id, created, severity, message }): Draft => [
        `${LOG}/Entries/${id}`,
        "LogEntry",
        { EntryType: "SEL", Created: created, Severity: severity, Message: message },
      ],
    ),
  ];
}

/** Gives every document its place under the root, with the links that lead to it. */
function linked(drafts: readonly Draft[]): Record<string, Resource> {
  const documents = new Map<string, Record<string, unknown> & { Members?: Resource[] }>();
  function add(...[path, type, properties]: Draft): void {
    const own = type.endsWith("Collection") ? { Members: [] } : { Id: lastSegment(ROOT + path) };
    documents.set(path, { ...link(path), "@odata.type": `#${type}.${type}`, ...own, ...properties });
    if (path === "") return;
    const above = parentOf(ROOT + path).slice(ROOT.length);
    if (!documents.has(above)) add(above, HOLDER_TYPES[lastSegment(above)] ?? lastSegment(above), {});
    const holder = documents.get(above) ?? {};
    if (holder.Members) holder.Members.push(link(path));
    else holder[lastSegment(path)] = link(path);
  }
  add("", "ServiceRoot", { Name: "Derived from IPMI" });
  for (const draft of drafts) add(...draft);
  // Through JSON, so that what is not known is left out.
  return JSON.parse(JSON.stringify(Object.fromEntries([...documents].map(([path, body]) => [ROOT + path, body]))));
}

export function treeFrom(output: ClientOutput): Record<string, Resource> {
  return linked([...hardwareDrafts(output), ...powerDrafts(output), ...managerDrafts(output), ...logDrafts(output)]);
}
