/** What changed between two inventories of one machine. */
import { groupBy } from "../snapshot/lists.ts";
import { everythingIn } from "./listed.ts";
import type { Change, Inventory, InventoryDiff, ListedPart } from "./types.ts";

/** Ways to know a part again, the surest first. A BMC update may renumber resources, so slots go before them. */
const KEYS: readonly ((part: ListedPart) => string)[] = [
  ({ serial, slot }: ListedPart): string => serial && slot && `${serial}\n${slot}`,
  ({ serial, resource }: ListedPart): string => serial && `${serial}\n${resource}`,
  ({ serial }: ListedPart): string => serial,
  ({ slot }: ListedPart): string => slot,
  ({ resource, name }: ListedPart): string => `${resource}\n${name}`,
  ({ name }: ListedPart): string => name,
  // Some BMCs number firmware by its place in a list, and parts in two different slots are not one another's successors.
  ({ resource, kind, slot }: ListedPart): string => (kind === "firmware" ? "" : `${resource}\n${slot}`),
];

/** Takes the pairs out of both sets. A key that several parts share pairs none of them. */
function takePairs(olds: Set<ListedPart>, news: Set<ListedPart>): Change[] {
  const pairs: Change[] = [];
  for (const key of KEYS) {
    const keyOf = (part: ListedPart): string => key(part) && `${part.kind}\n${key(part)}`;
    const candidates = groupBy(news, keyOf);
    for (const [shared, [before, ...others]] of groupBy(olds, keyOf)) {
      const [after, ...rivals] = candidates.get(shared) ?? [];
      if (shared === "" || !after || others.length + rivals.length > 0) continue;
      pairs.push({ before, after });
      olds.delete(before);
      news.delete(after);
    }
  }
  return pairs;
}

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

export function diffInventories(before: Inventory, after: Inventory): InventoryDiff {
  const olds = new Set(everythingIn(before.hardware));
  const news = new Set(everythingIn(after.hardware));
  const pairs = takePairs(olds, news);
  // A server board's firmware is its BIOS, which the firmware list has too.
  const hasBios = after.hardware.firmware.some(({ type }) => type === "bios");
  const kept = pairs.filter((pair) => !isReplacement(pair));
  return {
    added: [...news],
    removed: [...olds],
    replaced: pairs.filter(isReplacement),
    moved: kept.filter((pair) => pair.before.serial !== "" && differs(pair, "slot")),

    firmware_changed: kept.filter((pair) => !(hasBios && pair.before.kind === "board")).flatMap(reflashes),
  };
}
