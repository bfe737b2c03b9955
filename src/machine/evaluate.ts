/** Snapshot → series. A pure function, which does no work again on a document that it has seen. */

import type { RuleSet } from "../rules/rule-set.ts";
import { selectFiles } from "../rules/select.ts";
import { addMoves, type Moves, type Slots, slotsOf } from "../series/patch-readings.ts";
import type { StoredDocument } from "../snapshot/document.ts";
import { MAX_MACHINE_PARTS, withinLimits } from "../snapshot/size.ts";
import { type Needs, type Snapshot, sortedPaths } from "../snapshot/snapshot.ts";
import { identifyParts, type Parts } from "./identity/parts.ts";
import type { View } from "./identity/views.ts";
import { type Lookup, lookupFor } from "./lookup.ts";
import { MAX_SERIES, type Merged, merge } from "./merge.ts";
import { needsOf } from "./needs.ts";
import { type Observation, observe, type Sample, type Trace } from "./observe.ts";
import { Shared } from "./share.ts";

export interface Evaluation extends Merged {
  /** Series past their limit, and one more for each document that a limit has cut short or left out. */
  readonly dropped: number;
  /** Values that did not fit their type. */
  readonly invalid: number;
  readonly parts: Parts;
  readonly needs: Needs;
}

/** Copies of a part give several samples for one series. */
const MAX_SAMPLES: number = 4 * MAX_SERIES;

const sharing = new WeakMap<Lookup, Shared>();

function shared(lookup: Lookup, path: string, fresh: Observation): Observation {
  const latest = sharing.get(lookup) ?? new Shared();
  sharing.set(lookup, latest);
  return latest.take(path, fresh);
}

/** Evaluates the successive snapshots of one target. */
export class Evaluator {
  readonly #rules: RuleSet;
  readonly #trace: Trace | undefined;
  #lookup: Lookup | undefined;
  /** Three parallel lists in path order, which take less memory than a map of records. */
  #paths: readonly string[] = [];
  #documents: (StoredDocument | undefined)[] = [];
  #observations: (Observation | undefined)[] = [];
  /** Undefined while a limit leaves something out: then any change may move the cut. */
  #slots: Slots | undefined;

  constructor(rules: RuleSet, trace?: Trace) {
    this.#rules = rules;
    this.#trace = trace;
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
    const fresh = observe(path, stored, lookup, this.#trace);
    const observation = this.#trace ? fresh : shared(lookup, path, fresh);
    this.#documents[at] = stored;
    this.#observations[at] = observation;
    return observation;
  }

  /** The readings that have moved since the last snapshot. Undefined if anything else has changed: then call `evaluate`. */
  movesIn(snapshot: Snapshot): Moves | undefined {
    if (!this.#slots || withinLimits(snapshot) !== snapshot) return undefined;
    const lookup = lookupFor(this.#rules, selectFiles(this.#rules.files, snapshot));
    if (!this.#isAligned(snapshot, lookup)) return undefined;
    const moves: Moves = new Map();
    let first = 0;
    for (const [at, path] of this.#paths.entries()) {
      const before = this.#observations[at] as Observation;
      const after = this.#observation(at, path, snapshot.documents.get(path) as StoredDocument, lookup);
      if (after !== before && !addMoves(moves, before, after, this.#slots.subarray(first))) return undefined;
      first += before.samples.length;
    }
    return moves;
  }

  evaluate(whole: Snapshot): Evaluation {
    const snapshot = withinLimits(whole);
    const lookup = lookupFor(this.#rules, selectFiles(this.#rules.files, snapshot));
    if (!this.#isAligned(snapshot, lookup)) this.#align(snapshot, lookup);
    const views: View[] = [];
    const samples: Sample[] = [];
    const watched: string[] = [];
    let invalid = 0;
    let cut = whole.documents.size - snapshot.documents.size;
    for (const [at, path] of this.#paths.entries()) {
      if (views.length > MAX_MACHINE_PARTS || samples.length > MAX_SAMPLES) {
        cut += this.#paths.length - at;
        this.#documents.fill(undefined, at);
        this.#observations.fill(undefined, at);
        break;
      }
      const observation = this.#observation(at, path, snapshot.documents.get(path) as StoredDocument, lookup);
      for (const view of observation.views) views.push(view);
      for (const sample of observation.samples) samples.push(sample);
      if (observation.watched) watched.push(path);
      if (observation.isCut) cut++;
      invalid += observation.invalid;
    }
    const parts = identifyParts(views);
    const merged = merge(samples, parts);
    this.#slots = cut > 0 ? undefined : slotsOf(samples, merged);
    return {
      ...merged,
      dropped: merged.dropped + cut,
      invalid,
      parts,
      needs: needsOf(snapshot, merged, parts, watched),
    };
  }
}

export function evaluate(snapshot: Snapshot, rules: RuleSet): Evaluation {
  return new Evaluator(rules).evaluate(snapshot);
}
