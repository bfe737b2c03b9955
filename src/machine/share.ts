/**
 * Machines of one model agree on most of what the rules find: names, states, thresholds. Each observation takes over
 * what it has in common with the last one at its path, whichever target that came from, so a fleet holds it once.
 */
import { sameList } from "../snapshot/lists.ts";
import type { Observation } from "./observation.ts";

function isSame(a: unknown, b: unknown): boolean {
  return a === b || (Array.isArray(a) && Array.isArray(b) && sameList(a, b));
}

export function isAlike<T extends object>(a: T, b: T): boolean {
  if (a === b) return true;
  for (const key in a) if (!isSame(a[key], b[key])) return false;
  return true;
}

export function areAlike<T extends object>(a: readonly T[], b: readonly T[]): boolean {
  return a === b || (a.length === b.length && a.every((item, at) => isAlike(item, b[at] as T)));
}

function shareItems<T extends object>(fresh: readonly T[], known: readonly T[]): readonly T[] {
  const items = fresh.map((item, at) => {
    const other = known[at];
    return other && isAlike(item, other) ? other : item;
  });
  return sameList(items, known) ? known : items;
}

function share(fresh: Observation, known: Observation | undefined): Observation {
  if (!known || fresh === known) return fresh;
  const shared = {
    ...fresh,
    views: shareItems(fresh.views, known.views),
    samples: shareItems(fresh.samples, known.samples),
    facts: shareItems(fresh.facts, known.facts),
  };
  return isAlike(shared, known) ? known : shared;
}

/** Counting paths, views and samples. It is several times what all known models have together. */
const MAX_SHARED_ITEMS = 500_000;

/** A path takes the memory of several samples. */
const PATH_ITEMS = 4;

function itemsIn({ views, samples, facts }: Observation): number {
  return PATH_ITEMS + views.length + samples.length + facts.length;
}

/** The last observation at each path. It starts afresh when full, so BMCs that invent paths cannot grow it. */
export class Shared {
  readonly #latest = new Map<string, Observation>();
  #items = 0;

  take(path: string, fresh: Observation): Observation {
    if (fresh.isCut) return fresh;
    const known = this.#latest.get(path);
    const observation = share(fresh, known);
    this.#latest.set(path, observation);
    this.#items += itemsIn(observation) - (known ? itemsIn(known) : 0);
    if (this.#items > MAX_SHARED_ITEMS) {
      this.#latest.clear();
      this.#items = 0;
    }
    return observation;
  }
}
