/** The filters by health and by label. */
import type { VNode } from "preact";
import type { TargetSummary } from "../../../server/api/types.ts";
import { amount } from "../../format.ts";
import { Shape, TONES, type Tone, tonesOf } from "../../parts/badge.tsx";
import { choose, type LabelValues, Select, splitLabel } from "./choice.tsx";

const ALWAYS_COUNTED: readonly Tone[] = ["critical", "down", "warning", "ok"];

export function HealthFilter({ targets, health }: { targets: readonly TargetSummary[]; health: string }): VNode {
  const tones = targets.flatMap(tonesOf);
  const filters = [undefined, ...(Object.keys(TONES) as Tone[])]
    .map((tone) => ({ tone, total: tone ? tones.filter((one) => one === tone).length : targets.length }))
    .filter(({ tone, total }) => !tone || total > 0 || tone === health || ALWAYS_COUNTED.includes(tone));
  return (
    <fieldset class="filters" aria-label="Show">
      {filters.map(({ tone, total }) => (
        <button
          key={tone}
          type="button"
          class={total === 0 ? "none" : undefined}
          aria-pressed={(tone ?? "") === health}
          onClick={(): void => choose({ health: tone ?? "" })}
        >
          <span>
            {tone && <Shape tone={tone} />}
            {tone ? TONES[tone].word : "All"}
          </span>{" "}
          <b>{amount(total)}</b>
        </button>
      ))}
    </fieldset>
  );
}

/** A label with more values, such as an asset number, is no use as a menu. The search finds it. */
const MAX_MENU_VALUES = 500;
const ALL = "";

/** An option's value is the JSON of its pairs, since an address may name several values of one label. */
export function LabelFilters({ labels, label }: { labels: LabelValues; label: readonly string[] }): VNode {
  const menus = [...labels].filter(([, values]) => values.length <= MAX_MENU_VALUES).map(([name]) => name);
  const names = new Set([...menus, ...label.map((pair) => splitLabel(pair)[0])]);
  function menu(name: string): VNode {
    const chosen = label.filter((pair) => splitLabel(pair)[0] === name);
    const others = label.filter((pair) => !chosen.includes(pair));
    const values = menus.includes(name) ? (labels.get(name) ?? []) : [];
    const options = new Map([
      [ALL, "All"],
      ...values.map((value) => [JSON.stringify([`${name}=${value}`]), value] as const),
    ]);
    const value = chosen.length > 0 ? JSON.stringify(chosen) : ALL;
    if (!options.has(value)) options.set(value, chosen.map((pair) => splitLabel(pair)[1] || "None").join(" or "));
    const onValue = (json: string): void => choose({ label: [...others, ...JSON.parse(json || "[]")] });
    return <Select key={name} label={name} value={value} options={[...options]} onValue={onValue} />;
  }
  return <>{[...names].map(menu)}</>;
}
