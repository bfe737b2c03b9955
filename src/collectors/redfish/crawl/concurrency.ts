/** An open connection costs more memory than a snapshot, so a refresh that has time uses few of them. */
import pLimit from "p-limit";
import type { Crawl } from "../http/client.ts";
import { isLaggard } from "./refresh-schedule.ts";

/** The connections that stay open until the next refresh. The others resume their TLS session when they are needed. */
export const MAX_KEPT_LANES = 2;

/** The requests at once that end these jobs in time, going by how long each took before. */
export function lanesFor(jobs: readonly { readonly ms: number }[], leisureMs: number): number {
  if (leisureMs <= 0 || jobs.some(isLaggard)) return Infinity;
  return Math.max(1, Math.ceil(jobs.reduce((sum, { ms }) => sum + ms, 0) / leisureMs));
}

/**
 * Runs the tasks `count` at a time. One that waits has not begun, so it holds no memory that would outlive young
 * garbage collections. A refresh that runs over its time gets every lane, so that a hanging request holds up no other.
 */
export async function inLanes(
  crawl: Crawl,
  tasks: readonly (() => Promise<void>)[],
  count: number,
  leisureMs: number,
): Promise<unknown> {
  crawl.lanes = count;
  if (count === Infinity) return Promise.all(tasks.map((task) => task()));
  const lanes = pLimit(count);
  const timer = setTimeout(() => {
    lanes.concurrency = Infinity;
    crawl.lanes = Infinity;
  }, 1.5 * leisureMs);
  crawl.queued += tasks.length;
  const begin = (task: () => Promise<void>): Promise<void> => {
    crawl.queued--;
    return task();
  };
  return lanes.map(tasks, begin).finally(() => clearTimeout(timer));
}
