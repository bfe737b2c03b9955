/** YAML (and so JSON) as people write it, with the line of every value at hand for error messages. */
import {
  constructFromEvents,
  defineScalarTag,
  EVENT_ID,
  FAILSAFE_SCHEMA,
  mergeTag,
  NOT_RESOLVED,
  parseEvents,
  YAMLException,
} from "js-yaml";
import { InputError } from "./errors.ts";
import { lineAt, MAX_TEXT_FILE_BYTES, readText, tooLarge } from "./text.ts";
import { blankNulls, slipIn } from "./yaml-scalars.ts";

/** Keys and indexes from the top of a file down to one value. */
export type Place = readonly (string | number)[];

export interface YamlFile {
  readonly name: string;
  /** Scalars are text, exactly as typed: `0123` and `1e5` may be passwords. A schema converts the others. */
  readonly value: unknown;
  /** An error that starts with the file, the line and the keys of `place`. */
  errorAt(place: Place, problem: string): InputError;
  /** The line of the deepest key or item on the way to `place`. */
  lineOf(place: Place): number;
}

const MAX_YAML_DEPTH = 32;
const MAX_YAML_VALUES = 2_000_000;
const NO_VALUE = defineScalarTag("tag:yaml.org,2002:null", {
  implicit: true,
  resolve: (source: string): null | typeof NOT_RESOLVED => (source === "" ? null : NOT_RESOLVED),
  identify: (): boolean => false,
});
const SCHEMA = FAILSAFE_SCHEMA.withTags(mergeTag, NO_VALUE);

function tooComplex(name: string): InputError {
  return new InputError(
    `${name}: with its aliases expanded, the file passes the limit of ${MAX_YAML_VALUES} values or ${MAX_YAML_DEPTH} levels.`,
  );
}

/** The parser spends a hundred bytes on each value, so the marks that start one are counted before it runs. */
function checkSize(name: string, source: string): void {
  const mark = /[,[{]|[-?:]\s/g;
  for (let count = 0; mark.test(source); ) if (++count > MAX_YAML_VALUES) throw tooComplex(name);
}

/** Copies what aliases share, so that later steps may edit it, and drops keys that have no value. */
function unshare(name: string, top: unknown): unknown {
  let [values, characters] = [0, 0];
  function copy(value: unknown, depth: number): unknown {
    if (++values > MAX_YAML_VALUES || depth > MAX_YAML_DEPTH) throw tooComplex(name);
    if (typeof value === "string") characters += value.length;
    if (characters > MAX_TEXT_FILE_BYTES) throw tooLarge(`${name}, with its aliases expanded`, MAX_TEXT_FILE_BYTES);
    if (Array.isArray(value)) return value.map((item) => copy(item, depth + 1));
    if (typeof value !== "object" || value === null) return value;
    const filled = Object.entries(value).filter(([, item]) => item !== null);
    for (const [key] of filled) characters += key.length;
    return Object.fromEntries(filled.map(([key, item]) => [key, copy(item, depth + 1)]));
  }
  return copy(top, 0);
}

/** Where a key or an item starts, and those inside it. */
interface Lines {
  readonly line: number;
  inside?: Map<string, Lines>;
}

function linesOf(source: string): Lines {
  const top: Lines = { line: 1 };
  const open: { isMap: boolean; count: number; own: Lines; latest: Lines }[] = [];
  let [line, lineEnd] = [1, source.indexOf("\n")];
  for (const event of parseEvents(source, {})) {
    if (event.type === EVENT_ID.DOCUMENT) continue;
    if (event.type === EVENT_ID.POP) {
      open.pop();
      continue;
    }
    const isScalar = event.type === EVENT_ID.SCALAR;
    const parent = open.at(-1);
    if (parent && (parent.count++ % 2 === 0 || !parent.isMap)) {
      const key = parent.isMap && isScalar ? source.slice(event.valueStart, event.valueEnd) : String(parent.count - 1);
      const start = isScalar ? event.valueStart : event.type === EVENT_ID.ALIAS ? event.anchorStart : event.start;
      for (; lineEnd >= 0 && lineEnd < start; line++) lineEnd = source.indexOf("\n", lineEnd + 1);
      parent.latest = { line };
      parent.own.inside ??= new Map();
      parent.own.inside.set(key, parent.latest);
    }
    const own = parent?.latest ?? top;
    if (!isScalar && event.type !== EVENT_ID.ALIAS)
      open.push({ isMap: event.type === EVENT_ID.MAPPING, count: 0, own, latest: own });
  }
  return top;
}

function lineIn(lines: Lines, [key, ...rest]: Place): number {
  const inner = key === undefined ? undefined : lines.inside?.get(String(key));
  return inner ? lineIn(inner, rest) : lines.line;
}

function describe(place: Place): string {
  return place.map((key, at) => (/^\d+$/.test(String(key)) ? `[${key}]` : at === 0 ? key : `.${key}`)).join("");
}

/** The parser's own message quotes the line, and its reason may quote a value. Either may be a password. */
function syntaxError(name: string, error: YAMLException): InputError {
  const where = `${name}:${(error.mark?.line ?? 0) + 1}`;
  if (/maxDepth|maxTotalMergeKeys/.test(error.reason)) return tooComplex(where);
  if (/alias|tag|anchor/i.test(error.reason)) {
    return new InputError(
      `${where}: a value starts with *, & or !, which YAML reads as an alias or a tag. Put the value in quotes.`,
    );
  }
  return new InputError(
    `${where}: not valid YAML: ${error.reason}. Check the indentation, and quote values that hold ": " or start with a symbol.`,
  );
}

/** Slips that the parser would report in other words, or on another line. */
const PASTED: readonly (readonly [RegExp, string])[] = [
  [
    /^ *(?:-|(?:- +)?\w+:)?[\u00a0\u200b]/m,
    "there is a no-break or zero-width space here. Type a plain space in its place.",
  ],
  [/^```/m, "this line is a Markdown fence. Remove it."],
];

function documentsIn(name: string, source: string): unknown[] {
  const fail = (offset: number, problem: string): InputError =>
    new InputError(`${name}:${lineAt(source, offset)}: ${problem}`);
  for (const [pattern, problem] of PASTED) {
    const offset = source.search(pattern);
    if (offset >= 0) throw fail(offset, problem);
  }
  checkSize(name, source);
  try {
    const events = parseEvents(source, { maxDepth: MAX_YAML_DEPTH });
    const slip = slipIn(events, source);
    if (slip) throw fail(slip.offset, slip.problem);
    blankNulls(events, source);
    return constructFromEvents(events, { source, schema: SCHEMA, maxTotalMergeKeys: MAX_YAML_VALUES });
  } catch (error) {
    throw error instanceof YAMLException ? syntaxError(name, error) : error;
  }
}

export function parseYaml(name: string, source: string): YamlFile {
  const documents = documentsIn(name, source).filter((document) => document !== null);
  if (documents.length > 1)
    throw new InputError(`${name}: holds ${documents.length} YAML documents. Remove the --- between them.`);
  let lines: Lines | undefined;
  function lineOf(place: Place): number {
    lines ??= linesOf(source);
    return lineIn(lines, place);
  }
  return {
    name,
    lineOf,
    value: unshare(name, documents[0]),
    errorAt: (place: Place, problem: string): InputError =>
      new InputError(`${name}:${lineOf(place)}: ${place.length > 0 ? `${describe(place)}: ` : ""}${problem}`),
  };
}

export function readYaml(file: string): YamlFile {
  return parseYaml(file, readText(file));
}
