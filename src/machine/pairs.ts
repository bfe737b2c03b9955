/** Knowing a part again in a later snapshot. */
import { groupBy } from "../snapshot/lists.ts";

export interface Known {
  readonly kind: string;
  readonly name: string;
  readonly resource: string;
  readonly slot: string;
  readonly serial: string;
}

/** The surest first. A BMC update may renumber resources, so slots go before them. */
const KEYS: readonly ((part: Known) => string)[] = [
  ({ serial, slot }: Known): string => serial && slot && `${serial}\n${slot}`,
  ({ serial, resource }: Known): string => serial && `${serial}\n${resource}`,
  ({ serial }: Known): string => serial,
  ({ slot }: Known): string => slot,
  ({ resource, name }: Known): string => `${resource}\n${name}`,
  ({ name }: Known): string => name,
  // Some BMCs number firmware by its place in a list, and parts in two different slots are not one another's successors.
  ({ resource, kind, slot }: Known): string => (kind === "firmware" ? "" : `${resource}\n${slot}`),
];

export interface Paired<T> {
  /** The same part, or its successor in the same place. */
  readonly pairs: { readonly before: T; readonly after: T }[];
  readonly gone: T[];
  readonly come: T[];
}

/** A key that several parts share pairs none of them. */
export function pairParts<T extends Known>(earlier: readonly T[], later: readonly T[]): Paired<T> {
  const [olds, news] = [new Set(earlier), new Set(later)];
  const pairs: Paired<T>["pairs"] = [];
  for (const key of KEYS) {
    const keyOf = (part: T): string => key(part) && `${part.kind}\n${key(part)}`;
    const candidates = groupBy(news, keyOf);
    for (const [shared, [before, ...others]] of groupBy(olds, keyOf)) {
      const [after, ...rivals] = candidates.get(shared) ?? [];
      if (shared === "" || !after || others.length + rivals.length > 0) continue;
      pairs.push({ before, after });
      olds.delete(before);
      news.delete(after);
    }
  }
  return { pairs, gone: [...olds], come: [...news] };
}
