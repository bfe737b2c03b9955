/** What the rules found in one document. It depends on nothing else, so it is kept while the document is unchanged. */
import type { Emitter } from "../rules/compile.ts";
import type { FactRule } from "../rules/compile-facts.ts";
import type { View } from "./identity/views.ts";

export const MAX_SERIES = 50_000;

export interface Sample {
  readonly emitter: Emitter;
  readonly place: string;
  /** The path of the part that it belongs to, where a rule's `For` names another than the one at `place`. */
  readonly linked?: string;
  /** The labels that tell the series from its part's others, as text. */
  readonly labels: string;
  /** The labels of a part's `_info`, each as text. Its other views fill in those that are missing. */
  readonly facts: readonly string[] | undefined;
  readonly value: number;
}

export interface Fact {
  readonly rule: FactRule;
  readonly place: string;
  /** Texts, or for a link the places that it names, folded. */
  readonly values: readonly string[];
}

export interface Observation {
  readonly views: readonly View[];
  readonly samples: readonly Sample[];
  readonly facts: readonly Fact[];
  /** Values that did not fit their type. */
  readonly invalid: number;
  /** It could give a refreshed series, or list a new part, that it does not now. */
  readonly watched: boolean;
  /** For a log entry, what tells its copies from other entries. */
  readonly entryDigest: number | undefined;
  /** A limit has left parts or samples out. */
  readonly isCut: boolean;
}

/** Hears of each value that a rule read, and of its place. There is no sample if the value did not fit. */
export type Trace = (emitter: Emitter, place: string, sample: Sample | undefined) => void;
