/** Snapshot → inventory. So far it tells the source alone; the lists come next. */
import type { Snapshot } from "../snapshot/snapshot.ts";
import type { PciNames } from "./pci-names.ts";
import type { Inventory } from "./types.ts";

export function analyze(snapshot: Snapshot, _pciNames: PciNames): Inventory {
  const item = { resource: "", name: "", slot: "", status: "unknown", verdicts: [] } as const;
  const make = { manufacturer: "", model: "", serial: "", part_number: "", firmware: "" };
  return {
    source: {
      host: snapshot.host,
      protocol: snapshot.protocol,
      source_type: snapshot.sourceType,
      collected_at: snapshot.collectedAt === undefined ? "" : new Date(snapshot.collectedAt).toISOString(),
      documents: snapshot.documents.size,
      fetch_errors: snapshot.errors.length,
      truncated: snapshot.truncated,
    },
    hardware: {
      board: { ...item, ...make, uuid: "", sku: "", power_state: "" },
      firmware: [],
      cpus: [],
      memory: [],
      storage: [],
      volumes: [],
      pcie_devices: [],
      gpus: [],
      network_adapters: [],
      power_supplies: [],
    },
    sensors: [],
    events: [],
    problems: [],
  };
}
