/** Limits on failed logins and on requests. */
import { isIPv6, SocketAddress } from "node:net";
import type { Logger } from "pino";
import type { RateLimit } from "../../config/web-config.ts";

export const MAX_FAILURES = 20;
export const FAILURE_WINDOW_MS = 60_000;
export const MAX_REMEMBERED = 10_000;

/** Sets an entry, and forgets the one that was set longest ago if there are too many. */
export function remember<Value>(map: Map<string, Value>, key: string, value: Value): void {
  map.delete(key);
  map.set(key, value);
  if (map.size > MAX_REMEMBERED) map.delete(map.keys().next().value ?? key);
}

export function canonicalAddress(address: string): string {
  return isIPv6(address) ? new SocketAddress({ address, family: "ipv6" }).address : address;
}

/** Who a limit counts against: an IPv4 address, or an IPv6 /64, all of which one host may use. */
export function clientOf(address = ""): string {
  if (!isIPv6(address) || address.startsWith("::ffff:")) return address.replace("::ffff:", "");
  const [head = [], tail = []] = address.split("::").map((half) => half.split(":").filter(Boolean));
  const groups = [...head, ...Array<string>(8 - head.length - tail.length).fill("0"), ...tail];
  return `${groups.slice(0, 4).join(":")}::/64`;
}

/** Counts each client's failures for a minute from its first. */
export class FailureLimit {
  readonly #windows = new Map<string, { failures: number; isLogged: boolean; readonly endsAt: number }>();
  readonly #now: () => number;
  readonly #log: Logger;

  constructor(now: () => number, log: Logger) {
    this.#now = now;
    this.#log = log;
  }

  /** The ms until the client may try again, or 0. */
  waitMs(client: string): number {
    const window = this.#windows.get(client);
    const left = (window?.endsAt ?? 0) - this.#now();
    if (!window || window.failures < MAX_FAILURES || left <= 0) return 0;
    if (!window.isLogged) this.#log.warn({ client }, `${MAX_FAILURES} logins failed within a minute; more are refused`);
    window.isLogged = true;
    return left;
  }

  /** Counts a failure, and gives a function that takes it back. */
  count(client: string): () => void {
    const known = this.#windows.get(client);
    const fresh = { failures: 0, isLogged: false, endsAt: this.#now() + FAILURE_WINDOW_MS };
    const window = known && known.endsAt > this.#now() ? known : fresh;
    window.failures++;
    remember(this.#windows, client, window);
    return (): void => void window.failures--;
  }
}

/** A bucket of `burst` requests that gains one each interval. Its function gives the ms to wait, or 0 and takes one. */
export function requestBucket(now: () => number): (limit: RateLimit) => number {
  let [used, usedAt] = [0, 0];
  return ({ intervalMs, burst }: RateLimit): number => {
    const time = now();
    used = Math.max(0, Math.min(used, burst) - Math.max(0, time - usedAt) / intervalMs);
    usedAt = time;
    if (used + 1 > burst) return (used + 1 - burst) * intervalMs;
    used++;
    return 0;
  };
}
