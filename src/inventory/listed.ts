/** The inventory's lists as one flat list, for the CSV and the diff. */

import { slotOf } from "../machine/slots.ts";
import type { Topology } from "../machine/topology.ts";
import { makeOf } from "./facts.ts";
import type { Device, Hardware, ListedPart } from "./types.ts";

function listed(kind: string, device: Omit<Device, "verdicts">): ListedPart {
  const { resource, name, slot, status, manufacturer, model, serial, part_number, ccin, firmware, other_firmware } =
    device;
  return {
    kind,
    resource,
    name,
    slot,
    status,
    manufacturer,
    model,
    serial,
    part_number,
    ccin,
    firmware,
    other_firmware,
  };
}

export const DEVICE_KINDS = [
  "drive",
  "memory",
  "processor",
  "gpu",
  "network_adapter",
  "pcie_device",
  "power_supply",
  "board",
] as const;

/** The parts that can be held in the hand. */
export function devicesOf(hardware: Hardware): ListedPart[] {
  const lists: Record<(typeof DEVICE_KINDS)[number], readonly Device[]> = {
    board: hardware.board.resource === "" ? [] : [hardware.board],
    processor: hardware.cpus,
    memory: hardware.memory,
    drive: hardware.storage,
    gpu: hardware.gpus,
    network_adapter: hardware.network_adapters,
    pcie_device: hardware.pcie_devices,
    power_supply: hardware.power_supplies,
  };
  return Object.entries(lists).flatMap(([kind, devices]) => devices.map((device) => listed(kind, device)));
}

const NO_MAKE = {
  manufacturer: "",
  model: "",
  serial: "",
  part_number: "",
  ccin: "",
  firmware: "",
  other_firmware: [],
};

/** The devices, the volumes and the system's firmware. */
export function everythingIn(hardware: Hardware): ListedPart[] {
  return [
    ...devicesOf(hardware),
    ...hardware.volumes.map((volume) => listed("volume", { ...NO_MAKE, ...volume, model: volume.raid })),
    ...hardware.firmware.map((item) => listed("firmware", { ...NO_MAKE, ...item, firmware: item.version })),
  ];
}

/** The parts with a serial or part number that `known` lacks, such as fans, backplanes and batteries. */
export function otherNumberedParts(topology: Topology, known: readonly ListedPart[]): ListedPart[] {
  const resources = new Set(known.map(({ resource }) => resource));
  const numbers = new Set(["", ...known.flatMap(({ serial, part_number }) => [serial, part_number])]);
  return topology.fitted.flatMap((part) => {
    if (resources.has(part.resource)) return [];
    const make = makeOf(part);
    if (numbers.has(make.serial) && numbers.has(make.part_number)) return [];
    const { kind, resource, name } = part;
    return listed(kind, { ...NO_MAKE, ...make, resource, name, slot: slotOf(part, topology), status: "unknown" });
  });
}
