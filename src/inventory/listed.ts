/** The inventory's lists as one flat list, for the CSV and the diff. */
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

/** The parts that can be held in the hand. */
export function devicesOf(hardware: Hardware): ListedPart[] {
  const lists: Record<string, readonly Device[]> = {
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
