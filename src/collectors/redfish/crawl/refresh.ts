/** Reads again what the rules need, and follows up on links that have come or gone. */

import { openDocument } from "../../../snapshot/document.ts";
import { parentOf } from "../../../snapshot/paths.ts";
import type { Needs } from "../../../snapshot/snapshot.ts";
import type { CollectorOptions, CollectorSettings } from "../../collector.ts";
import type { Crawl } from "../http/client.ts";
import { concurrencyFor, hasTimeForBatches, runWithConcurrency } from "./concurrency.ts";
import { discover } from "./discovery.ts";
import { MetricReports } from "./metric-reports.ts";
import { isLog, isLogEntry } from "./pages.ts";
import { PLAIN_COST, SLOW_EVERY } from "./plan.ts";
import type { Reader, ReadResult } from "./reader.ts";
import { isSlow, type Job, keyOf, LATE_REPLY_MS, RefreshSchedule } from "./refresh-schedule.ts";

const MAX_RETRIES = 8;
/** How often a refresh looks whether only slow reads are left. In a large fleet it looks less often, to save wake-ups. */
const BACKLOG_CHECK_MS = 250;

type Task = readonly [key: string, run: () => Promise<void>];

export class Refresher {
  readonly reports: MetricReports;
  readonly #reader: Reader;
  readonly #settings: CollectorSettings;
  readonly #isOverloaded: () => boolean;
  readonly #onLateReply: () => void;
  readonly #schedule: RefreshSchedule;
  /** Tasks that have not ended, which the next refresh does not start again. */
  readonly #underWay = new Map<string, Promise<void>>();
  /** Lists that are being read because members are lost. Those members share one request. */
  readonly #listReads = new Map<string, Promise<void>>();

  constructor(reader: Reader, { settings, isOverloaded }: CollectorOptions, onLateReply: () => void) {
    this.#isOverloaded = isOverloaded ?? ((): boolean => false);
    this.#reader = reader;
    this.#settings = settings;
    this.#onLateReply = onLateReply;
    this.reports = new MetricReports(reader);
    this.#schedule = new RefreshSchedule(reader);
  }

  /** A log that is cleared uses its ids again. One of the entries that seem to have stayed shows whether they all have. */
  async #checkEntries(crawl: Crawl, [sample, ...others]: readonly string[]): Promise<void> {
    const [result] = sample ? await this.#reader.read(crawl, sample) : [];
    if (result?.changed) await Promise.all(others.map((path) => this.#reader.read(crawl, path)));
  }

  async #followUp(crawl: Crawl, results: readonly ReadResult[]): Promise<void> {
    const { tree } = this.#reader;
    const starts: string[] = [];
    const keptEntries: string[][] = [];
    let [vanished, grown] = [false, false];
    for (const { path, resource, previous, changed } of results) {
      if (!changed || (previous && previous.links === tree.get(path)?.links && !isLog(path))) continue;
      const before = new Set(previous && this.#reader.links(path, openDocument(previous)).map((link) => link.path));
      const after = new Set(this.#reader.links(path, resource).map((link) => link.path));
      const added = [...after].filter((link) => !before.delete(link));
      for (const link of added) starts.push(link);
      const isUnread = (link: string): boolean => !!tree.get(link) && !results.some((result) => result.path === link);
      keptEntries.push([...after].filter((link) => isLogEntry(link) && parentOf(link) === path && isUnread(link)));
      grown ||= !isLogEntry(path) && !added.every(isLogEntry);
      // A full log loses an entry for each new one, which is no reason to walk the whole tree.
      for (const link of before)
        if (isLogEntry(link) && parentOf(link) === path && before.delete(link)) tree.drop(link);
      vanished ||= before.size > 0;
    }
    if (vanished || grown) tree.shape++;
    if (vanished) tree.prune();
    for (const entries of keptEntries) if (entries.length > 0) await this.#checkEntries(crawl, entries);
    const unknown = starts.filter((path) => !tree.get(path));
    if (unknown.length > 0) await discover(this.#reader, crawl, this.#settings, { starts: unknown, isWhole: false });
  }

  /** A part that was taken out answers 404 before its list is due, so the list is read at once to tell which it is. */
  async #checkLists(crawl: Crawl, path: string): Promise<void> {
    const { tree } = this.#reader;
    const miss = tree.misses.get(path);
    if (miss?.error.reason !== "lost" || !miss.lastCopy || miss.count > 2) return;
    const read = (lister: string): Promise<void> => {
      const work = this.#listReads.get(lister) ?? this.#readList(crawl, lister);
      this.#listReads.set(lister, work);
      return work;
    };
    await Promise.all(tree.listersOf(path).map(read));
    // Something else still refers to it, such as its volume.
    if (tree.misses.has(path) && tree.listersOf(path).length === 0) tree.noteGone(path);
  }

  async #readList(crawl: Crawl, path: string): Promise<void> {
    const results = await this.#reader.read(crawl, path);
    this.#listReads.delete(path);
    await this.#followUp(crawl, results);
  }

  /** Reads one document now, outside the plan. */
  async readOne(crawl: Crawl, path: string, dueSince?: number): Promise<void> {
    await this.#followUp(crawl, await this.#reader.read(crawl, path, { dueSince }));
    await this.#checkLists(crawl, path);
  }

  async #run(crawl: Crawl, job: Job): Promise<void> {
    const { path, levels, covers, cost } = job.step;
    const reader = this.#reader;
    const { misses, dueSince } = reader.tree;
    const results = await (levels > 0
      ? reader.readExpanded(crawl, path, levels, job)
      : reader.read(crawl, path, { last: job }));
    await this.#followUp(crawl, results);
    if (levels === 0) await this.#checkLists(crawl, path);
    const failure = levels === 0 ? misses.get(path) : undefined;
    const came = new Set(failure ? [] : job.paths);
    const lacking = covers.filter(
      (covered) => !came.has(covered) && (levels > 0 || covered !== path) && reader.tree.get(covered),
    );
    // Some services stop short of the levels that they offer, or page the collections further in.
    if (levels > 1 && came.size > 0) {
      if (lacking.length * PLAIN_COST > cost) reader.giveUp(path, levels);
      else reader.expandLimits.noteSuccess(levels);
    }
    if (!crawl.failure) await Promise.all(lacking.map((covered) => this.readOne(crawl, covered, dueSince)));
  }

  async #useReports(crawl: Crawl, work: () => Promise<string[]>): Promise<void> {
    const { tree } = this.#reader;
    const { dueSince } = tree;
    const lacking = (await work()).filter((path) => tree.get(path));
    await Promise.all(lacking.map((path) => this.readOne(crawl, path, dueSince)));
  }

  /** Documents that failed and are in no plan: tried at each refresh at first, then on every tenth refresh. */
  #retries(planned: readonly Job[]): string[] {
    const { misses } = this.#reader.tree;
    if (misses.size === 0) return [];
    const covered = new Set(
      planned.flatMap(({ step }) => (step.levels > 0 ? step.covers : [step.path, ...step.covers])),
    );
    const isDue = (count: number): boolean => count < SLOW_EVERY || this.#schedule.round % SLOW_EVERY === 0;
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

  /**
   * Ends with the work, or once the BMC has had its time for all requests but the `slowCount` slow ones, which queue
   * last, or as soon as nothing is left but a backlog of slow reads.
   */
  async #waitFor(crawl: Crawl, work: Promise<unknown>, slowCount: number): Promise<void> {
    const { queue } = this.#reader;
    let timer: NodeJS.Timeout | undefined;
    let backlogTimer: NodeJS.Timeout | undefined;
    const deadline = new Promise<"late">((resolve) => {
      let wasAllSent = false;
      timer = setInterval(() => {
        const isAllSent = crawl.queued <= Math.max(slowCount, queue.putOffCount(crawl)) && crawl.successes > 0;
        if (wasAllSent && isAllSent) resolve("late");
        wasAllSent = isAllSent;
      }, LATE_REPLY_MS / 2);
      backlogTimer = setInterval(
        () => {
          if (crawl.successes === 0 || queue.hasQuickRequests(crawl)) return;
          if (crawl.queued > 0 && crawl.queued === queue.putOffCount(crawl)) resolve("late");
        },
        crawl.usesBatches ? LATE_REPLY_MS / 2 : BACKLOG_CHECK_MS,
      );
    });
    try {
      // No caller is waiting for this result. If the failure lasts, the next refresh reports it.
      if ((await Promise.race([work, deadline])) === "late") work.then(this.#onLateReply).catch(() => {});
    } finally {
      clearInterval(timer);
      clearInterval(backlogTimer);
    }
  }

  /** `everything` also reads what is due only every tenth time, as is needed after an outage. */
  async refresh(crawl: Crawl, needs: Needs, everything: boolean, timeBudgetMs: number): Promise<void> {
    // After an outage every copy is old, and none may pass for new.
    crawl.putsOffSlowReads = !everything;
    crawl.usesBatches = hasTimeForBatches(timeBudgetMs);
    const jobs = await this.#schedule.next(this.reports.without(needs), everything);
    const reports = this.reports.due(crawl, this.#schedule.plan, needs, this.#schedule.round, everything);
    const retries = this.#retries(jobs);
    const tasks = [
      ...jobs.map((job): Task => [keyOf(job.step), (): Promise<void> => this.#run(crawl, job)]),
      ...retries.map((path): Task => [`retry ${path}`, (): Promise<void> => this.readOne(crawl, path)]),
      ...reports.map(([key, work]): Task => [`reports ${key}`, (): Promise<void> => this.#useReports(crawl, work)]),
    ];
    const held = tasks.filter(([key]) => this.#underWay.has(key));
    const ready = tasks.filter(([key]) => !this.#underWay.has(key));
    const slowCount = jobs.filter((job) => isSlow(job) && !this.#underWay.has(keyOf(job.step))).length;
    const concurrency = retries.length + held.length > 0 ? Infinity : concurrencyFor(jobs, timeBudgetMs);
    const run = (some: readonly Task[]): Promise<unknown> =>
      runWithConcurrency(
        crawl,
        some.map((task) => this.#starter(task)),
        concurrency,
        timeBudgetMs,
        this.#isOverloaded,
      );
    await this.#waitFor(crawl, run(ready), slowCount + retries.length);
    // A refresh that has read nothing must not make the snapshot look new.
    if (crawl.successes === 0 && !crawl.failure && held.length > 0) {
      await Promise.allSettled(held.map(([key]) => this.#underWay.get(key)));
      await this.#waitFor(crawl, run(held), 0);
    }
    if (!crawl.failure) this.#schedule.round++;
  }
}
