/** Finds our own credentials in what a BMC sends back, under whatever name. */

import { isResource } from "../../../snapshot/json.ts";
import { REDACTED } from "../../../snapshot/redact.ts";
import type { Credentials } from "../../credentials.ts";

const SHORTEST = 8;
/** Such as "admin", "Critical" or "PowerEdge". */
const WORD = /^(?=.{0,15}$)[A-Z]?[a-z]+([A-Z][a-z]+)*$/;
/** Escapes that an encoder may choose, and that hide a secret from a plain search. */
const OPTIONAL_ESCAPE = /\\[u/]/;

const base64 = (text: string): string => Buffer.from(text).toString("base64").replace(/=+$/, "");

/** Removing a short or ordinary word would damage the documents, and the gaps would give it away. */
export function spellingsOf(secret: string): string[] {
  const plain = secret.length < SHORTEST || WORD.test(secret) ? [] : [secret];
  const escaped = plain.flatMap((text) => [encodeURIComponent(text.toWellFormed()), JSON.stringify(text).slice(1, -1)]);
  return [...new Set([...plain, ...escaped, base64(secret)])].filter(({ length }) => length >= SHORTEST);
}

export function spellingsOfLogin({ username, secret }: Credentials): string[] {
  const password = secret.reveal();
  return password === "" ? [] : [...spellingsOf(`${username}:${password}`), ...spellingsOf(password)];
}

/** A reviver for JSON.parse that removes `secrets`. Undefined if `json` cannot hold one, as is usual. It may throw as JSON.parse does. */
export function redactingReviver(
  json: string,
  secrets: readonly string[],
): ((key: string, value: unknown) => unknown) | undefined {
  // Some BMCs escape every slash. Writing the text afresh costs far less than a reviver does.
  const usual = OPTIONAL_ESCAPE.test(json) ? JSON.stringify(JSON.parse(json)) : json;
  if (!secrets.some((secret) => usual.includes(JSON.stringify(secret).slice(1, -1)))) return undefined;
  const clean = (text: string): string => secrets.reduce((rest, secret) => rest.replaceAll(secret, REDACTED), text);
  return (_key: string, value: unknown): unknown => {
    if (typeof value === "string") return clean(value);
    if (!isResource(value) || Object.keys(value).every((key) => clean(key) === key)) return value;
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [clean(key), item]));
  };
}
