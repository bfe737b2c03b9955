import { setImmediate } from "node:timers/promises";

const SLICE_MS = 10;

/** For long loops: await the result in each iteration, so that scrapes and crawls can run in between. */
export function pacer(): () => Promise<void> {
  let since = performance.now();
  return async (): Promise<void> => {
    if (performance.now() - since < SLICE_MS) return;
    await setImmediate();
    since = performance.now();
  };
}
