/** GPUs with their memory's errors, their NVLinks and the log of Xid events, in the form that NVIDIA's BMCs use. */
import type { Resource } from "../../../snapshot/json.ts";
import type { Steps } from "../../../snapshot/pace.ts";
import { CHASSIS, link, SYSTEM, type TreeBuilder } from "../tree-builder.ts";
import { addCard, type Card, NVIDIA, pcieInterface } from "./cards.ts";
import { statusOf } from "./faults.ts";
import { gpuFaults } from "./gpu-faults.ts";
import type { Host } from "./host.ts";
import { timeOfStamp, type XidEvent } from "./kernel-log.ts";
import { leadingNumber, stated } from "./lines.ts";
import type { Link } from "./lspci.ts";
import type { GpuFields, NvlinkErrors } from "./nvidia-smi.ts";

/** Drivers have renamed many values. The first of these paths that has a number counts. */
function numberAt(fields: GpuFields, ...paths: string[]): number | undefined {
  return paths.map((path) => leadingNumber(fields.get(path))).find((value) => value !== undefined);
}

function textAt(fields: GpuFields, path: string): string {
  return stated(fields.get(path)).replace(/^(Unknown Error|GPU is lost|GPU requires reset)$/, "");
}

function eccCounts(fields: GpuFields, period: string): Resource {
  const sum = (...names: string[]): number | undefined => {
    const counts = names.flatMap((name) => numberAt(fields, `ecc errors/${period}/${name}`) ?? []);
    return counts.length > 0 ? counts.reduce((a, b) => a + b) : undefined;
  };
  const sram = ["sram uncorrectable", "sram uncorrectable parity", "sram uncorrectable sec-ded"];
  return {
    CorrectableECCErrorCount: sum("single bit/total", "sram correctable", "dram correctable"),
    UncorrectableECCErrorCount: sum("double bit/total", "dram uncorrectable", ...sram),
  };
}

function memoryMetrics(fields: GpuFields): Resource {
  const failure = textAt(fields, "remapped rows/remapping failure occurred");
  return {
    LifeTime: eccCounts(fields, "aggregate"),
    CurrentPeriod: eccCounts(fields, "volatile"),
    Oem: {
      Nvidia: {
        RowRemappingFailed: failure === "" ? undefined : failure === "Yes",
        RowRemapping: {
          CorrectableRowRemappingCount: numberAt(fields, "remapped rows/correctable error"),
          UncorrectableRowRemappingCount: numberAt(fields, "remapped rows/uncorrectable error"),
        },
        RetiredPages: {
          SingleBitECCCount: numberAt(fields, "retired pages/single bit ecc"),
          DoubleBitECCCount: numberAt(fields, "retired pages/double bit ecc"),
        },
      },
    },
  };
}

const THROTTLE_CAUSES = [
  ["sw power cap", "PowerLimit"],
  ["sw thermal slowdown", "ThermalLimit"],
  ["hw thermal slowdown", "ThermalLimit"],
  ["hw power brake slowdown", "ManagementDetectedFault"],
] as const;

function throttling(fields: GpuFields): Resource {
  const heading = ["clocks event reasons", "clocks throttle reasons"].find((one) => fields.has(`${one}/sw power cap`));
  const active = THROTTLE_CAUSES.filter(([name]) => fields.get(`${heading}/${name}`) === "Active");
  return heading
    ? { Throttled: active.length > 0, ThrottleCauses: [...new Set(active.map(([, cause]) => cause))] }
    : {};
}

function linkAt(fields: GpuFields, which: "max" | "current"): Link {
  return {
    generation: numberAt(fields, `pci/gpu link info/pcie generation/${which}`),
    lanes: numberAt(fields, `pci/gpu link info/link width/${which}`),
  };
}

/**
 * A desktop's or a laptop's GPU drops lanes while it idles, and often sits in a slot with fewer than it has. Its most
 * lanes are left out unless the link is known to be awake in a wider slot, so that it is not taken for a bad link.
 */
function linkOf(card: Card, fields: GpuFields, model: string): Resource {
  const [current, capable] = [card.current ?? linkAt(fields, "current"), card.capable ?? linkAt(fields, "max")];
  const isGraphicsCard = card.classCode === "0300" || /GeForce|Quadro|RTX|TITAN|Radeon/i.test(model);
  const isNarrow = (current.lanes ?? 0) < Math.min(capable.lanes ?? 0, card.slotLanes ?? Infinity);
  const mayBeNormal = isGraphicsCard && isNarrow && (!card.slotLanes || current.generation === 1);
  return pcieInterface(current, mayBeNormal ? { ...capable, lanes: undefined } : capable);
}

function addMetrics(tree: TreeBuilder, gpu: string, fields: GpuFields): void {
  const power = (...names: string[]): number | undefined =>
    numberAt(fields, ...names.flatMap((name) => [`gpu power readings/${name}`, `power readings/${name}`]));
  tree.child(gpu, "EnvironmentMetrics", "EnvironmentMetrics", {
    TemperatureCelsius: { Reading: numberAt(fields, "temperature/gpu current temp", "temperature/gpu") },
    PowerWatts: { Reading: power("power draw", "average power draw", "instantaneous power draw") },
    PowerLimitWatts: { SetPoint: power("current power limit", "power limit") },
  });
  tree.child(gpu, "Metrics", "ProcessorMetrics", {
    OperatingSpeedMHz: numberAt(fields, "clocks/graphics"),
    PCIeErrors: { ReplayCount: numberAt(fields, "pci/replays since reset") },
  });
  tree.child(gpu, "MemoryMetrics", "MemoryMetrics", memoryMetrics(fields));
}

function addNvlinks(tree: TreeBuilder, gpu: string, links: NvlinkErrors): void {
  for (const [number, counts] of links) {
    const port = tree.add(gpu, "Ports", "Port", `NVLink_${number}`, {
      Name: `NVLink ${number}`,
      PortProtocol: "NVLink",
    });
    const errors = {
      ReplayCount: counts.get("replay errors"),
      RecoveryCount: counts.get("recovery errors") ?? counts.get("total link recovery events"),
      FlitCRCCount: counts.get("crc flit errors") ?? counts.get("crc errors"),
      DataCRCCount: counts.get("crc data errors"),
    };
    tree.child(port, "Metrics", "PortMetrics", {
      RXErrors: counts.get("rx errors"),
      Oem: { Nvidia: { NVLinkErrors: errors } },
    });
  }
}

function addGpu(tree: TreeBuilder, host: Host, card: Card, events: readonly XidEvent[]): void {
  const fields = host.gpus.get(card.address) ?? new Map<string, string>();
  const [model, uuid] = [textAt(fields, "product name") || card.model, textAt(fields, "gpu uuid")];
  const common = {
    Name: `GPU ${card.address}`,
    Manufacturer: card.vendorId === NVIDIA ? "NVIDIA" : card.manufacturer,
    Model: model,
  };
  const device = addCard(tree, card, { ...common, PCIeInterface: linkOf(card, fields, model) });
  const gpu = tree.add(SYSTEM, "Processors", "Processor", `GPU_${card.address}`, {
    ...common,
    ProcessorType: "GPU",
    SerialNumber: textAt(fields, "serial number"),
    PartNumber: textAt(fields, "board part number") || textAt(fields, "gpu part number"),
    UUID: uuid.replace(/^GPU-/, ""),
    FirmwareVersion: textAt(fields, "vbios version"),
    MemorySummary: { TotalMemorySizeMiB: numberAt(fields, "fb memory usage/total") },
    ...throttling(fields),
    Status: statusOf(gpuFaults(card, fields, events, host), fields.has("performance state") ? "OK" : undefined),
    Links: { PCIeDevice: link(device) },
  });
  if (fields.size > 0) addMetrics(tree, gpu, fields);
  addNvlinks(tree, gpu, host.nvlinks.get(uuid) ?? new Map());
}

function addLog(tree: TreeBuilder, host: Host): void {
  const log = tree.add(SYSTEM, "LogServices", "LogService", "Xid", { Name: "Xid events" });
  for (const [at, { address, code, meaning, severity, count, detail, stamp }] of [...host.xids.values()].entries())
    tree.add(log, "Entries", "LogEntry", String(at + 1), {
      EntryType: "Event",
      Created: timeOfStamp(stamp, host.clock),
      Severity: severity,
      Message: `Xid ${code} on GPU ${address}${count > 1 ? `, ${count} times` : ""}: ${meaning}.${detail && ` The driver says: ${detail}`}`,
    });
}

/** A GPU that only the driver or the log knows of. */
function unlistedCard(address: string, fields: GpuFields | undefined): Card {
  const deviceId = /^0x([\da-f]{4})10de$/i.exec(fields?.get("pci/device id") ?? "")?.[1];
  const own = { address, vendorId: NVIDIA, ...(deviceId && { deviceId }) };
  return { ...own, functions: [own], manufacturer: "", model: "", slotLabel: "", slotLanes: undefined };
}

/** `listed` are the GPUs that lspci shows. */
export function* addGpus(tree: TreeBuilder, host: Host, listed: readonly Card[]): Steps<void> {
  const cards = new Map(listed.map((card) => [card.address, card]));
  const events = new Map<string, XidEvent[]>();
  for (const event of host.xids.values()) events.set(event.address, [...(events.get(event.address) ?? []), event]);
  const logged = [...host.xids.values()].filter(({ isThisBoot }) => isThisBoot).map(({ address }) => address);
  for (const address of [...new Set([...cards.keys(), ...host.gpus.keys(), ...host.lostGpus, ...logged])].sort()) {
    addGpu(tree, host, cards.get(address) ?? unlistedCard(address, host.gpus.get(address)), events.get(address) ?? []);
    yield;
  }
  if (host.xids.size > 0) addLog(tree, host);
  // NVIDIA's rules apply to a machine that has this section.
  if (host.gpus.size > 0) tree.set(CHASSIS, { Oem: { Nvidia: { DriverVersion: host.driverVersion || "unknown" } } });
}
