/** Most refreshes move a few readings and change nothing else. Then no part, label or winner has to be worked out again. */
import type { Merged } from "../machine/merge.ts";
import type { Observation, Sample } from "../machine/observe.ts";
import { isAlike } from "../machine/share.ts";

/** New values, by the family's position and then the series' position in it. */
export type Moves = Map<number, Map<number, number>>;

/** For each sample of a snapshot in order: the series that shows its value, or one of these two. */
export type Slots = Int32Array;
const UNSEEN = -1;
const DECISIVE = -2;
/** More than MAX_SERIES. */
const PER_FAMILY = 2 ** 16;

export function slotsOf(samples: readonly Sample[], { families }: Merged): Slots {
  const slots = new Map<Sample, number>();
  for (const [family, [name, series]] of [...families].entries()) {
    for (const [position, { claims }] of series.entries()) {
      // A health decides what is read next, and a sum or a maximum depends on every claim.
      const isPlain =
        family < PER_FAMILY / 2 &&
        !name.endsWith("_health") &&
        claims.every(({ sample }) => sample.emitter.merge === "first" && sample.emitter.type !== "health");
      for (const claim of claims)
        slots.set(claim.sample, !isPlain ? DECISIVE : claim === claims[0] ? family * PER_FAMILY + position : UNSEEN);
    }
  }
  return Int32Array.from(samples, (sample) => slots.get(sample) ?? UNSEEN);
}

/** Adds what moved in one document, whose samples have `slots`. Returns false if more has changed than readings. */
export function addMoves(moves: Moves, before: Observation, after: Observation, slots: Slots): boolean {
  if (after.isCut || before.invalid !== after.invalid || before.watched !== after.watched) return false;
  if (before.views.length !== after.views.length || before.samples.length !== after.samples.length) return false;
  if (!after.views.every((view, at) => isAlike(view, before.views[at] as typeof view))) return false;
  return after.samples.every((sample, at) => {
    const old = before.samples[at] as Sample;
    if (isAlike(sample, old)) return true;
    const slot = slots[at] ?? DECISIVE;
    if (slot === DECISIVE || !isAlike({ ...sample, value: old.value }, old)) return false;
    const family = Math.floor(slot / PER_FAMILY);
    if (slot !== UNSEEN)
      moves.set(family, (moves.get(family) ?? new Map<number, number>()).set(slot % PER_FAMILY, sample.value));
    return true;
  });
}
