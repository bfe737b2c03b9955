/** When crawls start. */
import { hash } from "node:crypto";
import pLimit, { type LimitFunction } from "p-limit";

const LONGEST_BACK_OFF_MS = 5 * 60_000;
const MOST_SKIPPED_INTERVALS = 7;
/** Node fires a longer timer at once. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** A number in [0, 1) that a name always gives, so that targets spread evenly and keep their place across restarts. */
export function phaseOf(name: string): number {
  return Number.parseInt(hash("sha256", name).slice(0, 8), 16) / 2 ** 32;
}

/** The time to a target's next slot in the interval. One that keeps failing skips 0, 0, 1, 3, then 7 slots, up to 5 minutes. */
export function delayToNext(now: number, intervalMs: number, phase: number, failures: number): number {
  const sinceSlot = (((now - phase * intervalMs) % intervalMs) + intervalMs) % intervalMs;
  // A timer may fire a little before its slot, which must not then count as the next.
  const toSlot = intervalMs - sinceSlot < intervalMs / 20 ? 2 * intervalMs - sinceSlot : intervalMs - sinceSlot;
  const wanted = Math.min(2 ** Math.max(0, failures - 2) - 1, MOST_SKIPPED_INTERVALS);
  const allowed = Math.max(0, Math.floor(LONGEST_BACK_OFF_MS / intervalMs) - 1);
  return Math.min(toSlot + Math.min(wanted, allowed) * intervalMs, LONGEST_TIMER_MS);
}

/** A discovery that brings no document for this long is waiting, not working. */
const STALL_MS = 2000;
const LONGEST_TURN_MS = 60_000;

/** Limits the discoveries that run together. One that stalls or takes long goes on, but gives its place to the next. */
export class DiscoveryQueue {
  readonly #limit: LimitFunction;
  readonly #isOverloaded: () => boolean;

  /** While the process is overloaded, a discovery that stalls or takes long is waiting for us, and keeps its place. */
  constructor(size: number, isOverloaded: () => boolean = (): boolean => false) {
    this.#isOverloaded = isOverloaded;
    this.#limit = pLimit(size);
  }

  set size(size: number) {
    this.#limit.concurrency = size;
  }

  get waiting(): number {
    return this.#limit.pendingCount;
  }

  /** Whether a discovery that joins now would wait for more than one turn of those that run. */
  get isBackedUp(): boolean {
    return this.waiting >= this.#limit.concurrency;
  }

  /** `discover` calls `progress` for each document. */
  run(discover: (progress: () => void) => Promise<void>): Promise<void> {
    return new Promise((resolve, reject) => {
      const takeTurn = (release: () => void): void => {
        const releaseAfter = (ms: number): NodeJS.Timeout => {
          const timer = setTimeout(() => (this.#isOverloaded() ? timer.refresh() : release()), ms);
          return timer;
        };
        const [stall, turn] = [releaseAfter(STALL_MS), releaseAfter(LONGEST_TURN_MS)];
        discover(() => stall.refresh())
          .then(resolve, reject)
          .finally(() => {
            clearTimeout(stall);
            clearTimeout(turn);
            release();
          });
      };
      void this.#limit(() => new Promise<void>(takeTurn));
    });
  }
}
