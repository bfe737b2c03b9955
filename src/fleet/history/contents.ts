/** What the steps of a journal add up to: the entries, each target's memory, and what is still to be forwarded. */
import type { Step } from "./journal-file.ts";
import { BOUND, type Bound, type StoredEntry, Timeline, toStored } from "./timeline.ts";

export interface Limits extends Bound {
  /** How many entries may wait to be forwarded, or to be written to a full disk. */
  readonly queue: number;
}

const MAX_QUEUED_ENTRIES = 50_000;
export const LIMITS: Limits = { ...BOUND, queue: MAX_QUEUED_ENTRIES };

export interface Memory {
  readonly memory: string;
  readonly unused_since?: number | null;
}

export class Contents {
  readonly timeline: Timeline;
  readonly memories = new Map<string, Memory>();
  readonly #queueLimit: number;
  /** The newest entries, with no gap in their ids, as far back as a destination needs them. */
  #queue: StoredEntry[] = [];
  forwarded: Readonly<Record<string, number>> = {};
  lastId = 0;

  constructor(limits: Limits = LIMITS) {
    this.timeline = new Timeline(limits);
    this.#queueLimit = limits.queue;
  }

  /** The oldest entries after this id that the queue still holds. */
  queuedAfter(id: number, count: number): StoredEntry[] {
    const start = this.#queue.findIndex((entry) => entry.id > Math.max(id, this.lastId - this.#queueLimit));
    return start < 0 ? [] : this.#queue.slice(start, start + count);
  }

  #trimQueue(): void {
    const done = Math.min(this.lastId, ...Object.values(this.forwarded));
    this.#queue = this.queuedAfter(done, this.#queueLimit);
  }

  apply({ entries = [], target, memory, unused_since, forwarded, last_id = 0 }: Step): void {
    const isForwarding = Object.keys(this.forwarded).length > 0;
    for (const entry of entries) {
      if (entry.id <= this.lastId) continue;
      const stored = toStored(entry);
      this.lastId = entry.id;
      this.timeline.add(stored);
      if (isForwarding) this.#queue.push(stored);
    }
    this.lastId = Math.max(this.lastId, last_id);
    if (forwarded) this.forwarded = forwarded;
    if (forwarded || this.#queue.length > 1.1 * this.#queueLimit) this.#trimQueue();
    if (target === undefined) return;
    const kept = memory === undefined ? this.memories.get(target)?.memory : memory;
    if (typeof kept === "string") this.memories.set(target, { memory: kept, ...(unused_since && { unused_since }) });
    else this.memories.delete(target);
  }

  /** The fewest lines that add up to the same. */
  *lines(): Generator<string> {
    yield JSON.stringify({ forwarded: this.forwarded });
    const entries = [...new Set([...this.timeline.all(), ...this.#queue])].sort((a, b) => a.id - b.id);
    for (const { json } of entries) yield `{"entries":[${json}]}`;
    for (const [target, memory] of this.memories) yield JSON.stringify({ target, ...memory });
    yield JSON.stringify({ last_id: this.lastId });
  }
}
