/** The first pass over a snapshot: which identifiers it holds, and how far from its property each may be replaced. */
import { isIP, isIPv4 } from "node:net";
import { realSerial, realText } from "../../snapshot/placeholders.ts";
import { hasDbusEscapes, inEncodedRuns, unescaped } from "./encodings.ts";
import { isSchemaWord, type Role } from "./fields.ts";
import { foundIn, identifiesByAddress, isEncoded, type Kind } from "./patterns.ts";

/** Inside other words too; as a whole word; as a whole word in log text; only as the value of an identifying property. */
export type Reach = "anywhere" | "word" | "log" | "property";

export interface Identifier {
  readonly kind: Kind;
  readonly value: string;
  readonly reach: Reach;
}

/** Settings whose names look like those of identifiers, such as `ClearUuid: Disabled`. */
const SETTING = /^(enabled?|disabled?|on|off|yes|no|true|false|auto|default|dhcp|static|localhost|(not ?)?supported)$/i;
/** A host named "gpu1" must not rename the part GPU1. */
const PART_NAME =
  /^(node|blade|cpu|proc|gpu|dimm|psu?|fan|bmc|ilo|idrac|xcc|nic|eth|slot|bay|port|disk|drive|host|server|system|self|redfish|v)[-_]?\d{0,2}$/i;

/** Accounts that come with the machine, and are ordinary words too. */
const STOCK_USER =
  /^(root|admin(istrator)?|user(id)?|operator|monitor(ing)?|service|readonly|anonymous|guest|system|local|internal|unknown|none|redfish)$/i;

/** The digits of a MAC, a WWN or a UUID, however it is punctuated. */
export function hexDigits(value: string): string | undefined {
  const digits = value.replace(/[:._ -]/g, "").toLowerCase();
  return /^[\da-f]{12,}$/.test(digits) && !isIPv4(value) ? digits : undefined;
}

/** The part of a property's value that is the identifier. */
export function coreOf(value: string): string {
  return value.trim().replace(/^0x(?=[\da-f]{12})/i, "");
}

export function isPlaceholder(role: Role, value: string): boolean {
  const core = value.trim();
  if (SETTING.test(core) || /^[\s;]*$|^([0:.-]+|[f:-]{6,})$/i.test(core)) return true;
  if (isIP(core) && !hexDigits(core)) return !identifiesByAddress(core);
  return (role === "serial" ? realSerial(core) : realText(core)) === "";
}

export class Findings {
  readonly #found = new Map<string, readonly [Kind, string]>();
  /** The words of schemas and products. */
  readonly #vocabulary = new Set<string>();
  #words: string | undefined;
  readonly #versions = new Set<string>();
  readonly #read = new Set<string>();

  #add(kind: Kind, value: string): void {
    if (isPlaceholder(kind === "serial" ? kind : "other", value)) return;
    const isAddress = kind === "ipv4" || kind === "ipv6";
    if (isAddress && !identifiesByAddress(value)) return;
    // An address is found by its own pattern, whatever held it.
    if (!isAddress && isIP(value) && !(kind === "serial" && hexDigits(value))) return;
    this.#found.set(`${kind} ${value}`, [kind, value]);
  }

  #addHost(value: string, isOwn: boolean): void {
    const name = value.replace(/:\d+$|\.$/, "");
    if (isIP(value)) this.#add(isIPv4(value) ? "ipv4" : "ipv6", value);
    else if (isIPv4(name)) this.#add("ipv4", name);
    else if (isOwn ? !/^[/[]|:\/\//.test(value) : /^[\w.-]+$/.test(name) && !PART_NAME.test(name)) {
      this.#add("host", name);
      const [, label, domain] = /^([\w-]+)\.([\w.-]+)$/.exec(name) ?? [];
      if (isOwn && label) this.#add("host", label);
      if (isOwn && domain?.includes(".")) this.#add("host", domain);
    }
  }

  /** The standard's compound names, such as `FirmwareVersion`, are vocabulary. A vendor's may be made from a host name. */
  key(name: string, isInOem: boolean): void {
    if (isSchemaWord(name) || (!isInOem && /^[A-Z]+[a-z]+[A-Z][A-Za-z]*$/.test(name)))
      this.#vocabulary.add(name.toLowerCase());
    else this.value("other", name.replace(/@.*/s, ""));
  }

  value(role: Role, value: string): void {
    if (role === "opaque" || isEncoded(value) || this.#read.has(`${role} ${value}`)) return;
    this.#read.add(`${role} ${value}`);
    if (role === "fixed" || role === "product")
      for (const word of [value, ...value.split(/[^a-z\d]+/i)]) this.#vocabulary.add(word.toLowerCase());
    // A version may have the form of an address, or of a MAC as Cisco writes it.
    if (role === "version") for (const [, lookalike] of foundIn(value, "other")) this.#versions.add(lookalike);
    if (role === "fixed" || role === "version" || isPlaceholder(role, value)) return;

    if (role === "own_name" || role === "host") this.#addHost(value.trim(), role === "own_name");
    if (role === "serial" || role === "user") this.#add(role, coreOf(value));
    if (role === "label") for (const part of value.split(";")) this.#add(role, coreOf(part));
    this.#search(unescaped(value).text, role);
    if (hasDbusEscapes(value)) this.#search(unescaped(value, true).text, role);
    inEncodedRuns(value, (plain) => {
      this.#search(plain, role);
      return plain;
    });
  }

  #search(text: string, role: Role): void {
    for (const [kind, found] of foundIn(text, role)) {
      this.#add(kind, found);
      // The first label also turns up alone. Without a digit it may be any word, such as "alerts".
      const label = kind === "host" ? /^(?=[\w-]*\d)[a-z][\w-]*(?=\.)/i.exec(found)?.[0] : undefined;
      if (label && !PART_NAME.test(label)) this.#add(kind, label);
    }
  }

  /** Whether it can be replaced inside other words, with no harm to a word of a schema or of a product. */
  #isDistinctive(value: string): boolean {
    const bare = value.toLowerCase().replace(/[^a-z\d]/g, "");
    const least = !/[a-z]/.test(bare) ? 7 : /\d/.test(bare) ? 4 : 6;
    if (bare.length < least || /\s/.test(value) || PART_NAME.test(bare)) return false;
    this.#words ??= [...this.#vocabulary].filter((word) => /^[a-z\d]+$/.test(word)).join(" ");
    return !this.#words.includes(bare);
  }

  #reach(kind: Kind, value: string): Reach | undefined {
    if (this.#versions.has(value) && /^[\da-f.]+$/i.test(value) && !this.#isStated(value)) return undefined;
    if (kind === "ipv4" || kind === "ipv6") return "word";
    const isCode = value.length >= 6 && /\d/.test(value) && /[a-z]/i.test(value) && !/\s/.test(value);
    if (kind === "serial" && (isCode || /^\d{7,}$/.test(value) || hexDigits(value))) return "anywhere";
    if (value.length < 3 || /^[\d.]{1,5}$/.test(value)) return "property";
    if (kind === "user") {
      // What the log calls a user may be any word.
      const isName =
        /[\d_.@\\]/.test(value) || (this.#read.has(`user ${value}`) && !this.#vocabulary.has(value.toLowerCase()));
      if (!isName || STOCK_USER.test(value) || PART_NAME.test(value)) return "log";
      return this.#isDistinctive(value) ? "anywhere" : "word";
    }
    if (this.#vocabulary.has(value.toLowerCase()) || PART_NAME.test(value)) return "property";
    // Supermicro fills AssetTag with the device's name, such as "Video Bridge".
    if (kind === "label" && !isCode && !/^\d+$|@/.test(value)) return "log";
    return this.#isDistinctive(value) ? "anywhere" : "word";
  }

  /** Whether text that is also in a version is stated to be an identifier. */
  #isStated(value: string): boolean {
    return ["own_name", "host", "serial"].some((role) => this.#read.has(`${role} ${value}`));
  }

  identifiers(): Identifier[] {
    return [...this.#found.values()].flatMap(([kind, value]) => {
      const reach = this.#reach(kind, value);
      return reach ? [{ kind, value, reach }] : [];
    });
  }
}
