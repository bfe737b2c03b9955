/** One thread serves every target, so long work runs in slices, and scrapes and crawls run in between. */
import { setImmediate } from "node:timers/promises";

const SLICE_MS = 3;

/** For long loops: await the result in each iteration. */
export function pacer(): () => Promise<void> {
  let since = performance.now();
  return async (): Promise<void> => {
    if (performance.now() - since < SLICE_MS) return;
    await setImmediate();
    since = performance.now();
  };
}

/** Work that yields wherever it may be paused. The caller decides whether it is. */
export type Steps<T> = Generator<void, T, void>;

export function atOnce<T>(steps: Steps<T>): T {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}

/** The first slice runs before this returns. */
export async function inSlices<T>(steps: Steps<T>): Promise<T> {
  for (let since = performance.now(); ; ) {
    const step = steps.next();
    if (step.done) return step.value;
    if (performance.now() - since < SLICE_MS) continue;
    await setImmediate();
    since = performance.now();
  }
}

/** Runs pieces of work in slices, each after the one before it has ended. */
export class WorkQueue {
  readonly #waiting: Steps<void>[] = [];

  *#all(): Steps<void> {
    for (let first = this.#waiting[0]; first; first = this.#waiting[0]) {
      if (first.next().done) this.#waiting.shift();
      if (this.#waiting.length > 0) yield;
    }
  }

  add<T>(steps: Steps<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      function* reporting(): Steps<void> {
        try {
          resolve(yield* steps);
        } catch (error) {
          reject(error);
        }
      }
      if (this.#waiting.push(reporting()) === 1) void inSlices(this.#all());
    });
  }

  /** Does the rest now, for a caller that cannot wait and must not see work half done. */
  finish(): void {
    atOnce(this.#all());
  }
}
