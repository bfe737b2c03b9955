/** Snapshot and rules → machine. A pure function, which does no work again on a document that it has seen. */
import type { RuleSet } from "../rules/rule-set.ts";
import type { StoredDocument } from "../snapshot/document.ts";
import { atOnce, type Steps } from "../snapshot/pace.ts";
import { MAX_MACHINE_PARTS, withinLimits } from "../snapshot/size.ts";
import { type Snapshot, sortedPaths } from "../snapshot/snapshot.ts";
import { type Lookup, lookupFor } from "./lookup.ts";
import { assemble, type Machine, type Observed } from "./machine.ts";
import type { Observation, Sample, Trace } from "./observation.ts";
import { observe } from "./observe.ts";
import { areAlike, isAlike, Shared } from "./share.ts";

/** New values, by the sample's position in `Machine.samples`. */
export type ChangedValues = Map<number, number>;

/** Four times the limit of series, since copies of a part give several samples for one series. */
const MAX_SAMPLES = 200_000;

const sharing = new WeakMap<Lookup, Shared>();

function sharedUnder(lookup: Lookup): Shared {
  if (!sharing.has(lookup)) sharing.set(lookup, new Shared());
  return sharing.get(lookup) as Shared;
}

/** Adds the values that changed in one document, whose samples start at `first`. Returns false if more has changed. */
function addChanges(changes: ChangedValues, before: Observation, after: Observation, first: number): boolean {
  if (after.isCut || before.invalid !== after.invalid || before.watched !== after.watched) return false;
  if (after.entryDigest !== undefined || before.samples.length !== after.samples.length) return false;
  if (!areAlike(before.views, after.views) || !areAlike(before.facts, after.facts)) return false;
  return after.samples.every((sample, at) => {
    const old = before.samples[at] as Sample;
    if (isAlike(sample, old)) return true;
    changes.set(first + at, sample.value);
    return isAlike({ ...sample, value: old.value }, old);
  });
}

/** Builds the machine of one target from its successive snapshots. */
export class MachineBuilder {
  readonly #rules: RuleSet;
  readonly #trace: Trace | undefined;
  #lookup: Lookup | undefined;
  /** Three parallel lists in path order, which take less memory than a map of records. */
  #paths: readonly string[] = [];
  #documents: (StoredDocument | undefined)[] = [];
  #observations: (Observation | undefined)[] = [];
  /** False while a limit leaves something out: then any change may move the cut. */
  #isWhole = false;

  constructor(rules: RuleSet, trace?: Trace) {
    this.#rules = rules;
    this.#trace = trace;
  }

  /** Another builder, which starts from the work that this one has done. */
  copy(): MachineBuilder {
    const copy = new MachineBuilder(this.#rules, this.#trace);
    copy.#lookup = this.#lookup;
    copy.#paths = this.#paths;
    copy.#documents = this.#documents.slice();
    copy.#observations = this.#observations.slice();
    return copy;
  }

  #isAligned({ documents }: Snapshot, lookup: Lookup): boolean {
    return (
      lookup === this.#lookup &&
      documents.size === this.#paths.length &&
      this.#paths.every((path) => documents.has(path))
    );
  }

  #align(snapshot: Snapshot, lookup: Lookup): void {
    const before = new Map(lookup === this.#lookup ? this.#paths.map((path, at) => [path, at]) : []);
    this.#lookup = lookup;
    this.#paths = sortedPaths(snapshot);
    this.#documents = this.#paths.map((path) => this.#documents[before.get(path) ?? -1]);
    this.#observations = this.#paths.map((path) => this.#observations[before.get(path) ?? -1]);
  }

  #observation(at: number, path: string, stored: StoredDocument, lookup: Lookup): Observation {
    const known = this.#documents[at] === stored ? this.#observations[at] : undefined;
    if (known) return known;
    const shared = sharedUnder(lookup);
    const observation = this.#trace
      ? observe(path, stored, lookup, this.#trace)
      : (shared.find(path, stored) ?? shared.take(path, stored, observe(path, stored, lookup), this.#observations[at]));
    this.#documents[at] = stored;
    this.#observations[at] = observation;
    return observation;
  }

  /** The values that differ from the last snapshot's. Undefined if anything else differs: then call `build`. */
  *changedValues(snapshot: Snapshot): Steps<ChangedValues | undefined> {
    if (!this.#isWhole || withinLimits(snapshot) !== snapshot) return undefined;
    const lookup = lookupFor(this.#rules, snapshot);
    if (lookup !== this.#lookup || snapshot.documents.size !== this.#paths.length) return undefined;
    const changes: ChangedValues = new Map();
    let first = 0;
    for (let at = 0; at < this.#paths.length; at++) {
      const path = this.#paths[at] as string;
      const before = this.#observations[at] as Observation;
      const stored = snapshot.documents.get(path);
      if (!stored) return undefined;
      if (stored !== this.#documents[at]) {
        if (!addChanges(changes, before, this.#observation(at, path, stored, lookup), first)) return undefined;
        yield;
      }
      first += before.samples.length;
    }
    return changes;
  }

  build(snapshot: Snapshot): Machine {
    return atOnce(this.building(snapshot));
  }

  /** A builder does one thing at a time. Work beside these steps needs a `copy`. */
  *building(snapshot: Snapshot): Steps<Machine> {
    return yield* assemble(snapshot, yield* this.observing(snapshot), this.#rules);
  }

  /** Runs the rules on each document, which is most of a first build. Other builders with these rules gain by it too. */
  *observing(whole: Snapshot): Steps<Observed> {
    const snapshot = withinLimits(whole);
    const lookup = lookupFor(this.#rules, snapshot);
    if (!this.#isAligned(snapshot, lookup)) this.#align(snapshot, lookup);
    const cut = whole.documents.size - snapshot.documents.size;
    const all: Observed = { views: [], samples: [], facts: [], watched: [], logEntries: [], invalid: 0, cut };
    for (const [at, path] of this.#paths.entries()) {
      if (all.views.length > MAX_MACHINE_PARTS || all.samples.length + all.facts.length > MAX_SAMPLES) {
        all.cut += this.#paths.length - at;
        this.#documents.fill(undefined, at);
        this.#observations.fill(undefined, at);
        break;
      }
      const observation = this.#observation(at, path, snapshot.documents.get(path) as StoredDocument, lookup);
      for (const view of observation.views) all.views.push(view);
      for (const sample of observation.samples) all.samples.push(sample);
      for (const fact of observation.facts) all.facts.push(fact);
      if (observation.watched) all.watched.push(path);
      if (observation.entryDigest !== undefined) all.logEntries.push({ path, digest: observation.entryDigest });
      if (observation.isCut) all.cut++;
      all.invalid += observation.invalid;
      yield;
    }
    this.#isWhole = all.cut === 0;
    return all;
  }
}

export function buildMachine(snapshot: Snapshot, rules: RuleSet): Machine {
  return new MachineBuilder(rules).build(snapshot);
}
