/** Labels in Prometheus's text format. */
import { memoize } from "../snapshot/memo.ts";
import type { Pair } from "./patterns.ts";

export const MAX_LABEL_LENGTH = 256;

/** Whatever a BMC sent, the result is valid text on one line. */
function escapeLabel(value: string): string {
  return value
    .toWellFormed()
    .replace(/["\\]|\p{Cc}+/gu, (found) => (found === '"' || found === "\\" ? `\\${found}` : " "));
}

/** `,name="value"`, or "" for an empty value, which Prometheus takes for no label. */
export function labelText(name: string, value: string, limit: number = MAX_LABEL_LENGTH): string {
  return value === "" ? "" : `,${name}="${escapeLabel(value.slice(0, limit))}"`;
}

/** As a part's series start. A rule of plain paths may give the same labels, and must then give the same text. */
function rank(label: string): number {
  return label.startsWith(",resource=") ? 0 : label.startsWith(",name=") ? 1 : 2;
}

export function labelsText(pairs: readonly Pair[]): string {
  return pairs
    .map(([name, value]) => labelText(name, value))
    .sort((a, b) => rank(a) - rank(b) || (a < b ? -1 : 1))
    .join("");
}

export type Labels = Readonly<Record<string, string>>;

/** Reads back what `labelText` wrote. */
export function parseLabels(text: string): Labels {
  const pairs = text.matchAll(/(\w+)="((?:[^"\\]|\\.)*)"/gs);
  return Object.fromEntries(Array.from(pairs, ([, name, value = ""]) => [name, value.replace(/\\(.)/g, "$1")]));
}

/** For the few sets of labels that tell one part's series apart. */
export const knownLabels: (text: string) => Labels = memoize(parseLabels, 10_000);
