/** Patterned paths and pointers: `{x}` matches one element, and becomes a label. */
import pointer from "json-pointer";
import { digPath, isResource, list } from "../snapshot/json.ts";

export type Pair = readonly [name: string, value: string];

export interface Pattern {
  readonly steps: readonly string[];
  /** For each step, the label that it captures; "" for `*`, which captures none; undefined for a plain key. */
  readonly captures: readonly (string | undefined)[];
  readonly isPlain: boolean;
}

/** In a pointer, it matches an object and each object within it. */
const ANY_DEPTH = "**";
const MAX_DEPTH = 4;

function patternOf(steps: readonly string[], allowStar: boolean): Pattern {
  const captures = steps.map((step) => (allowStar && step === "*" ? "" : /^\{(.+)\}$/.exec(step)?.[1]));
  return { steps, captures, isPlain: captures.every((capture) => capture === undefined) };
}

export function pathPattern(path: string): Pattern {
  return patternOf(path.replace(/\/+$/, "").split("/"), true);
}

export function pointerPattern(text: string): Pattern {
  const pattern = patternOf(pointer.parse(text), true);
  return pattern.steps.includes(ANY_DEPTH) ? { ...pattern, isPlain: false } : pattern;
}

export function labelsOf({ captures }: Pattern): string[] {
  return captures.filter((capture): capture is string => Boolean(capture));
}

/** Whether `path` matches the start of the pattern, so that a crawl passes it on the way to a match. */
export function leadsTo({ steps, captures }: Pattern, path: readonly string[]): boolean {
  return (
    path.length <= steps.length && path.every((element, at) => captures[at] !== undefined || element === steps[at])
  );
}

/** The labels that a path gives, or undefined if it does not match. */
export function matchPath(pattern: Pattern, path: readonly string[]): Pair[] | undefined {
  if (path.length !== pattern.steps.length || !leadsTo(pattern, path)) return undefined;
  return pattern.captures.flatMap((capture, at): Pair[] => (capture ? [[capture, path[at] as string]] : []));
}

export interface Found {
  readonly value: unknown;
  readonly keys: readonly string[];
  readonly labels: readonly Pair[];
}

const NO_LABELS: readonly Pair[] = [];

/** The outermost come first. Arrays do not count towards the depth, and one array directly in another is left out. */
function objectsWithin(start: Found): Found[] {
  const levels = [isResource(start.value) ? [start] : []];
  const inner = (outer: Found): Found[] =>
    Object.entries(outer.value as object).flatMap(([key, value]): Found[] =>
      typeof value === "object" && value !== null ? [{ ...outer, value, keys: [...outer.keys, key] }] : [],
    );
  for (let depth = 0; depth < MAX_DEPTH; depth++) {
    const below = (levels[depth] ?? []).flatMap(inner).flatMap((one) => (Array.isArray(one.value) ? inner(one) : one));
    levels.push(below.filter(({ value }) => isResource(value)));
  }
  return levels.flat();
}

/** Each value that a pointer leads to. `{x}` matches array elements, never object keys; `*` takes a lone object for a list. */
export function findAll(pattern: Pattern, subject: unknown): Found[] {
  if (pattern.isPlain) {
    const value = digPath(subject, pattern.steps);
    return value === undefined ? [] : [{ value, keys: pattern.steps, labels: NO_LABELS }];
  }
  let found: Found[] = [{ value: subject, keys: [], labels: NO_LABELS }];
  for (const [at, step] of pattern.steps.entries()) {
    const capture = pattern.captures[at];
    found = found.flatMap(({ value, keys, labels }): Found[] => {
      if (step === ANY_DEPTH) return objectsWithin({ value, keys, labels });
      if (capture === undefined) return [{ value: digPath(value, [step]), keys: [...keys, step], labels }];
      const items = capture === "" || Array.isArray(value) ? list(value) : [];
      return items.map((item, index) => ({
        value: item,
        keys: [...keys, String(index)],
        labels: capture === "" ? labels : [...labels, [capture, String(index)]],
      }));
    });
  }
  return found.filter(({ value }) => value !== undefined);
}

export function placeWithin(place: string, keys: readonly string[]): string {
  if (keys.length === 0) return place;
  return `${place}${place.includes("#") ? "" : "#"}${pointer.compile([...keys])}`;
}
