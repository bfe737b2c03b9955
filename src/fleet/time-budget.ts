/** How long a refresh may take in order to save connections, which hold most of a large fleet's memory. */

/** Past this many targets, refreshes save connections. */
const CROWD = 250;
const MAX_BUDGET_MS = 6000;
/** The share of its time that the thread works, above which replies wait for us and not we for them. */
const OVERLOADED = 0.8;
const OVERLOAD_FACTOR = 3;
/** The weight of the latest measurement. */
const SMOOTHING = 0.2;

export class TimeBudget {
  #load = 0;

  /** `busy` is the share of the last second that the thread has worked. */
  noteLoad(busy: number): void {
    this.#load += SMOOTHING * (busy - this.#load);
  }

  get isOverloaded(): boolean {
    return this.#load > OVERLOADED;
  }

  /**
   * 0 means that a refresh uses all the connections that it may. An overloaded process allows more time: it is late by
   * itself, and the handshakes of further connections would make it later still.
   */
  msFor(targets: number, intervalMs: number): number {
    if (targets <= CROWD) return 0;
    return Math.min(intervalMs / 10, MAX_BUDGET_MS) * (this.isOverloaded ? OVERLOAD_FACTOR : 1);
  }
}
