/** The admin's or the viewer's token, kept for this tab alone. */
import { decode } from "./route.ts";

/** Exporters behind one proxy share an origin, and must not be sent each other's token. */
const KEY = `hw-exporter token ${location.pathname}`;

export interface Session {
  readonly token: string;
  /** Why the last token was dropped, if the exporter refused it. */
  readonly refusal: string;
}

/** A browser may forbid storage. The token then lasts until the page is reloaded. */
function withStorage<T>(use: (storage: Storage) => T): T | undefined {
  try {
    return use(sessionStorage);
  } catch {
    return undefined;
  }
}

export let session: Session = { token: withStorage((storage) => storage.getItem(KEY)) ?? "", refusal: "" };

export function signOut(refusal = ""): void {
  withStorage((storage) => storage.removeItem(KEY));
  session = { token: "", refusal };
  dispatchEvent(new Event("sessionchange"));
}

export function signIn(token: string): void {
  if (/^[\x20-\x7e]+$/.test(token)) {
    withStorage((storage) => storage.setItem(KEY, token));
    session = { token, refusal: "" };
    dispatchEvent(new Event("sessionchange"));
  } else {
    signOut("A token is one line of plain ASCII text. Copy it again.");
  }
}

/** Takes the token out of `#token=…`, and puts the address at `lastHash` in its place. */
export function takeTokenFromAddress(lastHash: string): void {
  const [, token] = /^#token=(.*)$/.exec(location.hash) ?? [];
  if (token === undefined) return;
  history.replaceState(null, "", lastHash || "#/");
  signIn(decode(token));
}
