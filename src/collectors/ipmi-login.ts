import type { Credentials } from "./credentials.ts";

const MAX_USER_BYTES = 16;
const MAX_PASSWORD_BYTES = 20;

/** Why these credentials cannot be used over IPMI, if they cannot. */
export function ipmiLoginProblem({ method, username, secret }: Credentials): string | undefined {
  if (method === "token" || method === "none") return "IPMI needs a user name and a password";
  if (!/^[^-\p{Cc}]\P{Cc}*$/u.test(username) || Buffer.byteLength(username) > MAX_USER_BYTES)
    return `an IPMI user name is one line of at most ${MAX_USER_BYTES} bytes, and does not start with "-"`;
  if (secret.reveal().includes("\0") || Buffer.byteLength(secret.reveal()) > MAX_PASSWORD_BYTES)
    return `an IPMI password is text of at most ${MAX_PASSWORD_BYTES} bytes`;
  return undefined;
}

/** Why none of these entries can be used over IPMI, if none can. */
export function ipmiListProblem(entries: readonly Credentials[]): string | undefined {
  const problems = entries.map(ipmiLoginProblem);
  return problems.includes(undefined) ? undefined : problems[0];
}
