/** One BMC in the daemon: its schedule, its counters and its latest snapshot. */
import { isDeepStrictEqual } from "node:util";
import type { Logger } from "pino";
import type { Collector, CollectorOptions } from "../collectors/collector.ts";
import { sameEntries } from "../collectors/credentials.ts";
import { asCollectError, type CollectError } from "../collectors/errors.ts";
import type { TargetConfig } from "../config/targets.ts";
import type { Finding } from "../diagnosis/problem.ts";
import { NO_PARTS, type PartIndex } from "../history/part-index.ts";
import type { ListedPart } from "../inventory/types.ts";
import { MachineBuilder } from "../machine/builder.ts";
import type { Summary } from "../series/machine-series.ts";
import { NO_SERIES, type Rendered } from "../series/rendered.ts";
import { atOnce, type Steps, WorkQueue } from "../snapshot/pace.ts";
import type { Snapshot } from "../snapshot/snapshot.ts";
import { createCollector } from "./collectors.ts";
import { discoverInTurns } from "./discovery-turns.ts";
import type { Journal } from "./history/journal.ts";
import { Judge } from "./history/judge.ts";
import { Recorder } from "./history/recorder.ts";
import { type CrawlKind, countError, newRecord, type TargetRecord } from "./record.ts";
import { type DiscoveryQueue, delayToNext, phaseOf } from "./schedule.ts";
import type { Preview } from "./series/preview.ts";
import { Published } from "./series/published.ts";
import { Saver } from "./state/saver.ts";
import { crawlsAlike, type Seed, scopeId, usableSeed } from "./state/seed.ts";
import type { StateStore } from "./state/state-store.ts";
import { TargetLog } from "./target-log.ts";

/** What all targets of a daemon share. */
export interface Surroundings {
  readonly log: Logger;
  readonly now: () => number;
  /** For waits and ages. Unlike `now`, it is never set back. */
  readonly clock: () => number;
  readonly discoveries: DiscoveryQueue;
  /** How long a refresh may take in order to save connections. */
  readonly timeBudgetMs?: (intervalMs: number) => number;
  readonly isOverloaded?: () => boolean;
  readonly store?: StateStore | undefined;
  readonly journal?: Journal | undefined;
}

/** What a target takes over from one of the same name that it replaces. */
export interface Succession {
  readonly seed?: Seed | undefined;
  /** Whether the state folder has been asked for a seed already. */
  readonly isLoaded?: boolean;
  readonly record?: TargetRecord | undefined;
  /** Resolves when that one has logged out. */
  readonly after?: Promise<unknown> | undefined;
}

/** A discovery that failed while refreshes work is tried again after this many intervals. */
const REDISCOVERY_RETRY_INTERVALS = 10;

export class Target {
  readonly published: Published;
  readonly record: TargetRecord;

  readonly #around: Surroundings;
  readonly #log: TargetLog;
  readonly #saver: Saver | undefined;
  readonly #judge: Judge;
  readonly #recorder: Recorder | undefined;
  readonly #phase: number;
  readonly #updates = new WorkQueue();
  readonly #running: Partial<Record<CrawlKind, Promise<void>>> = {};
  /** Held until the crawl ends: if it fails as a whole, that is one error and one log line. */
  readonly #lost: [path: string, error: CollectError][] = [];
  #after: Promise<unknown> | undefined;
  #config: TargetConfig;
  #succession: Succession | undefined;
  #collector: Collector | undefined;
  #discovered: Omit<Seed, "snapshot" | "revision"> | undefined;
  /** Served in place of a snapshot, until there is one. */
  #preview: Preview | undefined;
  #timer: NodeJS.Timeout | undefined;
  /** By the steady clock, like the other times here. */
  #freshUntil = -Infinity;
  #failures = 0;
  #nextDiscoveryAt = 0;
  #stopped = false;

  constructor(config: TargetConfig, around: Surroundings, succession: Succession = {}) {
    this.#config = config;
    this.#around = around;
    this.#succession = succession;
    this.record = succession.record ?? newRecord(around.clock);
    this.#phase = phaseOf(config.name);
    this.#log = new TargetLog(around.log, config.name);
    this.#saver = around.store && new Saver(around.store, around.clock, config);
    this.#recorder = around.journal && new Recorder(around.journal, config.name, config.settings.origin);
    this.#judge = new Judge(this.#recorder, scopeId(config), around.now);
    this.published = new Published(config.rules, { ...config.labels, target: config.name }, this.#judge);
  }

  get config(): TargetConfig {
    return this.#config;
  }

  get up(): boolean | undefined {
    return this.record.up;
  }

  get lastError(): CollectError | undefined {
    return this.record.lastError;
  }

  get crawls(): TargetRecord["crawls"] {
    return this.record.crawls;
  }

  get seed(): Seed | undefined {
    return this.snapshot && this.#discovered
      ? {
          ...this.#discovered,
          snapshot: this.snapshot,
          revision: this.#judge.isBehind ? 0 : this.#judge.revision,
          auth: this.record.guard.preferredName,
        }
      : this.#succession?.seed;
  }

  get snapshot(): Snapshot | undefined {
    return this.published.snapshot;
  }

  /** Whether the snapshot is young enough for its series to be served. */
  get isFresh(): boolean {
    return this.#around.clock() <= this.#freshUntil;
  }

  get #shown(): Published | Preview {
    return (!this.snapshot && this.#preview) || this.published;
  }

  /** Past `max_age` there are none: an old "OK" must not pass for a new one. */
  get series(): Rendered {
    return this.isFresh ? this.#shown.rendered : NO_SERIES;
  }

  get summary(): Summary | undefined {
    return this.#shown.summary;
  }

  get partIndex(): PartIndex {
    return this.#recorder?.partIndex ?? NO_PARTS;
  }

  /** The parts as the history last saw them. It builds no machine. */
  knownParts(): ListedPart[] {
    return this.#recorder?.knownParts() ?? [];
  }

  get isPartial(): boolean {
    return this.#shown === this.#preview && this.isFresh;
  }

  #reportLost(): void {
    for (const [path, error] of this.#lost.splice(0)) {
      countError(this.record, error);
      this.#log.lost(path, error);
    }
  }

  /** `kind` is that of the crawl that has just given the snapshot, if one has. */
  *#publishing(snapshot: Snapshot, kind?: CrawlKind): Steps<void> {
    if (this.#stopped) return;
    if (kind) this.#judge.noteCrawl(kind === "discovery");
    const { now, clock } = this.#around;
    const [before, { collectedAt = -Infinity }] = [this.snapshot?.collectedAt, snapshot];
    yield* this.published.updating(snapshot);
    this.#preview = undefined;
    if (collectedAt !== before) this.#freshUntil = clock() - (now() - collectedAt) + this.config.settings.maxAgeMs;
    if (snapshot.truncated)
      this.#log.warnOnce(
        "discovery stopped at a limit, so parts may be missing. Raise max_documents, or add excludes.",
      );
    if (this.published.droppedSeries > 0)
      this.#log.warnOnce("a limit on series or parts leaves some out. Narrow the rules, or add excludes.");
  }

  /** Outside a crawl, nobody else would hear of a failure. */
  *#tryPublishing(snapshot: Snapshot): Steps<boolean> {
    try {
      yield* this.#publishing(snapshot);
      return true;
    } catch (thrown) {
      countError(this.record, asCollectError(thrown));
      this.#log.warnOnce(asCollectError(thrown).advice);
      return false;
    }
  }

  *#previewing(soFar: () => Snapshot): Steps<void> {
    if (this.#stopped || this.snapshot) return;
    try {
      this.#preview = yield* this.published.previewing(soFar());
      this.#freshUntil = this.#around.clock() + this.config.settings.maxAgeMs;
    } catch {
      // The same documents are published when the crawl ends, and a failure is reported then.
    }
  }

  async #crawl(kind: CrawlKind, crawl: (collector: Collector) => Promise<Snapshot>): Promise<void> {
    if (this.#stopped || !this.#collector) return;
    const { record, crawls } = this;
    const refreshes = (): number => crawls.refresh.success + crawls.refresh.failure;
    const before = { time: performance.now(), requests: record.requests, refreshes: refreshes() };
    let error: CollectError | undefined;
    try {
      const snapshot = await crawl(this.#collector);
      await this.#updates.add(this.#publishing(snapshot, kind));
    } catch (thrown) {
      error = asCollectError(thrown);
      // A failed crawl may have let documents expire, and they must be gone when it counts as ended.
      this.#updates.finish();
    }
    if (this.#stopped) return;
    // A refresh that has ended beside a discovery knows better how the BMC is now.
    const isLatest = refreshes() === before.refreshes;
    const counts = crawls[kind];
    counts[error ? "failure" : "success"]++;
    counts.seconds = Math.round(performance.now() - before.time) / 1000;
    counts.requests = record.requests - before.requests;
    if (error) {
      this.#lost.length = 0;
      countError(record, error);
    }
    if (isLatest) this.#noteOutcome(kind, error);
    else if (error) this.#log.warnOnce(`a discovery failed, and will be repeated: ${error.advice}`);
    if (kind === "discovery") this.#noteDiscovery(!error);
    if (!error && this.seed) this.#saver?.afterCrawl(this.seed, kind === "discovery");
  }

  #noteOutcome(kind: CrawlKind, error: CollectError | undefined): void {
    this.record.up = !error;
    this.record.lastError = error;
    // A rejected login has its own, longer wait, which a changed secret cuts short.
    this.#failures = error && error.reason !== "auth" ? this.#failures + 1 : 0;
    if (error) this.#judge.noteOutage();
    if (error) this.#log.failed(error);
    else this.#log.succeeded(kind, this.snapshot?.documents.size ?? 0, this.crawls[kind].seconds ?? 0);
  }

  #noteDiscovery(succeeded: boolean): void {
    const { intervalMs, discoveryIntervalMs, settings } = this.config;
    const { now, clock } = this.#around;
    // Targets that were discovered together drift apart.
    const share = this.#discovered ? 1 : 0.5 + this.#phase / 2;
    this.#nextDiscoveryAt =
      clock() + Math.min(discoveryIntervalMs * share, succeeded ? Infinity : REDISCOVERY_RETRY_INTERVALS * intervalMs);
    if (succeeded) this.#discovered = { origin: settings.origin, scope: scopeId(this.config), discoveredAt: now() };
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
      discoverInTurns(this.#around.discoveries, {
        target: this,
        collector: () => (this.#stopped ? undefined : this.#collector),
        crawl: (work) => this.#crawl("discovery", work),
        preview: (soFar) => this.#updates.add(this.#previewing(soFar)),
      }),
    );
  }

  #crawlOnce(): Promise<void> {
    if (!this.snapshot || this.#judge.isBehind) return this.#discover();
    return this.#join("refresh", () => this.#crawl("refresh", (collector) => collector.refresh(this.published.needs)));
  }

  /** Resolves when a crawl that started after the call has ended. */
  async crawlNow(): Promise<void> {
    this.wake();
    await this.#after;
    await this.#running.refresh;
    await this.#crawlOnce();
  }

  async #tick(): Promise<void> {
    await this.#crawlOnce();
    if (this.#stopped) return;
    // Refreshes go on beside it.
    if (this.up && this.#around.clock() >= this.#nextDiscoveryAt) void this.#discover();
    this.#atNextSlot(() => this.#tick());
  }

  #atNextSlot(work: () => Promise<void>): void {
    this.#timer = setTimeout(
      work,
      delayToNext(this.#around.now(), this.config.intervalMs, this.#phase, this.#failures),
    );
  }

  /**
   * A first refresh queues like a first discovery, or a restart would open every connection at once. It waits no
   * longer than its slot, or its series would grow old behind other targets' discoveries.
   */
  async #resume(): Promise<void> {
    if (this.#stopped) return;
    let hasBegun = false;
    const begin = async (): Promise<void> => {
      if (hasBegun) return;
      hasBegun = true;
      clearTimeout(this.#timer);
      await this.#tick();
    };
    this.#atNextSlot(begin);
    await this.#around.discoveries.run(begin);
  }

  #restore({ snapshot, revision, ...discovered }: Seed): void {
    if (!atOnce(this.#tryPublishing(snapshot))) return;
    const { discoveryIntervalMs } = this.config;
    const { now, clock } = this.#around;
    const left = discoveryIntervalMs - Math.max(0, now() - discovered.discoveredAt);
    const least = (discoveryIntervalMs * (0.1 + this.#phase)) / 2;
    this.#discovered = discovered;
    this.#nextDiscoveryAt = discovered.scope === scopeId(this.config) ? clock() + Math.max(left, least) : 0;
  }

  /** Does most of the work of `wake` beforehand, in steps. A scrape may wake the target meanwhile. */
  *preparing(): Steps<void> {
    const succession = this.#succession;
    if (!succession || this.#stopped) return;
    const { store } = this.#around;
    const seed = succession.seed ?? (store && (yield* store.loading(this.config.name)));
    if (this.#succession !== succession) return;
    this.#succession = { ...succession, seed, isLoaded: true };
    if (seed) yield* new MachineBuilder(this.config.rules).observing(seed.snapshot);
  }

  /** Takes up the earlier snapshot if there is one, and starts crawling. Returns whether that took any work. */
  wake(): boolean {
    if (!this.#succession || this.#stopped) return false;
    const { store, now } = this.#around;
    const { seed: inherited, isLoaded, after } = this.#succession;
    this.#succession = undefined;
    const seed = usableSeed(isLoaded ? inherited : (inherited ?? store?.load(this.config.name)), this.config, now());
    this.#judge.resume(seed);
    this.record.guard.preferredName ??= seed?.auth;
    if (seed) this.#restore(seed);
    const options: Partial<CollectorOptions> = {
      now,
      seed: this.#judge.isBehind ? undefined : this.snapshot,
      guard: this.record.guard,
      credentials: () => this.config.credentials,
      timeBudgetMs: (): number => this.#around.timeBudgetMs?.(this.config.intervalMs) ?? 0,
      isOverloaded: (): boolean => this.#around.isOverloaded?.() ?? false,
      onRequest: () => this.record.requests++,
      onChange: (snapshot) => void this.#updates.add(this.#tryPublishing(snapshot)),
      onStale: () => void this.crawlNow(),
      onError: (path, error) => {
        this.#lost.push([path, error]);
        if (!this.#running.discovery && !this.#running.refresh) this.#reportLost();
      },
    };
    this.#collector = createCollector(this.config, options);
    this.#after = after;
    const start = (): Promise<void> => (this.snapshot && !this.#judge.isBehind ? this.#resume() : this.#tick());
    void (after ? after.then(start) : start());
    return seed !== undefined;
  }

  /** Ends the problem of one vanished part, or of all. Returns those that it ended. */
  accept(resource: string | undefined): Finding[] {
    this.#updates.finish();
    const ended = this.#judge.accept(resource);
    if (ended.length > 0 && this.snapshot) atOnce(this.#publishing({ ...this.snapshot }));
    if (ended.length > 0 && this.seed) this.#saver?.afterCrawl(this.seed, false);
    return ended;
  }

  /** Takes new labels and credentials. Returns false for any other change, which needs a new target. */
  adopt(config: TargetConfig): boolean {
    if (!crawlsAlike(this.config, config)) return false;
    const isNewSecret = !sameEntries(this.config.credentials, config.credentials);
    this.#updates.finish();
    // Its text has the old labels. The crawl that runs makes another.
    if (!isDeepStrictEqual(config.labels, this.config.labels)) this.#preview = undefined;
    this.#config = config;
    this.published.relabel({ ...config.labels, target: config.name });
    if (isNewSecret && this.up === false) void this.crawlNow();
    return true;
  }

  async stop(): Promise<void> {
    if (this.#stopped) return;
    this.#updates.finish();
    this.#stopped = true;
    clearTimeout(this.#timer);
    if (this.up !== undefined && this.seed) this.#saver?.atStop(this.seed);
    await this.#collector?.close();
  }
}
