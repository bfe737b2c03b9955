/** A physical part with its readings and facts, and the ways to ask for them. */
import type { LinkFact, TextFact } from "../rules/fact-names.ts";
import { knownLabels, type Labels, parseLabels } from "../rules/labels.ts";
import { MAX_FACT_LENGTH } from "../snapshot/memo.ts";
import type { View } from "./identity/views.ts";
import type { Fact, Sample } from "./observation.ts";

export interface Part {
  readonly kind: string;
  /** The place of the winning view, less the service root. */
  readonly resource: string;
  readonly name: string;
  /** The BMC says that the slot is empty, and nothing shows otherwise. */
  readonly absent: boolean;
  /** It is not absent, and does not look like an empty slot either. */
  readonly isFitted: boolean;
  /** The winning view first. */
  readonly views: readonly [View, ...View[]];
  /** Health, state, measurements and thresholds: each series that the rules give it, exported or not. */
  readonly readings: Reading[];
  /** In order of precedence. */
  readonly facts: Fact[];
}

export interface Located {
  readonly part: Part;
  readonly position: number;
}

export interface Parts {
  readonly all: readonly Part[];
  /** The part that has a view at this place, or else at the nearest place above it, and that view's position. */
  locate(place: string): Located | undefined;
}

/** A sample that offers a value for a series. */
export interface Claim {
  readonly sample: Sample;
  readonly part: Part | undefined;
  /** The view that it was read from or under, and that view's position among the part's. */
  readonly view: View | undefined;
  readonly position: number;
}

function justAbove(value: number): number {
  return value * (1 + Math.sign(value) * Number.EPSILON) + Number.MIN_VALUE;
}

/**
 * One series of the machine. It notes what was asked of it: while its value is at least `low` and at most `high`,
 * every answer stays the same, so a refresh that only moves it there needs no new diagnosis.
 */
export class Reading {
  readonly metric: string;
  /** `,name="value"` for each label but `target` and the target's own. */
  readonly labelsText: string;
  /** For showing the value. Use `value`, `isAbove` or `isBelow` to decide anything by it. */
  readonly shown: number;
  /** The winner first. */
  readonly claims: readonly [Claim, ...Claim[]];
  low = -Infinity;
  high = Infinity;
  #allLabels: Labels | undefined;

  constructor(metric: string, labelsText: string, value: number, claims: Reading["claims"]) {
    this.metric = metric;
    this.labelsText = labelsText;
    this.shown = value;
    this.claims = claims;
  }

  get sample(): Sample {
    return this.claims[0].sample;
  }

  /** Those that tell it from its part's other series of the metric. */
  get labels(): Labels {
    return knownLabels(this.sample.labels);
  }

  /** With `resource`, `name` and what an `_info` series states. */
  get allLabels(): Labels {
    this.#allLabels ??= parseLabels(this.labelsText);
    return this.#allLabels;
  }

  get value(): number {
    this.low = this.shown;
    this.high = this.shown;
    return this.shown;
  }

  isAbove(limit: number): boolean {
    if (this.shown > limit) this.low = Math.max(this.low, Math.min(justAbove(limit), this.shown));
    else this.high = Math.min(this.high, limit);
    return this.shown > limit;
  }

  isBelow(limit: number): boolean {
    if (this.shown < limit) this.high = Math.min(this.high, Math.max(-justAbove(-limit), this.shown));
    else this.low = Math.max(this.low, limit);
    return this.shown < limit;
  }
}

export function readingOf({ readings }: Part, metric: string): Reading | undefined {
  return readings.find((reading) => reading.metric === metric);
}

export function readingsOf({ readings }: Part, metric: string): Reading[] {
  return readings.filter((reading) => reading.metric === metric);
}

export function numberOf(part: Part, metric: string): number | undefined {
  return readingOf(part, metric)?.value;
}

export function worstReading(readings: readonly Reading[]): Reading | undefined {
  return readings.reduce<Reading | undefined>(
    (worst, one) => (worst && worst.value >= one.value ? worst : one),
    undefined,
  );
}

export function isHealth({ metric, sample }: Reading): boolean {
  return metric.endsWith("_health") || (sample.emitter.type === "health" && !metric.endsWith("_rollup"));
}

/** The worst health that any rule gives the part itself, roll-ups aside: 0 OK, 1 warning, 2 critical, -1 not stated. */
export function healthOf({ readings }: Part): Reading | undefined {
  return worstReading(readings.filter(isHealth));
}

/** The numbers of `hw_KIND_state` that decide anything. */
export const STATE = { enabled: 0, disabled: 1, unavailableOffline: 9, updating: 10, degraded: 12 } as const;

export function stateOf(part: Part): Reading | undefined {
  return readingOf(part, `hw_${part.kind}_state`);
}

/** Whether its state is one in which a part does not work: disabled, offline, on standby, starting and the like. */
export function isOutOfService(part: Part): boolean {
  const state = stateOf(part)?.value ?? STATE.enabled;
  return state > STATE.enabled && state <= STATE.updating;
}

export function factsOf({ facts }: Part, name: TextFact | LinkFact): string[] {
  return facts.flatMap(({ rule, values }) => (rule.name === name ? values : []));
}

/** The labels of the part's `_info` series are facts too. They follow a rule with a priority above 0, and precede the rest. */
export function factOf(part: Part, name: TextFact): string {
  const fact = part.facts.find(({ rule }) => rule.name === name);
  const info = fact && fact.rule.priority > 0 ? undefined : readingOf(part, `hw_${part.kind}_info`);
  const label = info && name !== "name" ? info.allLabels[name] : undefined;
  return label?.slice(0, MAX_FACT_LENGTH) ?? fact?.values[0] ?? "";
}

/** For sizes and counts, where 0 means "not known". */
export function positiveFactOf(part: Part, name: TextFact): number | undefined {
  return factsOf(part, name)
    .map(Number)
    .find((value) => value > 0 && Number.isFinite(value));
}

/** The first value that a view which is not absent gives. */
export function statedBy({ views }: Part, key: "serial" | "uuid" | "where" | "pciAddress"): string {
  return views.find((view) => !view.absent && view[key] !== "")?.[key] ?? "";
}
