/**
 * Gives each identifier its stand-in, and puts those into text. A stand-in is the identifier's number in a sorted list,
 * and no function of its value: a guess cannot be tested against it, and parts keep their order.
 */
import { compareNaturally } from "../../snapshot/paths.ts";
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

function spellingsOf(identifier: Identifier): string[] {
  const digits = digitsOf(identifier);
  const grouped = (size: number, mark: string): string =>
    digits?.match(new RegExp(`.{1,${size}}`, "g"))?.join(mark) ?? "";
  const forms = [identifier.value];
  if (digits) forms.push(digits);
  if (digits && digits.length <= 16) forms.push(...[":", "-", "_"].map((mark) => grouped(2, mark)), grouped(4, "."));
  return forms.flatMap((form) => [form, encodeURIComponent(form.toWellFormed())]);
}

/** Serial numbers that differ only in case are different parts, so the case is kept. */
function spell({ kind, standIn, isHex }: Alias, original: string): string {
  const cased = kind === "serial" && !/[a-z]/.test(original) ? standIn.toUpperCase() : standIn;
  let at = 0;
  return isHex ? original.replace(/%..|[\da-f]/gi, (found) => (found.length > 1 ? found : cased.charAt(at++))) : cased;
}

function isWhole(text: string, start: number, end: number, kind: Kind): boolean {
  const [before, after] = [text.slice(Math.max(0, start - 3), start), text.slice(end, end + 2)];
  if (kind === "ipv4") return !/\d\.?$/.test(before.replace(/^%..$/, "")) && !/^\.?\d/.test(after);
  return (!/[a-z\d]$/i.test(before) || before.startsWith("%")) && !/^[a-z\d]/i.test(after);
}

function applies(alias: Alias, role: Role, text: string, start: number, end: number): boolean {
  if (alias.reach === "anywhere") return true;
  if (alias.reach === "property" || (role === "version" && alias.kind === "ipv4")) return false;
  // The user "root" is not in "PCIe Root Port".
  if (alias.reach === "log" && (role !== "prose" || text.slice(start, end) !== alias.value)) return false;
  return isWhole(text, start, end, alias.kind);
}

export class Aliases {
  readonly #root: Node = {};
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
      if (alias.value.length <= MAX_SPELLING_LENGTH)
        for (const spelling of new Set(spellingsOf(alias))) this.#insert(spelling, alias);
    }
  }

  #insert(spelling: string, alias: Alias): void {
    let node = this.#root;
    for (const character of spelling.split("").map((unit) => unit.toLowerCase())) {
      node.next ??= new Map();
      const next = node.next.get(character) ?? {};
      node.next.set(character, next);
      node = next;
    }
    node.aliases = [...(node.aliases ?? []), alias];
  }

  #longestAt(text: string, start: number, role: Role): { alias: Alias; end: number } | undefined {
    let longest: { alias: Alias; end: number } | undefined;
    let node: Node | undefined = this.#root;
    for (let end = start + 1; node && end <= text.length; end++) {
      node = node.next?.get(text.charAt(end - 1).toLowerCase());
      const alias = node?.aliases?.find((candidate) => applies(candidate, role, text, start, end));
      if (alias) longest = { alias, end };
    }
    return longest;
  }

  /** The stand-in for a value that is wholly one identifier. */
  whole(value: string): string | undefined {
    const alias = this.#byValue.get(value);
    return alias && spell(alias, value);
  }

  /** One pass, so that a stand-in is never itself replaced. */
  within(text: string, role: Role): string {
    let [result, done] = ["", 0];
    for (let at = 0; at < text.length; at = Math.max(at + 1, done)) {
      const found = this.#longestAt(text, at, role);
      if (!found) continue;
      result += text.slice(done, at) + spell(found.alias, text.slice(at, found.end));
      done = found.end;
    }
    return result + text.slice(done);
  }
}
