/** Parts that wear out: flash drives, persistent memory, filters and coolant. */
import { factOf, factsOf, numberOf, type Part, type Reading, readingOf } from "../machine/part.ts";
import type { Evidence } from "./check.ts";

const LEAST_LEFT = 0.1;

function below(part: Part, metric: string, limit: number = LEAST_LEFT): Reading | undefined {
  const reading = readingOf(part, metric);
  return reading?.isBelow(limit) ? reading : undefined;
}

function hasLeft(share: number, what: string): string {
  return `has ${Math.round(100 * Math.max(0, share))}% of its ${what} left`;
}

/** A hard disk has no endurance to use up, whatever its BMC writes there. */
export function driveWear(part: Part): Evidence | undefined {
  const used = readingOf(part, "hw_nvme_used_ratio");
  const leastSpare = Math.max(LEAST_LEFT, numberOf(part, "hw_nvme_spare_threshold_ratio") ?? 0);
  const spare = below(part, "hw_nvme_spare_ratio", leastSpare);
  const reading = below(part, "hw_drive_life_left_ratio") ?? (used?.isAbove(1 - LEAST_LEFT) ? used : spare);
  if (!reading || factOf(part, "media") === "HDD") return undefined;
  return {
    severity: "warning",
    kind: "drive",
    says: hasLeft(
      reading === used ? 1 - reading.value : reading.value,
      reading === spare ? "spare blocks" : "endurance",
    ),
    action: "Order a replacement, and swap the drive before it wears out.",
    reading,
  };
}

/** DRAM does not wear, so its 0 means that there is nothing to tell. */
export function memoryWear(memory: Part): Evidence | undefined {
  if (memory.kind !== "memory") return undefined;
  const isPersistent = factsOf(memory, "type").some((type) => /nvdimm|optane/i.test(type));
  const usedUp = isPersistent ? readingOf(memory, "hw_memory_used_up") : undefined;
  const spare = below(memory, "hw_memory_spare_ratio");
  const reading = usedUp ?? below(memory, "hw_memory_life_left_ratio") ?? spare;
  if (!reading) return undefined;
  return {
    severity: "warning",
    says: usedUp ? "is worn out" : hasLeft(reading.value, reading === spare ? "spare blocks" : "endurance"),
    action: "Check that its data has another copy, and replace the module.",
    reading,
  };
}

export function serviceOverdue(part: Part): Evidence | undefined {
  const rated = numberOf(part, "hw_rated_service_seconds");
  const reading = rated === undefined ? undefined : readingOf(part, "hw_service_seconds");
  if (!rated || !reading?.isAbove(rated)) return undefined;
  const hours = `${Math.round(rated / 3600)} hours`;
  const isFilter = part.views[0].type === "Filter";
  return {
    severity: "warning",
    says: isFilter ? `is past its rated ${hours} of service` : `has coolant that is past its rated ${hours} of service`,
    action: `Replace the ${isFilter ? "filter" : "coolant"}, and reset its service hours in the BMC.`,
    reading,
  };
}
