/** Values that YAML would read, without complaint, as something other than what was meant. */
import { EVENT_ID, type Event, SCALAR_STYLE, type ScalarEvent } from "js-yaml";

export interface Slip {
  readonly offset: number;
  /** Never quotes the value. */
  readonly problem: string;
}

const SECRET_KEY = /^(password|token)$/;
const NULL = /^(null|Null|NULL|~)$/;

function plainText(event: Event, source: string): string {
  const isPlain = event.type === EVENT_ID.SCALAR && event.style === SCALAR_STYLE.PLAIN;
  return isPlain ? source.slice(event.valueStart, event.valueEnd) : "";
}

/** Each value of a mapping, with its key. The top of a document has no key. */
function* keyedValues(events: readonly Event[]): Generator<[ScalarEvent | undefined, Event]> {
  const open: { readonly type: Event["type"]; key: Event | undefined }[] = [];
  for (const event of events) {
    if (event.type === EVENT_ID.POP) {
      open.pop();
      continue;
    }
    const parent = open.at(-1);
    if (parent?.type === EVENT_ID.DOCUMENT) yield [undefined, event];
    if (parent?.type === EVENT_ID.MAPPING) {
      if (parent.key?.type === EVENT_ID.SCALAR) yield [parent.key, event];
      parent.key = parent.key ? undefined : event;
    }
    if (event.type !== EVENT_ID.SCALAR && event.type !== EVENT_ID.ALIAS)
      open.push({ type: event.type, key: undefined });
  }
}

/** Tools write `null` for what is not set. In a list it stays a word, which rules compare values with. */
export function blankNulls(events: readonly Event[], source: string): void {
  for (const [, value] of keyedValues(events))
    if (NULL.test(plainText(value, source))) Object.assign(value, { valueStart: -1, valueEnd: -1 });
}

/** What YAML would cut off a secret. A comment has a space after its #, and an anchor is used somewhere. */
function lostFromSecret(value: Event, source: string, aliases: ReadonlySet<string>): string | undefined {
  if (value.type === EVENT_ID.SEQUENCE) return "starts with [, which YAML reads as a list";
  if (value.type !== EVENT_ID.SCALAR) return undefined;
  if (value.tagStart >= 0 && source.slice(value.tagStart, value.tagEnd) !== "!!str")
    return "starts with !, which YAML reads as a tag";
  if (value.anchorStart >= 0 && !aliases.has(source.slice(value.anchorStart, value.anchorEnd)))
    return "starts with &, which YAML reads as an anchor";
  const isCut = plainText(value, source) !== "" && /^ #\S/.test(source.slice(value.valueEnd, value.valueEnd + 3));
  return isCut ? "is followed by #, which YAML reads as a comment" : undefined;
}

export function slipIn(events: readonly Event[], source: string): Slip | undefined {
  const aliases = new Set<string>();
  for (const event of events) {
    if (event.type === EVENT_ID.ALIAS) aliases.add(source.slice(event.anchorStart, event.anchorEnd));
    if (event.type === EVENT_ID.SCALAR && /^[“„‘].*[”“’]$/.test(plainText(event, source)))
      return {
        offset: event.valueStart,
        problem: 'a value is in curly quotes, which YAML keeps. Use straight ones: ".',
      };
  }
  for (const [key, value] of keyedValues(events)) {
    const name = key ? source.slice(key.valueStart, key.valueEnd) : "";
    const lost = SECRET_KEY.test(name) && lostFromSecret(value, source, aliases);
    if (key && lost)
      return { offset: key.valueStart, problem: `the ${name} ${lost}. Put the whole ${name} in quotes.` };
  }
  return undefined;
}
