/** What the rules made of a snapshot, and what they left. */

import { MachineBuilder } from "../machine/builder.ts";
import type { Sample } from "../machine/observation.ts";
import type { Emitter } from "../rules/compile.ts";
import type { RuleSet } from "../rules/rule-set.ts";
import { selectFiles } from "../rules/select.ts";
import { type Leaf, placeOf, survey } from "../rules/tools/survey.ts";
import { groupBy } from "../snapshot/lists.ts";
import { pathOf } from "../snapshot/paths.ts";
import type { Snapshot } from "../snapshot/snapshot.ts";
import { sampleLine } from "./render.ts";

export interface Source {
  /** The file and the rule in it. */
  readonly rule: string;
  readonly place: string;
}

export interface Explanation {
  /** Each series, with the source that won first. */
  readonly series: readonly { readonly line: string; readonly sources: readonly Source[] }[];
  /** Values that did not fit their rule's type, and placeholders. */
  readonly invalid: readonly Source[];
  /** Files that are for other vendors or models. */
  readonly unselected: readonly string[];
  /** Properties of the other files that gave no series. */
  readonly idle: readonly { readonly rule: string; readonly name: string }[];
  /** Health values and readings that no rule exports, by their pattern. */
  readonly unexported: readonly {
    readonly path: string;
    readonly pointer: string;
    readonly count: number;
    readonly example: unknown;
  }[];
}

const HEALTH_KEY = /health|status$|^condition$/i;
const HEALTH_WORD = /^(ok|warning|critical|degraded|error|failed)$/i;
const READING_KEY = /Reading|Celsius|Temp|Watt|Volt(s|age)$|Amps|RPM|Percent|Joules|kWh|ErrorCount/;
const SETTING_KEY = /threshold|range|min|max|limit|allowable|rated|nominal|default|setpoint|@/i;

function isOfInterest({ key, keys, value, holder }: Leaf, snapshot: Snapshot): boolean {
  if (/^HealthRollup$/i.test(key) && value === holder.Health) return false;
  if (typeof value === "string") return HEALTH_KEY.test(key) && HEALTH_WORD.test(value);
  const isExcerpt =
    typeof holder.DataSourceUri === "string" && snapshot.documents.has(pathOf(holder.DataSourceUri) ?? "");
  return (
    typeof value === "number" &&
    READING_KEY.test(key) &&
    !isExcerpt &&
    !keys.some((step) => SETTING_KEY.test(String(step)) || step === "Attributes")
  );
}

export function explain(snapshot: Snapshot, rules: RuleSet): Explanation {
  const places = new Map<Sample, string>();
  const invalid: Source[] = [];
  function trace(emitter: Emitter, place: string, sample: Sample | undefined): void {
    if (!rules.serves(emitter)) return;
    if (sample) places.set(sample, place);
    else invalid.push({ rule: emitter.origin, place });
  }
  const { series: families, parts, placeholders } = new MachineBuilder(rules, trace).build(snapshot);
  for (const sample of placeholders) trace(sample.emitter, places.get(sample) ?? sample.place, undefined);

  const series = [...families].flatMap(([name, all]) =>
    all.map(({ labelsText, shown, claims }) => ({
      line: sampleLine(name, labelsText, shown).trimEnd(),
      sources: claims.map(({ sample }) => ({ rule: sample.emitter.origin, place: places.get(sample) ?? sample.place })),
    })),
  );
  const sources = series.flatMap((one) => one.sources);
  const working = new Set(sources.map(({ rule }) => rule));
  const selected = selectFiles(rules.files, snapshot);
  const emitters = selected
    .flatMap((file) => file.rules)
    .flatMap((rule) => rule.emitters)
    .filter(rules.serves);
  const idle = new Map(
    emitters.filter(({ origin }) => !working.has(origin)).map(({ origin, name }) => [origin, { rule: origin, name }]),
  );

  const read = new Set([...sources, ...invalid].map(({ place }) => place));
  function isLeft(leaf: Leaf): boolean {
    if (!isOfInterest(leaf, snapshot) || read.has(placeOf(leaf))) return false;
    const { part, position = 0 } = parts.locate(placeOf(leaf)) ?? {};
    return !part?.absent && !(position > 0 && part?.views[position]?.repeats);
  }
  const unexported = [
    ...groupBy(survey(snapshot, isLeft), ([, shape]) => `${shape.path}#${shape.pointer}`).values(),
  ].map((group) => {
    const [leaf, { path, pointer }] = group[0];
    return { path, pointer, count: group.length, example: leaf.value };
  });
  return {
    series,
    invalid,
    unselected: rules.files.filter((file) => !selected.includes(file)).map(({ name }) => name),
    idle: [...idle.values()],
    unexported,
  };
}
