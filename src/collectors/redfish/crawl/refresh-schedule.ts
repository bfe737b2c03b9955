/** Keeps a BMC's plan up to date, and says which of its requests each refresh makes. */
import { inlineMembers, isCollection, type Link, linksOf } from "../../../snapshot/links.ts";
import { sameList } from "../../../snapshot/lists.ts";
import { memoize } from "../../../snapshot/memo.ts";
import { inSlices } from "../../../snapshot/pace.ts";
import { sharedCopy } from "../../../snapshot/shared-copies.ts";
import type { Needs } from "../../../snapshot/snapshot.ts";
import { isLog } from "./pages.ts";
import { type Plan, planRefresh, SLOW_EVERY, type Step, type Topology } from "./plan.ts";
import type { LastReply, Reader } from "./reader.ts";

/** How long a refresh waits for its last replies. A later one still counts when it comes. */
export const LATE_REPLY_MS = 3000;

const NO_PATHS: readonly string[] = [];

/** A step of the plan, with what is remembered from one refresh to the next. */
export interface Job extends LastReply {
  readonly step: Step;
  /** Which refresh of every ten runs this job. Undefined if every refresh does. */
  readonly slot: number | undefined;
  ms: number;
}

function topologyOf(reader: Reader): Topology {
  const read = memoize((path): { links?: readonly Link[]; inline: readonly string[] } => {
    const resource = reader.tree.open(path);
    // Only the newest entries of a log are kept, so its size is not known, and it is never taken from an expanded reply.
    if (!resource || (isLog(path) && isCollection(resource))) return { inline: [] };
    return {
      links: linksOf(path, resource, reader.origin),
      inline: [...inlineMembers(path, resource, reader.origin).keys()],
    };
  });
  return {
    links: (path: string): readonly Link[] | undefined => read(path).links,
    inline: (path: string): readonly string[] => read(path).inline,
    isPaged: (path: string): boolean => reader.paged.has(path),
    maxLevels: (path: string): number =>
      Math.min(reader.offerFor(path)?.maxLevels ?? 0, reader.expandLimits.maxLevels(path)),
    maxDocuments: (levels: number, cadence: keyof Needs): number => reader.expandLimits.maxDocuments(levels, cadence),
  };
}

export function isSlow({ ms }: { readonly ms: number }): boolean {
  return ms > LATE_REPLY_MS;
}

/**
 * The quickest goes first, since under Basic the others wait for it. Then the longest, so that they overlap best.
 * Jobs that took more than LATE_REPLY_MS go last, or a few of them would take every connection.
 */
export function inSendingOrder<T extends { readonly ms: number }>(jobs: readonly T[]): T[] {
  const byTime = jobs.toSorted((a, b) => a.ms - b.ms);
  const [quickest, rest] = [byTime.slice(0, 1), byTime.slice(1)];
  return [...quickest, ...rest.filter((job) => !isSlow(job)).reverse(), ...rest.filter(isSlow)];
}

export function keyOf({ path, levels }: Pick<Step, "path" | "levels">): string {
  return `${levels} ${path}`;
}

/**
 * Spreads the slow steps over the refreshes. No change of plan makes a document wait longer: a step runs no later than
 * any of its documents was due in the `old` plan.
 */
export function slotsFor(
  steps: readonly Step[],
  old: readonly Pick<Job, "step" | "slot">[],
  round: number,
): Map<Step, number> {
  const upcoming = Array.from({ length: SLOW_EVERY }, (_, wait) => (round + wait) % SLOW_EVERY);
  const waits = new Map<string, number>();
  const oldWaits = new Map<string, number>();
  for (const { step, slot } of old) {
    if (slot === undefined) continue;
    oldWaits.set(keyOf(step), upcoming.indexOf(slot));
    for (const path of step.covers) waits.set(path, upcoming.indexOf(slot));
  }
  const loads = new Array<number>(SLOW_EVERY).fill(0);
  const isNew = (step: Step): number => Number(!oldWaits.has(keyOf(step)));
  const slots = new Map<Step, number>();
  for (const step of steps.toSorted((a, b) => isNew(a) - isNew(b) || b.cost - a.cost)) {
    const longest = step.covers.reduce((least, path) => Math.min(least, waits.get(path) ?? least), SLOW_EVERY - 1);
    const kept = oldWaits.get(keyOf(step)) ?? Infinity;
    const wait = kept <= longest ? kept : loads.indexOf(Math.min(...loads.slice(0, longest + 1)));
    loads[wait] = (loads[wait] ?? 0) + step.cost;
    slots.set(step, upcoming[wait] ?? 0);
  }
  return slots;
}

export class RefreshSchedule {
  readonly #reader: Reader;
  #jobs: Job[] = [];
  #basis: { needs: Needs; shape: number } | undefined;
  /** Refreshes that reached the BMC. One that did not leaves its share of the slow jobs to the next. */
  round = 0;
  plan: Plan = { always: [], slow: [] };

  constructor(reader: Reader) {
    this.#reader = reader;
  }

  async #replan(needs: Needs): Promise<void> {
    const plan = sharedCopy(await inSlices(planRefresh(needs, topologyOf(this.#reader))));
    this.plan = plan;
    const old = new Map(this.#jobs.map((job) => [keyOf(job.step), job]));
    const job = (step: Step, slot: number | undefined): Job => ({
      step,
      slot,
      ms: old.get(keyOf(step))?.ms ?? step.cost * 10,
      digest: undefined,
      paths: NO_PATHS,
    });
    const slots = slotsFor(plan.slow, this.#jobs, this.round);
    const slow = plan.slow.map((step) => job(step, slots.get(step)));
    this.#jobs = [...plan.always.map((step) => job(step, undefined)), ...slow];
  }

  /** The jobs of the next refresh. */
  async next(needs: Needs, everything: boolean): Promise<Job[]> {
    const { shape } = this.#reader.tree;
    const basis = this.#basis;
    if (
      basis?.shape !== shape ||
      !sameList(basis.needs.always, needs.always) ||
      !sameList(basis.needs.slow, needs.slow)
    )
      await this.#replan(needs);
    this.#basis = { needs, shape };
    const slot = this.round % SLOW_EVERY;
    return inSendingOrder(this.#jobs.filter((job) => everything || (job.slot ?? slot) === slot));
  }
}
