/** The system, its board, processors, memory and supplies, from SMBIOS. */
import type { Resource } from "../../../snapshot/json.ts";
import { ROOT } from "../../../snapshot/paths.ts";
import { realSerial } from "../../../snapshot/placeholders.ts";
import { CHASSIS, type Health, link, SYSTEM, status, type TreeBuilder } from "../tree-builder.ts";
import type { DmiRecord } from "./dmidecode.ts";
import type { Host } from "./host.ts";
import { leadingNumber, stated } from "./lines.ts";

function field(record: DmiRecord | undefined, ...names: string[]): string {
  return names.map((name) => stated(record?.get(name))).find(Boolean) ?? "";
}

function makeOf(
  record: DmiRecord | undefined,
): Record<"Manufacturer" | "Model" | "SerialNumber" | "PartNumber", string> {
  return {
    Manufacturer: field(record, "Manufacturer"),
    Model: field(record, "Product Name"),
    SerialNumber: realSerial(field(record, "Serial Number")),
    PartNumber: field(record, "Part Number", "Model Part Number"),
  };
}

function addSystem(tree: TreeBuilder, { dmi, hostName }: Host): void {
  const [system, board, chassis, bios] = (["system", "board", "chassis", "bios"] as const).map(
    (kind) => dmi.get(kind)?.[0],
  );
  // A machine that was built from parts has only its board's name.
  tree.set(SYSTEM, makeOf(board));
  tree.set(SYSTEM, {
    ...makeOf(system),
    UUID: realSerial(field(system, "UUID")),
    BiosVersion: field(bios, "Version"),
    HostName: hostName,
    PowerState: "On",
  });
  tree.set(CHASSIS, { ...makeOf(chassis), AssetTag: field(chassis, "Asset Tag") });
  if (board && system)
    tree.add(ROOT, "Chassis", "Chassis", "Board", {
      ...makeOf(board),
      Name: "System board",
      ChassisType: "Component",
      Links: { ContainedBy: link(CHASSIS) },
    });
}

function processorOf(record: DmiRecord): Resource {
  const [state, Socket] = [field(record, "Status"), field(record, "Socket Designation")];
  if (state.startsWith("Unpopulated")) return { Socket, Status: status(undefined, "Absent") };
  return {
    ...makeOf(record),
    Socket,
    Model: field(record, "Version"),
    TotalCores: leadingNumber(field(record, "Core Count")),
    TotalThreads: leadingNumber(field(record, "Thread Count")),
    MaxSpeedMHz: leadingNumber(field(record, "Max Speed")),
    // SMBIOS has this status for a processor that failed the power-on self-test.
    Status: /Disabled By (BIOS|Firmware)/i.test(state)
      ? status("Critical", "Disabled", ["The firmware disabled the processor after an error at power-on."])
      : status(undefined, state.includes("Disabled") ? "Disabled" : "Enabled"),
  };
}

function addProcessors(tree: TreeBuilder, { dmi, cpus }: Host): void {
  const processors =
    dmi.get("processor")?.map(processorOf) ??
    cpus.map(({ manufacturer, model, cores, threads }) => ({
      Manufacturer: manufacturer,
      Model: model,
      TotalCores: cores,
      TotalThreads: threads,
      Status: status(),
    }));
  for (const [at, processor] of processors.entries())
    tree.add(SYSTEM, "Processors", "Processor", `CPU${at}`, { Name: `CPU ${at}`, ProcessorType: "CPU", ...processor });
}

/** dmidecode writes "GB" for 1024 MiB. */
function mebibytes(size: string): number | undefined {
  const [, amount, unit = ""] = /^(\d{1,9}) ([kmgt])i?B$/i.exec(size) ?? [];
  return amount ? Number(amount) * 1024 ** ("kmgt".indexOf(unit.toLowerCase()) - 1) : undefined;
}

function moduleOf(record: DmiRecord): Resource {
  const size = record.get("Size") ?? "";
  if (/^(No Module|Not) Installed|^0 /i.test(size)) return { Status: status(undefined, "Absent") };
  return {
    ...makeOf(record),
    CapacityMiB: mebibytes(size),
    MemoryDeviceType: field(record, "Type").replace(/^Other$/, ""),
    OperatingSpeedMhz: leadingNumber(field(record, "Configured Memory Speed", "Configured Clock Speed", "Speed")),
    RankCount: leadingNumber(field(record, "Rank")),
    Status: status(),
  };
}

function addMemory(tree: TreeBuilder, { dmi }: Host): void {
  // Some boards list their BIOS chip as a memory device.
  const others = (dmi.get("array") ?? []).filter((array) => /^(Flash|Video|Cache)/.test(field(array, "Use")));
  const handles = new Set(others.map((array) => field(array, "Handle")).filter(Boolean));
  const modules = (dmi.get("memory") ?? []).filter(
    (record) =>
      !handles.has(field(record, "Array Handle")) && !/^(Flash|E{0,2}P?ROM|FEPROM)$/i.test(field(record, "Type")),
  );
  // Others have a "DIMM 0" in each bank.
  const needsBank = new Set(modules.map((record) => field(record, "Locator"))).size < modules.length;
  for (const [at, record] of modules.entries()) {
    const locator =
      `${needsBank ? field(record, "Bank Locator") : ""} ${field(record, "Locator")}`.trim() || `DIMM ${at}`;
    tree.add(SYSTEM, "Memory", "Memory", locator, { Name: locator, DeviceLocator: locator, ...moduleOf(record) });
  }
}

const SUPPLY_HEALTH = new Map<string, Health>([
  ["Present, OK", "OK"],
  ["Present, Non-critical", "Warning"],
  ["Present, Critical", "Critical"],
]);

function addSupplies(tree: TreeBuilder, { dmi }: Host): void {
  for (const [at, record] of (dmi.get("supply") ?? []).entries()) {
    const [make, state] = [makeOf(record), field(record, "Status")];
    // Boards with no way to know their supply keep the firmware's sample record.
    if (!make.SerialNumber || !state.startsWith("Present")) continue;
    tree.add(tree.child(CHASSIS, "PowerSubsystem", "PowerSubsystem"), "PowerSupplies", "PowerSupply", `PSU${at + 1}`, {
      ...make,
      Name: field(record, "Location") || `PSU ${at + 1}`,
      Model: field(record, "Name"),
      PowerCapacityWatts: leadingNumber(field(record, "Max Power Capacity")),
      Status: status(SUPPLY_HEALTH.get(state)),
    });
  }
}

export function addBoard(tree: TreeBuilder, host: Host): void {
  for (const add of [addSystem, addProcessors, addMemory, addSupplies]) add(tree, host);
}
