/** From PCI functions to the cards that they belong to, each with its slot and its link. */
import type { Resource } from "../../../snapshot/json.ts";
import { CHASSIS, link, SYSTEM, type TreeBuilder } from "../tree-builder.ts";
import type { Host } from "./host.ts";
import { pciAddress, stated } from "./lines.ts";
import type { Link, PciFunction } from "./lspci.ts";

export interface Card extends PciFunction {
  readonly functions: PciFunction[];
  readonly manufacturer: string;
  readonly model: string;
  readonly slotLabel: string;
  /** The most that the port above it, and its slot, can give. */
  readonly slotLanes: number | undefined;
}

export const NVIDIA = "10de";
const AMD = "1002";

const VENDORS = new Map([
  ["NVIDIA", NVIDIA],
  ["Advanced Micro Devices", AMD],
]);

/** A BMC's VGA chip is a display controller too. */
export function isGpu({ classCode = "", vendorId }: PciFunction): boolean {
  const isGpuMaker = vendorId === NVIDIA || vendorId === AMD;
  return classCode === "0302" || (isGpuMaker && /^(03|12)/.test(classCode));
}

/** A server has hundreds of functions that are pieces of its processors and chipset. */
function isListed({ address, classCode = "", vendorId, slot, description = "" }: PciFunction): boolean {
  if (/Virtual Function/i.test(description)) return false;
  if (classCode.startsWith("06")) return classCode === "0680" && vendorId === NVIDIA;
  return /^(0[123]|0400|0b40|0c0[46]|12)/.test(classCode) || (slot !== undefined && address.endsWith(":00.0"));
}

/** lspci puts nothing between the vendor's name and the device's, so the name is taken to end with its legal form. */
const VENDOR_NAME =
  /^(.{1,60}? (?:Corporation|Corp\.|Inc\.?|Ltd\.?|Technologies|GmbH|Logic|LSI)(?:,? (?:Inc|Ltd)\.?| and subsidiaries| \[[\w/]+\])*) (.+)$/;

function slotsByAddress({ dmi }: Host): Map<string, { label: string; lanes: number }> {
  const used = (dmi.get("slot") ?? []).filter((slot) => slot.get("Current Usage") === "In Use");
  return new Map(
    used.map((slot) => {
      const lanes = /^(?:x(\d+)|(\d+)x)/.exec(slot.get("Data Bus Width") ?? slot.get("Type") ?? "");
      const found = { label: stated(slot.get("Designation")), lanes: Number(lanes?.[1] ?? lanes?.[2]) };
      return [pciAddress(slot.get("Bus Address")), found];
    }),
  );
}

export function cardsOf(host: Host): Card[] {
  const functions = [...host.pci.values()].sort((a, b) => (a.address < b.address ? -1 : 1));
  const ports = new Map(functions.map((one) => [one.leadsTo, one]));
  const slots = slotsByAddress(host);
  const cards = new Map<string, Card>();
  for (const listed of functions) {
    const { address, description = "", classCode = "" } = listed;
    const vendorId = listed.vendorId ?? [...VENDORS].find(([name]) => description.startsWith(name))?.[1];
    const one = { ...listed, ...(vendorId && { vendorId }) };
    if (!isListed(one)) continue;
    // A chipset has its SATA and its Ethernet as functions of one device.
    const key = `${address.slice(0, -2)} ${classCode.slice(0, 2)}`;
    cards.get(key)?.functions.push(one);
    if (cards.has(key)) continue;
    const port = ports.get(address.slice(0, -5));
    // Firmware gives a slot the address of its card, or that of the port above it.
    const slot = slots.get(address) ?? (port && slots.get(port.address));
    const [, manufacturer = "", model = description] = VENDOR_NAME.exec(description) ?? [];
    const lanes = [port?.capable?.lanes, slot?.lanes].filter((count): count is number => Boolean(count));
    cards.set(key, {
      ...one,
      functions: [one],
      manufacturer,
      model: /^Device( [\da-f]{4})?$/.test(model) ? "" : model,
      slotLabel: slot?.label || (one.slot ? `Slot ${one.slot}` : ""),
      slotLanes: lanes.length > 0 ? Math.min(...lanes) : undefined,
    });
  }
  return [...cards.values()];
}

export function pcieInterface(current: Link | undefined, capable: Link | undefined): Resource {
  return {
    LanesInUse: current?.lanes,
    MaxLanes: capable?.lanes,
    PCIeType: current?.generation && `Gen${current.generation}`,
    MaxPCIeType: capable?.generation && `Gen${capable.generation}`,
  };
}

const DEVICE_CLASSES = new Map([
  ["01", "MassStorageController"],
  ["02", "NetworkController"],
  ["03", "DisplayController"],
  ["04", "MultimediaController"],
  ["06", "Bridge"],
  ["0b", "Coprocessor"],
  ["0c", "SerialBusController"],
  ["12", "ProcessingAccelerators"],
]);

/** Adds the card as a PCIeDevice with its functions, and returns its path. */
export function addCard(tree: TreeBuilder, card: Card, properties: Resource): string {
  const device = tree.add(CHASSIS, "PCIeDevices", "PCIeDevice", card.address, {
    Name: `${card.model || "Device"} at ${card.address}`,
    Manufacturer: card.manufacturer,
    Model: card.model,
    SerialNumber: stated(card.serial),
    PartNumber: stated(card.partNumber),
    PCIeInterface: pcieInterface(card.current, card.capable),
    Slot: { Lanes: card.slotLanes, Location: { PartLocation: { ServiceLabel: card.slotLabel } } },
    ...properties,
  });
  tree.append(SYSTEM, "PCIeDevices", link(device));
  for (const { address, vendorId, deviceId, classCode } of card.functions) {
    const [segment, bus, number, func] = address.split(/[:.]/).map((digits) => `0x${digits}`);
    tree.add(device, "PCIeFunctions", "PCIeFunction", address.slice(-1), {
      Name: `Function ${address}`,
      SegmentNumber: segment,
      BusNumber: bus,
      DeviceNumber: number,
      FunctionNumber: func,
      VendorId: vendorId && `0x${vendorId}`,
      DeviceId: deviceId && `0x${deviceId}`,
      ClassCode: classCode && `0x${classCode}00`,
      DeviceClass: DEVICE_CLASSES.get(classCode?.slice(0, 2) ?? ""),
      Links: { PCIeDevice: link(device) },
    });
  }
  return device;
}
