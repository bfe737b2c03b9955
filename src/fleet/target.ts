/** One BMC in the daemon: its schedule, its counters and its latest snapshot. */
import type { Logger } from "pino";
import { type Collector, sameCredentials } from "../collect/collector.ts";
import { asCollectError, type CollectError } from "../collect/errors.ts";
import type { TargetConfig } from "../config/targets.ts";
import { MAX_SERIES } from "../rules/merge.ts";
import type { Snapshot } from "../snapshot/snapshot.ts";
import { createCollector } from "./collectors.ts";
import { Published } from "./published.ts";
import { NO_SERIES, type Rendered } from "./rendered.ts";
import { type DiscoveryQueue, delayToNext, phaseOf } from "./schedule.ts";
import { crawlsAlike, type Seed, scopeId, usableSeed } from "./seed.ts";
import type { StateStore } from "./state-store.ts";
import { TargetLog } from "./target-log.ts";

export type CrawlKind = "discovery" | "refresh";

export interface CrawlTally {
  success: number;
  failure: number;
  /** Of the last one. */
  seconds: number | undefined;
  requests: number | undefined;
}

/** What all targets of a daemon share. */
export interface Surroundings {
  readonly log: Logger;
  readonly now: () => number;
  readonly discoveries: DiscoveryQueue;
  readonly store?: StateStore | undefined;
}

/** What a target takes over from one of the same name that it replaces. */
export interface Succession {
  readonly seed?: Seed | undefined;
  /** Resolves when that one has logged out. */
  readonly after?: Promise<unknown> | undefined;
}

/** A discovery that failed while refreshes work is tried again after this many intervals. */
const REDISCOVERY_RETRY_INTERVALS = 10;
/** A change of health is stored early, but no more often than this. */
const SHORTEST_SAVE_GAP_MS = 10_000;

function tally(): CrawlTally {
  return { success: 0, failure: 0, seconds: undefined, requests: undefined };
}

export class Target {
  readonly published: Published;
  readonly crawls: Readonly<Record<CrawlKind, CrawlTally>> = { discovery: tally(), refresh: tally() };
  /** Failed crawls and lost documents, by reason. */
  readonly errors = new Map<string, number>();
  requests = 0;
  /** Undefined until the first crawl ends. */
  up: boolean | undefined;
  /** Why the last crawl failed, if it did. */
  lastError: CollectError | undefined;

  readonly #around: Surroundings;
  readonly #log: TargetLog;
  readonly #phase: number;
  readonly #running: Partial<Record<CrawlKind, Promise<void>>> = {};
  /** Held until the crawl ends: if it fails as a whole, that is one error and one log line. */
  readonly #lost: [path: string, error: CollectError][] = [];
  #config: TargetConfig;
  #succession: Succession | undefined;
  #collector: Collector | undefined;
  #discovered: Omit<Seed, "snapshot"> | undefined;
  #saved = { at: 0, worstHealth: -1, collectedAt: 0 };
  #timer: NodeJS.Timeout | undefined;
  #failures = 0;
  #nextDiscoveryAt = 0;
  #stopped = false;

  constructor(config: TargetConfig, around: Surroundings, succession: Succession = {}) {
    this.#config = config;
    this.#around = around;
    this.#succession = succession;
    this.#phase = phaseOf(config.name);
    this.#log = new TargetLog(around.log, config.name);
    this.published = new Published(config.rules, { ...config.labels, target: config.name });
  }

  get config(): TargetConfig {
    return this.#config;
  }

  get seed(): Seed | undefined {
    return this.snapshot && this.#discovered
      ? { ...this.#discovered, snapshot: this.snapshot }
      : this.#succession?.seed;
  }

  get snapshot(): Snapshot | undefined {
    return this.published.snapshot;
  }

  /** Whether the snapshot is young enough for its series to be served. */
  get isFresh(): boolean {
    return this.#around.now() - (this.snapshot?.collectedAt ?? -Infinity) <= this.config.settings.maxAgeMs;
  }

  /** Past `max_age` there are none: an old "OK" must not pass for a new one. */
  get series(): Rendered {
    return this.isFresh ? this.published.rendered : NO_SERIES;
  }

  #count({ reason }: CollectError): void {
    this.errors.set(reason, (this.errors.get(reason) ?? 0) + 1);
  }

  #reportLost(): void {
    for (const [path, error] of this.#lost.splice(0)) {
      this.#count(error);
      this.#log.lost(path, error);
    }
  }

  #publish(snapshot: Snapshot): void {
    if (this.#stopped) return;
    this.published.update(snapshot);
    if (snapshot.truncated)
      this.#log.warnOnce(
        "discovery stopped at a limit, so parts may be missing. Raise max_documents, or add excludes.",
      );
    if (this.published.droppedSeries > 0)
      this.#log.warnOnce(`series past the limit of ${MAX_SERIES} are dropped. Narrow the rules, or add excludes.`);
  }

  async #crawl(kind: CrawlKind, crawl: (collector: Collector) => Promise<Snapshot>): Promise<void> {
    if (this.#stopped || !this.#collector) return;
    const counts = this.crawls[kind];
    const [start, requests] = [performance.now(), this.requests];
    try {
      this.#publish(await crawl(this.#collector));
      this.lastError = undefined;
    } catch (error) {
      this.lastError = asCollectError(error);
    }
    if (this.#stopped) return;
    const error = this.lastError;
    counts[error ? "failure" : "success"]++;
    counts.seconds = Math.round(performance.now() - start) / 1000;
    counts.requests = this.requests - requests;
    this.up = !error;
    // A rejected login has its own, longer wait, which a changed secret cuts short.
    this.#failures = error && error.reason !== "auth" ? this.#failures + 1 : 0;
    if (error) {
      this.#lost.length = 0;
      this.#count(error);
      this.#log.failed(error);
    } else {
      this.#log.succeeded(kind, this.snapshot?.documents.size ?? 0, counts.seconds);
    }
    if (kind === "discovery") this.#noteDiscovery(!error);
    if (!error) this.#save(kind === "discovery");
  }

  #noteDiscovery(succeeded: boolean): void {
    const { intervalMs, discoveryIntervalMs, settings } = this.config;
    const now = this.#around.now();
    // Targets that were discovered together drift apart.
    const share = this.#discovered ? 1 : 0.5 + this.#phase / 2;
    this.#nextDiscoveryAt =
      now + Math.min(discoveryIntervalMs * share, succeeded ? Infinity : REDISCOVERY_RETRY_INTERVALS * intervalMs);
    if (succeeded) this.#discovered = { origin: settings.origin, scope: scopeId(this.config), discoveredAt: now };
  }

  /** Often enough that what a crash leaves is younger than `max_age`. */
  #save(isDue: boolean): void {
    const { store, now } = this.#around;
    const { seed, published } = this;
    if (!store || !seed) return;
    const { worstHealth } = published;
    const gap = worstHealth === this.#saved.worstHealth ? this.config.settings.maxAgeMs / 2 : SHORTEST_SAVE_GAP_MS;
    if (!isDue && now() - this.#saved.at < gap) return;
    this.#saved = { at: now(), worstHealth, collectedAt: seed.snapshot.collectedAt ?? 0 };
    store.save(this.config.name, seed);
  }

  /** Two crawls of one kind never overlap: a second caller joins the one that runs. */
  #join(kind: CrawlKind, start: () => Promise<void>): Promise<void> {
    this.#running[kind] ??= start().finally(() => {
      this.#running[kind] = undefined;
      if (this.up) this.#reportLost();
    });
    return this.#running[kind];
  }

  #discover(): Promise<void> {
    return this.#join("discovery", () =>
      this.#around.discoveries.run((progress) => this.#crawl("discovery", (collector) => collector.discover(progress))),
    );
  }

  #crawlOnce(): Promise<void> {
    if (!this.snapshot) return this.#discover();
    return this.#join("refresh", () => this.#crawl("refresh", (collector) => collector.refresh(this.published.needs)));
  }

  /** Resolves when a crawl that started after the call has ended. */
  async crawlNow(): Promise<void> {
    await this.#running.refresh;
    await this.#crawlOnce();
  }

  async #tick(): Promise<void> {
    await this.#crawlOnce();
    if (this.#stopped) return;
    const now = this.#around.now();
    // Refreshes go on beside it.
    if (this.up && now >= this.#nextDiscoveryAt) void this.#discover();
    this.#timer = setTimeout(
      () => void this.#tick(),
      delayToNext(now, this.config.intervalMs, this.#phase, this.#failures),
    );
  }

  #restore({ snapshot, ...discovered }: Seed): void {
    const { discoveryIntervalMs } = this.config;
    const soonest = this.#around.now() + (discoveryIntervalMs * (0.1 + this.#phase)) / 2;
    this.#discovered = discovered;
    this.#nextDiscoveryAt =
      discovered.scope === scopeId(this.config) ? Math.max(discovered.discoveredAt + discoveryIntervalMs, soonest) : 0;
    this.#publish(snapshot);
  }

  /** Takes up the earlier snapshot if there is one, and starts crawling. Returns whether that took any work. */
  wake(): boolean {
    if (!this.#succession || this.#stopped) return false;
    const { store, now, discoveries } = this.#around;
    const { seed: inherited, after } = this.#succession;
    this.#succession = undefined;
    const seed = usableSeed(inherited ?? store?.load(this.config.name), this.config, now());
    if (seed) this.#restore(seed);
    this.#collector = createCollector(this.config, {
      now,
      seed: seed?.snapshot,
      credentials: () => this.config.credentials,
      onRequest: () => this.requests++,
      onChange: (snapshot) => this.#publish(snapshot),
      onStale: () => void this.crawlNow(),
      onError: (path, error) => {
        this.#lost.push([path, error]);
        if (!this.#running.discovery && !this.#running.refresh) this.#reportLost();
      },
    });
    // A first refresh queues like a first discovery, or a restart would open every connection at once.
    const start = seed ? (): Promise<void> => discoveries.run(() => this.#tick()) : (): Promise<void> => this.#tick();
    void (after ? after.then(start) : start());
    return seed !== undefined;
  }

  /** Takes new labels and credentials. Returns false for any other change, which needs a new target. */
  adopt(config: TargetConfig): boolean {
    if (!crawlsAlike(this.config, config)) return false;
    const isNewSecret = !sameCredentials(this.config.credentials, config.credentials);
    this.#config = config;
    this.published.relabel({ ...config.labels, target: config.name });
    if (isNewSecret && this.up === false) void this.crawlNow();
    return true;
  }

  async stop(): Promise<void> {
    if (this.#stopped) return;
    this.#stopped = true;
    clearTimeout(this.#timer);
    if (this.up !== undefined && this.snapshot?.collectedAt !== this.#saved.collectedAt) this.#save(true);
    await this.#collector?.close();
  }
}
