/** The Redfish collector: discovery and refreshes of one BMC, over one session. */
import type { Collector, CollectorOptions, Progress } from "../collect/collector.ts";
import { CollectError } from "../collect/errors.ts";
import type { Needs, Snapshot } from "../snapshot/snapshot.ts";
import { type Crawl, RedfishClient } from "./client.ts";
import { discover } from "./discovery.ts";
import { Reader } from "./reader.ts";
import { Refresher } from "./refresh.ts";
import { Tree } from "./tree.ts";

export class RedfishCollector implements Collector {
  readonly #options: CollectorOptions;
  readonly #now: () => number;
  readonly #client: RedfishClient;
  readonly #tree: Tree;
  readonly #reader: Reader;
  readonly #refresher: Refresher;
  #needs: Needs = { always: [], slow: [] };
  #collectedAt: number | undefined;

  constructor(options: CollectorOptions) {
    this.#options = { ...options, seed: undefined };
    this.#now = options.now ?? Date.now;
    this.#client = new RedfishClient(this.#options);
    this.#tree = new Tree(this.#options, options.seed);
    this.#reader = new Reader(this.#client, this.#tree, this.#options);
    this.#refresher = new Refresher(this.#reader, options.settings, () => this.#announce());
    this.#collectedAt = options.seed?.collectedAt;
  }

  /** A change outside a crawl does not make the rest of the snapshot any newer. */
  #announce(): void {
    if (this.#collectedAt !== undefined) this.#options.onChange?.(this.#tree.snapshot(this.#collectedAt));
  }

  /** A crawl in which nothing but the open root answered has not been let in. */
  #check(crawl: Crawl): void {
    const { failure, successes, lastError } = crawl;
    if (failure) throw failure;
    if (successes === 0 && lastError) throw lastError;
  }

  #finish(): Snapshot {
    this.#collectedAt = this.#now();
    return this.#tree.snapshot(this.#collectedAt);
  }

  async discover(onProgress?: (progress: Progress) => void): Promise<Snapshot> {
    const { scope, settings } = this.#options;
    const crawl = this.#client.startCrawl();
    const refreshed = new Set([...this.#needs.always, ...this.#needs.slow]);
    // Until a refresh has said what the rules read, any document may hold a reading.
    const isStatic = (path: string): boolean => refreshed.size > 0 && !refreshed.has(path);
    this.#tree.truncated = false;
    await discover(this.#reader, crawl, settings, { starts: scope.roots, isWhole: true, isStatic, onProgress });
    const rootError = scope.roots.every((root) => this.#tree.misses.has(root))
      ? this.#tree.misses.get(scope.roots[0] ?? "")?.error
      : undefined;
    if (!crawl.failure && rootError && ["missing", "bad_reply"].includes(rootError.reason)) {
      throw new CollectError("bad_reply", `there is no Redfish service at ${rootError.path}: ${rootError.message}`, {
        cure: "Check the address, and that Redfish is enabled on the BMC.",
      });
    }
    this.#check(crawl);
    if (this.#collectedAt !== undefined) this.#tree.prune();
    return this.#finish();
  }

  async refresh(needs: Needs): Promise<Snapshot> {
    const crawl = this.#client.startCrawl();
    const isStale = this.#now() - (this.#collectedAt ?? 0) > this.#options.settings.maxAgeMs;
    // With rules that read nothing again, the root still shows whether the BMC is up.
    this.#needs =
      needs.always.length > 0
        ? needs
        : { always: needs.slow.length > 0 ? needs.slow : this.#options.scope.roots, slow: [] };
    await this.#refresher.refresh(crawl, this.#needs, isStale);
    this.#check(crawl);
    return this.#finish();
  }

  close(): Promise<void> {
    return this.#client.close();
  }
}
