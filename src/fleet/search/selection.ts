/** Picks targets by their labels and by the words of a search. It builds no machine, and unpacks nothing. */
import { causesIn } from "../../diagnosis/problem.ts";
import { groupBy } from "../../snapshot/lists.ts";
import type { Steps } from "../../snapshot/pace.ts";
import type { Target } from "../target.ts";

export interface Selection {
  /** In lower case. Each must be found. */
  readonly words: readonly string[];
  /** A target needs one of the values of each name. "" stands for a label that it lacks. */
  readonly labels: readonly (readonly [name: string, value: string])[];
}

/** Fewer characters are in nearly every machine's serial numbers. */
export const MIN_NUMBER_LENGTH = 3;

export function wordsIn(query: string): string[] {
  return [...new Set(query.toLowerCase().split(/\s+/).filter(Boolean))];
}

export function labelTest({ labels }: Selection): (target: Target) => boolean {
  const byName = [...groupBy(labels, ([name]) => name)];
  return ({ config: { labels: own } }: Target): boolean =>
    byName.every(([name, pairs]) => pairs.some(([, value]) => value === (Object.hasOwn(own, name) ? own[name] : "")));
}

/** The words that the target's own facts do not hold, so that they must be a part's. */
export function wordsLeft({ config, summary, lastError }: Target, words: readonly string[]): string[] {
  if (words.length === 0) return [];
  const text = [
    config.name,
    config.settings.origin,
    ...Object.entries(config.labels).map((pair) => pair.join("=")),
    summary?.info.model,
    summary?.info.serial,
    summary?.info.service_tag,
    lastError?.message,
    ...(summary ? causesIn(summary.diagnosis).map(({ message }) => message) : []),
  ]
    .join(" ")
    .toLowerCase();
  return words.filter((word) => !text.includes(word));
}

export function hasNumber({ partIndex }: Target, word: string): boolean {
  return word.length >= MIN_NUMBER_LENGTH && partIndex.numbers.includes(word);
}

export function* selecting(targets: readonly Target[], selection: Selection): Steps<Target[]> {
  const selected: Target[] = [];
  for (const target of targets.filter(labelTest(selection))) {
    if (wordsLeft(target, selection.words).every((word) => hasNumber(target, word))) selected.push(target);
    yield;
  }
  return selected;
}
