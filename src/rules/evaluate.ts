/** Snapshot → series. A pure function, which does no work again on a document that it has seen. */
import type { StoredDocument } from "../snapshot/document.ts";
import { identifyParts, type Parts } from "../snapshot/parts/parts.ts";
import type { View } from "../snapshot/parts/views.ts";
import { compareNaturally } from "../snapshot/paths.ts";
import type { Needs, Snapshot } from "../snapshot/snapshot.ts";
import { type Lookup, lookupFor } from "./lookup.ts";
import { type Merged, merge } from "./merge.ts";
import { needsOf } from "./needs.ts";
import { type Observation, observe, type Sample, type Trace } from "./observe.ts";
import type { RuleSet } from "./rule-set.ts";
import { selectFiles } from "./select.ts";

export interface Evaluation extends Merged {
  /** Values that did not fit their type. */
  readonly invalid: number;
  readonly parts: Parts;
  readonly needs: Needs;
}

/** Evaluates the successive snapshots of one target. */
export class Evaluator {
  readonly #rules: RuleSet;
  readonly #trace: Trace | undefined;
  #lookup: Lookup | undefined;
  #observed = new WeakMap<StoredDocument, Observation>();

  constructor(rules: RuleSet, trace?: Trace) {
    this.#rules = rules;
    this.#trace = trace;
  }

  #observeAll(snapshot: Snapshot): [string, Observation][] {
    const lookup = lookupFor(this.#rules, selectFiles(this.#rules.files, snapshot));
    if (lookup !== this.#lookup) this.#observed = new WeakMap();
    this.#lookup = lookup;
    const found: [string, Observation][] = [];
    for (const [path, stored] of snapshot.documents) {
      let observation = this.#observed.get(stored);
      if (!observation) {
        observation = observe(path, stored, lookup, this.#trace);
        this.#observed.set(stored, observation);
      }
      if (observation.watched || observation.views.length + observation.samples.length + observation.invalid > 0)
        found.push([path, observation]);
    }
    return found.sort(([a], [b]) => compareNaturally(a, b));
  }

  evaluate(snapshot: Snapshot): Evaluation {
    const views: View[] = [];
    const samples: Sample[] = [];
    const watched: string[] = [];
    let invalid = 0;
    for (const [path, observation] of this.#observeAll(snapshot)) {
      for (const view of observation.views) views.push(view);
      for (const sample of observation.samples) samples.push(sample);
      if (observation.watched) watched.push(path);
      invalid += observation.invalid;
    }
    const parts = identifyParts(views);
    const merged = merge(samples, parts);
    return { ...merged, invalid, parts, needs: needsOf(snapshot, merged, parts, watched) };
  }
}

export function evaluate(snapshot: Snapshot, rules: RuleSet): Evaluation {
  return new Evaluator(rules).evaluate(snapshot);
}
