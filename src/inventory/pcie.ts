/** A device's place on the PCI bus, its ids and its link. */
import { factOf, numberOf, type Part, statedBy } from "../machine/part.ts";
import { pciFunctionsOf } from "../machine/slots.ts";
import type { Topology } from "../machine/topology.ts";
import type { Pcie } from "./types.ts";

/** As four hexadecimal digits. Some BMCs write 0 for an id that they do not know. */
function pciId(functions: readonly Part[], name: "pci_vendor" | "pci_device"): string {
  const id = functions
    .map((one) => Number(factOf(one, name)))
    .find((one) => Number.isInteger(one) && one > 0 && one < 0xffff);
  return id?.toString(16).padStart(4, "0") ?? "";
}

function generation(part: Part, metric: string): string {
  const number = numberOf(part, metric);
  return number ? `Gen${number}` : "";
}

export function pcieOf(part: Part, topology: Topology): Pcie {
  const functions = pciFunctionsOf(part, topology);
  return {
    bdf: functions.map((one) => statedBy(one, "pciAddress")).find(Boolean) ?? "",
    vendor_id: pciId(functions, "pci_vendor"),
    device_id: pciId(functions, "pci_device"),
    link_width: numberOf(part, "hw_pcie_lanes") ?? null,
    max_link_width: numberOf(part, "hw_pcie_max_lanes") ?? null,
    link_speed: generation(part, "hw_pcie_generation"),
    max_link_speed: generation(part, "hw_pcie_max_generation"),
  };
}
