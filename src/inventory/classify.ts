/** Which of the inventory's lists a part belongs in, if any. */
import { isGpuFunction } from "../machine/identity/kinds.ts";
import { healthOf, isBad } from "./health.ts";
import { modelOf, serialOf } from "./identity.ts";
import { type FittedPart, firstNumber, firstPositive, firstText, itemsAt, type Machine } from "./machine.ts";
import { deviceClassOf, functionsOf, pcieOf } from "./pcie.ts";
import { isSwitchedOff } from "./readings.ts";
import type { Hardware } from "./types.ts";

export type Lists = Record<Exclude<keyof Hardware, "board" | "firmware">, readonly FittedPart[]>;

const SIZES = ["CapacityMiB", "SizeMB", "CapacityBytes", "TotalCores", "PowerCapacityWatts"];

/** Not every service calls an empty slot Absent. A dead part may tell as little, so a bad health keeps it listed. */
function isEmptySlot(part: FittedPart): boolean {
  const { subjects } = part;
  if (serialOf(part) || isBad(healthOf(part))) return false;
  if (firstText(subjects, "Oem/Hpe/DIMMStatus") === "NotPresent" || subjects[0]?.DIMMStatus === "NotPresent")
    return true;
  if (modelOf(part) || firstText(subjects, "PartNumber") || firstPositive(subjects, ...SIZES)) return false;
  return firstNumber(subjects, ...SIZES) === 0 || isSwitchedOff(part);
}

/** AMI lists the BMC's virtual media among the drives. */
function isVirtualMedia(drive: FittedPart): boolean {
  return /\bvirtual ?(cd|hd|floppy|media)/i.test(`${modelOf(drive)} ${firstText(drive.subjects, "Name")}`);
}

function isCpu({ subjects }: FittedPart): boolean {
  return !/^(fpga|dsp|accelerator|oem)$/i.test(firstText(subjects, "ProcessorType"));
}

/** NVIDIA lists each GPU's own memory beside the DIMMs. Where no link says whose it is, its id starts with the GPU's. */
export function gpuMemory(machine: Machine): Map<FittedPart, FittedPart> {
  const gpus = machine.ofKind("gpu");
  const byId = new Map(gpus.map((gpu) => [gpu.views[0].id, gpu]));
  const owners = new Map<FittedPart, FittedPart>();
  for (const memory of machine.ofKind("memory")) {
    const linked = itemsAt(memory.subjects, "Links/Processors").map(machine.linked);
    const gpu =
      linked.find((part) => part?.kind === "gpu") ?? byId.get(/^(GPU.*)_DRAM_\d+$/.exec(memory.views[0].id)?.[1] ?? "");
    if (gpu) owners.set(memory, gpu);
  }
  for (const gpu of gpus)
    for (const memory of itemsAt(gpu.subjects, "Links/Memory").map(machine.linked))
      if (memory?.kind === "memory") owners.set(memory, gpu);
  return owners;
}

/** A DGX shows its GPUs on their board and again on the host's bus, with nothing to tell which is which. */
function withoutGpuEchoes(devices: readonly FittedPart[], machine: Machine): readonly FittedPart[] {
  const echoes = new Set(devices.filter((part) => functionsOf(part, machine).some(({ body }) => isGpuFunction(body))));
  const unplaced = machine.ofKind("gpu").filter((gpu) => pcieOf(gpu, machine).bdf === "");
  return echoes.size <= unplaced.length ? devices.filter((part) => !echoes.has(part)) : devices;
}

export function classify(machine: Machine): Lists {
  const fitted = (kind: string): FittedPart[] => machine.ofKind(kind).filter((part) => !isEmptySlot(part));
  const onGpus = gpuMemory(machine);
  const adapters = machine.ofKind("network_adapter");
  const devices = withoutGpuEchoes(machine.ofKind("pcie_device"), machine);
  // Beside a list of adapters, such a device is likely one of them again.
  const isAdapter = (part: FittedPart): boolean =>
    adapters.length === 0 && deviceClassOf(part, machine) === "NetworkController";
  return {
    cpus: fitted("processor").filter(isCpu),
    memory: fitted("memory").filter((part) => !onGpus.has(part)),
    storage: fitted("drive").filter((part) => !isVirtualMedia(part)),
    volumes: machine.ofKind("volume"),
    pcie_devices: [
      ...machine.ofKind("storage_controller"),
      ...fitted("processor").filter((part) => !isCpu(part)),
      ...devices.filter((part) => !isAdapter(part)),
    ],
    gpus: machine.ofKind("gpu"),
    network_adapters: [...adapters, ...devices.filter(isAdapter)],
    power_supplies: fitted("power_supply"),
  };
}
