/** An open connection costs more memory than a snapshot, so a refresh that has time uses few of them. */
import pLimit from "p-limit";
import type { Crawl } from "../http/client.ts";
import { BATCH_MS } from "../http/reply-batches.ts";
import { isSlow } from "./refresh-schedule.ts";

/** The connections that stay open until the next refresh. The others resume their TLS session when they are needed. */
export const MAX_KEPT_CONNECTIONS = 2;

/** A budget that is shorter than this many batches leaves no time to wait for them. */
const LEAST_BATCHES = 30;

export function hasTimeForBatches(timeBudgetMs: number): boolean {
  return timeBudgetMs >= LEAST_BATCHES * BATCH_MS;
}

/** How many requests must run at once to end these jobs within the budget, going by how long each took before. */
export function concurrencyFor(jobs: readonly { readonly ms: number }[], timeBudgetMs: number): number {
  if (timeBudgetMs <= 0 || jobs.some(isSlow)) return Infinity;
  const waitMs = hasTimeForBatches(timeBudgetMs) ? BATCH_MS / 2 : 0;
  return Math.max(1, Math.ceil(jobs.reduce((sum, { ms }) => sum + ms + waitMs, 0) / timeBudgetMs));
}

/**
 * Runs the tasks `wanted` at a time. One that waits has not begun, so it holds no memory that would outlive young
 * garbage collections. A refresh that runs over its time loses the limit, so that a hanging request holds up no other.
 * In an overloaded process every reply is late, and further connections would make each later still, so the limit stays.
 */
export async function runWithConcurrency(
  crawl: Crawl,
  tasks: readonly (() => Promise<void>)[],
  wanted: number,
  timeBudgetMs: number,
  isOverloaded: () => boolean,
): Promise<unknown> {
  const count = timeBudgetMs > 0 && isOverloaded() ? Math.min(wanted, MAX_KEPT_CONNECTIONS) : wanted;
  crawl.concurrency = count;
  if (count === Infinity) return Promise.all(tasks.map((task) => task()));
  const limit = pLimit(count);
  const timer = setTimeout(() => {
    if (isOverloaded()) return void timer.refresh();
    limit.concurrency = Infinity;
    crawl.concurrency = Infinity;
  }, 1.5 * timeBudgetMs);
  crawl.queued += tasks.length;
  const begin = (task: () => Promise<void>): Promise<void> => {
    crawl.queued--;
    return task();
  };
  return limit.map(tasks, begin).finally(() => clearTimeout(timer));
}
