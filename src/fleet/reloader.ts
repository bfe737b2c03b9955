/** Takes a changed configuration into a running fleet: when asked to, or when a file that it names changes. */
import type { Logger } from "pino";
import type { Config } from "../config/config.ts";
import { messageOf } from "../input/errors.ts";
import type { Fleet } from "./fleet.ts";

const POLL_MS = 1000;

/** What cannot change while the daemon runs. */
function fixedPart({ listen, stateDir }: Config): string {
  return JSON.stringify([listen, stateDir]);
}

export class Reloader {
  readonly #fleet: Fleet;
  readonly #log: Logger;
  readonly #load: () => Config;
  readonly #fixed: string;
  #timer: NodeJS.Timeout | undefined;
  /** A good target file does not make up for a configuration file that was refused. */
  #failed = { asked: false, watched: false };
  #seen: string;
  #tried: string;
  succeededAt: number;

  constructor(fleet: Fleet, log: Logger, load: () => Config) {
    this.#fleet = fleet;
    this.#log = log;
    this.#load = load;
    this.#fixed = fixedPart(fleet.config);
    this.#seen = fleet.config.watched.whenRead;
    this.#tried = this.#seen;
    this.succeededAt = fleet.now();
  }

  start(): void {
    this.#timer = setInterval(() => this.poll(), POLL_MS);
  }

  get isSuccessful(): boolean {
    return !this.#failed.asked && !this.#failed.watched;
  }

  /** Gives the mistake, if there is one. The old configuration then stays. */
  #take(read: () => Config): string | undefined {
    try {
      const config = read();
      this.#fleet.apply(config);
      this.#tried = config.watched.whenRead;
      this.succeededAt = this.#fleet.now();
      this.#log.info({ targets: config.targets.length }, "the configuration was reloaded");
      return undefined;
    } catch (error) {
      this.#log.error(`the old configuration stays in force: ${messageOf(error)}`);
      return messageOf(error);
    }
  }

  reload(): string | undefined {
    const mistake = this.#take(this.#load);
    if (mistake === undefined && fixedPart(this.#fleet.config) !== this.#fixed)
      this.#log.warn("a change of listen or state_dir takes effect at the next start");
    this.#failed = { asked: mistake !== undefined, watched: false };
    return mistake;
  }

  /** A change counts once it has stood still from one poll to the next, so that a half-written file is not read. */
  poll(): void {
    const { watched, reread } = this.#fleet.config;
    const [before, now] = [this.#seen, watched.now()];
    this.#seen = now;
    if (now !== before || now === this.#tried) return;
    this.#tried = now;
    this.#failed.watched = this.#take(reread) !== undefined;
  }

  stop(): void {
    clearInterval(this.#timer);
  }
}
