/** Which of the inventory's lists a part belongs in, if any. */
import { factOf, type Part } from "../machine/part.ts";
import { deviceClassOf, hasGpuFunction } from "../machine/slots.ts";
import type { Topology } from "../machine/topology.ts";
import { pcieOf } from "./pcie.ts";
import type { Hardware } from "./types.ts";

export type Lists = Record<Exclude<keyof Hardware, "board" | "firmware">, readonly Part[]>;

function isCpu({ views }: Part): boolean {
  return views[0].isPrimary;
}

/** Each GPU's own memory, which may be listed beside the DIMMs, with its GPU. */
export function gpuMemory(topology: Topology): Map<Part, Part> {
  const byId = new Map(topology.ofKind("gpu").map((gpu) => [gpu.views[0].id, gpu]));
  const owners = new Map<Part, Part>();
  for (const memory of topology.ofKind("memory")) {
    const linked = [...topology.linkedFrom(memory, "contains"), ...topology.linked(memory, "processors")];
    const gpu = linked.find(({ kind }) => kind === "gpu") ?? byId.get(factOf(memory, "owner_id"));
    if (gpu) owners.set(memory, gpu);
  }
  return owners;
}

/** A service may show its GPUs on their board and again on the host's bus, with nothing to tell which is which. */
function withoutGpuCopies(devices: readonly Part[], topology: Topology): readonly Part[] {
  const copies = new Set(devices.filter((part) => hasGpuFunction(part, topology)));
  const unplaced = topology.ofKind("gpu").filter((gpu) => pcieOf(gpu, topology).bdf === "");
  return copies.size <= unplaced.length ? devices.filter((part) => !copies.has(part)) : devices;
}

export function classify(topology: Topology): Lists {
  const onGpus = gpuMemory(topology);
  const [processors, adapters] = [topology.ofKind("processor"), topology.ofKind("network_adapter")];
  const devices = withoutGpuCopies(topology.ofKind("pcie_device"), topology);
  // Beside a list of adapters, such a device is likely one of them again.
  const isAdapter = (part: Part): boolean =>
    adapters.length === 0 && deviceClassOf(part, topology) === "NetworkController";
  return {
    cpus: processors.filter(isCpu),
    memory: topology.ofKind("memory").filter((part) => !onGpus.has(part)),
    storage: topology.ofKind("drive"),
    volumes: topology.ofKind("volume"),
    pcie_devices: [
      ...topology.ofKind("storage_controller"),
      ...processors.filter((part) => !isCpu(part)),
      ...devices.filter((part) => !isAdapter(part)),
    ],
    gpus: topology.ofKind("gpu"),
    network_adapters: [...adapters, ...devices.filter(isAdapter)],
    power_supplies: topology.ofKind("power_supply"),
  };
}
