/** The one model of a machine. Series, inventory, diagnosis and history all read this, and no document. */
import type { RuleSet } from "../rules/rule-set.ts";
import type { Steps } from "../snapshot/pace.ts";
import { documentPathOf } from "../snapshot/paths.ts";
import type { Needs, Snapshot } from "../snapshot/snapshot.ts";
import { type EntryAt, withLogKeys } from "./identity/logs.ts";
import { identifyParts } from "./identity/parts.ts";
import type { View } from "./identity/views.ts";
import { identifyMachine, type MachineIdentity } from "./machine-identity.ts";
import { type MachineReadings, machineReadings } from "./machine-readings.ts";
import { type Merged, merge, ownerOf } from "./merge.ts";
import { needsOf } from "./needs.ts";
import type { Fact, Sample } from "./observation.ts";
import type { Parts, Reading } from "./part.ts";
import { dropPlaceholders } from "./placeholders/drop.ts";
import { Topology } from "./topology.ts";

export interface Machine extends MachineIdentity, MachineReadings {
  readonly snapshot: Snapshot;
  /** Every part and empty slot, each once. */
  readonly parts: Parts;
  readonly topology: Topology;
  /** Every reading, with those that are not exported and those that belong to no part. */
  readonly readings: Merged["families"];
  /** The readings that are served. */
  readonly series: Merged["families"];
  /** What they were merged from, in the order of the documents. */
  readonly samples: readonly Sample[];
  /** The paths of its logs' entries, for `readLogEntries`. Of a log's copies, only the first counts. */
  readonly logEntries: readonly string[];
  /** Series past their limit, and one more for each document that a limit has cut short or left out. */
  readonly dropped: number;
  /** The samples that were dropped, since they only stand for a value that the BMC does not know. */
  readonly placeholders: ReadonlySet<Sample>;
  /** Values that did not fit their type, and the placeholders among those that would be served. */
  readonly invalid: number;
  /** What a refresh must read. `urgent` are further documents to read every time. */
  needs(urgent?: readonly string[]): Needs;
}

/** The observations of all documents, in the order of their paths. */
export interface Observed {
  readonly views: View[];
  readonly samples: Sample[];
  readonly facts: Fact[];
  readonly watched: string[];
  readonly logEntries: EntryAt[];
  invalid: number;
  /** Documents that a limit has cut short or left out. */
  cut: number;
}

function attachFacts(facts: readonly Fact[], parts: Parts): void {
  const located = facts.flatMap((fact) => {
    const found = fact.rule.ofOwner ? ownerOf(fact.place, parts) : parts.locate(fact.place);
    // An empty slot may still tell of the part that was in it. Its links hold all the same.
    return found && (fact.rule.isLink || !found.part.views[found.position]?.absent) ? { fact, found } : [];
  });
  located.sort((a, b) => b.fact.rule.priority - a.fact.rule.priority || a.found.position - b.found.position);
  for (const { fact, found } of located) found.part.facts.push(fact);
}

/** Where served and unserved rules give one series, the served ones are merged again by themselves. */
function* served(
  all: Merged,
  samples: readonly Sample[],
  placeholders: ReadonlySet<Sample>,
  parts: Parts,
  { serves, families }: RuleSet,
): Steps<Merged> {
  const named = [...all.families].filter(([name]) => families.has(name));
  const isServed = ({ claims }: Reading): boolean => claims.every(({ sample }) => serves(sample.emitter));
  return all.dropped === 0 && named.every(([, readings]) => readings.every(isServed))
    ? { families: new Map(named), dropped: 0 }
    : yield* merge(
        samples.filter((sample) => serves(sample.emitter) && !placeholders.has(sample)),
        parts,
      );
}

export function* assemble(snapshot: Snapshot, observed: Observed, rules: RuleSet): Steps<Machine> {
  const { views, samples, facts, watched, logEntries, invalid, cut } = observed;
  const parts = identifyParts(withLogKeys(views, logEntries));
  yield;
  const stated = yield* merge(samples, parts);
  for (const family of stated.families.values())
    for (const reading of family) reading.claims[0].part?.readings.push(reading);
  attachFacts(facts, parts);
  yield;
  const topology = new Topology(parts);
  const families = new Map(stated.families);
  const placeholders = dropPlaceholders(families, topology);
  yield;
  const merged = { ...stated, families };
  const series = yield* served(merged, samples, placeholders, parts, rules);
  const identity = identifyMachine(topology);
  const { power, inlet } = machineReadings(identity, topology);

  function needs(urgent: readonly string[] = []): Needs {
    const terms = [...(power?.terms ?? []), ...(inlet?.terms ?? [])].map(({ sample }) => documentPathOf(sample.place));
    const always = rules.servesBuiltin ? [...terms, ...urgent].filter((path) => snapshot.documents.has(path)) : [];
    // A placeholder may give way to a true value, so its document is read as if it were one.
    const followed = !rules.servesBuiltin ? [series] : placeholders.size > 0 ? [stated, merged] : [merged];
    return needsOf(snapshot, followed, parts, watched, always);
  }
  return {
    ...identity,
    power,
    inlet,
    snapshot,
    parts,
    topology,
    readings: merged.families,
    series: series.families,
    samples,
    logEntries: logEntries.map(({ path }) => path).filter((path) => !parts.locate(path)?.position),
    dropped: series.dropped + cut,
    placeholders,
    invalid: invalid + [...placeholders].filter(({ emitter }) => rules.serves(emitter)).length,
    needs,
  };
}
