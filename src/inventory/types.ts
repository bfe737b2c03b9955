/** The inventory as the API sends it. Text that the BMC does not state is "", and such a number is null. */

export type Level = "warning" | "critical";

/** "unknown" is never bad: many parts state no health. */
export type Status = "ok" | "unknown" | Level;

/** A finding of the diagnosis that the BMC's health may not show. */
export interface Verdict {
  readonly level: Level;
  readonly message: string;
}

export interface Item {
  /** `resource` and `name` equal the labels of the part's metrics. */
  readonly resource: string;
  readonly name: string;
  /** The slot, socket or bay. On IBM Power it is the location code. */
  readonly slot: string;
  /** The severity of its worst finding. */
  readonly status: Status;
  readonly verdicts: readonly Verdict[];
}

export interface Device extends Item {
  readonly manufacturer: string;
  readonly model: string;
  readonly serial: string;
  readonly part_number: string;
  /** IBM's custom card identification number. */
  readonly ccin: string;
  readonly firmware: string;
  /** Further images on the device, such as a GPU's InfoROM. */
  readonly other_firmware: readonly { readonly name: string; readonly version: string }[];
}

/** The main system, or the main chassis or unit of a service that has none. */
export interface Board extends Device {
  readonly uuid: string;
  readonly sku: string;
  /** What the maker's support asks for. Mostly it is the serial number. */
  readonly service_tag: string;
  /** Redfish's word, such as "On". */
  readonly power_state: string;
}

export interface Firmware extends Item {
  readonly type: "bios" | "bmc" | "cpld" | "other";
  readonly version: string;
}

export interface Cpu extends Device {
  readonly cores: number | null;
  readonly threads: number | null;
  readonly max_speed_mhz: number | null;
}

export interface Dimm extends Device {
  readonly size_bytes: number | null;
  readonly type: string;
  readonly speed_mhz: number | null;
}

export interface Drive extends Device {
  /** "SSD" or "HDD". */
  readonly type: string;
  readonly interface: string;
  readonly size_bytes: number | null;
  readonly life_left_percent: number | null;
}

export interface Volume extends Item {
  readonly raid: string;
  readonly size_bytes: number | null;
  /** The `resource` of each drive that it lies on. */
  readonly drives: readonly string[];
}

export interface Pcie {
  /** As lspci writes it: "0000:3b:00.0". */
  readonly bdf: string;
  /** Four hexadecimal digits each, such as "10de". */
  readonly vendor_id: string;
  readonly device_id: string;
  readonly link_width: number | null;
  readonly max_link_width: number | null;
  /** The generation, such as "Gen4". */
  readonly link_speed: string;
  readonly max_link_speed: string;
}

export interface PcieDevice extends Device, Pcie {
  /** Redfish's word, such as "MassStorageController". */
  readonly device_class: string;
}

export interface Gpu extends Device, Pcie {
  readonly uuid: string;
  readonly memory_bytes: number | null;
}

export interface NetworkAdapter extends Device, Pcie {
  readonly port_count: number | null;
  readonly mac_addresses: readonly string[];
}

export interface PowerSupply extends Device {
  readonly capacity_watts: number | null;
  readonly input_watts: number | null;
  readonly output_watts: number | null;
  readonly input_volts: number | null;
  /** The nominal input in Redfish's words, such as "AC200To240V". */
  readonly input_type: string;
}

/** Fitted parts only, each in one list. */
export interface Hardware {
  readonly board: Board;
  /** What belongs to no device below: BIOS, BMC, CPLD and the like. */
  readonly firmware: readonly Firmware[];
  readonly cpus: readonly Cpu[];
  readonly memory: readonly Dimm[];
  readonly storage: readonly Drive[];
  readonly volumes: readonly Volume[];
  /** Storage controllers, accelerators, and the PCIe devices that are no GPU, network adapter or drive. */
  readonly pcie_devices: readonly PcieDevice[];
  readonly gpus: readonly Gpu[];
  readonly network_adapters: readonly NetworkAdapter[];
  readonly power_supplies: readonly PowerSupply[];
}

export interface Threshold {
  readonly bound: "lower" | "upper";
  readonly level: Level | "fatal";
  readonly value: number;
}

export interface Sensor extends Omit<Item, "verdicts"> {
  /** "temperature", "fan", "voltage" or "sensor", as in the metrics' names. */
  readonly kind: string;
  readonly reading: number | null;
  /** As people write it: "°C", "RPM", "V", "%". */
  readonly unit: string;
  readonly thresholds: readonly Threshold[];
  readonly verdict: Verdict | null;
}

export interface LogEvent {
  readonly resource: string;
  /** The log's id, such as "SEL". */
  readonly log: string;
  /** ISO 8601 in UTC, by the BMC's clock. */
  readonly time: string;
  readonly severity: Status;
  readonly message: string;
}

export interface Problem extends Verdict {
  /** As in the metrics' names, such as "drive" or "power_supply". */
  readonly kind: string;
  readonly name: string;
  readonly resource: string;
  readonly slot: string;
  readonly model: string;
  readonly serial: string;
  readonly part_number: string;
  /** What was found, such as "health" or "threshold". */
  readonly finding: string;
  /** What to do. */
  readonly action: string;
  /** The `resource` of the problem that explains this one, or null if this is a cause. */
  readonly caused_by: string | null;
}

export interface Source {
  readonly host: string;
  readonly protocol: string;
  readonly source_type: string;
  /** ISO 8601 in UTC. */
  readonly collected_at: string;
  readonly documents: number;
  readonly fetch_errors: number;
  /** A limit cut the crawl short, so parts may be missing. */
  readonly truncated: boolean;
  /** Only for a support file with sections that are missing or cut short. */
  readonly missing_sections?: readonly { readonly section: string; readonly message: string }[];
}

export interface Inventory {
  readonly source: Source;
  readonly hardware: Hardware;
  readonly sensors: readonly Sensor[];
  /** The newest first. */
  readonly events: readonly LogEvent[];
  /** The causes, worst first, and then their effects. */
  readonly problems: readonly Problem[];
}

/** What a change is told by. `kind` is as in `Problem`, or "board" or "firmware". */
export type ListedPart = Omit<Device, "verdicts"> & { readonly kind: string };

export interface Change {
  readonly before: ListedPart;
  readonly after: ListedPart;
}

export interface InventoryDiff {
  readonly added: readonly ListedPart[];
  readonly removed: readonly ListedPart[];
  /** Another part in the same place. */
  readonly replaced: readonly Change[];
  /** The same serial number in another slot. */
  readonly moved: readonly Change[];
  readonly firmware_changed: readonly Change[];
}
