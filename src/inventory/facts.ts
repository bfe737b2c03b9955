/** The columns of each kind of device. */
import { MIB } from "../input/text.ts";
import { factOf, factsOf, numberOf, type Part, positiveFactOf, statedBy } from "../machine/part.ts";
import { supplyReading } from "../machine/sensors.ts";
import { pciFunctionsOf } from "../machine/slots.ts";
import type { Topology } from "../machine/topology.ts";
import type { Cpu, Device, Dimm, Drive, NetworkAdapter, Pcie, PowerSupply, Volume } from "./types.ts";

type Own<Kind> = Omit<Kind, keyof Device | keyof Pcie>;

export function makeOf(part: Part): Pick<Device, "manufacturer" | "model" | "serial" | "part_number" | "ccin"> {
  return {
    manufacturer: factOf(part, "manufacturer"),
    model: factOf(part, "model"),
    serial: statedBy(part, "serial"),
    part_number: factOf(part, "part_number"),
    ccin: factOf(part, "ccin"),
  };
}

/** For sizes and counts, where 0 and less mean "not known". */
function positive(part: Part, metric: string): number | null {
  const value = numberOf(part, metric) ?? 0;
  return value > 0 ? value : null;
}

function sizeOf(part: Part): number | null {
  return positive(part, `hw_${part.kind}_capacity_bytes`);
}

export function cpuFacts(cpu: Part): Own<Cpu> {
  return {
    cores: positive(cpu, "hw_processor_cores"),
    threads: positive(cpu, "hw_processor_threads"),
    max_speed_mhz: positiveFactOf(cpu, "speed_mhz") ?? null,
  };
}

export function dimmFacts(dimm: Part): Own<Dimm> {
  return { size_bytes: sizeOf(dimm), type: factOf(dimm, "type"), speed_mhz: positiveFactOf(dimm, "speed_mhz") ?? null };
}

export function driveFacts(drive: Part): Own<Drive> {
  const protocol = factOf(drive, "protocol");
  const type = factOf(drive, "media") || (protocol === "NVMe" ? "SSD" : "");
  const left = type === "HDD" ? undefined : numberOf(drive, "hw_drive_life_left_ratio");
  return {
    type,
    interface: protocol,
    size_bytes: sizeOf(drive),
    life_left_percent: left === undefined ? null : Number((100 * left).toPrecision(12)),
  };
}

export function volumeFacts(volume: Part, topology: Topology): Own<Volume> {
  const drives = topology.linked(volume, "depends_on").filter(({ kind, isFitted }) => kind === "drive" && isFitted);
  return { raid: factOf(volume, "raid"), size_bytes: sizeOf(volume), drives: drives.map(({ resource }) => resource) };
}

export function gpuMemoryBytes(gpu: Part, modules: readonly Part[]): number | null {
  const stated = positiveFactOf(gpu, "memory_mib");
  return stated ? stated * MIB : modules.reduce((sum, module) => sum + (sizeOf(module) ?? 0), 0) || null;
}

/** In upper case with colons, or "" for a blank one or a longer address such as InfiniBand's. */
function macOf(written: string): string {
  const digits = written.replace(/[:.-]/g, "").toUpperCase();
  return /^(?!0+$|F+$)[0-9A-F]{12}$/.test(digits) ? digits.replace(/..(?!$)/g, "$&:") : "";
}

function macsOf(parts: readonly Part[]): string[] {
  return [...new Set(parts.flatMap((part) => factsOf(part, "mac_address").map(macOf)))].filter(Boolean).sort();
}

export function adapterFacts(adapter: Part, topology: Topology): Own<NetworkAdapter> {
  const below = topology.childrenOf(adapter);
  const own = macsOf([adapter, ...below]);
  const interfaces = pciFunctionsOf(adapter, topology).flatMap((one) => topology.linked(one, "interfaces"));
  // The old and the new model list the same ports.
  const counts = ["Port", "NetworkPort"].map(
    (type) => below.filter(({ views }) => views.some((view) => view.type === type)).length,
  );
  return {
    port_count:
      Math.max(...counts) || positiveFactOf(adapter, "port_count") || factsOf(adapter, "mac_address").length || null,
    mac_addresses: own.length > 0 ? own : macsOf(interfaces),
  };
}

export function supplyFacts(supply: Part, topology: Topology): Own<PowerSupply> {
  const [input_watts = null, output_watts = null, input_volts = null] = (
    ["input_watts", "output_watts", "input_volts"] as const
  ).map((name) => supplyReading(supply, name, topology)?.shown);
  const capacity_watts = positive(supply, "hw_power_supply_capacity_watts");
  return { capacity_watts, input_watts, output_watts, input_volts, input_type: factOf(supply, "input_type") };
}
