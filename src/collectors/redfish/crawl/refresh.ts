/** Reads again what the rules need, and follows up on links that have come or gone. */

import { openDocument } from "../../../snapshot/document.ts";
import { parentOf } from "../../../snapshot/paths.ts";
import type { Needs } from "../../../snapshot/snapshot.ts";
import type { CollectorSettings } from "../../collector.ts";
import type { Crawl } from "../http/client.ts";
import { inLanes, lanesFor } from "./concurrency.ts";
import { discover } from "./discovery.ts";
import { isLogEntry } from "./pages.ts";
import type { Arrival, Reader } from "./reader.ts";
import { isLaggard, type Job, keyOf, PATIENCE_MS, Rota, SLOW_EVERY } from "./refresh-schedule.ts";

const MAX_RETRIES = 8;

type Task = readonly [key: string, run: () => Promise<void>];

export class Refresher {
  readonly #reader: Reader;
  readonly #settings: CollectorSettings;
  readonly #onLateReply: () => void;
  readonly #rota: Rota;
  /** Tasks that have not ended, which the next refresh does not start again. */
  readonly #underWay = new Map<string, Promise<void>>();

  constructor(reader: Reader, settings: CollectorSettings, onLateReply: () => void) {
    this.#reader = reader;
    this.#settings = settings;
    this.#onLateReply = onLateReply;
    this.#rota = new Rota(reader);
  }

  async #followUp(crawl: Crawl, arrivals: readonly Arrival[]): Promise<void> {
    const { tree } = this.#reader;
    const starts: string[] = [];
    let [vanished, grown] = [false, false];
    for (const { path, resource, previous, changed } of arrivals) {
      if (!changed) continue;
      const before = new Set(previous && this.#reader.links(path, openDocument(previous)).map((link) => link.path));
      const after = new Set(this.#reader.links(path, resource).map((link) => link.path));
      const added = [...after].filter((link) => !before.delete(link));
      for (const link of added) starts.push(link);
      grown ||= !isLogEntry(path) && !added.every(isLogEntry);
      // A full log loses an entry for each new one, which is no reason to walk the whole tree.
      for (const link of before)
        if (isLogEntry(link) && parentOf(link) === path && before.delete(link)) tree.drop(link);
      vanished ||= before.size > 0;
    }
    if (vanished || grown) tree.shape++;
    if (vanished) tree.prune();
    const unknown = starts.filter((path) => !tree.get(path));
    if (unknown.length > 0) await discover(this.#reader, crawl, this.#settings, { starts: unknown, isWhole: false });
  }

  /** Reads one document now, outside the plan. */
  async readOne(crawl: Crawl, path: string, dueSince?: number): Promise<void> {
    await this.#followUp(crawl, await this.#reader.read(crawl, path, { dueSince }));
  }

  async #run(crawl: Crawl, job: Job): Promise<void> {
    const { path, levels, covers } = job.step;
    const reader = this.#reader;
    const { misses, dueSince } = reader.tree;
    const arrivals = await (levels > 0
      ? reader.readExpanded(crawl, path, levels, job)
      : reader.read(crawl, path, { memory: job }));
    await this.#followUp(crawl, arrivals);
    const failure = levels === 0 ? misses.get(path) : undefined;
    const came = new Set(failure ? [] : job.paths);
    const lacking = covers.filter(
      (covered) => !came.has(covered) && (levels > 0 || covered !== path) && reader.tree.get(covered),
    );
    if (!crawl.failure) await Promise.all(lacking.map((covered) => this.readOne(crawl, covered, dueSince)));
  }

  /** Documents that failed and are in no plan: tried at each refresh at first, then at every tenth. */
  #retries(planned: readonly Job[]): string[] {
    const { misses } = this.#reader.tree;
    if (misses.size === 0) return [];
    const covered = new Set(
      planned.flatMap(({ step }) => (step.levels > 0 ? step.covers : [step.path, ...step.covers])),
    );
    const isDue = (count: number): boolean => count < SLOW_EVERY || this.#rota.round % SLOW_EVERY === 0;
    const due = [...misses].filter(
      ([path, { worthRetrying, count }]) => worthRetrying && isDue(count) && !covered.has(path),
    );
    return due
      .sort(([, a], [, b]) => a.count - b.count)
      .slice(0, MAX_RETRIES)
      .map(([path]) => path);
  }

  #starter([key, run]: Task): () => Promise<void> {
    return (): Promise<void> => {
      const work = run().finally(() => this.#underWay.delete(key));
      this.#underWay.set(key, work);
      return work;
    };
  }

  /** Ends with the work, or once the BMC has had its time for all requests but the `laggards`, which queue last. */
  async #waitFor(crawl: Crawl, work: Promise<unknown>, laggards: number): Promise<void> {
    let timer: NodeJS.Timeout | undefined;
    const patience = new Promise<"late">((resolve) => {
      let wasAllOut = false;
      timer = setInterval(() => {
        const isAllOut = crawl.queued <= laggards && crawl.successes > 0;
        if (wasAllOut && isAllOut) resolve("late");
        wasAllOut = isAllOut;
      }, PATIENCE_MS / 2);
    });
    try {
      // Nobody is left to tell of a failure here. The next refresh meets it again.
      if ((await Promise.race([work, patience])) === "late") work.then(this.#onLateReply).catch(() => {});
    } finally {
      clearInterval(timer);
    }
  }

  /** `everything` also reads what is due only every tenth time, as is needed after an outage. */
  async refresh(crawl: Crawl, needs: Needs, everything: boolean, leisureMs: number): Promise<void> {
    const jobs = this.#rota.next(needs, everything);
    const retries = this.#retries(jobs);
    const tasks = [
      ...jobs.map((job): Task => [keyOf(job.step), (): Promise<void> => this.#run(crawl, job)]),
      ...retries.map((path): Task => [`retry ${path}`, (): Promise<void> => this.readOne(crawl, path)]),
    ];
    const held = tasks.filter(([key]) => this.#underWay.has(key));
    const ready = tasks.filter(([key]) => !this.#underWay.has(key));
    const laggards = jobs.filter((job) => isLaggard(job) && !this.#underWay.has(keyOf(job.step))).length;
    const lanes = retries.length + held.length > 0 ? Infinity : lanesFor(jobs, leisureMs);
    const run = (some: readonly Task[]): Promise<unknown> =>
      inLanes(
        crawl,
        some.map((task) => this.#starter(task)),
        lanes,
        leisureMs,
      );
    await this.#waitFor(crawl, run(ready), laggards + retries.length);
    // A refresh that has read nothing must not make the snapshot look new.
    if (crawl.successes === 0 && !crawl.failure && held.length > 0) {
      await Promise.allSettled(held.map(([key]) => this.#underWay.get(key)));
      await this.#waitFor(crawl, run(held), 0);
    }
    if (!crawl.failure) this.#rota.round++;
  }
}
