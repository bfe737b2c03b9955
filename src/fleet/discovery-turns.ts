/** How a target uses its turns in the discovery queue, so that it shows its health before its first crawl has ended. */
import type { Collector, Progress } from "../collectors/collector.ts";
import type { Snapshot } from "../snapshot/snapshot.ts";
import type { DiscoveryQueue } from "./schedule.ts";
import { schedulePreviews } from "./series/preview.ts";

/** What a discovery needs of its target. */
export interface Discovering {
  readonly target: {
    readonly snapshot: Snapshot | undefined;
    readonly up: boolean | undefined;
    readonly isPartial: boolean;
  };
  /** Undefined once the target has stopped. */
  collector(): Collector | undefined;
  /** Runs the work as a discovery, and records how it ends. */
  crawl(work: (collector: Collector) => Promise<Snapshot>): Promise<void>;
  preview(soFar: () => Snapshot): Promise<void>;
}

/** A first discovery that takes long serves what it has read so far. */
async function readAll({ target, crawl, preview }: Discovering, noteProgress: () => void): Promise<void> {
  let unshown: Progress["soFar"];
  const show = (): void => {
    if (unshown) void preview(unshown);
    unshown = undefined;
  };
  const endPreviews = target.snapshot ? undefined : schedulePreviews(show, target.isPartial);
  const onProgress = ({ soFar }: Progress): void => {
    unshown = soFar;
    noteProgress();
  };
  await crawl((collector) => collector.discover(onProgress)).finally(endPreviews);
}

/** Returns whether the BMC answered. If it did not, that counts as the first discovery's failure. */
async function readOverview({ collector, crawl, preview }: Discovering, noteProgress: () => void): Promise<boolean> {
  try {
    const snapshot = await collector()?.overview?.(noteProgress);
    if (snapshot) await preview(() => snapshot);
    return true;
  } catch (thrown) {
    await crawl(() => Promise.reject(thrown));
    return false;
  }
}

/** In a long queue, a new target uses its first turn for an overview and then queues again, so that all show their health early. */
export async function discoverInTurns(queue: DiscoveryQueue, discovering: Discovering): Promise<void> {
  const { target, collector } = discovering;
  let queuesAgain = false;
  await queue.run(async (noteProgress) => {
    const isNew = !target.snapshot && target.up === undefined;
    if (isNew && queue.isBackedUp && collector()?.overview) queuesAgain = await readOverview(discovering, noteProgress);
    else await readAll(discovering, noteProgress);
  });
  if (queuesAgain) await queue.run((noteProgress) => readAll(discovering, noteProgress));
}
