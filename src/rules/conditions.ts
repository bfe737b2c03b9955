/** The `When` and `Unless` of a rule, compiled. */
import pointer from "json-pointer";
import type { Shared } from "./grammar.ts";
import { wordOf } from "./values.ts";

/** Where a text comes from: the keys of a pointer, or a fixed word. `{type}` and `{unit}` ask the part. */
export type TextSource = readonly string[] | string;

/** Holds if the source has one of the words. "*" stands for any value, "" for none. */
export type Condition = readonly [TextSource, ReadonlySet<string>];

export interface Conditional {
  readonly when: readonly Condition[];
  readonly unless: readonly (readonly Condition[])[];
}

export function textSource(word: string): TextSource {
  return word.startsWith("/") ? pointer.parse(word) : word;
}

function conditions(written: Shared["When"] = {}): Condition[] {
  return Object.entries(written).map(([source, words]) => [textSource(source), new Set(words.map(wordOf))]);
}

/** The conditions of all levels add up. */
export function conditionsOf(...levels: Pick<Shared, "When" | "Unless">[]): Conditional {
  return {
    when: levels.flatMap((level) => conditions(level.When)),
    unless: levels.map((level) => conditions(level.Unless)).filter((all) => all.length > 0),
  };
}
