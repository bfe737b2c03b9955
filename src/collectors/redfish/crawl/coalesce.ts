/** Turns any rate of events into a bounded rate of reads. */

export interface Reads {
  /** Reads these documents, and resolves when that is done. */
  some(paths: readonly string[]): Promise<void>;
  /** Asks for a whole refresh. */
  all(): void;
}

/** Events of one cause come within moments of each other. */
const DEBOUNCE_MS = 100;
const BATCH_GAP_MS = 1000;
export const MAX_BATCH = 8;
const REFRESH_GAP_MS = 15_000;

/** Runs its work soon after it is asked to, but never twice within `gapMs`, however often that is. */
class Throttle {
  readonly #gapMs: number;
  readonly #work: () => Promise<void> | void;
  #timer: NodeJS.Timeout | undefined;
  #wanted = false;
  #closed = false;

  constructor(gapMs: number, work: () => Promise<void> | void) {
    this.#gapMs = gapMs;
    this.#work = work;
  }

  async #run(): Promise<void> {
    if (!this.#wanted) {
      this.#timer = undefined;
      return;
    }
    this.#wanted = false;
    await this.#work();
    if (!this.#closed) this.#timer = setTimeout(() => void this.#run(), this.#gapMs);
  }

  ask(): void {
    this.#wanted = true;
    if (!this.#closed) this.#timer ??= setTimeout(() => void this.#run(), DEBOUNCE_MS);
  }

  close(): void {
    this.#closed = true;
    clearTimeout(this.#timer);
  }
}

export class Coalescer {
  readonly #paths = new Set<string>();
  readonly #batch: Throttle;
  readonly #refresh: Throttle;

  constructor(reads: Reads) {
    this.#refresh = new Throttle(REFRESH_GAP_MS, reads.all);
    this.#batch = new Throttle(BATCH_GAP_MS, () => {
      const paths = [...this.#paths];
      this.#paths.clear();
      return reads.some(paths);
    });
  }

  /** Without a path, or with more than one batch holds, a whole refresh takes over. */
  add(path: string | undefined): void {
    if (path === undefined || (this.#paths.size >= MAX_BATCH && !this.#paths.has(path))) {
      this.#refresh.ask();
    } else {
      this.#paths.add(path);
      this.#batch.ask();
    }
  }

  close(): void {
    this.#batch.close();
    this.#refresh.close();
  }
}
