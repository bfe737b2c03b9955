/** Chooses the requests that read a set of documents at the least cost to the BMC. It does no I/O. */
import type { Link } from "../../../snapshot/links.ts";
import { compareNaturally, parentOf } from "../../../snapshot/paths.ts";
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
  /** 0 where `$expand` cannot be used. */
  maxLevels(path: string): number;
}

/** A request costs a typical BMC as much as ten documents do. */
const REQUEST_COST = 10;
/** What we never read, such as settings and logs, may be large. */
const UNKNOWN_COST = 8;
/** Larger replies are slow enough to hold up a refresh. */
const MAX_STEP_COST = 300;

interface Candidate {
  readonly path: string;
  readonly levels: number;
  readonly brings: readonly string[];
  readonly cost: number;
}

function candidatesAt(path: string, topology: Topology): Candidate[] {
  if (!topology.links(path)) return [];
  const inline = topology.inline(path);
  const found: Candidate[] = [{ path, levels: 0, brings: [path, ...inline], cost: REQUEST_COST + 1 + inline.length }];
  const brings = new Set([path]);
  let cost = REQUEST_COST + 1;
  let edge = [path];
  for (let levels = 1; levels <= topology.maxLevels(path) && inline.length === 0; levels++) {
    const next = edge.flatMap((from) =>
      (topology.links(from) ?? []).filter((link) => link.expandable).map((link) => link.path),
    );
    for (const target of next) cost += topology.links(target) ? 1 + topology.inline(target).length : UNKNOWN_COST;
    edge = next.filter((target) => topology.links(target));
    if (edge.length === 0 || cost > MAX_STEP_COST) break;
    for (const target of edge) brings.add(target);
    found.push({ path, levels, brings: [...brings], cost });
  }
  return found;
}

/** Greedy set cover: again and again, the request that saves most over reading its open documents one by one. */
function cover(needed: readonly string[], topology: Topology): [Step[], Set<string>] {
  const open = new Set(needed);
  const starts = new Set(needed);
  for (const path of starts) if (parentOf(path) !== "") starts.add(parentOf(path));
  let candidates = [...starts]
    .sort(compareNaturally)
    .flatMap((path) => candidatesAt(path, topology))
    .filter(({ brings }) => brings.length > 1);
  const steps: Step[] = [];
  const brought = new Set<string>();
  const count = ({ brings }: Candidate): number => brings.reduce((sum, path) => sum + Number(open.has(path)), 0);
  // A member that comes inline may not be served alone, so its collection is always worth reading.
  const isWorthIt = (candidate: Candidate): boolean =>
    count(candidate) * (REQUEST_COST + 1) > (candidate.levels === 0 ? 0 : candidate.cost);
  for (;;) {
    candidates = candidates.filter(isWorthIt);
    const best = candidates.reduce<Candidate | undefined>(
      (a, b) => (a && a.cost / count(a) <= b.cost / count(b) ? a : b),
      undefined,
    );
    if (!best) break;
    steps.push({
      path: best.path,
      levels: best.levels,
      covers: best.brings.filter((path) => open.has(path)),
      cost: best.cost,
    });
    for (const path of best.brings) {
      open.delete(path);
      brought.add(path);
    }
  }
  for (const path of open) steps.push({ path, levels: 0, covers: [path], cost: REQUEST_COST + 1 });
  return [steps, brought];
}

export function planRefresh(needs: Needs, topology: Topology): Plan {
  const [always, brought] = cover(needs.always, topology);
  const [slow] = cover(
    needs.slow.filter((path) => !brought.has(path)),
    topology,
  );
  // What comes along with a request is that request's to bring, also when it has to fall back to plain reads.
  const alsoFetched = new Set(needs.slow.filter((path) => brought.has(path)));
  const withAlsoFetched = always.map((step) => {
    const own =
      candidatesAt(step.path, topology)
        .find(({ levels }) => levels === step.levels)
        ?.brings.filter((path) => alsoFetched.delete(path)) ?? [];
    return own.length > 0 ? { ...step, covers: [...step.covers, ...own] } : step;
  });
  return { always: withAlsoFetched, slow };
}
