/** Each condition has a shape and a word, so that its colour is never all that tells it. */
import type { VNode } from "preact";
import type { SavedSummary, Status, TargetSummary } from "../../server/api/types.ts";

export type Tone = Status | "down" | "stale" | "pending";

const RING = "M8 1a7 7 0 1 0 0 14A7 7 0 0 0 8 1zm0 1.6a5.4 5.4 0 1 1 0 10.8A5.4 5.4 0 0 1 8 2.6z";

/** In the order in which to look at them. */
export const TONES: Readonly<Record<Tone, { readonly word: string; readonly shape: string }>> = {
  critical: {
    word: "Critical",
    shape:
      "M5 1h6l4 4v6l-4 4H5l-4-4V5zm.8 3.6L4.6 5.8 6.8 8l-2.2 2.2 1.2 1.2L8 9.2l2.2 2.2 1.2-1.2L9.2 8l2.2-2.2-1.2-1.2L8 6.8z",
  },
  down: { word: "Down", shape: "M1.5 1.5h13v13h-13zM7 4v4H4.5L8 12l3.5-4H9V4z" },
  stale: { word: "Stale", shape: `${RING}M7.2 4h1.6v3.6l2.4 1.6-.9 1.3-3.1-2.1z` },
  warning: { word: "Warning", shape: "M8 1l7.7 13.5H.3zm-.8 4.8v4.4h1.6V5.8zm0 5.4v1.6h1.6v-1.6z" },
  pending: { word: "Pending", shape: "M1 6.5h3v3H1zm5.5 0h3v3h-3zm5.5 0h3v3h-3z" },
  unknown: { word: "Unknown", shape: `${RING}M5 7.2h6v1.6H5z` },
  ok: { word: "OK", shape: "M8 1a7 7 0 1 0 0 14A7 7 0 0 0 8 1zm2.8 4l1.2 1.2-5 5-3-3L5.2 7 7 8.8z" },
};

const ORDER = Object.keys(TONES);

export function rankOf(tone: Tone): number {
  return ORDER.indexOf(tone);
}

export function Shape({ tone }: { tone: Tone }): VNode {
  return (
    <svg class={`shape ${tone}`} viewBox="0 0 16 16" aria-hidden="true">
      <path d={TONES[tone].shape} fill-rule="evenodd" />
    </svg>
  );
}

export function Badge({ tone, word = TONES[tone].word }: { tone: Tone; word?: string }): VNode {
  return (
    <span class={`badge ${tone}`}>
      <Shape tone={tone} />
      {word}
    </span>
  );
}

/** All that the API says of a machine, the most urgent first. An "OK" from before an outage is left out. */
export function tonesOf(machine: TargetSummary | SavedSummary): [Tone, ...Tone[]] {
  if (!("state" in machine)) return [machine.health];
  const { state, stale, health } = machine;
  const isBad = health === "critical" || health === "warning";
  const tones: Tone[] = [];
  if (state !== "up") tones.push(state);
  if (stale) tones.push("stale");
  if (isBad) tones.push(health);
  const [first = health, ...others] = tones.sort((a, b) => rankOf(a) - rankOf(b));
  return [first, ...others];
}

export function Badges({ machine }: { machine: TargetSummary | SavedSummary }): VNode {
  return (
    <span class="badges">
      {tonesOf(machine).map((tone) => (
        <Badge key={tone} tone={tone} />
      ))}
    </span>
  );
}
