/** What a fleet-wide question needs of one machine's parts, in a form that is small enough to keep for every target. */

import type { ListedPart } from "../inventory/types.ts";
import { firmwareIn } from "../inventory/versions.ts";
import { memoize } from "../snapshot/memo.ts";
import type { Baseline } from "./follow.ts";

export interface PartIndex {
  /** Every serial and part number in lower case, a line each. It is the only field that like machines do not share. */
  readonly numbers: string;
  /** Every word of `descriptionOf` the parts. */
  readonly words: string;
  /** The JSON of `firmwareIn` the parts. */
  readonly firmware: string;
  /** How many parts there are of each kind. */
  readonly counts: Readonly<Record<string, number>>;
}

export const NO_PARTS: PartIndex = { numbers: "", words: "", firmware: "[]", counts: {} };

const SHARED_COPIES = 4000;
const shared = memoize((text) => text, SHARED_COPIES);
const sharedCounts = memoize((json): PartIndex["counts"] => JSON.parse(json), SHARED_COPIES);

export function numbersOf({ serial, part_number }: ListedPart): string[] {
  return [serial.toLowerCase(), part_number.toLowerCase()];
}

export function descriptionOf({ name, slot, manufacturer, model, firmware }: ListedPart): string {
  return [name, slot, manufacturer, model, firmware].join(" ").toLowerCase();
}

export function allPartsIn({ parts, otherParts = [] }: Baseline): ListedPart[] {
  return [...parts, ...otherParts];
}

export function indexOf(baseline: Baseline): PartIndex {
  const { parts } = baseline;
  const counts: Record<string, number> = {};
  for (const { kind } of parts) counts[kind] = (counts[kind] ?? 0) + 1;
  return {
    numbers: [...new Set(allPartsIn(baseline).flatMap(numbersOf))].join("\n"),
    words: shared([...new Set(parts.flatMap((part) => descriptionOf(part).split(" ")))].sort().join(" ")),
    firmware: shared(JSON.stringify(firmwareIn(parts))),
    counts: sharedCounts(JSON.stringify(counts)),
  };
}
