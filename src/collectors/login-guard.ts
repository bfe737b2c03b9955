import { type Credentials, sameCredentials } from "./credentials.ts";
import { CollectError } from "./errors.ts";

const FIRST_WAIT_MS = 5 * 60_000;
const LONGEST_WAIT_MS = 60 * 60_000;
/** Many BMCs lock an account at its third failed login. */
const MAX_REJECTIONS_PER_ACCOUNT = 2;

/** The BMC has just refused the credentials that it was given. */
export class Rejection extends CollectError {}

interface Wait {
  readonly credentials: Credentials;
  readonly waitMs: number;
  readonly until: number;
  readonly error: Rejection;
}

/**
 * Chooses among a target's credentials, and keeps wrong ones from locking the account: after a rejection, that
 * password is not sent for minutes, longer each time.
 */
export class LoginGuard {
  readonly #now: () => number;
  /** The rejections since the last success, newest first. */
  #waits: readonly Wait[] = [];
  /** What the BMC last accepted, unless it has rejected that since. */
  #accepted: Credentials | undefined;
  /** Its name, which outlasts a change of its secret and a restart. */
  preferredName: string | undefined;

  constructor(now: () => number) {
    this.#now = now;
  }

  #waitOf(credentials: Credentials): Wait | undefined {
    return this.#waits.find((wait) => sameCredentials(wait.credentials, credentials));
  }

  #mayTry(credentials: Credentials): boolean {
    const running = this.#waits.filter(({ until }) => this.#now() < until).map((wait) => wait.credentials);
    const ofAccount = running.filter(({ username }) => username === credentials.username);
    return ofAccount.length < MAX_REJECTIONS_PER_ACCOUNT && !ofAccount.some((one) => sameCredentials(one, credentials));
  }

  #failure(entries: readonly Credentials[]): CollectError {
    const { error } = this.#waits[0] as Wait;
    if (entries.length === 1) return error;
    const names = (some: readonly Credentials[]): string => some.map(({ name }) => name).join(", ");
    const untried = entries.filter((entry) => !this.#waitOf(entry));
    const tried = names(entries.filter((entry) => !untried.includes(entry)));
    const later =
      untried.length > 0 ? ` To keep the account from locking, these wait their turn: ${names(untried)}.` : "";
    return new CollectError("auth", `${error.message} (auths tried: ${tried})`, { cure: error.details.cure + later });
  }

  /** The entry that the BMC is known to accept. */
  workingAmong(entries: readonly Credentials[]): Credentials | undefined {
    const accepted = this.#accepted;
    return accepted && entries.find((entry) => sameCredentials(entry, accepted));
  }

  /**
   * The entry that worked last, or else the first of those that were rejected least. Throws while all of them must
   * wait. A secret that has changed may be tried at once.
   */
  choose(entries: readonly Credentials[]): Credentials {
    const working = this.workingAmong(entries);
    if (working) return working;
    this.#waits = this.#waits.filter((wait) => entries.some((entry) => sameCredentials(entry, wait.credentials)));
    const rank = (entry: Credentials): number =>
      this.#waitOf(entry)?.waitMs ?? (entry.name === this.preferredName ? -1 : 0);
    const [best] = entries.filter((entry) => this.#mayTry(entry)).sort((a, b) => rank(a) - rank(b));
    if (!best) throw this.#failure(entries);
    return best;
  }

  /** Runs `attempt` with one entry after another, for as long as it ends in a rejection and another may be tried. */
  async tryInTurn<T>(entries: () => readonly Credentials[], attempt: (entry: Credentials) => Promise<T>): Promise<T> {
    for (;;) {
      const entry = this.choose(entries());
      try {
        return await attempt(entry);
      } catch (error) {
        if (!(error instanceof Rejection)) throw error;
      }
    }
  }

  /** A success ends every wait, so that the next password is tried at once when this one stops working. */
  accepted(credentials: Credentials): void {
    if (this.#waits.length > 0) this.#waits = [];
    this.#accepted = credentials;
    this.preferredName = credentials.name;
  }

  rejected(credentials: Credentials, cause: string, cure = "Check the user name and the password."): Rejection {
    const last = this.#waitOf(credentials);
    // Requests that were under way together are one rejection.
    if (last && this.#now() < last.until) return last.error;
    const waitMs = Math.min(last ? last.waitMs * 2 : FIRST_WAIT_MS, LONGEST_WAIT_MS);
    const error = new Rejection("auth", cause, { cure });
    const wait = { credentials, waitMs, until: this.#now() + waitMs, error };
    this.#waits = [wait, ...this.#waits.filter((other) => other !== last)];
    this.#accepted = undefined;
    return error;
  }
}
