/** Takes a changed configuration into a running fleet: when asked to, or when a file or a URL that it names changes. */
import type { Logger } from "pino";
import type { Config } from "../config/config.ts";
import { type KnownLists, type ListInForce, requireCurrentFiles } from "../config/target-set.ts";
import { storeList, sweepStoredLists } from "../config/target-store.ts";
import { messageOf } from "../input/errors.ts";
import type { Fleet } from "./fleet.ts";
import { UrlLists } from "./lists/url-lists.ts";
import { KEEP_UNUSED_MS } from "./state/state-store.ts";

const POLL_MS = 1000;

export type Load = (known?: KnownLists) => Config;

/** What cannot change while the daemon runs. */
function fixedPart({ listen, stateDir }: Config): string {
  return JSON.stringify([listen, stateDir]);
}

export class Reloader {
  readonly #fleet: Fleet;
  readonly #log: Logger;
  readonly #load: Load;
  readonly #urls = new UrlLists(() => this.#takeReply());
  /** Where the lists are stored: a later configuration may name another folder. */
  readonly #stateDir: string | undefined;
  readonly #fixed: string;
  #timer: NodeJS.Timeout | undefined;
  /** A good target file does not make up for a configuration file that was refused. */
  #failed = { asked: false, watched: false };
  #seen: string;
  #tried: string;
  #isStopped = false;
  succeededAt: number;
  /** Whether the last write of the lists to state_dir failed. */
  isStoreFailing = false;

  constructor(fleet: Fleet, log: Logger, load: Load) {
    this.#fleet = fleet;
    this.#log = log;
    this.#load = load;
    this.#fixed = fixedPart(fleet.config);
    this.#stateDir = fleet.config.stateDir;
    this.#seen = fleet.config.watched.whenRead;
    this.#tried = this.#seen;
    this.succeededAt = fleet.now();
  }

  start(): void {
    this.#timer = setInterval(() => this.poll(), POLL_MS);
    this.#noteLists([]);
  }

  get isSuccessful(): boolean {
    return !this.#failed.asked && !this.#failed.watched && !this.#hasRefusedList;
  }

  get #hasRefusedList(): boolean {
    return this.#fleet.config.lists.some(({ problem }) => problem !== undefined);
  }

  #storeLists(stateDir: string, lists: readonly ListInForce[]): void {
    try {
      for (const { key, source, entries, isCurrent } of lists) if (isCurrent) storeList(stateDir, key, source, entries);
      const keys = lists.map(({ key }) => key);
      sweepStoredLists(stateDir, keys, this.#fleet.now() - KEEP_UNUSED_MS);
      this.isStoreFailing = false;
    } catch (error) {
      if (!this.isStoreFailing)
        this.#log.warn(`the lists of targets cannot be stored, and may not outlive a restart: ${messageOf(error)}`);
      this.isStoreFailing = true;
    }
  }

  /** Logs what is new about each list in force, stores the good ones, and follows those that come from URLs. */
  #noteLists(before: readonly ListInForce[]): void {
    const { lists, targetUrls } = this.#fleet.config;
    const earlier = new Map(before.map((list) => [list.key, list]));
    for (const { key, source, entries, skipped, problem } of lists) {
      const details = { source, targets: entries.length };
      const outcome = entries.length > 0 ? "the last good list stays in force" : "a list gives no targets";
      if (problem && problem !== earlier.get(key)?.problem) this.#log.warn(details, `${outcome}: ${problem}`);
      if (!problem && earlier.get(key)?.problem) this.#log.info(details, `${source}: the list is good again`);
      if (skipped > 0 && skipped !== earlier.get(key)?.skipped)
        this.#log.info({ ...details, skipped }, `${source}: entries without a BMC's address are skipped`);
    }
    if (this.#stateDir !== undefined) this.#storeLists(this.#stateDir, lists);
    if (!this.#isStopped) this.#urls.follow(targetUrls);
  }

  /** While a file is being written, the reply waits for the poll that takes that file. */
  #takeReply(): void {
    const { watched, reread } = this.#fleet.config;
    if (watched.now() === this.#tried) this.#failed.watched = this.#take(reread) !== undefined;
    else this.#tried = "";
  }

  /** Gives the mistake, if there is one. The old configuration then stays. */
  #take(read: Load): string | undefined {
    try {
      const before = this.#fleet.config.lists;
      const config = read({ before, replies: this.#urls.replies });
      this.#fleet.apply(config);
      this.#tried = config.watched.whenRead;
      this.#noteLists(before);
      if (this.#hasRefusedList) return undefined;
      this.succeededAt = this.#fleet.now();
      this.#log.info({ targets: config.targets.length }, "the configuration was reloaded");
      return undefined;
    } catch (error) {
      this.#log.error(`the old configuration stays in force: ${messageOf(error)}`);
      return messageOf(error);
    }
  }

  reload(): string | undefined {
    const mistake = this.#take((known) => {
      const config = this.#load(known);
      requireCurrentFiles(config);
      // A reload also asks each URL again.
      this.#urls.stop();
      return config;
    });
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
    this.#isStopped = true;
    clearInterval(this.#timer);
    this.#urls.stop();
  }
}
