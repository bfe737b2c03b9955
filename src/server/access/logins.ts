/** Checks the admin token and users' passwords, and limits those who get them wrong. */
import { createHmac, randomBytes } from "node:crypto";
import pLimit from "p-limit";
import type { Logger } from "pino";
import type { Secret } from "../../collectors/secret.ts";
import type { Users } from "../../config/web-config.ts";
import { compareAll } from "./bcrypt.ts";
import { FailureLimit, remember } from "./limits.ts";

export type Verdict = "right" | "wrong" | { readonly waitMs: number };

export const MAX_WAITING_CHECKS = 64;

/** One hash of each cost in the file, so that every name, known or not, takes the same time. */
function hashesToTry(users: Users, own: string | undefined): string[] {
  const all = [...Array.from(users.values(), (hash) => hash.reveal()), ...(own ? [own] : [])];
  return [...new Map(all.map((hash) => [hash.slice(4, 6), hash])).values()];
}

export class Logins {
  readonly #tokenFailures: FailureLimit;
  readonly #passwordFailures: FailureLimit;
  readonly #compare: typeof compareAll;
  readonly #digestKey = randomBytes(32);
  /** Digests of logins that were right, each alone and with every client that has used it. */
  readonly #proven = new Map<string, true>();
  readonly #checks = new Map<string, Promise<boolean>>();
  readonly #oneAtATime = pLimit(1);

  constructor(now: () => number, log: Logger, compare: typeof compareAll = compareAll) {
    this.#tokenFailures = new FailureLimit(now, log);
    this.#passwordFailures = new FailureLimit(now, log);
    this.#compare = compare;
  }

  /** The right token always passes: behind a proxy, a stranger has the same address as its owner. */
  token(expected: Secret, given: string, client: string): Verdict {
    if (expected.matches(given)) return "right";
    const waitMs = this.#tokenFailures.waitMs(client);
    if (waitMs > 0) return { waitMs };
    this.#tokenFailures.count(client);
    return "wrong";
  }

  async user(users: Users, name: string, password: string, client: string): Promise<Verdict> {
    const own = users.get(name)?.reveal();
    // With the hash in it, a digest stops counting once the user's password changes.
    const digest = createHmac("sha256", this.#digestKey)
      .update(JSON.stringify([name, password, own]))
      .digest("base64");
    // Past the limit, only a login that this client has used passes. Any other would let it guess with no bcrypt.
    if (this.#proven.has(`${digest} ${client}`)) return "right";
    const waitMs = this.#passwordFailures.waitMs(client);
    if (waitMs > 0) return { waitMs };
    if (!this.#proven.has(digest)) {
      if (!this.#checks.has(digest) && this.#checks.size >= MAX_WAITING_CHECKS) return { waitMs: 1000 };
      const check = this.#checks.get(digest) ?? this.#check(digest, users, own, password, client);
      if (!(await check)) return "wrong";
    }
    for (const key of [digest, `${digest} ${client}`]) remember(this.#proven, key, true);
    return "right";
  }

  /** Counts as a failure until it proves right, so that guesses sent together are limited too. */
  #check(digest: string, users: Users, own: string | undefined, password: string, client: string): Promise<boolean> {
    const takeBack = this.#passwordFailures.count(client);
    const hashes = hashesToTry(users, own);
    const check = this.#oneAtATime(async () => {
      const fits = await this.#compare(password, hashes);
      const isRight = hashes.some((hash, at) => hash === own && fits[at]);
      if (isRight) takeBack();
      return isRight;
    }).finally(() => this.#checks.delete(digest));
    this.#checks.set(digest, check);
    return check;
  }
}
