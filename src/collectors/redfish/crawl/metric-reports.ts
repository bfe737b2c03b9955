/**
 * Lets a few metric reports stand for many documents of readings and counters. A survey finds the documents that the
 * reports give in full, a trial shows that the reports move on, and only then do those documents leave the plan.
 */
import { dig, list, type Resource } from "../../../snapshot/json.ts";
import { linkOf, members } from "../../../snapshot/links.ts";
import { pacer } from "../../../snapshot/pace.ts";
import { ROOT } from "../../../snapshot/paths.ts";
import type { Needs } from "../../../snapshot/snapshot.ts";
import type { Crawl } from "../http/client.ts";
import { costOf, PLAIN_COST, type Plan, SLOW_EVERY, type Step } from "./plan.ts";
import type { Reader } from "./reader.ts";
import { addValues, type Rebuilt, type ReportedValues, rebuild } from "./report-values.ts";

/** A cheaper refresh has too little to gain from a survey. See REQUEST_COST for the unit. */
const LEAST_REFRESH_COST = 400;
const MAX_REPORTS = 32;
/** A typical document is as large as this many values of a report. */
const VALUES_PER_DOCUMENT = 20;
const MAX_LAG_MS = 15_000;
/** A report that is further behind the BMC's own time is from a board with another clock. */
const OTHER_CLOCK_MS = 3_600_000;

type Cadence = keyof Needs;

/** When a document's oldest value was taken, by the reports' clock. */
interface Timing {
  time: number;
  /** The least that our clock has been ahead of `time`. A BMC's clock is often wrong, so a lag shows only as a rise. */
  offset: number;
}

/** Reports that are read together, and the documents of one cadence that they give. */
interface Group {
  readonly cadence: Cadence;
  readonly reports: readonly string[];
  readonly documents: Map<string, Timing>;
  /** What reading the reports costs. */
  readonly cost: number;
  /** The round in which they last stood for the documents. Undefined before the trial. */
  usedIn: number | undefined;
}

interface Fetched {
  readonly values: ReportedValues;
  readonly costs: Map<string, number>;
  /** The BMC's time by its `Date` header, or NaN. */
  date: number;
}

function oldestTime({ used }: Rebuilt): number {
  return used.reduce((oldest, { time }) => Math.min(oldest, time), Infinity);
}

export class MetricReports {
  readonly #reader: Reader;
  #groups: Group[] = [];
  #isSurveyed = false;

  constructor(reader: Reader) {
    this.#reader = reader;
  }

  /** After a discovery, reports that were given up get another chance. */
  surveyAgain(): void {
    this.#isSurveyed = false;
  }

  /** What is left for the plan. A document that a report gives on every refresh is still read on every tenth. */
  without(needs: Needs): Needs {
    if (this.#groups.length === 0) return needs;
    const isGiven = (cadence: Cadence, path: string): boolean =>
      this.#groups.some(
        (group) => group.cadence === cadence && group.usedIn !== undefined && group.documents.has(path),
      );
    return {
      always: needs.always.filter((path) => !isGiven("always", path)),
      slow: [
        ...needs.slow.filter((path) => !isGiven("slow", path)),
        ...needs.always.filter((path) => isGiven("always", path)),
      ],
    };
  }

  async #fetch(crawl: Crawl, reports: readonly string[]): Promise<Fetched> {
    const fetched: Fetched = { values: new Map(), costs: new Map(), date: Number.NaN };
    const read = async (path: string): Promise<void> => {
      const { resource, date } = (await this.#reader.readAside(crawl, path)) ?? {};
      if (!resource) return;
      const count = list(resource, "MetricValues").length;
      addValues(fetched.values, path, resource, this.#reader.origin);
      fetched.costs.set(path, PLAIN_COST + count / VALUES_PER_DOCUMENT);
      fetched.date = Date.parse(date ?? "");
    };
    await Promise.all(reports.map(read));
    return fetched;
  }

  #rebuild(path: string, { values, date }: Fetched): Rebuilt | undefined {
    const { tree, origin } = this.#reader;
    const document = tree.misses.has(path) ? undefined : tree.open(path);
    const rebuilt = document && rebuild(path, document, values, origin);
    const time = rebuilt ? oldestTime(rebuilt) : Number.NaN;
    const isBehind = date - time > MAX_LAG_MS && date - time < OTHER_CLOCK_MS;
    return Number.isNaN(time) || isBehind ? undefined : rebuilt;
  }

  /** The documents of these steps that the reports give, if that saves more than the reports cost. */
  async #groupFor(cadence: Cadence, steps: readonly Step[], needs: Needs, fetched: Fetched): Promise<Group[]> {
    const [wanted, pause, now] = [new Set(needs[cadence]), pacer(), this.#reader.tree.clock()];
    const [documents, reports] = [new Map<string, Timing>(), new Set<string>()];
    let saving = 0;
    for (const { covers, cost } of steps) {
      for (const path of covers) {
        await pause();
        const rebuilt = wanted.has(path) ? this.#rebuild(path, fetched) : undefined;
        if (!rebuilt?.agrees) continue;
        documents.set(path, { time: oldestTime(rebuilt), offset: now - oldestTime(rebuilt) });
        for (const { report } of rebuilt.used) reports.add(report);
        saving += cost / covers.length;
      }
    }
    const cost = [...reports].reduce((sum, report) => sum + (fetched.costs.get(report) ?? 0), 0);
    return saving > cost ? [{ cadence, reports: [...reports], documents, cost, usedIn: undefined }] : [];
  }

  async #survey(crawl: Crawl, plan: Plan, needs: Needs): Promise<string[]> {
    const reader = this.#reader;
    const follow = async (holder: Resource | undefined, name: string): Promise<Resource | undefined> => {
      const path = linkOf(dig(holder, name), reader.origin);
      return path === undefined ? undefined : (await reader.readAside(crawl, path))?.resource;
    };
    const collection = await follow(await follow(reader.tree.open(ROOT), "TelemetryService"), "MetricReports");
    const reports = members(collection).flatMap((member) => linkOf(member, reader.origin) ?? []);
    const fetched = await this.#fetch(crawl, reports.slice(0, MAX_REPORTS));
    for (const cadence of fetched.values.size > 0 ? (["always", "slow"] as const) : []) {
      if (this.#groups.some((group) => group.cadence === cadence)) continue;
      this.#groups.push(...(await this.#groupFor(cadence, plan[cadence], needs, fetched)));
    }
    this.#isSurveyed = !crawl.failure;
    return [];
  }

  /** Stores the documents whose values have moved on. Returns those that the plan has left out and the reports failed to give. */
  async #use(crawl: Crawl, group: Group, round: number): Promise<string[]> {
    const lacking: string[] = [];
    await this.#reader.storeLater(async () => {
      const fetched = await this.#fetch(crawl, group.reports);
      const [pause, now, fresh] = [pacer(), this.#reader.tree.clock(), new Map<string, Resource>()];
      for (const [path, timing] of crawl.failure ? [] : group.documents) {
        await pause();
        const rebuilt = this.#rebuild(path, fetched);
        const time = rebuilt ? oldestTime(rebuilt) : Number.NaN;
        if (rebuilt && time > timing.time && now - time - timing.offset <= MAX_LAG_MS) {
          Object.assign(timing, { time, offset: Math.min(timing.offset, now - time) });
          fresh.set(path, rebuilt.resource);
        } else lacking.push(path);
      }
      return fresh;
    });
    if (crawl.failure) return [];
    const wasInUse = group.usedIn !== undefined;
    group.usedIn = round;
    for (const path of lacking) group.documents.delete(path);
    if (group.documents.size * PLAIN_COST <= group.cost) this.#groups = this.#groups.filter((other) => other !== group);
    return wasInUse ? lacking : [];
  }

  /** The work of one refresh, each piece under a key. A piece resolves with the documents that must now be read plainly. */
  due(crawl: Crawl, plan: Plan, needs: Needs, round: number, everything: boolean): [string, () => Promise<string[]>][] {
    const isDue = ({ cadence, usedIn = -Infinity }: Group): boolean =>
      everything || cadence === "always" || round - usedIn >= SLOW_EVERY;
    const work = this.#groups
      .filter(isDue)
      .map((group): [string, () => Promise<string[]>] => [
        group.cadence,
        (): Promise<string[]> => this.#use(crawl, group, round),
      ]);
    this.#isSurveyed ||= costOf(plan) < LEAST_REFRESH_COST;
    return this.#isSurveyed ? work : [...work, ["survey", (): Promise<string[]> => this.#survey(crawl, plan, needs)]];
  }
}
