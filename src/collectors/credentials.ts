import type { Secret } from "./secret.ts";

export interface Credentials {
  /** Its key under `auths`, if it has one. */
  readonly name?: string;
  readonly method: "auto" | "session" | "basic" | "token" | "none";
  readonly username: string;
  /** The password, or the token. */
  readonly secret: Secret;
}

export function sameCredentials(a: Credentials, b: Credentials): boolean {
  return a === b || (a.method === b.method && a.username === b.username && a.secret.matches(b.secret.reveal()));
}

export function sameEntries(a: readonly Credentials[], b: readonly Credentials[]): boolean {
  return a.length === b.length && a.every((entry) => b.some((other) => sameCredentials(entry, other)));
}
