/** The row for the machine as a whole. */
import type { Machine } from "../machine/machine.ts";
import { machineFact } from "../machine/machine-identity.ts";
import { factOf, statedBy } from "../machine/part.ts";
import type { ItemOf } from "./item.ts";
import type { Board, Item } from "./types.ts";

const NO_ITEM: Item = { resource: "", name: "", slot: "", status: "unknown", verdicts: [] };

export function boardOf(machine: Machine, itemOf: ItemOf): Board {
  const { main, chassis, info } = machine;
  return {
    ...(main ? { ...itemOf(main), slot: machineFact(machine, "location_code") } : NO_ITEM),
    manufacturer: info.manufacturer,
    model: info.model,
    serial: info.serial,
    part_number: machineFact(machine, "part_number"),
    ccin: machineFact(machine, "ccin"),
    firmware: main ? factOf(main, "bios") || factOf(main, "firmware") : "",
    other_firmware: [],
    uuid: (main && statedBy(main, "uuid")) || (chassis ? statedBy(chassis, "uuid") : ""),
    sku: machineFact(machine, "sku"),
    service_tag: info.service_tag,
    power_state: machineFact(machine, "power_state"),
  };
}
