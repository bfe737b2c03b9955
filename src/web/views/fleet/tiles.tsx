/** A tile for each machine, grouped by a label. A shape or a number says what its colour says. */
import type { VNode } from "preact";
import type { TargetSummary } from "../../../server/api/types.ts";
import { amount, count, joined, naturally, watts } from "../../format.ts";
import { Shape, TONES, tonesOf } from "../../parts/badge.tsx";
import { machineLink } from "../../route.ts";
import { choose, type LabelValues, labelOf, Select } from "./choice.tsx";

interface Measure {
  of(target: TargetSummary): number | null;
  text(value: number): string;
  /** Of a group's values. */
  summary(values: readonly number[]): string;
  /** The four values at which the next of five shades begins. */
  steps(values: readonly number[]): number[];
}

const celsius = (value: number): string => amount(Math.round(value), "°C");
const highest = (values: readonly number[]): number => values.reduce((a, b) => Math.max(a, b), -Infinity);

const MEASURES = new Map<string, Measure>([
  [
    "inlet",
    {
      of: ({ inlet_celsius }: TargetSummary): number | null => inlet_celsius && Math.round(inlet_celsius),
      text: celsius,
      summary: (values: readonly number[]): string => `up to ${celsius(highest(values))}`,
      steps: (): number[] => [20, 24, 28, 32],
    },
  ],
  [
    "power",
    {
      of: ({ power_watts }: TargetSummary): number | null => power_watts && Math.round(power_watts),
      text: watts,
      summary: (values: readonly number[]): string => `${watts(values.reduce((a, b) => a + b))} in all`,
      // Doubling steps tell small servers apart though a GPU machine stands beside them.
      steps(values: readonly number[]): number[] {
        const top = 250 * 2 ** Math.max(2, Math.floor(Math.log2(Math.max(1, highest(values)) / 250)));
        return [top / 8, top / 4, top / 2, top];
      },
    },
  ],
]);

const COLORS = [
  ["", "Health"],
  ["inlet", "Inlet temperature"],
  ["power", "Power draw"],
] as const;
/** No label can have this name. */
const BY_MODEL = "-model";

function valuesOf(targets: readonly TargetSummary[], measure: Measure): number[] {
  return targets.flatMap((target) => measure.of(target) ?? []);
}

function tile(target: TargetSummary, measure: Measure | undefined, steps: readonly number[]): VNode {
  const [tone] = tonesOf(target);
  const value = measure?.of(target) ?? null;
  const shade = value === null ? "unread" : `shade${steps.filter((step) => value >= step).length}`;
  const reading = measure && (value === null ? "–" : measure.text(value));
  const { word } = TONES[tone];
  return (
    <a
      key={target.name}
      class={`tile ${measure ? shade : tone}`}
      href={machineLink(target.name)}
      aria-label={[target.name, value === null ? "" : reading, word].filter(Boolean).join(", ")}
      title={joined(target.name, word, target.model, target.problem)}
    >
      {tone !== "ok" && <Shape tone={tone} />}
      <span>{target.name}</span> {reading && <b>{reading}</b>}
    </a>
  );
}

function Legend({ measure, steps }: { measure: Measure; steps: readonly number[] }): VNode {
  const texts = [`under ${measure.text(steps[0] ?? 0)}`, ...steps.map((step) => `from ${measure.text(step)}`)];
  return (
    <ul class="legend" aria-label="Shades">
      {texts.map((text, at) => (
        <li key={text} class={`shade${at}`}>
          {text}
        </li>
      ))}
    </ul>
  );
}

interface Props {
  readonly targets: readonly TargetSummary[];
  /** The shades depend on these, so that a filter does not change them. */
  readonly all: readonly TargetSummary[];
  readonly labels: LabelValues;
  readonly group: string;
  readonly color: string;
}

export function Tiles({ targets, all, labels, group, color }: Props): VNode {
  const names = [...labels.keys(), BY_MODEL];
  const by = [group, "rack", ...names].find((name) => names.includes(name)) ?? BY_MODEL;
  const noun = by === BY_MODEL ? "model" : by;
  const measure = MEASURES.get(color);
  const steps = measure?.steps(valuesOf(all, measure)) ?? [];
  const groups = new Map<string, TargetSummary[]>();
  for (const target of targets) {
    const value = by === BY_MODEL ? target.model : labelOf(target, by);
    if (!groups.get(value)?.push(target)) groups.set(value, [target]);
  }
  function note(members: readonly TargetSummary[]): string {
    const values = measure ? valuesOf(members, measure) : [];
    const unwell = members.filter((one) => tonesOf(one)[0] !== "ok").length;
    const summary = measure ? values.length > 0 && measure.summary(values) : unwell > 0 && `${amount(unwell)} not OK`;
    return joined(count(members.length, "machine"), summary);
  }
  return (
    <>
      <div class="controls">
        <Select
          label="Group by"
          value={by}
          options={names.map((name) => [name, name === BY_MODEL ? "Model" : name])}
          onValue={(name): void => choose({ group: name })}
        />
        <Select
          label="Colour by"
          value={measure ? color : ""}
          options={COLORS}
          onValue={(name): void => choose({ color: name })}
        />
        {measure && <Legend measure={measure} steps={steps} />}
      </div>
      <div class="racks">
        {[...groups]
          .sort(([a], [b]) => Number(a === "") - Number(b === "") || naturally(a, b))
          .map(([value, members]) => (
            <section key={value} class="card">
              <header>
                <h2>{value ? `${by === BY_MODEL ? "" : `${by} `}${value}` : `No ${noun}`}</h2>
                <span class="muted">{note(members)}</span>
              </header>
              <div class={measure ? "tiles measured" : "tiles"}>
                {members.map((target) => tile(target, measure, steps))}
              </div>
            </section>
          ))}
      </div>
    </>
  );
}
