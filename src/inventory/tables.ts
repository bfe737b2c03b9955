/** The inventory and the diff as tables of text, for people to read. */
import type { Change, Device, Inventory, InventoryDiff, Item, ListedPart, Pcie, Sensor } from "./types.ts";

export interface Table {
  readonly title: string;
  readonly head: readonly string[];
  readonly rows: readonly (readonly string[])[];
}

type Columns<Row> = Record<string, (row: Row) => string | number | null>;

/** No table for no rows, and no column that is empty in every row. */
function table<Row>(title: string, rows: readonly Row[], columns: Columns<Row>): Table[] {
  const filled = Object.entries(columns)
    .map(([head, cellOf]) => ({ head, cells: rows.map((row) => String(cellOf(row) ?? "")) }))
    .filter(({ cells }) => cells.some((cell) => cell !== ""));
  if (filled.length === 0) return [];
  return [
    {
      title: rows.length > 1 ? `${title} (${rows.length})` : title,
      head: filled.map(({ head }) => head),
      rows: rows.map((_, at) => filled.map(({ cells }) => cells[at] ?? "")),
    },
  ];
}

function amount(value: number | null, unit: string): string {
  return value === null ? "" : `${Number(value.toFixed(2))} ${unit}`.trim();
}

/** Memory is sold in binary units, and drives in decimal ones. */
function gibibytes(bytes: number | null): string {
  return amount(bytes && bytes / 2 ** 30, "GiB");
}

function driveSize(bytes: number | null): string {
  return bytes !== null && bytes >= 1e12 ? amount(bytes / 1e12, "TB") : amount(bytes && bytes / 1e9, "GB");
}

function link(width: number | null, speed: string): string {
  return `${speed} ${width ? `x${width}` : ""}`.trim();
}

function limits({ thresholds }: Sensor, bound: string): string {
  return thresholds.flatMap((limit) => (limit.bound === bound ? amount(limit.value, "") : [])).join(" / ");
}

const ITEM: Columns<Omit<Item, "verdicts">> = {
  Name: (item) => item.name,
  Slot: (item) => (item.name.includes(item.slot) ? "" : item.slot),
  Status: (item) => item.status,
};

const MAKE: Columns<Omit<Device, "verdicts">> = {
  Maker: (part) => part.manufacturer,
  Model: (part) => part.model,
  Serial: (part) => part.serial,
  "Part number": (part) => part.part_number,
  CCIN: (part) => part.ccin,
  Firmware: (part) => part.firmware,
};

const DEVICE: Columns<Device> = { ...ITEM, ...MAKE };

const CARD: Columns<Device & Pcie> = {
  ...DEVICE,
  BDF: (card) => card.bdf,
  Id: (card) => [card.vendor_id, card.device_id].filter(Boolean).join(":"),
  Link: (card) => link(card.link_width, card.link_speed),
  Possible: (card) => link(card.max_link_width, card.max_link_speed),
};

const SHOWN_EVENTS = 10;

/** Problems come last, where a terminal leaves them in view. */
export function inventoryTables({ hardware, sensors, events, problems }: Inventory): Table[] {
  const { board } = hardware;
  return [
    ...table("Board", board.resource ? [board] : [], {
      ...DEVICE,
      SKU: () => board.sku,
      UUID: () => board.uuid,
      Power: () => board.power_state,
    }),
    ...table("Firmware", hardware.firmware, {
      Name: (item) => item.name,
      Type: (item) => item.type,
      Version: (item) => item.version,
    }),
    ...table("CPUs", hardware.cpus, { ...DEVICE, Cores: (cpu) => cpu.cores, Threads: (cpu) => cpu.threads }),
    ...table("Memory", hardware.memory, {
      ...DEVICE,
      Size: (dimm) => gibibytes(dimm.size_bytes),
      Type: (dimm) => dimm.type,
      Speed: (dimm) => amount(dimm.speed_mhz, "MHz"),
    }),
    ...table("Drives", hardware.storage, {
      ...DEVICE,
      Size: (drive) => driveSize(drive.size_bytes),
      Type: (drive) => `${drive.interface} ${drive.type}`.trim(),
      "Life left": (drive) => amount(drive.life_left_percent, "%"),
    }),
    ...table("Volumes", hardware.volumes, {
      ...ITEM,
      RAID: (volume) => volume.raid,
      Size: (volume) => driveSize(volume.size_bytes),
      Drives: (volume) => volume.drives.length || null,
    }),
    ...table("GPUs", hardware.gpus, { ...CARD, Memory: (gpu) => gibibytes(gpu.memory_bytes) }),
    ...table("Network adapters", hardware.network_adapters, {
      ...CARD,
      Ports: (adapter) => adapter.port_count,
      MACs: (adapter) => adapter.mac_addresses.join(" "),
    }),
    ...table("PCIe devices", hardware.pcie_devices, { ...CARD, Class: (device) => device.device_class }),
    ...table("Power supplies", hardware.power_supplies, {
      ...DEVICE,
      Capacity: (supply) => amount(supply.capacity_watts, "W"),
      Input: (supply) => amount(supply.input_watts, "W"),
      Output: (supply) => amount(supply.output_watts, "W"),
      Mains: (supply) => amount(supply.input_volts, "V"),
    }),
    ...table("Sensors", sensors, {
      ...ITEM,
      Reading: (sensor) => amount(sensor.reading, sensor.unit),
      "Lower limits": (sensor) => limits(sensor, "lower"),
      "Upper limits": (sensor) => limits(sensor, "upper"),
    }),
    ...table("Newest events", events.slice(0, SHOWN_EVENTS), {
      Time: (event) => event.time.replace(/\.\d+Z$/, "Z"),
      Log: (event) => event.log,
      Severity: (event) => event.severity,
      Message: (event) => event.message,
    }),
    ...table("Problems", problems, {
      Level: (problem) => problem.level,
      Role: (problem) => (problem.caused_by === null ? "cause" : "effect"),
      Kind: (problem) => problem.kind,
      Name: (problem) => problem.name,
      Serial: (problem) => problem.serial,
      Message: (problem) => problem.message,
    }),
  ];
}

function changes(
  title: string,
  pairs: readonly Change[],
  facts: Record<string, Exclude<keyof ListedPart, "other_firmware">>,
): Table[] {
  const columns: Columns<Change> = { Kind: ({ after }) => after.kind, Name: ({ after }) => after.name };
  for (const [head, fact] of Object.entries(facts))
    columns[head] = ({ before, after }: Change): string =>
      before[fact] === after[fact] ? after[fact] : `${before[fact] || "?"} -> ${after[fact] || "?"}`;
  return table(title, pairs, columns);
}

export function diffTables(diff: InventoryDiff): Table[] {
  const part: Columns<ListedPart> = { Kind: ({ kind }) => kind, Name: ({ name }) => name, ...MAKE };
  return [
    ...table("Added", diff.added, part),
    ...table("Removed", diff.removed, part),
    ...changes("Replaced", diff.replaced, { Model: "model", Serial: "serial", Firmware: "firmware" }),
    ...changes("Moved", diff.moved, { Serial: "serial", Slot: "slot" }),
    ...changes("Firmware changed", diff.firmware_changed, { Version: "firmware" }),
  ];
}
