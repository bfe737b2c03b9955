/** One BMC in the daemon: its schedule, its counters and its latest snapshot. */
import type { Logger } from "pino";
import type { Collector, Credentials } from "../collect/collector.ts";
import { asCollectError, type CollectError } from "../collect/errors.ts";
import type { TargetConfig } from "../config/targets.ts";
import { MAX_SERIES } from "../rules/merge.ts";
import type { Snapshot } from "../snapshot/snapshot.ts";
import { createCollector } from "./collectors.ts";
import { Published } from "./published.ts";
import { NO_SERIES, type Rendered } from "./rendered.ts";
import { type DiscoveryQueue, delayToNext, phaseOf } from "./schedule.ts";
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
}

function tally(): CrawlTally {
  return { success: 0, failure: 0, seconds: undefined, requests: undefined };
}

export class Target {
  readonly config: TargetConfig;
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
  readonly #collector: Collector;
  readonly #phase: number;
  readonly #running: Partial<Record<CrawlKind, Promise<void>>> = {};
  /** Held until the crawl ends: if it fails as a whole, that is one error and one log line. */
  readonly #lost: [path: string, error: CollectError][] = [];
  #credentials: Credentials;
  #timer: NodeJS.Timeout | undefined;
  #failures = 0;
  #nextDiscoveryAt = 0;
  #stopped = false;

  constructor(config: TargetConfig, around: Surroundings) {
    this.config = config;
    this.#around = around;
    this.#credentials = config.credentials;
    this.#phase = phaseOf(config.name);
    this.#log = new TargetLog(around.log, config.name);
    this.published = new Published(config.rules, { ...config.labels, target: config.name });
    this.#collector = createCollector(config, {
      now: around.now,
      credentials: () => this.#credentials,
      onRequest: () => this.requests++,
      onChange: (snapshot) => this.#publish(snapshot),
      onError: (path, error) => {
        this.#lost.push([path, error]);
        if (!this.#running.discovery && !this.#running.refresh) this.#reportLost();
      },
    });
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

  async #crawl(kind: CrawlKind, crawl: () => Promise<Snapshot>): Promise<void> {
    if (this.#stopped) return;
    const counts = this.crawls[kind];
    const [start, requests] = [performance.now(), this.requests];
    try {
      this.#publish(await crawl());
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
      this.#reportLost();
      // Targets that were discovered together drift apart.
      if (kind === "discovery")
        this.#nextDiscoveryAt =
          this.#around.now() + this.config.discoveryIntervalMs * (counts.success === 1 ? 0.5 + this.#phase / 2 : 1);
      this.#log.succeeded(kind, this.snapshot?.documents.size ?? 0, counts.seconds);
    }
  }

  /** Two crawls of one kind never overlap: a second caller joins the one that runs. */
  #join(kind: CrawlKind, start: () => Promise<void>): Promise<void> {
    this.#running[kind] ??= start().finally(() => {
      this.#running[kind] = undefined;
    });
    return this.#running[kind];
  }

  #discover(): Promise<void> {
    return this.#join("discovery", () =>
      this.#around.discoveries.run((progress) => this.#crawl("discovery", () => this.#collector.discover(progress))),
    );
  }

  #crawlOnce(): Promise<void> {
    if (!this.snapshot) return this.#discover();
    return this.#join("refresh", () => this.#crawl("refresh", () => this.#collector.refresh(this.published.needs)));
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

  start(): void {
    void this.#tick();
  }

  stop(): Promise<void> {
    this.#stopped = true;
    clearTimeout(this.#timer);
    return this.#collector.close();
  }
}
