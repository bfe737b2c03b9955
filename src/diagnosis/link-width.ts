/** Whether a PCIe link has fewer lanes than it should. Speed is not judged: an idle link slows down to save power. */
import { factOf, isOutOfService, numberOf, type Part, readingOf } from "../machine/part.ts";
import { deviceClassOf, slotLanesOf } from "../machine/slots.ts";
import type { Topology } from "../machine/topology.ts";
import type { Evidence } from "./check.ts";

/** Backplanes, boot kits and bridges are often wired with fewer lanes than their chips have. */
function mayBeWiredNarrow(part: Part, topology: Topology): boolean {
  return (
    part.kind === "drive" ||
    /\bM\.2\b|\bBOSS\b|\bboot\b/i.test(`${part.name} ${factOf(part, "model")}`) ||
    deviceClassOf(part, topology) === "Bridge"
  );
}

export function linkWidth(part: Part, topology: Topology): Evidence | undefined {
  const reading = readingOf(part, "hw_pcie_lanes");
  const most = reading && numberOf(part, "hw_pcie_max_lanes");
  if (!reading || !most || reading.value >= most) return undefined;
  const slotLanes = slotLanesOf(part, topology);
  const possible = Math.min(most, slotLanes ?? Infinity);
  if (reading.value >= possible || isOutOfService(part) || (!slotLanes && mayBeWiredNarrow(part, topology)))
    return undefined;
  return {
    severity: "warning",
    says: `uses ${reading.value} of its ${possible} PCIe lanes`,
    action: "Check that its slot is wired for that many lanes. If it is, reseat the card and its riser.",
    reading,
  };
}
