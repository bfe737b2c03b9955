/** A search through the history, and its parts as people type them. */
import { InputError } from "../input/errors.ts";
import { suggest } from "../input/schema.ts";
import { ENTRY_TYPES, type EntryType } from "./entry.ts";

export const DEFAULT_PAGE_SIZE = 100;
export const MAX_PAGE_SIZE = 1000;

export interface Query {
  readonly target?: string | undefined;
  readonly types?: readonly EntryType[] | undefined;
  /** The earliest time, in milliseconds. */
  readonly since?: number | undefined;
  /** Only entries with a lower id. */
  readonly cursor?: number | undefined;
  readonly limit: number;
}

/** One type, or several with commas between them. */
export function parseTypes(typed: string): EntryType[] {
  return typed.split(",").map((word) => {
    const type = ENTRY_TYPES.find((known) => known === word.trim().toLowerCase());
    if (!type) throw new InputError(`The type "${word.slice(0, 100)}" is not known. ${suggest(word, ENTRY_TYPES)}`);
    return type;
  });
}

const UNIT_MS: Readonly<Record<string, number>> = { s: 1e3, m: 6e4, h: 36e5, d: 864e5, w: 6048e5 };
/** In a URL, the plus of a time zone turns into a space unless it is escaped. */
const ISO_TIME = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(Z|[ +-]\d\d:?\d\d)?)?$/i;

/** An age such as "7d", or a date or time in ISO 8601, which is in UTC unless it names a zone. */
export function parseSince(typed: string, now: number): number {
  const [, amount, unit = ""] = /^(\d{1,6})([smhdw])$/.exec(typed.trim()) ?? [];
  if (amount) return Math.max(0, now - Number(amount) * (UNIT_MS[unit] ?? 0));
  const [, date, clock = "00:00", zone = "Z"] = ISO_TIME.exec(typed.trim()) ?? [];
  const time = date ? Date.parse(`${date}T${clock}${zone.replace(" ", "+").toUpperCase()}`) : Number.NaN;
  if (Number.isNaN(time))
    throw new InputError(
      `"${typed.slice(0, 100)}" is not a time. Write it like 12h, 7d, 2026-03-01 or 2026-03-01T08:00:00Z.`,
    );
  return time;
}
