/** The facts that only one kind of device has. */
import { MIB } from "../input/text.ts";
import { text } from "../snapshot/json.ts";
import {
  bodiesBelow,
  type FittedPart,
  firstNumber,
  firstPositive,
  firstText,
  itemsAt,
  type Machine,
  valuesAt,
} from "./machine.ts";
import type { Cpu, Device, Dimm, Drive, NetworkAdapter, Pcie, Volume } from "./types.ts";

type Own<Kind> = Omit<Kind, keyof Device | keyof Pcie>;

function sizeOf({ subjects }: FittedPart): number | null {
  const mebibytes = firstPositive(subjects, "CapacityMiB", "SizeMB");
  return firstPositive(subjects, "CapacityBytes") ?? (mebibytes && mebibytes * MIB);
}

export function cpuFacts({ subjects }: FittedPart): Own<Cpu> {
  return {
    cores: firstPositive(subjects, "TotalCores"),
    threads: firstPositive(subjects, "TotalThreads"),
    max_speed_mhz: firstPositive(subjects, "MaxSpeedMHz"),
  };
}

export function dimmFacts(part: FittedPart): Own<Dimm> {
  return {
    size_bytes: sizeOf(part),
    type: firstText(part.subjects, "MemoryDeviceType", "DIMMType", "MemoryType"),
    speed_mhz: firstPositive(part.subjects, "OperatingSpeedMhz", "MaximumFrequencyMHz"),
  };
}

/** Wear is for flash only. Of a drive of unknown media, 0% says nothing. */
function lifeLeft(part: FittedPart, media: string): number | null {
  if (media === "HDD" || media === "SMR") return null;
  const used = firstNumber(
    [...part.subjects, ...bodiesBelow(part, "DriveMetrics", "StorageControllerMetrics")],
    "SSDEnduranceUtilizationPercentage",
    "Oem/Supermicro/PercentageDriveLifeUsed",
    "NVMeSMART/PercentageUsed",
  );
  const left =
    firstNumber(part.subjects, "PredictedMediaLifeLeftPercent") ?? (used === null ? null : Math.max(0, 100 - used));
  return left === null || left < 0 || left > 100 || (left === 0 && media !== "SSD") ? null : left;
}

export function driveFacts(part: FittedPart): Own<Drive> {
  const protocol = firstText(part.subjects, "Protocol", "InterfaceType");
  const type = firstText(part.subjects, "MediaType") || (protocol === "NVMe" ? "SSD" : "");
  return { type, interface: protocol, size_bytes: sizeOf(part), life_left_percent: lifeLeft(part, type) };
}

export function volumeFacts(part: FittedPart, machine: Machine): Own<Volume> {
  const drives = itemsAt(part.subjects, "Links/Drives").flatMap((link) => machine.linked(link)?.resource ?? []);
  const level = firstText(part.subjects, "Raid");
  return {
    raid: firstText(part.subjects, "RAIDType") || (level && `RAID${level}`) || firstText(part.subjects, "VolumeType"),
    size_bytes: sizeOf(part),
    drives: [...new Set(drives)],
  };
}

export function gpuMemoryBytes(gpu: FittedPart, modules: readonly FittedPart[]): number | null {
  const stated = firstPositive(gpu.subjects, "MemorySummary/TotalMemorySizeMiB", "ProcessorMemory/0/CapacityMiB");
  return stated ? stated * MIB : modules.reduce((sum, module) => sum + (sizeOf(module) ?? 0), 0) || null;
}

/** In upper case with colons, or "" for a blank one or a longer address such as InfiniBand's. */
function macOf(value: unknown): string {
  const digits = text(value).replace(/[:.-]/g, "").toUpperCase();
  return /^(?!0+$|F+$)[0-9A-F]{12}$/.test(digits) ? digits.replace(/..(?!$)/g, "$&:") : "";
}

export function adapterFacts(part: FittedPart, machine: Machine): Own<NetworkAdapter> {
  const oemPorts = itemsAt(part.subjects, "PhysicalPorts");
  const holders = [...bodiesBelow(part, "NetworkDeviceFunction", "Port", "NetworkPort"), ...oemPorts];
  const interfaces = itemsAt(bodiesBelow(part, "PCIeFunction"), "Links/EthernetInterfaces").map(
    (link) => machine.documentAt(link)?.body,
  );
  const addresses = [
    ...holders.map((holder) =>
      valuesAt([holder], "Ethernet/PermanentMACAddress", "Ethernet/MACAddress", "MacAddress").find(macOf),
    ),
    ...(holders.length === 0 ? valuesAt(interfaces, "MACAddress") : []),
    ...itemsAt(holders, "Ethernet/AssociatedMACAddresses", "AssociatedNetworkAddresses"),
  ];
  // The old and the new model list the same ports.
  const listed = Math.max(bodiesBelow(part, "Port").length, bodiesBelow(part, "NetworkPort").length, oemPorts.length);
  return {
    port_count: listed || firstPositive(part.subjects, "Controllers/0/ControllerCapabilities/NetworkPortCount"),
    mac_addresses: [...new Set(addresses.map(macOf).filter(Boolean))].sort(),
  };
}
