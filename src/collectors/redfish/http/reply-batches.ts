/**
 * A large fleet's replies arrive one by one, and a core that wakes for each finds its caches cold every time. So
 * refreshes take their replies up in batches.
 */
import { pacer } from "../../../snapshot/pace.ts";

export const BATCH_MS = 100;

const waiting: (() => void)[] = [];
let isScheduled = false;

/** Resolves once the work that a resolved promise has started has run as far as it can. */
function settled(): Promise<void> {
  return new Promise((resolve) => queueMicrotask(() => process.nextTick(resolve)));
}

async function runBatch(): Promise<void> {
  isScheduled = false;
  const [pause, nextIsDue] = [pacer(), performance.now() + BATCH_MS];
  for (const resume of waiting.splice(0)) {
    resume();
    await settled();
    // In a process that is this busy, more pauses would only leave refreshes further behind.
    if (performance.now() < nextIsDue) await pause();
  }
}

/** Resolves within about BATCH_MS, together with the other callers. */
export function nextBatch(): Promise<void> {
  if (!isScheduled) setTimeout(runBatch, BATCH_MS);
  isScheduled = true;
  return new Promise((resolve) => waiting.push(resolve));
}
