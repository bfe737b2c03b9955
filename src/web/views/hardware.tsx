/** The inventory's tables. */
import type { ComponentChildren } from "preact";
import type { Device, Firmware, Hardware, Item, Pcie } from "../../server/api/types.ts";
import { amount, diskSize, joined, memorySize, watts } from "../format.ts";
import { serial } from "../parts/basics.tsx";
import type { Column } from "../parts/table.tsx";
import { itemColumns, type Options, type Scope, type Section, section, worstFirst } from "./section.tsx";

function firmwareOf({ firmware, other_firmware }: Device): ComponentChildren {
  if (other_firmware.length === 0) return firmware;
  return (
    <details>
      <summary>{joined(firmware, `${other_firmware.length} more`)}</summary>
      {other_firmware.map(({ name, version }) => (
        <div key={name}>
          <span class="muted">{name}</span> {version}
        </div>
      ))}
    </details>
  );
}

function linkOf({ link_speed, link_width, max_link_speed, max_link_width }: Pcie): string {
  const link = (speed: string, width: number | null): string => `${speed} ${width ? `x${width}` : ""}`.trim();
  const [now, best] = [link(link_speed, link_width), link(max_link_speed, max_link_width)];
  return best && best !== now ? `${now} (max ${best})`.trim() : now;
}

const MAKE: readonly Column<Device>[] = [
  { head: "Serial", cell: (part) => serial(part.serial) },
  { head: "Model", cell: (part) => part.model },
  { head: "Maker", cell: (part) => part.manufacturer },
  { head: "Part number", cell: (part) => part.part_number },
  { head: "CCIN", cell: (part) => part.ccin },
  { head: "Firmware", cell: firmwareOf },
];

const CARD: readonly Column<Device & Pcie>[] = [
  ...MAKE,
  { head: "BDF", style: "code", cell: ({ bdf }) => bdf },
  { head: "Link", cell: linkOf },
];

const FIRMWARE_TYPES = { bios: "BIOS", bmc: "BMC", cpld: "CPLD", other: "Other" };

function mainVersions(firmware: readonly Firmware[]): string {
  const main = firmware.filter(({ type }) => type === "bios" || type === "bmc");
  return joined(...new Set(main.map(({ type, version }) => `${FIRMWARE_TYPES[type]} ${version}`)));
}

export function hardwareSections(hardware: Hardware, scope: Scope): Section[] {
  function parts<Row extends Item>(
    title: string,
    rows: readonly Row[],
    columns: readonly Column<Row>[],
    options?: Options<Row>,
  ): Section[] {
    return section<Row>(title, worstFirst(rows), [...itemColumns(scope), ...columns], scope, options);
  }
  return [
    ...parts("Board", hardware.board.resource ? [hardware.board] : [], [
      ...MAKE,
      { head: "UUID", cell: ({ uuid }) => serial(uuid) },
    ]),
    ...parts("Processors", hardware.cpus, [
      ...MAKE,
      { head: "Cores", style: "number", cell: ({ cores }) => amount(cores) },
      { head: "Threads", style: "number", cell: ({ threads }) => amount(threads) },
      { head: "Top speed", style: "number", cell: (cpu) => amount(cpu.max_speed_mhz, "MHz") },
    ]),
    ...parts("Memory", hardware.memory, [
      ...MAKE,
      { head: "Type", cell: ({ type }) => type },
      { head: "Size", style: "number", cell: (dimm) => memorySize(dimm.size_bytes) },
      { head: "Speed", style: "number", cell: (dimm) => amount(dimm.speed_mhz, "MHz") },
    ]),
    ...parts("Drives", hardware.storage, [
      ...MAKE,
      { head: "Type", cell: (drive) => `${drive.interface} ${drive.type}`.trim() },
      { head: "Size", style: "number", cell: (drive) => diskSize(drive.size_bytes) },
      { head: "Life left", style: "number", cell: (drive) => amount(drive.life_left_percent, "%") },
    ]),
    ...parts("Volumes", hardware.volumes, [
      { head: "RAID", cell: ({ raid }) => raid },
      { head: "Drives", style: "number", cell: ({ drives }) => drives.length },
      { head: "Size", style: "number", cell: (volume) => diskSize(volume.size_bytes) },
    ]),
    ...parts("GPUs", hardware.gpus, [
      ...CARD,
      { head: "Memory", style: "number", cell: (gpu) => memorySize(gpu.memory_bytes) },
    ]),
    ...parts("Network", hardware.network_adapters, [
      ...CARD,
      { head: "Ports", style: "number", cell: (adapter) => amount(adapter.port_count) },
      { head: "MACs", style: "code", cell: (adapter) => adapter.mac_addresses.join("\n") },
    ]),
    ...parts("PCIe", hardware.pcie_devices, [...CARD, { head: "Class", cell: (device) => device.device_class }]),
    ...parts("Power supplies", hardware.power_supplies, [
      ...MAKE,
      { head: "Mains", style: "number", cell: (supply) => amount(supply.input_volts, "V") },
      { head: "Input", style: "number", cell: (supply) => watts(supply.input_watts) },
      { head: "Output", style: "number", cell: (supply) => watts(supply.output_watts) },
      { head: "Capacity", style: "number", cell: (supply) => watts(supply.capacity_watts) },
    ]),
    ...parts(
      "Firmware",
      hardware.firmware,
      [
        { head: "Type", cell: ({ type }) => FIRMWARE_TYPES[type] },
        { head: "Version", style: "text", cell: ({ version }) => serial(version) },
      ],
      { summary: mainVersions },
    ),
  ];
}
