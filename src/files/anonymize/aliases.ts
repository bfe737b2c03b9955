/**
 * Gives each identifier its stand-in, and puts those into text. A stand-in is the identifier's number in a sorted list,
 * and no function of its value: a guess cannot be tested against it, and parts keep their order.
 */
import { compareNaturally } from "../../snapshot/paths.ts";
import { hasDbusEscapes, inEncodedRuns, unescaped } from "./encodings.ts";
import type { Role } from "./fields.ts";
import { hexDigits, type Identifier } from "./findings.ts";
import type { Kind } from "./patterns.ts";

interface Alias extends Identifier {
  /** For hexadecimal, only the digits: each spelling keeps its own punctuation. */
  readonly standIn: string;
  readonly isHex: boolean;
}

/** A trie of spellings in lower case. */
interface Node {
  next?: Map<string, Node>;
  aliases?: Alias[];
}

/** Longer values are replaced where they are a property's whole value, and not looked for in other text. */
const MAX_SPELLING_LENGTH = 300;
/** Shorter ones would be found by chance, across the end of one word and the start of the next. */
const MIN_BARE_LENGTH = 6;
const SEPARATORS = /(?:[-_:., ]{1,2}(?:0x)?)?/iy;
const KINDS: readonly Kind[] = ["serial", "ipv4", "ipv6", "host", "user", "label"];

function digitsOf({ kind, value }: Identifier): string | undefined {
  return kind === "serial" ? hexDigits(value) : undefined;
}

/** Equal for every spelling of one identifier. */
function canonical(identifier: Identifier): string {
  const { kind, value } = identifier;
  return kind === "ipv6"
    ? new URL(`http://[${value.split("%")[0]}]`).host
    : (digitsOf(identifier) ?? value.toLowerCase());
}

/** Addresses come from ranges that are never routed, and 0a starts a MAC that no maker owns. */
function standInFor(identifier: Identifier, number: number): string {
  const padded = (length: number): string => String(number).padStart(length, "0");
  const digits = digitsOf(identifier);
  if (digits) return `0a${padded(digits.length - 2)}`;
  switch (identifier.kind) {
    case "ipv4":
      return `198.${18 + (number >> 16)}.${(number >> 8) & 255}.${number & 255}`;
    case "ipv6":
      return `2001:db8::${(number >> 16).toString(16)}:${(number & 0xffff).toString(16)}`;
    case "serial":
      return /^\d+$/.test(identifier.value) ? `99${padded(7)}` : `anon${padded(5)}`;
    case "host":
      return `host-${padded(4)}${identifier.value.includes(".") ? ".example" : ""}`;
    default:
      return `${identifier.kind}-${padded(4)}`;
  }
}

/** Firmware stores the first three groups of a UUID with their bytes reversed, and some tools print them so. */
function byteSwapped(digits: string): string {
  const reversed = (from: number, to: number): string => digits.slice(from, to).match(/../g)?.reverse().join("") ?? "";
  return reversed(0, 8) + reversed(8, 12) + reversed(12, 16) + digits.slice(16);
}

function spellingsOf({ kind, value }: Identifier): string[] {
  const forms = [value, encodeURIComponent(value.toWellFormed())];
  if (kind === "ipv4") forms.push(value.replace(/\d+/g, (octet) => octet.padStart(3, "0")));
  if (kind === "ipv4" || kind === "ipv6")
    forms.push(...forms.flatMap((form) => ["-", "_"].map((mark) => form.replace(/[.:]/g, mark))));
  return forms.map((form) => unescaped(form).text);
}

/** The letters and digits by which an identifier is known however it is punctuated. */
function bareSpellingsOf(identifier: Identifier): string[] {
  const digits = digitsOf(identifier);
  if (digits) return digits.length === 32 ? [digits, byteSwapped(digits)] : [digits];
  const bare = identifier.value.replace(/[-_:., ]/g, "");
  return identifier.reach === "anywhere" && bare.length >= MIN_BARE_LENGTH && /[a-z]/i.test(bare) ? [bare] : [];
}

/** Serial numbers that differ only in case are different parts, so the case is kept. */
function spell({ kind, standIn, isHex }: Alias, original: string): string {
  const cased = kind === "serial" && !/[a-z]/.test(original) ? standIn.toUpperCase() : standIn;
  if (!isHex) return cased;
  const { text, offset } = unescaped(original);
  let at = 0;
  return text.replace(/0x|./gis, (found, index: number) =>
    /^[\da-f]$/i.test(found) ? cased.charAt(at++) : original.slice(offset(index), offset(index + found.length)),
  );
}

function isWhole(text: string, start: number, end: number, kind: Kind): boolean {
  const [before, after] = [text.slice(Math.max(0, start - 2), start), text.slice(end, end + 2)];
  if (kind === "ipv4") return !/\d\.?$/.test(before) && !/^\.?\d/.test(after);
  if (kind === "ipv6") return !/^[\da-f]/i.test(after);
  // A word also ends where a capital follows a small letter, as in "oakBackup".
  const isBreak = (at: number): boolean => {
    const pair = text.charAt(at - 1) + text.charAt(at);
    return !/^[a-z\d]{2}$/i.test(pair) || /[a-z][A-Z]/.test(pair);
  };
  return isBreak(start) && isBreak(end);
}

function applies(alias: Alias, role: Role, text: string, start: number, end: number): boolean {
  if (alias.reach === "anywhere") return true;
  if (alias.reach === "property" || role === "fixed" || (role === "version" && alias.kind === "ipv4")) return false;
  // The user "root" is not in "PCIe Root Port".
  if (alias.reach === "log" && (role !== "prose" || text.slice(start, end) !== alias.value)) return false;
  return isWhole(text, start, end, alias.kind);
}

function insert(root: Node, spelling: string, alias: Alias): void {
  let node = root;
  for (const character of spelling.split("").map((unit) => unit.toLowerCase())) {
    node.next ??= new Map();
    const next = node.next.get(character) ?? {};
    node.next.set(character, next);
    node = next;
  }
  node.aliases = [...(node.aliases ?? []), alias];
}

interface Match {
  readonly alias: Alias;
  readonly end: number;
}

function longestIn(root: Node, text: string, start: number, role: Role, skipsSeparators = false): Match | undefined {
  let longest: Match | undefined;
  let node: Node | undefined = root;
  for (let end = start + 1; end <= text.length; end++) {
    node = node.next?.get(text.charAt(end - 1).toLowerCase());
    if (!node) break;
    const alias = node.aliases?.find((candidate) => applies(candidate, role, text, start, end));
    if (alias) longest = { alias, end };
    SEPARATORS.lastIndex = end;
    if (skipsSeparators && SEPARATORS.test(text)) end = SEPARATORS.lastIndex;
  }
  return longest;
}

export class Aliases {
  readonly #exact: Node = {};
  readonly #bare: Node = {};
  readonly #byValue = new Map<string, Alias>();

  constructor(identifiers: readonly Identifier[]) {
    const names = [...new Set(identifiers.map(canonical))].sort(compareNaturally);
    const numbers = new Map(names.map((name, index) => [name, index + 1]));
    const standIns = new Map<string, Pick<Alias, "standIn" | "isHex">>();
    // A serial number that is also the asset tag or the host name has one stand-in.
    for (const identifier of identifiers.toSorted((a, b) => KINDS.indexOf(a.kind) - KINDS.indexOf(b.kind))) {
      const name = canonical(identifier);
      const shared = standIns.get(name) ?? {
        standIn: standInFor(identifier, numbers.get(name) ?? 0),
        isHex: digitsOf(identifier) !== undefined,
      };
      standIns.set(name, shared);
      const alias = { ...identifier, ...shared };
      if (!this.#byValue.has(alias.value)) this.#byValue.set(alias.value, alias);
      if (alias.value.length > MAX_SPELLING_LENGTH) continue;
      if (digitsOf(alias) === undefined)
        for (const spelling of new Set(spellingsOf(alias))) insert(this.#exact, spelling, alias);
      for (const spelling of bareSpellingsOf(alias)) insert(this.#bare, spelling, alias);
    }
  }

  #longestAt(text: string, start: number, role: Role): Match | undefined {
    const [exact, bare] = [longestIn(this.#exact, text, start, role), longestIn(this.#bare, text, start, role, true)];
    return bare && bare.end > (exact?.end ?? 0) ? bare : exact;
  }

  /** The stand-in for a value that is wholly one identifier. */
  whole(value: string): string | undefined {
    const alias = this.#byValue.get(value);
    return alias && spell(alias, value);
  }

  /** One pass, so that a stand-in is never itself replaced. */
  #replace(original: string, role: Role, withDbus: boolean): string {
    const { text, offset } = unescaped(original, withDbus);
    let [result, done] = ["", 0];
    for (let at = 0; at < text.length; at = Math.max(at + 1, done)) {
      const found = this.#longestAt(text, at, role);
      if (!found) continue;
      const written = withDbus ? text.slice(at, found.end) : original.slice(offset(at), offset(found.end));
      result += original.slice(offset(done), offset(at)) + spell(found.alias, written);
      done = found.end;
    }
    return result + original.slice(offset(done));
  }

  within(text: string, role: Role): string {
    const plain = this.#replace(text, role, false);
    const replaced = hasDbusEscapes(plain) ? this.#replace(plain, role, true) : plain;
    return role === "fixed" ? replaced : inEncodedRuns(replaced, (decoded) => this.#replace(decoded, role, false));
  }
}
