/** The targets of this process: its share of the configured ones, and those that scrapes have asked for. */
import type { Logger } from "pino";
import { steadyClock } from "../collectors/steady-clock.ts";
import { originIfValid } from "../config/address.ts";
import type { Config } from "../config/config.ts";
import { ONLY_SHARD, ownerOf, type Shard } from "../config/shard.ts";
import type { TargetConfig } from "../config/targets.ts";
import { inSlices, type Steps } from "../snapshot/pace.ts";
import { Forwarding } from "./forward/forwarding.ts";
import { Journal } from "./history/journal.ts";
import { journalPath } from "./history/journal-file.ts";
import { Enrolments, type Refusal, UNKNOWN } from "./on-demand.ts";
import { DiscoveryQueue } from "./schedule.ts";
import { StateStore } from "./state/state-store.ts";
import { type Surroundings, Target } from "./target.ts";
import { TimeBudget } from "./time-budget.ts";

export interface FleetOptions {
  readonly now?: (() => number) | undefined;
  readonly shard?: Shard | undefined;
}

const HOUSEKEEPING_MS = 1000;
const SWEEP_MS = 86_400_000;

export class Fleet {
  readonly shard: Shard;
  readonly store: StateStore | undefined;
  readonly journal: Journal;
  readonly forwarding: Forwarding;
  readonly #targets = new Map<string, Target>();
  readonly #around: Surroundings;
  readonly #timeBudget = new TimeBudget();
  readonly #enrolments = new Enrolments();
  /** Targets that are gone and still logging out, by name. */
  readonly #leaving = new Map<string, Promise<unknown>>();
  readonly #timers: NodeJS.Timeout[] = [];
  /** The names of the configured targets of every shard, by name and by origin. */
  #configured = { names: new Set<string>(), origins: new Map<string, string>() };
  #config: Config;
  #stopped = false;
  /** Resolves when every target has taken up its stored snapshot. */
  restored: Promise<void> = Promise.resolve();
  isReady = false;

  constructor(config: Config, log: Logger, { now = Date.now, shard = ONLY_SHARD }: FleetOptions = {}) {
    this.#config = config;
    this.shard = shard;
    this.store = config.stateDir === undefined ? undefined : new StateStore(config.stateDir, log);
    this.journal = new Journal(config.stateDir && journalPath(config.stateDir, shard.index), log);
    this.forwarding = new Forwarding(this.journal, log, now);
    const isOverloaded = (): boolean => this.#timeBudget.isOverloaded;
    this.#around = {
      log,
      now,
      clock: steadyClock(now),
      timeBudgetMs: (intervalMs: number): number => this.#timeBudget.msFor(this.#targets.size, intervalMs),
      isOverloaded,
      discoveries: new DiscoveryQueue(config.maxDiscoveries, isOverloaded),
      store: this.store,
      journal: this.journal,
    };
  }

  get config(): Config {
    return this.#config;
  }

  now(): number {
    return this.#around.now();
  }

  get waitingDiscoveries(): number {
    return this.#around.discoveries.waiting;
  }

  /** A target that is asked for takes up its stored snapshot ahead of its turn. */
  get(name: string): Target | undefined {
    const target = this.#targets.get(name);
    target?.wake();
    return target;
  }

  all(): Target[] {
    return [...this.#targets.values()];
  }

  /** The target that a scrape names, by its name or its address. An allowed host is enrolled. */
  forScrape(asked: string, auth: string | undefined): Target | Refusal {
    const name = this.#configuredAs(asked);
    if (name !== undefined)
      return (
        this.get(name) ?? { status: 404, problem: `This target belongs to shard ${ownerOf(name, this.shard.count)}.` }
      );
    const enrolled = this.#stopped
      ? UNKNOWN
      : this.#enrolments.scraped(this.#config.onDemand, asked, auth, this.#around.clock());
    if ("problem" in enrolled) return enrolled;
    if (enrolled.config) this.#put(enrolled.config);
    return this.get(enrolled.name) ?? UNKNOWN;
  }

  #configuredAs(asked: string): string | undefined {
    const { names, origins } = this.#configured;
    if (names.has(asked)) return asked;
    return origins.get(originIfValid(asked) ?? "") ?? origins.get(originIfValid(asked, "ipmi") ?? "");
  }

  #remove(name: string): void {
    const target = this.#targets.get(name);
    if (!target) return;
    this.#targets.delete(name);
    const leaving: Promise<unknown> = Promise.all([
      this.#leaving.get(name),
      target.stop(),
      this.store?.forget(name),
    ]).finally(() => {
      if (this.#leaving.get(name) === leaving) this.#leaving.delete(name);
    });
    this.#leaving.set(name, leaving);
  }

  /** A target whose connection or rules have changed is replaced, and its successor goes on from its snapshot. */
  #put(config: TargetConfig): void {
    const old = this.#targets.get(config.name);
    if (old?.adopt(config)) return;
    this.#remove(config.name);
    const record = old?.config.settings.origin === config.settings.origin ? old.record : undefined;
    const succession = { seed: old?.seed, record, after: this.#leaving.get(config.name) };
    this.#targets.set(config.name, new Target(config, this.#around, succession));
  }

  *#wakeAll(): Steps<void> {
    for (const target of this.all()) {
      try {
        yield* target.preparing();
      } catch {
        // It fails again in `wake`, which reports it.
      }
      if (target.wake()) yield;
    }
    this.isReady = true;
  }

  /** Unchanged targets keep running, and removed ones log out. */
  apply(config: Config): void {
    if (this.#stopped) return;
    this.#config = config;
    this.forwarding.apply(config.forward);
    this.#around.discoveries.size = config.maxDiscoveries;
    this.#configured = {
      names: new Set(config.targets.map(({ name }) => name)),
      origins: new Map(config.targets.map(({ name, settings }) => [settings.origin, name])),
    };
    const own = config.targets.filter(({ name }) => ownerOf(name, this.shard.count) === this.shard.index);
    const wanted = [
      ...own,
      ...this.#enrolments.under(config.onDemand, (name) => this.#configuredAs(name) !== undefined),
    ];
    const names = new Set(wanted.map(({ name }) => name));
    for (const name of this.#targets.keys()) if (!names.has(name)) this.#remove(name);
    for (const target of wanted) this.#put(target);
    this.restored = inSlices(this.#wakeAll());
  }

  start(): void {
    this.apply(this.#config);
    const sweep = (): void => {
      void this.store?.sweep([...this.#configured.names, ...this.#targets.keys()], this.now());
      this.journal.sweep([...this.#targets.keys()], this.now());
    };
    const expire = (): void => {
      for (const name of this.#enrolments.expire(this.#config.onDemand?.idleMs ?? 0, this.#around.clock()))
        this.#remove(name);
    };
    let since = performance.eventLoopUtilization();
    const measureLoad = (): void => {
      this.#timeBudget.noteLoad(performance.eventLoopUtilization(since).utilization || 0);
      since = performance.eventLoopUtilization();
    };
    sweep();
    this.#timers.push(
      setInterval(sweep, SWEEP_MS),
      setInterval(expire, HOUSEKEEPING_MS),
      setInterval(measureLoad, HOUSEKEEPING_MS),
    );
  }

  /** Logs out of every BMC, and stores what is not yet stored. */
  async stop(): Promise<void> {
    this.#stopped = true;
    for (const timer of this.#timers) clearInterval(timer);
    await Promise.all([
      ...this.all().map((target) => target.stop()),
      ...this.#leaving.values(),
      this.forwarding.stop(),
    ]);
    await Promise.all([this.store?.flush(), this.journal.flush()]);
  }
}
