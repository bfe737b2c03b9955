/** Authentication: one kept session where the BMC has room for it, else Basic; or a fixed token. */

import { dig, type Resource, text } from "../../../snapshot/json.ts";
import { lastSegment, pathOf, ROOT } from "../../../snapshot/paths.ts";
import { type Credentials, sameCredentials } from "../../credentials.ts";
import { CollectError, canceled } from "../../errors.ts";
import { type LoginGuard, Rejection } from "../../login-guard.ts";
import { parseBody } from "./body.ts";
import { lacksLicence, messageKeys, statusFailure } from "./failures.ts";
import type { Headers, Reply, Request } from "./messages.ts";
import { spellingsOf, spellingsOfLogin } from "./redact-credentials.ts";
import type { Transport } from "./transport.ts";

/** One means of authentication: a session, Basic or a token. */
interface Access {
  readonly credentials: Credentials;
  readonly headers: Headers;
  readonly isSession: boolean;
  /** Where a DELETE ends the session. */
  readonly location?: string | undefined;
  /** Where Basic is only a fallback: when to try for a session again. */
  readonly until?: number;
  /** Requests may go out together. Until then, and after a 401, they go one at a time. */
  trusted: boolean;
}

const SESSION_RETRY_MS = 10 * 60_000;
const LOGOUT_TIMEOUT_MS = 5000;
/** These answer anyone, so they say nothing about our credentials. */
const PUBLIC = /^\/redfish(\/v1(\/odata|\/\$metadata)?)?$/i;

function bodyOrNothing(reply: Reply): Resource {
  try {
    return parseBody(reply);
  } catch {
    return {};
  }
}

/** BMCs name themselves in ways that we may not reach, so only the path of such a link is used. */
function ownPath(link: string): string | undefined {
  return pathOf(link.replace(/^https?:\/\/[^/]*/i, ""));
}

/** A relative location may start anywhere from the service's root to the session's id. It always ends with that id. */
function sessionAt(location: string, sessions: string): string | undefined {
  const id = /^(?:[\w./-]*\/)?([\w-][\w.-]*)\/?$/.exec(location)?.[1];
  const path = ownPath(location);
  if (path && /^\/(redfish|rest)\//i.test(path)) return path;
  return id && id !== lastSegment(sessions) ? `${sessions}/${id}` : path;
}

function basic(credentials: Credentials, until = Infinity): Access {
  const pair = Buffer.from(`${credentials.username}:${credentials.secret.reveal()}`).toString("base64");
  return { credentials, headers: { authorization: `Basic ${pair}` }, isSession: false, until, trusted: false };
}

export class Session {
  readonly #transport: Transport;
  readonly #credentials: () => readonly Credentials[];
  readonly #now: () => number;
  readonly #guard: LoginGuard;
  #access: Access | undefined;
  /** A login, or a request that tests the access. Others wait for it, so that a wrong password is sent once. */
  #exclusiveRequest: Promise<unknown> | undefined;
  #sessionsPath: string | undefined;
  /** A protected URL that has answered. Asking it again tells a lost session from a stray 401. */
  #knownGoodUrl: string | undefined;
  #loginFailure: unknown;
  /** A login or a logout is on the wire. */
  #isWriting = false;
  #closing: Promise<void> | undefined;
  /** The present ones and those before them, which a BMC's log may still show. */
  readonly #used: Record<"logins" | "tokens", string[][]> = { logins: [], tokens: [] };

  constructor(transport: Transport, credentials: () => readonly Credentials[], now: () => number, guard: LoginGuard) {
    this.#transport = transport;
    this.#credentials = credentials;
    this.#now = now;
    this.#guard = guard;
  }

  /** Basic sends the password with every request, so each crawl tests it with a single one first. */
  startCrawl(): void {
    this.#loginFailure = undefined;
    if (this.#access && !this.#access.isSession) this.#access.trusted = false;
  }

  /** Why this crawl's login failed. It is not tried again: each try that times out may leave a session behind. */
  get loginFailure(): unknown {
    return this.#loginFailure;
  }

  /** The access was refused elsewhere. The next request tests it, alone. */
  requireCheck(): void {
    if (this.#access) this.#access.trusted = false;
  }

  /** The headers that the BMC accepts at present. */
  get headers(): Headers | undefined {
    return this.#access?.trusted ? this.#access.headers : undefined;
  }

  async #write(request: Request): Promise<Reply> {
    this.#isWriting = true;
    try {
      return await this.#transport.send(request);
    } finally {
      this.#isWriting = false;
    }
  }

  /** A BMC that is busy or broken has neither accepted nor rejected the credentials. */
  #throwIfUnavailable(reply: Reply): void {
    const failure = reply.status === 200 ? undefined : statusFailure(reply, this.#now());
    if (failure?.reason === "busy" || failure?.reason === "http") throw failure;
  }

  async #findSessions(): Promise<string> {
    const reply = await this.#transport.send({ method: "GET", url: ROOT });
    this.#throwIfUnavailable(reply);
    return (
      ownPath(text(dig(bodyOrNothing(reply), "Links", "Sessions"), "@odata.id")) ?? `${ROOT}/SessionService/Sessions`
    );
  }

  #noteSecret(kind: "logins" | "tokens", spellings: string[]): void {
    const [latest = []] = this.#used[kind];
    if (latest.join() === spellings.join()) return;
    this.#used[kind] = [spellings, latest];
    this.#transport.secrets = Object.values(this.#used).flat(2);
  }

  async #login(credentials: Credentials): Promise<Access> {
    const { method, username, secret } = credentials;
    this.#noteSecret("logins", this.#credentials().flatMap(spellingsOfLogin));
    if (method === "basic") return basic(credentials);
    if (method === "none") return { credentials, headers: {}, isSession: false, trusted: false };
    if (method === "token")
      return { credentials, headers: { "x-auth-token": secret.reveal() }, isSession: false, trusted: false };

    this.#sessionsPath ??= await this.#findSessions();
    const sessions = this.#sessionsPath;
    if (this.#closing) throw canceled();
    const reply = await this.#write({
      method: "POST",
      url: sessions,
      headers: { "content-type": "application/json" },
      body: JSON.stringify({ UserName: username, Password: secret.reveal() }),
    });
    const token = reply.header("x-auth-token");
    if (reply.status >= 300 || !token) return this.#withoutSession(credentials, reply);
    this.#noteSecret("tokens", spellingsOf(token));
    const location = [reply.header("location") ?? "", text(bodyOrNothing(reply), "@odata.id")]
      .map((link) => sessionAt(link, sessions))
      .find(Boolean);
    // A session's requests cannot lock the account, so they need not wait for proof.
    return { credentials, headers: { "x-auth-token": token }, isSession: true, location, trusted: true };
  }

  /** Basic, if the login's `reply` allows it as a fallback. */
  #withoutSession(credentials: Credentials, reply: Reply): Access {
    const failure = statusFailure(reply, this.#now());
    const keys = messageKeys(reply).join();
    const isFull = /SessionLimit|MaximumSessions|CreateLimitReached/.test(keys);
    if (!isFull) {
      if (failure.reason === "auth") throw this.#guard.rejected(credentials, failure.message, failure.details.cure);
      // The password may well be right, so this must not start the wait after a rejected one.
      if (lacksLicence(reply)) throw failure;
      // iLO refuses a password with 400.
      if (failure.reason === "forbidden" || /Unauthorized|NoValidSession/.test(keys)) throw this.#reject(credentials);
      if (failure.reason === "busy" && (failure.details.retryAfterMs || credentials.method !== "auto")) throw failure;
    }
    this.#sessionsPath = undefined;
    if (credentials.method === "auto") return basic(credentials, this.#now() + SESSION_RETRY_MS);
    const cure = "Set the auth's method to auto or basic.";
    if (isFull) throw new CollectError("auth", "the BMC's session table is full", { cure });
    // It may be the password that it refuses.
    throw this.#guard.rejected(credentials, `the BMC gave no session (status ${reply.status})`, cure);
  }

  #reject(credentials: Credentials): CollectError {
    this.#access = undefined;
    // The next try then costs one bad login, and not two.
    this.#knownGoodUrl = undefined;
    if (credentials.method === "none")
      return this.#guard.rejected(credentials, "the BMC asks for a login", "Give the target an auth (--username).");
    if (credentials.method === "token")
      return this.#guard.rejected(credentials, "the BMC rejected the token", "Check that it has not expired.");
    return this.#guard.rejected(credentials, `the BMC rejected the password of "${credentials.username}"`);
  }

  async #logout(): Promise<void> {
    const access = this.#access;
    this.#access = undefined;
    if (!access?.location) return;
    const { location: url, headers } = access;
    await this.#write({ method: "DELETE", url, headers, timeoutMs: LOGOUT_TIMEOUT_MS }).catch(() => {});
  }

  async #currentAccess(credentials: Credentials): Promise<Access> {
    if (this.#loginFailure) throw this.#loginFailure;
    if (this.#access && this.#isCurrent(this.#access)) return this.#access;
    await this.#logout();
    try {
      this.#access = await this.#login(credentials);
      return this.#access;
    } catch (error) {
      // After a rejection, the guard decides what may be tried next.
      if (!(error instanceof Rejection)) this.#loginFailure = error;
      throw error;
    }
  }

  #isCurrent({ credentials, until = Infinity }: Access): boolean {
    return this.#now() < until && this.#credentials().some((entry) => sameCredentials(entry, credentials));
  }

  async #send(access: Access, url: string, headers?: Headers): Promise<Reply> {
    if (this.#closing) throw canceled();
    const all = headers ? { ...headers, ...access.headers } : access.headers;
    const reply = await this.#transport.send({ method: "GET", url, headers: all });
    if (reply.status === 401) access.trusted = false;
    // Only a document is proof: some services answer 404 before they look at the password. A slow reply to a
    // password that has been rejected since is none.
    if ((reply.status === 200 || reply.status === 304) && !PUBLIC.test(url) && access === this.#access) {
      access.trusted = true;
      this.#guard.accepted(access.credentials);
      if (!url.includes("?") && url.length < (this.#knownGoodUrl?.length ?? Infinity)) this.#knownGoodUrl = url;
    }
    return reply;
  }

  /** Whether a 401 was a stray one, or about one document only. */
  async #stillWorks(access: Access): Promise<boolean> {
    const knownGoodUrl = this.#knownGoodUrl ?? access.location;
    const reply = knownGoodUrl === undefined ? undefined : await this.#send(access, knownGoodUrl);
    if (reply) this.#throwIfUnavailable(reply);
    return reply?.status === 200;
  }

  /** Sends one request while no other is being let through, and deals with a 401. `refused` has just had one. */
  async #sendAlone(
    credentials: Credentials,
    url: string,
    headers: Headers | undefined,
    refused: Access | undefined,
  ): Promise<Reply> {
    for (let logins = 0; ; logins++) {
      const access = await this.#currentAccess(credentials);
      const reply = access === refused ? undefined : await this.#send(access, url, headers);
      if (reply && reply.status !== 401) return reply;
      if (await this.#stillWorks(access)) return this.#send(access, url, headers);
      if (!access.isSession) throw this.#reject(access.credentials);
      await this.#logout();
      if (logins === 0) continue;
      // The BMC hands out sessions and does not honour them.
      if (access.credentials.method !== "auto") throw this.#reject(access.credentials);
      this.#access = basic(access.credentials, this.#now() + SESSION_RETRY_MS);
    }
  }

  async get(url: string, headers?: Headers): Promise<Reply> {
    let refused: Access | undefined;
    for (let tries = 0; ; tries++) {
      while (this.#exclusiveRequest) await this.#exclusiveRequest;
      const access = this.#access;
      if (tries > 1 || !access?.trusted || !this.#isCurrent(access)) break;
      const reply = await this.#send(access, url, headers);
      if (reply.status !== 401) return reply;
      refused = access;
    }
    if (this.#closing) throw canceled();
    const reply = this.#guard.tryInTurn(this.#credentials, (entry) => this.#sendAlone(entry, url, headers, refused));
    const release = (): void => {
      this.#exclusiveRequest = undefined;
    };
    this.#exclusiveRequest = reply.then(release, release);
    return reply;
  }

  /** A login that is under way is given time to end, or its session could not be closed. */
  async #close(): Promise<void> {
    const timer = setTimeout(() => this.#transport.interrupt(), this.#isWriting ? LOGOUT_TIMEOUT_MS : 0);
    await this.#exclusiveRequest;
    clearTimeout(timer);
    this.#transport.interrupt();
    await this.#logout();
    this.#transport.close();
  }

  close(): Promise<void> {
    this.#closing ??= this.#close();
    return this.#closing;
  }
}
