import type { Secret } from "./secret.ts";

export interface Credentials {
  readonly method: "auto" | "session" | "basic" | "token" | "none";
  readonly username: string;
  /** The password, or the token. */
  readonly secret: Secret;
}

export function sameCredentials(a: Credentials, b: Credentials): boolean {
  return a === b || (a.method === b.method && a.username === b.username && a.secret.matches(b.secret.reveal()));
}
