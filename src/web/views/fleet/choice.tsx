/** What the fleet's tabs share: changing the choice in the address, and asking the API with it. */
import type { VNode } from "preact";
import type { TargetSummary } from "../../../server/api/types.ts";
import { naturally } from "../../format.ts";
import { Empty } from "../../parts/basics.tsx";
import { type Choice, fleetLink, parseRoute, replaceAddress } from "../../route.ts";

export const TYPING_PAUSE_MS = 80;

/** Any change starts again at the first page. */
export function choose(change: Partial<Choice>): void {
  const route = parseRoute(location.hash);
  if (route.view === "fleet") replaceAddress(fleetLink({ ...route.choice, from: "", ...change }));
}

export function selectionOf({ q, label }: Choice): { q: string; label: readonly string[] } {
  return { q: q.trim(), label };
}

export function splitLabel(pair: string): [name: string, value: string] {
  const at = pair.indexOf("=");
  return [pair.slice(0, at), pair.slice(at + 1)];
}

export function labelOf({ labels }: TargetSummary, name: string): string {
  return Object.hasOwn(labels, name) ? (labels[name] ?? "") : "";
}

export type LabelValues = ReadonlyMap<string, readonly string[]>;

/** The values of each label, both in order. */
export function labelValuesIn(targets: readonly TargetSummary[]): LabelValues {
  const found = new Map<string, Set<string>>();
  for (const { labels } of targets)
    for (const [name, value] of Object.entries(labels))
      found.set(name, (found.get(name) ?? new Set<string>()).add(value));
  const names = [...found.keys()].sort(naturally);
  return new Map(names.map((name) => [name, [...(found.get(name) ?? [])].sort(naturally)]));
}

interface SelectProps {
  readonly label: string;
  readonly value: string;
  readonly options: readonly (readonly [value: string, text: string])[];
  onValue(value: string): void;
}

export function Select({ label, value, options, onValue }: SelectProps): VNode {
  return (
    <label class="select">
      <span class="muted">{label}</span>
      <select value={value} onChange={(event): void => onValue(event.currentTarget.value)}>
        {options.map(([option, text]) => (
          <option key={option} value={option}>
            {text}
          </option>
        ))}
      </select>
    </label>
  );
}

export function NoMatch({ what }: { what: string }): VNode {
  return (
    <Empty title={`No ${what} matches`}>
      <button type="button" class="link" onClick={(): void => choose({ q: "", label: [], health: "" })}>
        Show the whole fleet
      </button>
    </Empty>
  );
}
