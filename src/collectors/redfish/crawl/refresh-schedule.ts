/** Keeps a BMC's plan up to date, and says which of its requests each refresh makes. */
import { inlineMembers, isCollection, type Link, linksOf } from "../../../snapshot/links.ts";
import { sameList } from "../../../snapshot/lists.ts";
import { memoize } from "../../../snapshot/memo.ts";
import { inSlices } from "../../../snapshot/pace.ts";
import type { Needs } from "../../../snapshot/snapshot.ts";
import { isLog } from "./pages.ts";
import { type Plan, planRefresh, SLOW_EVERY, type Step, type Topology } from "./plan.ts";
import type { LastReply, Reader } from "./reader.ts";

/** How long a refresh waits for its last replies. A later one still counts when it comes. */
export const LATE_REPLY_MS = 3000;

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
    maxDocuments: reader.expandLimits.maxDocuments,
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

  /** A step that was in the old plan keeps its slot, so that no change of plan makes it wait longer. */
  async #replan(needs: Needs): Promise<void> {
    const plan = await inSlices(planRefresh(needs, topologyOf(this.#reader)));
    this.plan = plan;
    const old = new Map(this.#jobs.map((job) => [keyOf(job.step), job]));
    const job = (step: Step, slot: number | undefined): Job => ({
      step,
      slot,
      ms: old.get(keyOf(step))?.ms ?? step.cost * 10,
      digest: undefined,
      paths: [],
      documents: [],
    });
    const loads = new Array<number>(SLOW_EVERY).fill(0);
    const slotOf = (step: Step): number | undefined => old.get(keyOf(step))?.slot;
    const inOrder = plan.slow.toSorted(
      (a, b) => Number(slotOf(a) === undefined) - Number(slotOf(b) === undefined) || b.cost - a.cost,
    );
    const slow = inOrder.map((step) => {
      const slot = slotOf(step) ?? loads.indexOf(Math.min(...loads));
      loads[slot] = (loads[slot] ?? 0) + step.cost;
      return job(step, slot);
    });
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
