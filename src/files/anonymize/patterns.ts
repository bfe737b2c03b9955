/** Identifiers that show by their form, or by the words around them. Every repeat is bounded: the text is a BMC's. */
import { isIPv4, isIPv6 } from "node:net";
import type { Role } from "./fields.ts";

export type Kind = "serial" | "host" | "user" | "label" | "ipv4" | "ipv6";
export type Found = readonly [kind: Kind, value: string];

type Pattern = readonly [kind: Kind, pattern: RegExp];

const IN_ANY_TEXT: readonly Pattern[] = [
  ["serial", /([\da-f]{8}(?:[-_][\da-f]{4}){3}[-_][\da-f]{12})/gi],
  // MACs and WWNs in pairs, in Cisco's groups, and in InfiniBand's.
  ["serial", /(?<![\da-z])([\da-f]{2}([:-])[\da-f]{2}(?:\2[\da-f]{2}){4,30})(?![\da-z])/gi],
  ["serial", /(?<![\da-z.])([\da-f]{4}\.[\da-f]{4}\.[\da-f]{4})(?![\da-z]|\.\d)/gi],
  ["serial", /(?<![\da-z:])([\da-f]{4}(?::[\da-f]{4}){3})(?![\da-z:])/gi],
  // A piece's own id that holds its country and part number, which some BMCs give as the part number.
  ["serial", /\b([A-Z]{2}(-?)0[A-Z\d]{5}\2[A-Z\d]{5}\2[A-Z\d]{3}\2[A-Z\d]{4})(?=(?:\2[AX]\d\d)?\b)/g],
  ["serial", /\b([in]qn\.\d{4}-\d\d\.[\w.:-]{1,220})/gi],
  ["ipv4", /(?<![\da-zA-Z]|\d\.)(\d{1,3}(?:\.\d{1,3}){3})(?!\.?\d)/g],
  ["ipv6", /(?<![\da-z])([\da-f]{4}:[\da-f:]{1,33}[\da-f](?:::)?|[\da-f]{4}::)(?![\da-z])/gi],
  ["host", /:\/\/(?:[^/@\s]{1,200}@)?(?!(?:redfish|schemas|www)\.dmtf\.org)([a-z\d][\w.-]{0,252})/gi],
  ["label", /(?<![\w.+-])([\w.+-]{1,64}@(?!odata\.|Redfish\.|Message\.)[a-z\d-]{1,63}(?:\.[a-z\d-]{1,63}){1,8})/gi],
];

const NAME = String.raw`(\w(?:[\w.@\\-]{0,62}\w)?)`;

function around(before: string, after = ""): RegExp {
  return new RegExp(before + NAME + after, "gi");
}

/** A model or a part number may have these forms too. */
const OUTSIDE_PRODUCT_NAMES: readonly Pattern[] = [
  // MACs, WWNs and GUIDs with no punctuation, as in "enx3cfdfea1b2c3" and in UEFI device paths.
  [
    "serial",
    /(?<![\da-f])(?<![\da-f]{4}[-_][\da-f]{4}[-_])(?=\d{0,126}[a-f])(?=[a-f]{0,126}\d)([\da-f]{12,127})(?![\da-f])/gi,
  ],
  ["serial", /(?:mac|ww[np]?n|guid|eui)(?:[ _-]?addr(?:ess)?)?[\s:=(_.-]{0,3}(\d{12,32})(?![\da-f])/gi],
  // MACs that touch a word, or have other punctuation. A letter among the digits tells them from a date.
  ["serial", /(?<!\d)([\da-f]{2}(?::[\da-f]{2}){5})(?!:[\da-f]{2}(?![a-z]))/gi],
  ["serial", /(?=[\d:._ -]{0,16}[a-f])([\da-f]{2}([:._-])[\da-f]{2}(?:\2[\da-f]{2}){4})(?!\2[\da-f]{2}(?![a-z]))/gi],
  ["serial", /\b(?=[\d ]{0,16}[a-f])([\da-f]{2}(?: [\da-f]{2}){5,31})\b/gi],
  [
    "serial",
    /(?<![\da-f]{4}[-_:.])(?=[\d:._-]{0,13}[a-f])([\da-f]{4}([-_:.])[\da-f]{4}\2[\da-f]{4})(?!\2?[\da-f]{4}|\d)/gi,
  ],
  ["serial", /(?<![\da-z])(?=[\d:-]{0,12}[a-f])([\da-f]{6}[-:][\da-f]{6})(?![\da-z])/gi],
  [
    "host",
    /(?<![\w.-])(?!(?:[\w-]{1,20}\.)?dmtf\.org)((?:[a-z\d-]{1,63}\.){1,8}(?:local|lan|internal|intra|corp|example|com|net|org|edu|gov|io))(?![\w-]|\.[a-z\d])/gi,
  ],
  ["host", /(?<![\w\\])\\\\([a-z\d][\w.-]{2,252})\\/gi],
  // A part that has left the machine is known only from what is said of it.
  [
    "serial",
    /\b(?:S\/?N|serial(?: ?(?:number|no))?|service tag)\b[\s:#=.]{1,8}(?:is )?((?=[a-z-]{0,40}\d)[\w-]{5,64})/gi,
  ],
  ["host", around(String.raw`\b(?:host ?name|hstname|hstn)(?: is | set to | ?[:=] ?| (?=['"<]))['"<]?`)],
];

const IN_LOG_TEXT: readonly Pattern[] = [
  [
    "host",
    /(?<![\w./-])(?!org\.|xyz\.)((?:[A-Za-z\d-]{1,63}\.){2,8}(?!service|socket|target)[a-z]{2,12})(?![\w-]|\.\w)/g,
  ],
  ["user", around(String.raw`\b(?:user(?: ?name| ?id)?|account|log(?:in|out|on|off)(?: id)?|by) ?[:=] ?['"]?`)],
  ["user", around(String.raw`\b(?:user(?: ?name| ?id)?|account|for|by) ['"]`, `['"]`)],
  [
    "user",
    around(String.raw`\b(?:(?:by|for|local|invalid|from) user|userid(?: is)?|(?:logged|log) ?(?:in|on) (?:using|as)) `),
  ],
  ["user", around(String.raw`\b(?:for|user|account) `, String.raw`,? (?:from|(?:has )?logged|was|has)\b`)],
  ["user", around(String.raw`\b(?:session (?:for|of)|log(?:in|out|off) (?:for|of|by)) (?!user\b)`)],
  ["user", around(String.raw`\bexit \(`, String.raw`\)`)],
];

/** What the patterns for names also catch in a sentence. */
const NOT_A_NAME =
  /^(a|an|the|not?|is|was|has|from|password|account|user|name|session|system|host|login|reply|request|data|diagnostics|ilo|bmc|bios|pam_\w+)$/i;

/** Masks, multicast, loopback and "unset" are the same on every machine. */
export function identifiesByAddress(address: string): boolean {
  if (isIPv4(address)) return !/^(0|127|22[4-9]|2[3-5]\d)\./.test(address);
  return isIPv6(address) && !/^([0:]*1?|fe80::|ff.*)$/i.test(address);
}

function* matches(patterns: readonly Pattern[], text: string): Generator<Found> {
  for (const [kind, pattern] of patterns)
    for (const [, value = ""] of text.matchAll(pattern)) if (!NOT_A_NAME.test(value)) yield [kind, value];
}

export function* foundIn(text: string, role: Role): Generator<Found> {
  if (/[.:_-]|[A-Z]{2}0\w{17}/.test(text)) yield* matches(IN_ANY_TEXT, text);
  if (role !== "product") yield* matches(OUTSIDE_PRODUCT_NAMES, text);
  if (role === "prose") yield* matches(IN_LOG_TEXT, text);
}

/** PEM, or a long run of base64 or hexadecimal. */
export function isEncoded(text: string): boolean {
  return (
    text.includes("-----BEGIN ") || (text.length >= 128 && !/^\/redfish|[^\w+/=\r\n]/.test(text) && /\d/.test(text))
  );
}
