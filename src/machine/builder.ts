/** Snapshot and rules → machine. A pure function, which keeps its work on the documents that it has seen. */
import type { RuleSet } from "../rules/rule-set.ts";
import type { StoredDocument } from "../snapshot/document.ts";
import { DocumentList } from "../snapshot/document-list.ts";
import { atOnce, type Steps } from "../snapshot/pace.ts";
import { sharedCopy } from "../snapshot/shared-copies.ts";
import { MAX_MACHINE_PARTS, withinLimits } from "../snapshot/size.ts";
import type { Snapshot } from "../snapshot/snapshot.ts";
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

type Kept = Observation | undefined;

/** Builds the machine of one target from its successive snapshots. */
export class MachineBuilder {
  readonly #rules: RuleSet;
  readonly #trace: Trace | undefined;
  #lookup: Lookup | undefined;
  #documents = DocumentList.of();
  /** For each document in order: what the rules found in it, and where its samples start among the machine's. */
  #kept: Kept[] = [];
  #firstSamples = new Int32Array();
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
    copy.#documents = this.#documents;
    copy.#kept = this.#kept.slice();
    return copy;
  }

  /**
   * Forgets what it has found in documents with a serial number. No other machine shares that, so it adds up over a
   * fleet. It is found again when such a document changes, or for the next build.
   */
  shrink(): void {
    this.#kept = this.#kept.map((kept) => (kept?.views.every(({ serial }) => serial === "") ? kept : undefined));
  }

  /** `own` is what was kept of the last document at this path. */
  #observe(path: string, stored: StoredDocument, lookup: Lookup, own?: Kept): Observation {
    if (this.#trace) return observe(path, stored, lookup, this.#trace);
    const shared = sharedUnder(lookup);
    return shared.find(path, stored) ?? shared.take(path, stored, observe(path, stored, lookup), own);
  }

  /** The values that differ from the last snapshot's. Undefined if anything else differs: then call `build`. */
  *changedValues(snapshot: Snapshot): Steps<ChangedValues | undefined> {
    const [last, documents] = [this.#documents, DocumentList.of(snapshot.documents)];
    const lookup = lookupFor(this.#rules, snapshot);
    if (!this.#isWhole || lookup !== this.#lookup || documents.paths !== last.paths) return undefined;
    const changes: ChangedValues = new Map();
    const renewed = new Map<number, Observation>();
    let hasGrown = false;
    for (let at = 0; at < documents.size; at++) {
      const [stored, old] = [documents.stored[at] as StoredDocument, last.stored[at] as StoredDocument];
      if (stored === old) continue;
      const path = documents.paths[at] as string;
      const before = this.#kept[at] ?? this.#observe(path, old, lookup);
      const after = this.#observe(path, stored, lookup, before);
      if (!addChanges(changes, before, after, this.#firstSamples[at] as number)) return undefined;
      renewed.set(at, after);
      hasGrown ||= (stored.values ?? 0) > (old.values ?? 0);
      yield;
    }
    if (hasGrown && withinLimits(snapshot) !== snapshot) return undefined;
    for (const [at, observation] of renewed) this.#kept[at] = observation;
    this.#documents = documents;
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
    const documents = DocumentList.of(snapshot.documents);
    const last = lookup === this.#lookup ? this.#documents : DocumentList.of();
    const cut = whole.documents.size - documents.size;
    const all: Observed = { views: [], samples: [], facts: [], watched: [], logEntries: [], invalid: 0, cut };
    const kept = new Array<Kept>(documents.size);
    const firstSamples = new Int32Array(documents.size);
    for (const [at, path] of documents.paths.entries()) {
      if (all.views.length > MAX_MACHINE_PARTS || all.samples.length + all.facts.length > MAX_SAMPLES) {
        all.cut += documents.size - at;
        break;
      }
      const [stored, old] = [documents.stored[at] as StoredDocument, last.get(path)];
      const own = old && this.#kept[last.positionOf(path)];
      const observation = own && stored === old ? own : this.#observe(path, stored, lookup, own);
      kept[at] = observation;
      firstSamples[at] = all.samples.length;
      for (const view of observation.views) all.views.push(view);
      for (const sample of observation.samples) all.samples.push(sample);
      for (const fact of observation.facts) all.facts.push(fact);
      if (observation.watched) all.watched.push(path);
      if (observation.entryDigest !== undefined) all.logEntries.push({ path, digest: observation.entryDigest });
      if (observation.isCut) all.cut++;
      all.invalid += observation.invalid;
      yield;
    }
    this.#lookup = lookup;
    this.#documents = documents;
    this.#kept = kept;
    this.#firstSamples = sharedCopy(firstSamples);
    this.#isWhole = all.cut === 0;
    return all;
  }
}

export function buildMachine(snapshot: Snapshot, rules: RuleSet): Machine {
  return new MachineBuilder(rules).build(snapshot);
}
