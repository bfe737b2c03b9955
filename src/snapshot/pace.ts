import { setImmediate } from "node:timers/promises";

const SLICE_MS = 10;

/** For long loops: await the result at each turn, and scrapes and crawls get their turn in between. */
export function pacer(): () => Promise<void> {
  let since = performance.now();
  return async (): Promise<void> => {
    if (performance.now() - since < SLICE_MS) return;
    await setImmediate();
    since = performance.now();
  };
}
