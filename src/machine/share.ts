/**
 * Machines of one model agree on most of what the rules find: names, states, thresholds. The rules run once on a document
 * that several targets have, and other observations take over what they have in common, so a fleet holds it once.
 */
import type { StoredDocument } from "../snapshot/document.ts";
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

/** Counting paths, documents, views and samples. */
const MAX_SHARED_ITEMS = 500_000;

/** A path takes the memory of several samples. */
const PATH_ITEMS = 4;
const ITEM_BYTES = 64;

function itemsIn({ stored, observation: { views, samples, facts } }: Seen): number {
  return PATH_ITEMS + Math.ceil(stored.packed.length / ITEM_BYTES) + views.length + samples.length + facts.length;
}

/** Several models of one vendor use the same paths. */
const KEPT_FOR_A_PATH = 6;

interface Seen {
  readonly stored: StoredDocument;
  readonly observation: Observation;
}

function haveSameSizes(a: Observation, b: Observation): boolean {
  return a.samples.length === b.samples.length && a.views.length === b.views.length;
}

/** The last few observations at each path, newest first. It starts afresh when full, so BMCs that invent paths cannot grow it. */
export class Shared {
  readonly #latest = new Map<string, Seen[]>();
  #items = 0;

  /** What another target's builder has found in this very document. */
  find(path: string, stored: StoredDocument): Observation | undefined {
    return this.#latest.get(path)?.find((seen) => seen.stored === stored)?.observation;
  }

  /** `own` is what the same target had at this path before. */
  take(path: string, stored: StoredDocument, fresh: Observation, own: Observation | undefined): Observation {
    if (fresh.isCut) return fresh;
    const latest = this.#latest.get(path) ?? [];
    const closest = latest.find(({ observation }) => haveSameSizes(observation, fresh)) ?? latest[0];
    const observation = share(fresh, own ?? closest?.observation);
    const dropped = latest[KEPT_FOR_A_PATH - 1];
    this.#latest.set(path, latest.slice(0, KEPT_FOR_A_PATH - 1).toSpliced(0, 0, { stored, observation }));
    this.#items += itemsIn({ stored, observation }) - (dropped ? itemsIn(dropped) : 0);
    if (this.#items > MAX_SHARED_ITEMS) {
      this.#latest.clear();
      this.#items = 0;
    }
    return observation;
  }
}
