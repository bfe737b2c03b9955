/** Authentication: one kept session where the BMC has room for it, else Basic; or a fixed token. */
import { type Credentials, sameCredentials } from "../collect/collector.ts";
import { CollectError, canceled } from "../collect/errors.ts";
import { LoginGuard } from "../collect/login-guard.ts";
import { dig, type Resource, text } from "../snapshot/json.ts";
import { pathOf, ROOT } from "../snapshot/paths.ts";
import { parseBody } from "./body.ts";
import { messageKeys, statusFailure } from "./failures.ts";
import type { Headers, Reply, Transport } from "./transport.ts";

/** One way in. */
interface Access {
  readonly credentials: Credentials;
  readonly headers: Headers;
  readonly isSession: boolean;
  /** Where a DELETE ends the session. */
  readonly location?: string | undefined;
  /** When Basic, as a stand-in, gives way to another try for a session. */
  readonly until?: number;
  /** The BMC has answered a protected request with something other than 401. */
  proven: boolean;
}

const SESSION_RETRY_MS = 10 * 60_000;
const LOGOUT_TIMEOUT_MS = 5000;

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

function basic(credentials: Credentials, until = Infinity): Access {
  const pair = Buffer.from(`${credentials.username}:${credentials.secret.reveal()}`).toString("base64");
  return { credentials, headers: { authorization: `Basic ${pair}` }, isSession: false, until, proven: false };
}

export class Session {
  readonly #transport: Transport;
  readonly #credentials: () => Credentials;
  readonly #now: () => number;
  readonly #guard: LoginGuard;
  #access: Access | undefined;
  /** A login, or a request that tests the access. Others wait for it, so that a wrong password is sent once. */
  #turn: Promise<unknown> | undefined;
  #sessionsPath: string | undefined;
  /** A protected URL that has answered. Asking it again tells a lost session from a stray 401. */
  #witness: string | undefined;
  #closed = false;

  constructor(transport: Transport, credentials: () => Credentials, now: () => number) {
    this.#transport = transport;
    this.#credentials = credentials;
    this.#now = now;
    this.#guard = new LoginGuard(now);
  }

  /** Basic sends the password with every request, so each crawl tests it with a single one first. */
  startCrawl(): void {
    if (this.#access && !this.#access.isSession) this.#access.proven = false;
  }

  /** The headers that the BMC accepts at present. */
  get headers(): Headers | undefined {
    return this.#access?.proven ? this.#access.headers : undefined;
  }

  async #findSessions(): Promise<string> {
    const reply = await this.#transport.send({ method: "GET", url: ROOT });
    if (reply.status >= 500) throw statusFailure(reply, this.#now());
    return (
      ownPath(text(dig(bodyOrNothing(reply), "Links", "Sessions"), "@odata.id")) ?? `${ROOT}/SessionService/Sessions`
    );
  }

  async #login(credentials: Credentials): Promise<Access> {
    const { method, username, secret } = credentials;
    if (method === "basic") return basic(credentials);
    if (method === "none") return { credentials, headers: {}, isSession: false, proven: false };
    if (method === "token")
      return { credentials, headers: { "x-auth-token": secret.reveal() }, isSession: false, proven: false };

    this.#sessionsPath ??= await this.#findSessions();
    const body = JSON.stringify({ UserName: username, Password: secret.reveal() });
    const reply = await this.#transport.send({
      method: "POST",
      url: this.#sessionsPath,
      headers: { "content-type": "application/json" },
      body,
    });
    const token = reply.header("x-auth-token");
    if (reply.status < 300 && token) {
      const location = ownPath(reply.header("location") ?? "") ?? ownPath(text(bodyOrNothing(reply), "@odata.id"));
      return { credentials, headers: { "x-auth-token": token }, isSession: true, location, proven: false };
    }
    const keys = messageKeys(reply).join();
    const isFull = /SessionLimit|MaximumSessions|CreateLimitReached/.test(keys);
    // iLO refuses a password with 400.
    if (!isFull && (reply.status === 401 || reply.status === 403 || /Unauthorized|NoValidSession/.test(keys)))
      throw this.#rejection(credentials);
    if (!isFull && reply.header("retry-after")) throw statusFailure(reply, this.#now());
    this.#sessionsPath = undefined;
    if (method === "auto") return basic(credentials, this.#now() + SESSION_RETRY_MS);
    const cause = isFull ? "the BMC's session table is full" : `the BMC gave no session (status ${reply.status})`;
    throw new CollectError("auth", cause, { cure: "Set the auth's method to auto or basic." });
  }

  #rejection(credentials: Credentials): CollectError {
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
    await this.#transport
      .send({ method: "DELETE", url: access.location, headers: access.headers, timeoutMs: LOGOUT_TIMEOUT_MS })
      .catch(() => {});
  }

  async #currentAccess(): Promise<Access> {
    const credentials = this.#credentials();
    this.#guard.check(credentials);
    if (!this.#access || !this.#isCurrent(this.#access)) {
      await this.#logout();
      this.#access = await this.#login(credentials);
    }
    return this.#access;
  }

  #isCurrent({ credentials, until = Infinity }: Access): boolean {
    return this.#now() < until && sameCredentials(credentials, this.#credentials());
  }

  async #send(access: Access, url: string, headers?: Headers): Promise<Reply> {
    if (this.#closed) throw canceled();
    const reply = await this.#transport.send({ method: "GET", url, headers: { ...headers, ...access.headers } });
    // The root is open to all, and proves nothing.
    if (reply.status !== 401 && reply.status < 500 && url !== ROOT) {
      access.proven = true;
      this.#guard.accepted();
      if (reply.status === 200 && !url.includes("?") && url.length < (this.#witness?.length ?? Infinity))
        this.#witness = url;
    }
    return reply;
  }

  /** Sends one request while no other is being let through, and deals with a 401. */
  async #sendAlone(url: string, headers: Headers | undefined): Promise<Reply> {
    for (let logins = 0; ; logins++) {
      const access = await this.#currentAccess();
      const reply = await this.#send(access, url, headers);
      if (reply.status !== 401) return reply;
      const witness = this.#witness ?? access.location;
      if (witness && (await this.#send(access, witness)).status === 200) return this.#send(access, url, headers);
      if (!access.isSession) throw this.#rejection(access.credentials);
      await this.#logout();
      if (logins === 0) continue;
      // The BMC hands out sessions and does not honour them.
      if (access.credentials.method !== "auto") throw this.#rejection(access.credentials);
      this.#access = basic(access.credentials, this.#now() + SESSION_RETRY_MS);
    }
  }

  async get(url: string, headers?: Headers): Promise<Reply> {
    for (let tries = 0; ; tries++) {
      while (this.#turn) await this.#turn;
      const access = this.#access;
      // A session's requests cannot lock the account, so they need not wait for proof.
      if (tries > 0 || !access || !this.#isCurrent(access) || !(access.proven || access.isSession)) break;
      const reply = await this.#send(access, url, headers);
      if (reply.status !== 401) return reply;
      access.proven = false;
    }
    if (this.#closed) throw canceled();
    const reply = this.#sendAlone(url, headers);
    const release = (): void => {
      this.#turn = undefined;
    };
    this.#turn = reply.then(release, release);
    return reply;
  }

  /** A login that is under way is given a moment to end, or its session could not be closed. */
  async close(): Promise<void> {
    this.#closed = true;
    const patience = setTimeout(() => this.#transport.interrupt(), this.#access ? 0 : LOGOUT_TIMEOUT_MS / 2);
    await this.#turn;
    clearTimeout(patience);
    this.#transport.interrupt();
    await this.#logout();
    this.#transport.close();
  }
}
