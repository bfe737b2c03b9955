/** Parts across the fleet. The index tells which targets have a match, and only their parts are unpacked. */
import { descriptionOf, numbersOf } from "../../history/part-index.ts";
import type { ListedPart } from "../../inventory/types.ts";
import type { Steps } from "../../snapshot/pace.ts";
import type { Target } from "../target.ts";
import { hasNumber, wordsLeft } from "./selection.ts";
import type { FleetPart } from "./types.ts";

function fleetPart({ config, summary }: Target, { status, other_firmware, ...part }: ListedPart): FleetPart {
  const levels = summary?.diagnosis.findings.flatMap((one) => (one.resource === part.resource ? one.severity : []));
  const problem = levels?.includes("critical") ? "critical" : (levels?.[0] ?? "");
  return { target: config.name, machine_serial: summary?.info.serial ?? "", ...part, problem };
}

/** The parts whose serial or part number holds one of the words. It stops once it has more than `limit`. */
export function* findingNumbers(
  targets: readonly Target[],
  words: readonly string[],
  limit: number,
): Steps<FleetPart[]> {
  const found: FleetPart[] = [];
  for (const target of targets) {
    yield;
    const held = words.filter((word) => hasNumber(target, word));
    if (held.length === 0) continue;
    for (const part of target.knownParts())
      if (numbersOf(part).some((number) => held.some((word) => number.includes(word))))
        found.push(fleetPart(target, part));
    if (found.length > limit) break;
  }
  return found;
}

/** Each word must be in the target's own facts or in the part's. */
export function partsOfKind(target: Target, kind: string, words: readonly string[]): FleetPart[] {
  const { counts, numbers, words: described } = target.partIndex;
  const left = wordsLeft(target, words);
  if (!counts[kind] || !left.every((word) => numbers.includes(word) || described.includes(word))) return [];
  return target.knownParts().flatMap((part) => {
    if (part.kind !== kind) return [];
    const text = [descriptionOf(part), ...numbersOf(part)].join(" ");
    return left.every((word) => text.includes(word)) ? fleetPart(target, part) : [];
  });
}
