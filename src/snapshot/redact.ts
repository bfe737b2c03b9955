/** Removes secrets from a document, by the names of the properties that hold them. */
import { isResource, type Resource } from "./json.ts";
import { memoize } from "./memo.ts";

export const REDACTED = "[redacted]";

const SECRET_WORD = /passw(or)?d|pass_?phrase|pwd|secret|token|credential|communit(y|ies)|keytab|salt|(?<![a-z])psk/i;
const SECRET_KEY =
  /(ipmi|priv(ate|acy)?|auth(entication)?|encryption|license|activation|api|access|session|shared|ssh|kg|md5|sha\d*|v3)_?key|(^|\.)key(string)?$/i;
/** Names that speak about a secret and hold none, such as `PasswordStatus`. */
const ABOUT_A_SECRET =
  /(status|state|enabled?|supported|required|length|expiration|policy|type|mode|protocol|count|set|@[^@]*)$/i;
const URL_PASSWORD = /(:\/\/[^/:@\s]*:)[^/\s]+@/g;

export const isSecretName: (name: string) => boolean = memoize(
  (name) => (SECRET_WORD.test(name) || SECRET_KEY.test(name)) && !ABOUT_A_SECRET.test(name),
);

/** Accounts, sessions and certificates never enter a snapshot, whatever the rules ask for. */
export function isSecretPath(path: string): boolean {
  return /\/(Accounts|Sessions|Certificates|Keys|UserAccounts|KeyService)(\/|$)/i.test(path);
}

export function redactUrls(text: string): string {
  return text.includes("://") ? text.replace(URL_PASSWORD, `$1${REDACTED}@`) : text;
}

/** Returns the same object when it holds no secret, which is the usual case. */
function clean(value: unknown, secret: boolean): unknown {
  if (typeof value === "string") {
    if (secret) return value === "" ? value : REDACTED;
    return redactUrls(value);
  }
  if (typeof value === "number") return secret ? REDACTED : value;
  if (typeof value !== "object" || value === null) return value;
  if (!isResource(value)) {
    const items = value as readonly unknown[];
    const cleaned = items.map((item) => clean(item, secret));
    return cleaned.every((item, at) => item === items[at]) ? items : cleaned;
  }
  let copy: Record<string, unknown> | undefined;
  for (const key in value) {
    const item = clean(value[key], secret ? !key.startsWith("@") : isSecretName(key));
    if (item === value[key]) continue;
    copy ??= { ...value };
    copy[key] = item;
  }
  return copy ?? value;
}

/** For a document that `measure` has passed. */
export function redact(resource: Resource): Resource {
  return clean(resource, false) as Resource;
}
