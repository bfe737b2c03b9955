/** The Redfish collector: discovery and refreshes of one BMC, over one session. */

import { parentOf } from "../../snapshot/paths.ts";
import type { Needs, Snapshot } from "../../snapshot/snapshot.ts";
import type { Collector, CollectorOptions, Progress } from "../collector.ts";
import { CollectError } from "../errors.ts";
import { Coalescer } from "./crawl/coalesce.ts";
import { MAX_KEPT_CONNECTIONS } from "./crawl/concurrency.ts";
import { discover } from "./crawl/discovery.ts";
import { EventStream } from "./crawl/events.ts";
import { Reader } from "./crawl/reader.ts";
import { Refresher } from "./crawl/refresh.ts";
import { Tree } from "./crawl/tree.ts";
import { type Crawl, RedfishClient } from "./http/client.ts";

/** Many BMCs name the whole machine in an event about one of its parts. */
const WHOLE_MACHINE = /^\/redfish\/v1(\/(Systems|Chassis|Managers)(\/[^/]+)?)?$/i;

export class RedfishCollector implements Collector {
  readonly #options: CollectorOptions;
  readonly #now: () => number;
  readonly #client: RedfishClient;
  readonly #tree: Tree;
  readonly #reader: Reader;
  readonly #refresher: Refresher;
  #needs: Needs = { always: [], slow: [] };
  #collectedAt: number | undefined;
  /** The same moment, by the tree's clock. */
  #goodAt: number;
  #refreshesEnded = 0;
  #events: { readonly stream: EventStream; readonly reads: Coalescer } | undefined;
  #expiry: NodeJS.Timeout | undefined;
  #closed = false;

  constructor(options: CollectorOptions) {
    this.#options = { ...options, seed: undefined };
    this.#now = options.now ?? Date.now;
    this.#client = new RedfishClient(this.#options);
    this.#tree = new Tree(this.#options, options.seed);
    this.#reader = new Reader(this.#client, this.#tree, this.#options);
    this.#refresher = new Refresher(this.#reader, this.#options, () => this.#notifyChange());
    this.#collectedAt = options.seed?.collectedAt;
    this.#goodAt = this.#collectedAt ?? 0;
    this.#scheduleExpiry();
  }

  get #timeBudgetMs(): number {
    return this.#options.timeBudgetMs?.() ?? 0;
  }

  get #isStale(): boolean {
    return this.#tree.clock() - this.#goodAt > this.#options.settings.maxAgeMs;
  }

  /** A change outside a crawl does not make the rest of the snapshot any newer. */
  #notifyChange(): void {
    if (this.#collectedAt !== undefined) this.#options.onChange?.(this.#snapshot(this.#collectedAt));
  }

  #snapshot(collectedAt: number): Snapshot {
    const snapshot = this.#tree.snapshot(collectedAt);
    this.#scheduleExpiry();
    return snapshot;
  }

  /** A failing document leaves at its `max_age`, though the next crawl may hang, or be put off. */
  #scheduleExpiry(): void {
    clearTimeout(this.#expiry);
    const soonest = this.#tree.expiries().reduce((least, [, ms]) => Math.min(least, ms), Infinity);
    if (soonest < Infinity && !this.#closed) this.#expiry = setTimeout(() => this.#expire(), Math.max(0, soonest) + 1);
  }

  /** Once the whole snapshot is stale, it is kept whole for the export. */
  #expire(): void {
    if (this.#isStale) return;
    if (this.#tree.expiries().some(([, ms]) => ms < 0)) this.#notifyChange();
    else this.#scheduleExpiry();
  }

  /**
   * A crawl in which nothing but the public root gave a document has failed. Returns whether this crawl's result
   * is the latest: a discovery's is not, if a refresh ended while it ran.
   */
  async #crawl(work: (crawl: Crawl) => Promise<void>): Promise<boolean> {
    const [crawl, start, ended] = [this.#client.startCrawl(), this.#tree.clock(), this.#refreshesEnded];
    await work(crawl);
    if (this.#timeBudgetMs > 0) this.#client.transport.trim(Math.min(crawl.concurrency, MAX_KEPT_CONNECTIONS));
    const isLatest = ended === this.#refreshesEnded;
    const failure = crawl.failure ?? (crawl.successes === 0 ? crawl.lastError : undefined);
    if (isLatest) this.#tree.failingSince = failure && (this.#tree.failingSince ?? start);
    if (!failure) return isLatest;
    this.#expire();
    throw failure;
  }

  async #readNamed(paths: readonly string[]): Promise<void> {
    const crawl = this.#client.startCrawl();
    await Promise.all(paths.map((path) => this.#refresher.readOne(crawl, path)));
    this.#notifyChange();
  }

  #followEvents(): void {
    const { settings, onStale = (): void => {}, onError = (): void => {} } = this.#options;
    // No caller is waiting for this result. If the failure lasts, the next refresh reports it.
    const reads = new Coalescer({
      some: (paths: readonly string[]): Promise<void> => this.#readNamed(paths).catch(() => {}),
      all: onStale,
    });
    const named = (path: string | undefined): void => {
      // Logins and jobs raise events too, our own among them.
      if (path !== undefined && !this.#tree.wants(path)) return;
      // A new part shows as a new link in the nearest document above it.
      let known = path ?? "";
      while (known !== "" && !this.#tree.get(known)) known = parentOf(known);
      if (known !== "") reads.add(known);
      if (known === "" || WHOLE_MACHINE.test(known)) reads.add(undefined);
    };
    const stream = new EventStream(this.#client, this.#tree, settings.origin, {
      named,
      failed: onError,
    });
    this.#events = { stream, reads };
  }

  #finish(isLatest: boolean): Snapshot {
    if (this.#options.settings.events && !this.#events && !this.#closed) this.#followEvents();
    if (isLatest || this.#collectedAt === undefined) {
      this.#collectedAt = this.#now();
      this.#goodAt = this.#tree.clock();
    }
    return this.#snapshot(this.#collectedAt);
  }

  #noService(): CollectError | undefined {
    const errors = this.#options.scope.roots.map((root) => this.#tree.misses.get(root)?.error);
    const [first] = errors;
    if (!first || !errors.every((error) => error?.reason === "missing" || error?.reason === "bad_reply"))
      return undefined;
    return new CollectError("bad_reply", `there is no Redfish service at ${first.path}: ${first.message}`, {
      cure: "Check the address, and that Redfish is enabled on the BMC.",
    });
  }

  async overview(onProgress: () => void): Promise<Snapshot> {
    const { scope, settings } = this.#options;
    const crawl = this.#client.startCrawl();
    await discover(this.#reader, crawl, settings, { starts: scope.roots, isWhole: true, isOverview: true, onProgress });
    // The discovery may be minutes away, and a whole fleet's idle connections would take much memory.
    this.#client.transport.trim(0);
    if (crawl.failure) throw crawl.failure;
    return this.#tree.partial(() => true);
  }

  async discover(onProgress?: (progress: Progress) => void): Promise<Snapshot> {
    const { scope, settings } = this.#options;
    const tree = this.#tree;
    const before = { size: tree.size + tree.misses.size, cuts: tree.cuts };
    const refreshed = new Set([...this.#needs.always, ...this.#needs.slow]);
    // Until a refresh has said what the rules read, any document may hold a reading.
    const isStatic = (path: string): boolean => refreshed.size > 0 && !refreshed.has(path);
    // Not straight after a failure, which $expand may have caused.
    if (tree.failingSince === undefined) this.#reader.resetExpandFaults();
    const isLatest = await this.#crawl(async (crawl) => {
      await discover(this.#reader, crawl, settings, { starts: scope.roots, isWhole: true, isStatic, onProgress });
      crawl.failure ??= this.#noService();
    });
    // Only now, since refreshes take snapshots meanwhile.
    tree.truncated = tree.cuts > before.cuts;
    this.#refresher.reports.surveyAgain();
    if (before.size > 0 || tree.hasDuplicatePaths) tree.prune();
    return this.#finish(isLatest);
  }

  async refresh(needs: Needs): Promise<Snapshot> {
    // With rules that read nothing again, the root still shows whether the BMC is up.
    this.#needs =
      needs.always.length > 0
        ? needs
        : { always: needs.slow.length > 0 ? needs.slow : this.#options.scope.roots, slow: [] };
    try {
      await this.#crawl((crawl) => this.#refresher.refresh(crawl, this.#needs, this.#isStale, this.#timeBudgetMs));
    } finally {
      this.#refreshesEnded++;
    }
    return this.#finish(true);
  }

  close(): Promise<void> {
    this.#closed = true;
    clearTimeout(this.#expiry);
    this.#events?.stream.close();
    this.#events?.reads.close();
    return this.#client.close();
  }
}
