import { type Credentials, sameCredentials } from "./credentials.ts";
import { CollectError } from "./errors.ts";

const FIRST_WAIT_MS = 5 * 60_000;
const LONGEST_WAIT_MS = 60 * 60_000;

/** Keeps an old password from locking the account: after a rejection, nothing is sent for minutes, longer each time. */
export class LoginGuard {
  readonly #now: () => number;
  #last: { credentials: Credentials; waitMs: number; until: number; error: CollectError } | undefined;

  constructor(now: () => number) {
    this.#now = now;
  }

  /** Throws the last rejection again while its wait lasts. Other credentials may be tried at once. */
  check(credentials: Credentials): void {
    if (!this.#last) return;
    if (!sameCredentials(this.#last.credentials, credentials)) this.#last = undefined;
    else if (this.#now() < this.#last.until) throw this.#last.error;
  }

  accepted(): void {
    this.#last = undefined;
  }

  rejected(credentials: Credentials, cause: string, cure = "Check the user name and the password."): CollectError {
    // Requests that were under way together are one rejection.
    if (this.#last && this.#now() < this.#last.until) return this.#last.error;
    const waitMs = Math.min(this.#last ? this.#last.waitMs * 2 : FIRST_WAIT_MS, LONGEST_WAIT_MS);
    const error = new CollectError("auth", cause, { cure });
    this.#last = { credentials, waitMs, until: this.#now() + waitMs, error };
    return error;
  }
}
