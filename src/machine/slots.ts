/** Where a part sits: its slot, and its place on the PCI bus. */
import { factOf, type Part, positiveFactOf, statedBy } from "./part.ts";
import type { Topology } from "./topology.ts";

const NAMED_BY_SLOT = new Set(["processor", "memory", "power_supply"]);

/** The part itself, and the entry for it in its chassis's list of PCIe slots. */
function slotSources(part: Part, topology: Topology): Part[] {
  return [part, ...topology.linkedFrom(part, "slot_of")];
}

/** It is named by its model, or by an id of AMI's such as "DevType2_DIMM0". */
function hasNoPlaceInName(part: Part): boolean {
  const models = [factOf(part, "model"), factOf(part, "part_number")].filter(Boolean);
  return /^DevType/.test(part.name) || models.some((model) => part.name.startsWith(model));
}

/** The label of its slot, socket or bay, or "". */
export function slotOf(part: Part, topology: Topology): string {
  const labelled = factOf(part, "location_code") || (part.absent ? part.views[0].where : statedBy(part, "where"));
  if (labelled) return labelled;
  const isNamedBySlot = NAMED_BY_SLOT.has(part.kind) || (part.kind === "drive" && /bay|slot/i.test(part.name));
  if (isNamedBySlot && !hasNoPlaceInName(part)) return part.name;
  const sources = slotSources(part, topology);
  const found = [
    ...sources.map((one) => factOf(one, "slot_label")),
    ...sources.map((one) => factOf(one, "slot_number")),
  ];
  return found.find(Boolean) ?? (isNamedBySlot ? part.name : "");
}

export function slotLanesOf(part: Part, topology: Topology): number | undefined {
  return slotSources(part, topology)
    .map((one) => positiveFactOf(one, "slot_lanes"))
    .find(Boolean);
}

/** The device's PCI functions, the lowest first. */
export function pciFunctionsOf(part: Part, topology: Topology): Part[] {
  const own = topology.childrenOf(part).filter(({ views }) => views.some(({ type }) => type === "PCIeFunction"));
  // A drive may link to the function of the controller that it hangs on.
  return [...new Set([...own, ...(part.kind === "drive" ? [] : topology.linked(part, "pci_functions")), part])];
}

/** In Redfish's words, such as "NetworkController" or "FPGA". */
export function deviceClassOf(part: Part, topology: Topology): string {
  if (part.kind === "storage_controller") return "MassStorageController";
  const stated = pciFunctionsOf(part, topology)
    .map((one) => factOf(one, "device_class"))
    .find(Boolean);
  return stated ?? (part.kind === "processor" ? factOf(part, "type") : "");
}

/** Whether one of the device's functions is a GPU's. */
export function hasGpuFunction(device: Part, topology: Topology): boolean {
  return pciFunctionsOf(device, topology).some(({ views }) =>
    views.some(({ type, within }) => type === "PCIeFunction" && within !== ""),
  );
}
