/** A device's place on the PCI bus, its ids and its link. */

import { bdfOf } from "../machine/identity/pci.ts";
import { type Resource, text } from "../snapshot/json.ts";
import {
  type Document,
  type FittedPart,
  firstPositive,
  firstText,
  itemsAt,
  type Machine,
  valuesAt,
} from "./machine.ts";
import type { Pcie } from "./types.ts";

/** The device's functions, the lowest first. HPE has a type of its own for them. */
export function functionsOf(part: FittedPart, machine: Machine): Document[] {
  // A drive may link to the function of the controller that it hangs on.
  const links = part.kind === "drive" ? [] : itemsAt(part.subjects, "Links/PCIeFunctions", "DeviceInstances");
  return [...part.below, ...links.flatMap((link) => machine.documentAt(link) ?? [])].filter(({ type }) =>
    /^(PCIeFunction|Hpe?ServerPciDevice)$/.test(type),
  );
}

/** From "0x10DE" to "10de". Supermicro writes 0 for an id that it does not know. */
function pciId(pcieFunction: Resource, key: string): string {
  const written = text(pcieFunction, `${key}Id`) || text(pcieFunction, `${key}ID`);
  // iLO 5 writes its ids in decimal, and its class codes too.
  const isDecimal = typeof pcieFunction[`${key}Id`] === "number" || /^\d{1,2}$/.test(text(pcieFunction, "ClassCode"));
  const id = Number(isDecimal ? written : `0x${written.replace(/^0x/i, "")}`);
  return Number.isInteger(id) && id > 0 && id < 0xffff ? id.toString(16).padStart(4, "0") : "";
}

function firstId(functions: readonly Resource[], key: string): string {
  return functions.map((one) => pciId(one, key)).find(Boolean) ?? "";
}

function generation(link: unknown, key: string): string {
  return /^Gen\d$/.exec(text(link, key))?.[0] ?? "";
}

export function pcieOf(part: FittedPart, machine: Machine): Pcie {
  const functions = functionsOf(part, machine);
  const bodies = functions.map(({ body }) => body);
  const addresses = [
    ...functions.map(({ path, type, body }) => bdfOf(path, type, body)),
    ...part.sightings.map(({ view, subject }) => bdfOf(view.place, view.type, subject)),
  ];
  const links = valuesAt(part.subjects, "PCIeInterface", "SystemInterface/PCIe", "Controllers/0/PCIeInterface");
  return {
    bdf: addresses.find(Boolean) ?? "",
    vendor_id: firstId(bodies, "Vendor"),
    device_id: firstId(bodies, "Device"),
    link_width: firstPositive(links, "LanesInUse"),
    max_link_width: firstPositive(links, "MaxLanes"),
    link_speed: links.map((link) => generation(link, "PCIeType")).find(Boolean) ?? "",
    max_link_speed: links.map((link) => generation(link, "MaxPCIeType")).find(Boolean) ?? "",
  };
}

export function deviceClassOf(part: FittedPart, machine: Machine): string {
  if (part.kind === "storage_controller") return "MassStorageController";
  const functions = functionsOf(part, machine).map(({ body }) => body);
  return firstText(functions, "DeviceClass") || firstText(part.subjects, "ProcessorType");
}
