/** What changed between two inventories of one machine. */
import { pairParts } from "../machine/pairs.ts";
import { everythingIn } from "./listed.ts";
import type { Change, Inventory, InventoryDiff, ListedPart } from "./types.ts";

/** A fact that one side lacks is no change: a host that is off tells less. */
function differs({ before, after }: Change, fact: keyof ListedPart): boolean {
  return before[fact] !== "" && after[fact] !== "" && before[fact] !== after[fact];
}

function isReplacement(pair: Change): boolean {
  if (pair.before.serial && pair.after.serial) return differs(pair, "serial");
  return differs(pair, "model") || differs(pair, "part_number");
}

/** The device's main image, and each further one under its own name. */
function reflashes({ before, after }: Change): Change[] {
  const earlier = new Map(before.other_firmware.map(({ name, version }) => [name, version]));
  const others = after.other_firmware.map(({ name, version }) => ({
    before: { ...before, name: `${before.name}: ${name}`, firmware: earlier.get(name) ?? "" },
    after: { ...after, name: `${after.name}: ${name}`, firmware: version },
  }));
  return [{ before, after }, ...others].filter((pair) => differs(pair, "firmware"));
}

/** What differs between parts and their successors. `later` is all that the later inventory lists. */
export function changesIn(
  pairs: readonly Change[],
  later: readonly ListedPart[],
): Omit<InventoryDiff, "added" | "removed"> {
  // A server board's firmware is its BIOS, which the firmware list has too.
  const versions = new Set(later.flatMap(({ kind, firmware }) => (kind === "firmware" ? firmware : [])));
  const isListedAgain = ({ after }: Change): boolean => after.kind === "board" && versions.has(after.firmware);
  const kept = pairs.filter((pair) => !isReplacement(pair));
  return {
    replaced: pairs.filter(isReplacement),
    moved: kept.filter((pair) => pair.before.serial !== "" && differs(pair, "slot")),
    firmware_changed: kept.filter((pair) => !isListedAgain(pair)).flatMap(reflashes),
  };
}

export function diffInventories(before: Inventory, after: Inventory): InventoryDiff {
  const later = everythingIn(after.hardware);
  const { pairs, gone, come } = pairParts(everythingIn(before.hardware), later);
  return { added: come, removed: gone, ...changesIn(pairs, later) };
}
