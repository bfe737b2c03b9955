/** A device's place on the PCI bus, its ids and its link. */
import { dig, type Resource, text } from "../snapshot/json.ts";
import { bdfOf } from "../snapshot/parts/pci.ts";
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

/** From "0x10DE" or 4318 to "10de". Supermicro writes 0 for an id that it does not know. */
export function pciId(value: unknown): string {
  const written = text(value);
  const id = typeof value === "string" && /^[0-9a-f]{4}$/i.test(written) ? Number(`0x${written}`) : Number(written);
  return Number.isInteger(id) && id > 0 && id < 0xffff ? id.toString(16).padStart(4, "0") : "";
}

function firstId(sources: readonly Resource[], ...pointers: string[]): string {
  return (
    valuesAt(sources, ...pointers)
      .map(pciId)
      .find(Boolean) ?? ""
  );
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
    vendor_id: firstId(bodies, "VendorId", "VendorID"),
    device_id: firstId(bodies, "DeviceId", "DeviceID"),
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

/** How many lanes each device's slot is wired for, where the device or the chassis's list of slots says. */
export function slotWidths(machine: Machine): Map<FittedPart, number> {
  const widths = new Map<FittedPart, number>();
  const note = (part: FittedPart | undefined, slots: readonly unknown[]): void => {
    const lanes = firstPositive(slots, "Lanes");
    if (part && lanes) widths.set(part, lanes);
  };
  for (const { body } of machine.ofType("PCIeSlots"))
    for (const slot of itemsAt([body], "Slots"))
      for (const link of itemsAt([slot], "Links/PCIeDevice")) note(machine.linked(link), [slot]);
  for (const part of machine.parts)
    note(
      part,
      part.subjects.map((subject) => dig(subject, "Slot")),
    );
  return widths;
}
