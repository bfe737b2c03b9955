/** Chooses the requests that read a set of documents at the least cost to the BMC. It does no I/O. */
import type { Link } from "../../../snapshot/links.ts";
import type { Steps } from "../../../snapshot/pace.ts";
import { parentOf, sortNaturally } from "../../../snapshot/paths.ts";
import type { Needs } from "../../../snapshot/snapshot.ts";

export interface Step {
  readonly path: string;
  /** Levels of `$expand`, or 0 for a plain read. */
  readonly levels: number;
  /** The needed documents that it is there to bring. */
  readonly covers: readonly string[];
  /** In documents: see REQUEST_COST. */
  readonly cost: number;
}

export interface Plan {
  readonly always: readonly Step[];
  readonly slow: readonly Step[];
}

/** What the planner may know of a service. */
export interface Topology {
  /** Undefined for a document that was never read. */
  links(path: string): readonly Link[] | undefined;
  /** Members that come with a plain read of the collection. */
  inline(path: string): readonly string[];
  /** A collection that comes in pages is whole only in a request of its own. */
  isPaged(path: string): boolean;
  /** 0 where `$expand` cannot be used. */
  maxLevels(path: string): number;
  /** How many documents one reply may hold. */
  maxDocuments(levels: number, cadence: keyof Needs): number;
}

export const SLOW_EVERY = 10;
/** A request costs a typical BMC as much as ten documents do. */
const REQUEST_COST = 10;
export const PLAIN_COST: number = REQUEST_COST + 1;
/** What we never read, such as settings, may be large. It may bring as much again at each further level. */
const UNKNOWN_COST = 8;
const MAX_PASSES = 4;

interface Candidate {
  readonly path: string;
  readonly levels: number;
  /** Only the documents that are needed. */
  readonly brings: readonly string[];
  readonly cost: number;
}

function candidatesAt(path: string, topology: Topology, needed: ReadonlySet<string>): Candidate[] {
  if (!topology.links(path)) return [];
  const inline = topology.inline(path);
  const brings = new Set([path, ...inline].filter((one) => needed.has(one)));
  if (inline.length > 0) return [{ path, levels: 0, brings: [...brings], cost: PLAIN_COST + inline.length }];
  const found: Candidate[] = [];
  let cost = PLAIN_COST;
  let edge = [path];
  let unknown = 0;
  for (let levels = 1; levels <= topology.maxLevels(path); levels++) {
    const next = edge.flatMap((from) =>
      (topology.links(from) ?? []).filter((link) => link.expandable).map((link) => link.path),
    );
    edge = next.filter((target) => topology.links(target));
    unknown += next.length - edge.length;
    cost += unknown * UNKNOWN_COST + edge.reduce((sum, target) => sum + 1 + topology.inline(target).length, 0);
    if (edge.length === 0 || cost - REQUEST_COST > topology.maxDocuments(levels, "slow")) break;
    const before = brings.size;
    for (const target of edge) if (needed.has(target) && !topology.isPaged(target)) brings.add(target);
    if (brings.size > Math.max(before, 1)) found.push({ path, levels, brings: [...brings], cost });
  }
  return found;
}

/** A request of the plan that is being made, with the documents that rely on it. */
interface Draft {
  readonly request: Candidate;
  /** In how many of SLOW_EVERY refreshes it is sent. */
  readonly turns: number;
  readonly covers: Set<string>;
}

/** What a request costs if `count` documents rely on it. A few are cheaper one by one, unless they come only inline. */
function costWith({ levels, cost }: Candidate, count: number): number {
  return levels === 0 && count > 0 ? cost : Math.min(cost, count * PLAIN_COST);
}

class Planner {
  readonly #always: ReadonlySet<string>;
  readonly #drafts = new Map<string, Draft>();

  /** It starts with one plain read for each document. */
  constructor(needs: Needs) {
    this.#always = new Set(needs.always);
    for (const path of [...needs.always, ...needs.slow]) this.#readPlainly(path);
  }

  #turnsOf(path: string): number {
    return this.#always.has(path) ? SLOW_EVERY : 1;
  }

  #readPlainly(path: string): void {
    const request = { path, levels: 0, brings: [path], cost: PLAIN_COST };
    this.#drafts.set(path, { request, turns: this.#turnsOf(path), covers: new Set([path]) });
  }

  /** The documents that the draft could take over from other requests. A member that comes inline stays there. */
  #offeredTo(draft: Draft): string[] {
    return draft.request.brings.filter((path) => {
      const { request, turns } = this.#drafts.get(path) as Draft;
      const staysInline = request.levels === 0 && request.path !== path && turns >= draft.turns;
      return this.#turnsOf(path) <= draft.turns && !draft.covers.has(path) && !staysInline;
    });
  }

  /** What the other requests would save in SLOW_EVERY refreshes, if the draft took over all that it can. */
  #saving(draft: Draft, countsSlow = true): number {
    const losses = new Map<Draft, number>();
    for (const path of this.#offeredTo(draft)) {
      const other = this.#drafts.get(path) as Draft;
      if (countsSlow || other.turns === SLOW_EVERY) losses.set(other, (losses.get(other) ?? 0) + 1);
    }
    let saving = 0;
    for (const [{ request, turns, covers }, lost] of losses)
      saving += turns * (request.cost - costWith(request, covers.size - lost));
    return saving;
  }

  #adopt(draft: Draft): void {
    const losers = new Set<Draft>();
    for (const path of this.#offeredTo(draft)) {
      const other = this.#drafts.get(path) as Draft;
      other.covers.delete(path);
      losers.add(other);
      draft.covers.add(path);
      this.#drafts.set(path, draft);
    }
    for (const { request, covers } of losers)
      if (costWith(request, covers.size) < request.cost) for (const path of covers) this.#readPlainly(path);
  }

  /** A member that comes inline may not be served alone, so its collection is read whatever that costs. */
  addCollection(request: Candidate): void {
    const turns = Math.max(...request.brings.map((path) => this.#turnsOf(path)));
    this.#adopt({ request, turns, covers: new Set() });
  }

  /** Adopts requests, the one that saves most for its cost first, until none saves more than it costs. */
  *addGreedily(requests: readonly Candidate[], turns: number, countsSlow = true): Steps<boolean> {
    const gainOf = (draft: Draft): number => this.#saving(draft, countsSlow) / (turns * draft.request.cost);
    const open = requests
      .map((request): Draft => ({ request, turns, covers: new Set() }))
      .map((draft) => ({ draft, gain: gainOf(draft) }))
      .filter(({ gain }) => gain > 1);
    const isWorthIt = open.length > 0;
    while (open.length > 0) {
      const best = open.reduce((a, b) => (a.gain >= b.gain ? a : b));
      // Gains mostly fall as the plan grows, so only the best one needs to be worked out again.
      const gain = gainOf(best.draft);
      const isStillBest = gain >= best.gain;
      if (isStillBest) this.#adopt(best.draft);
      if (isStillBest || gain <= 1) open.splice(open.indexOf(best), 1);
      best.gain = gain;
      yield;
    }
    return isWorthIt;
  }

  /** A request that was adopted early may have little left that later ones do not bring as well. */
  dropRedundant(): void {
    const chosen = [...new Set(this.#drafts.values())].filter(({ request }) => request.levels > 0);
    const isInUse = (draft: Draft): boolean => [...draft.covers].some((path) => this.#drafts.get(path) === draft);
    for (const draft of chosen) if (isInUse(draft) && this.#saving(draft) > 0) this.#adopt(draft);
  }

  get plan(): Plan {
    const drafts = [...new Set(this.#drafts.values())];
    const stepsWith = (wanted: number): Step[] =>
      drafts
        .filter(({ turns }) => turns === wanted)
        .map(({ request: { path, levels, cost }, covers }) => ({ path, levels, cost, covers: [...covers] }));
    return { always: stepsWith(SLOW_EVERY), slow: stepsWith(1) };
  }
}

/**
 * A greedy set cover, which then replaces requests for as long as that lowers the cost of SLOW_EVERY refreshes. Where it
 * ends depends on which documents it starts with, so it is made both ways.
 */
export function* planRefresh(needs: Needs, topology: Topology): Steps<Plan> {
  const needed = new Set([...needs.always, ...needs.slow]);
  const starts = new Set(needed);
  for (const path of starts) if (parentOf(path) !== "") starts.add(parentOf(path));
  const candidates: Candidate[] = [];
  for (const path of sortNaturally(starts)) {
    candidates.push(...candidatesAt(path, topology, needed));
    yield;
  }
  const expanded = candidates.filter(({ levels }) => levels > 0);
  const quick = expanded.filter(({ levels, cost }) => cost - REQUEST_COST <= topology.maxDocuments(levels, "always"));
  const plans: Plan[] = [];
  for (const startsWithAlways of [false, true]) {
    const planner = new Planner(needs);
    for (const one of candidates) if (one.levels === 0 && one.brings.length > 0) planner.addCollection(one);
    if (startsWithAlways) yield* planner.addGreedily(quick, SLOW_EVERY, false);
    for (let [pass, hasImproved] = [0, true]; pass < MAX_PASSES && hasImproved; pass++) {
      // The slow documents go first. At the price of plain reads, they would draw large replies into every refresh.
      const hasImprovedSlow = yield* planner.addGreedily(expanded, 1);
      hasImproved = (yield* planner.addGreedily(quick, SLOW_EVERY)) || hasImprovedSlow;
      planner.dropRedundant();
    }
    plans.push(planner.plan);
  }
  return plans.reduce((a, b) => (costOf(a) <= costOf(b) ? a : b));
}

/** The mean cost of a refresh. */
export function costOf({ always, slow }: Plan): number {
  const sum = (steps: readonly Step[]): number => steps.reduce((total, { cost }) => total + cost, 0);
  return sum(always) + sum(slow) / SLOW_EVERY;
}
