/** An open connection costs more memory than a snapshot, so a refresh that has time uses few of them. */
import pLimit from "p-limit";
import type { Crawl } from "./client.ts";
import { isLaggard } from "./rota.ts";

/** The connections that stay open until the next refresh. The others resume their TLS session when they are needed. */
export const MAX_KEPT_LANES = 2;

/** The requests at once that end these jobs in time, going by how long each took before. */
export function lanesFor(jobs: readonly { readonly ms: number }[], leisureMs: number): number {
  if (leisureMs <= 0 || jobs.some(isLaggard)) return Infinity;
  return Math.max(1, Math.ceil(jobs.reduce((sum, { ms }) => sum + ms, 0) / leisureMs));
}

/** A refresh that runs over its time gets every lane, so that a hanging request holds up no other for long. */
export async function inLanes(
  crawl: Crawl,
  count: number,
  leisureMs: number,
  work: () => Promise<void>,
): Promise<void> {
  if (leisureMs <= 0) return work();
  const lanes = pLimit(count);
  crawl.lanes = lanes;
  const timer = setTimeout(() => {
    lanes.concurrency = Infinity;
  }, 1.5 * leisureMs);
  try {
    await work();
  } finally {
    clearTimeout(timer);
  }
}
