/** From a JSON value to a sample's number. */
import { number } from "../snapshot/json.ts";
import { parseTime } from "../snapshot/time.ts";
import type { SeriesSpec, ValueType } from "./grammar.ts";

/** Gives undefined where there is no value, and NaN for a value that does not fit the type. */
export type Convert = (value: unknown, readAt: number | undefined) => number | undefined;

const STATES =
  "Enabled Disabled Absent Deferring InTest Quiesced StandbyOffline StandbySpare Starting UnavailableOffline Updating Qualified Degraded";

const WORDS: Partial<Record<ValueType, Readonly<Record<string, number>>>> = {
  health: { OK: 0, Warning: 1, Critical: 2, null: -1 },
  state: Object.fromEntries(STATES.split(" ").map((state, code) => [state, code])),
  bool: { false: 0, true: 1, null: -1 },
  enum: {},
};

/** How a scalar is compared with the words of a rule. */
export function wordOf(value: unknown): string {
  return String(value).trim().toLowerCase();
}

function byWord(words: Readonly<Record<string, number>>): Convert {
  const table = new Map(Object.entries(words).map(([word, code]) => [wordOf(word), code]));
  // A word such as ">0" stands for every higher number. Of several, the highest that is passed counts.
  const ranges = [...table]
    .flatMap(([word, code]) => {
      const above = word.startsWith(">") ? number(word.slice(1)) : undefined;
      return above === undefined ? [] : [{ above, code }];
    })
    .sort((a, b) => b.above - a.above);
  return (value: unknown): number | undefined =>
    table.get(wordOf(value)) ??
    ranges.find(({ above }) => (number(value) ?? above) > above)?.code ??
    (value === null ? undefined : Number.NaN);
}

const DURATION = /^P(?=.*\d)(?:([\d.]+)D)?(?:T(?:([\d.]+)H)?(?:([\d.]+)M)?(?:([\d.]+)S)?)?$/i;
const DURATION_UNITS = [86_400, 3600, 60, 1];

function durationSeconds(value: unknown): number {
  const parts = DURATION.exec(String(value).trim().slice(0, 64));
  return parts
    ? rounded(DURATION_UNITS.reduce((sum, unit, at) => sum + unit * Number(parts[at + 1] ?? 0), 0))
    : Number.NaN;
}

/** A time with no zone is taken as UTC, so that the result does not depend on where the exporter runs. */
function unixSeconds(value: unknown): number {
  return parseTime(String(value)) / 1000;
}

/** Drops the noise of binary fractions: 97 × 0.01 is 0.97. */
function rounded(value: number): number {
  return Number.isInteger(value) ? value + 0 : Number(value.toPrecision(14));
}

function reader(type: ValueType, values: SeriesSpec["Values"]): Convert {
  const words = WORDS[type];
  if (words) return byWord({ ...words, ...values });
  return (value: unknown, readAt: number | undefined): number | undefined => {
    if (value === null) return undefined;
    if (type === "number") return number(value) ?? Number.NaN;
    if (type === "duration") return durationSeconds(value);
    if (type === "timestamp") return unixSeconds(value);
    if (type === "clock_skew")
      return readAt === undefined ? undefined : Math.round(unixSeconds(value) - readAt / 1000) + 0;
    return 1;
  };
}

export function converter(type: ValueType, spec: SeriesSpec): Convert {
  const { Scale = 1, Offset = 0, Min = -Infinity, Max = Infinity, Floor = -Infinity } = spec;
  const read = reader(type, spec.Values);
  const ignored = new Set(spec.Ignore?.map(wordOf));
  const takesObjects = type === "info" || type === "count";
  return (value: unknown, readAt: number | undefined): number | undefined => {
    if (value === undefined) return undefined;
    if (typeof value === "object" && value !== null) {
      if (!takesObjects) return Number.NaN;
    } else if (ignored.size > 0 && ignored.has(wordOf(value))) return undefined;
    const plain = read(value, readAt);
    if (plain === undefined) return undefined;
    const scaled = Scale === 1 && Offset === 0 ? plain : rounded((plain + Offset) * Scale);
    return plain >= Min && plain <= Max && Number.isFinite(scaled) ? Math.max(scaled, Floor) : Number.NaN;
  };
}
