/** The daemon's targets. */
import type { Logger } from "pino";
import type { Config } from "../config/config.ts";
import { DiscoveryQueue } from "./schedule.ts";
import { type Surroundings, Target } from "./target.ts";

export class Fleet {
  readonly #targets = new Map<string, Target>();
  readonly #around: Surroundings;
  readonly config: Config;

  constructor(config: Config, log: Logger, now: () => number = Date.now) {
    this.config = config;
    this.#around = { log, now, discoveries: new DiscoveryQueue(config.maxDiscoveries) };
    for (const target of config.targets) this.#targets.set(target.name, new Target(target, this.#around));
  }

  now(): number {
    return this.#around.now();
  }

  get waitingDiscoveries(): number {
    return this.#around.discoveries.waiting;
  }

  get(name: string): Target | undefined {
    return this.#targets.get(name);
  }

  all(): Target[] {
    return [...this.#targets.values()];
  }

  start(): void {
    for (const target of this.#targets.values()) target.start();
  }

  /** Logs out of every BMC. */
  async stop(): Promise<void> {
    await Promise.all(this.all().map((target) => target.stop()));
  }
}
