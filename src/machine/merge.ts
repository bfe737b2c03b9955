/** Merges the samples of all documents into readings: one part, one series. */
import { labelText } from "../rules/labels.ts";
import { memoize } from "../snapshot/memo.ts";
import type { Steps } from "../snapshot/pace.ts";
import { documentPathOf, parentOf } from "../snapshot/paths.ts";
import { VIRTUAL_MEDIA } from "./identity/kinds.ts";
import { MAX_SERIES, type Sample } from "./observation.ts";
import { type Claim, type Located, type Parts, Reading } from "./part.ts";

export interface Merged {
  /** By the metric's name, in alphabetical order. */
  readonly families: ReadonlyMap<string, readonly Reading[]>;
  /** Series past MAX_SERIES. */
  readonly dropped: number;
}

const SAMPLES_IN_A_STEP = 500;

const namer = memoize((template) =>
  template.includes("{kind}") ? memoize((kind) => template.replaceAll("{kind}", kind)) : (): string => template,
);
const resourceLabel = memoize((resource) => labelText("resource", resource, Infinity));
const nameLabel = memoize((name) => labelText("name", name));

/** A document such as Power may have a health, and so be a component. Its readings are still its chassis's. */
export function ownerOf(place: string, parts: Parts): Located | undefined {
  const path = documentPathOf(place);
  const located = parts.locate(path);
  return located?.part.kind === "component" && located.part.views[0].place === path
    ? parts.locate(parentOf(path))
    : located;
}

function claimOf(sample: Sample, parts: Parts): Claim | undefined {
  const { emitter } = sample;
  if (!emitter.ofPart) return { sample, part: undefined, view: undefined, position: 0 };
  const located = emitter.ofOwner ? ownerOf(sample.place, parts) : parts.locate(sample.linked ?? sample.place);
  if (!located || located.part.kind === VIRTUAL_MEDIA || (emitter.of && !emitter.of.has(located.part.kind)))
    return undefined;
  const { part, position } = located;
  const view = part.views[position];
  // Empty slots claim to be Critical, to read 0 or to predict their failure.
  const isEmpty = part.absent || (part.kind === "drive" && !part.isFitted);
  const isOverruled = view !== undefined && view.absent !== part.absent;
  return isOverruled || (isEmpty && emitter.type !== "state") ? undefined : { sample, part, view, position };
}

function byPrecedence(a: Claim, b: Claim): number {
  const worse =
    a.sample.emitter.merge === "max" && b.sample.emitter.merge === "max" ? b.sample.value - a.sample.value : 0;
  return worse || b.sample.emitter.priority - a.sample.emitter.priority || a.position - b.position;
}

function factsOf(claims: readonly Claim[]): string {
  const facts = new Map<string, string>();
  for (const { sample } of claims) {
    for (const fact of sample.facts ?? []) {
      const name = fact.slice(0, fact.indexOf("=") + 1);
      if (!facts.has(name) && !sample.labels.includes(name)) facts.set(name, fact);
    }
  }
  return [...facts.values()].sort().join("");
}

/** The copies of a log hold the same entries, so the fullest one counts. */
function sumOf(claims: readonly Claim[]): number {
  const sums = new Map<number, number>();
  for (const { part, position, sample } of claims) {
    const copy = part?.kind === "log" ? position : 0;
    sums.set(copy, (sums.get(copy) ?? 0) + sample.value);
  }
  return Math.max(...sums.values());
}

function settle(metric: string, labels: string, claims: [Claim, ...Claim[]]): Reading {
  if (claims.length > 1) claims.sort(byPrecedence);
  const { emitter, value, facts } = claims[0].sample;
  const merged = emitter.merge === "sum" ? sumOf(claims) : value;
  return new Reading(metric, facts ? labels + factsOf(claims) : labels, merged, claims);
}

/** The reading as it would be without its winner, and without the other samples that have the winner's value. */
export function nextBest({ metric, labelsText, claims, sample }: Reading): { next?: Reading; passed: Sample[] } {
  const [first, ...rest] = claims.filter((claim) => claim.sample.value !== sample.value);
  const passed = claims.flatMap((claim) => (claim.sample.value === sample.value ? claim.sample : []));
  return first ? { next: settle(metric, labelsText, [first, ...rest]), passed } : { passed };
}

/** `samples` must be in a fixed order, which breaks ties. */
export function* merge(samples: readonly Sample[], parts: Parts): Steps<Merged> {
  const bids = new Map<string, Map<string, [Claim, ...Claim[]]>>();
  let seen = 0;
  let count = 0;
  let dropped = 0;
  // Past the limit, health is the last thing to lose.
  const isHealth = (sample: Sample): number => Number(sample.emitter.type === "health");
  for (const sample of samples.length > MAX_SERIES ? samples.toSorted((a, b) => isHealth(b) - isHealth(a)) : samples) {
    if (++seen % SAMPLES_IN_A_STEP === 0) yield;
    const claim = claimOf(sample, parts);
    if (!claim) continue;
    const { part } = claim;
    const name = namer(sample.emitter.name)(part?.kind ?? "");
    const labels = part ? resourceLabel(part.resource) + nameLabel(part.name) + sample.labels : sample.labels;
    let family = bids.get(name);
    const rivals = family?.get(labels);
    if (rivals) rivals.push(claim);
    else if (count++ >= MAX_SERIES) dropped++;
    else {
      family ??= new Map();
      bids.set(name, family.set(labels, [claim]));
    }
  }
  const families = new Map<string, Reading[]>();
  for (const name of [...bids.keys()].sort()) {
    yield;
    families.set(
      name,
      Array.from(bids.get(name) ?? [], ([labels, claims]) => settle(name, labels, claims)),
    );
  }
  return { families, dropped };
}
