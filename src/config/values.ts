/** Durations, listen addresses and other small values as people type them. */
import { isIPv6 } from "node:net";
import { InputError } from "../input/errors.ts";

const UNIT_MS: Readonly<Record<string, number>> = { ms: 1, s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 };
/** Node's timers hold no more than 24.8 days. */
export const LONGEST_MS = 24 * 86_400_000;
const MAX_TYPED = 64;

/** "200ms", "1h30m", or a bare number of seconds, in ms. */
export function parseDuration(typed: string): number {
  // A space between digits stays, and is refused: "1 5s" is not 15s.
  const text = typed
    .slice(0, MAX_TYPED)
    .trim()
    .toLowerCase()
    .replace(/\s+(?=[a-z])|(?<=[a-z])\s+/g, "");
  let ms = 0;
  const rest = (/^[\d.]+$/.test(text) ? `${text}s` : text).replace(
    /(\d+(?:\.\d+)?)(ms|s|m|h|d)/gy,
    (_, amount: string, unit: string) => {
      ms += Number(amount) * (UNIT_MS[unit] ?? 0);
      return "";
    },
  );
  if (rest !== "" || typed.length > MAX_TYPED || !(ms >= 1 && ms <= LONGEST_MS))
    throw new InputError(`"${text}" is not a duration from 1ms to 24d. Write it like 200ms, 30s, 5m or 1h.`);
  return Math.round(ms);
}

export interface ListenAddress {
  /** Undefined for every interface. */
  readonly host: string | undefined;
  readonly port: number;
}

export function parseListen(typed: string): ListenAddress {
  const [, bracketed, plain, port] = /^(?:(?:\[(.+)\]|([\w.-]*)):)?(\d{1,5})$/.exec(typed.trim()) ?? [];
  if (port === undefined || Number(port) > 65_535 || (bracketed !== undefined && !isIPv6(bracketed))) {
    throw new InputError(
      `"${typed}" is not an address to listen on. Write it like :9105, 127.0.0.1:9105 or [::1]:9105.`,
    );
  }
  return { host: bracketed ?? (plain || undefined), port: Number(port) };
}

/** A SHA-256 fingerprint as Node prints it. It may come as openssl prints it, or as bare hexadecimal. */
export function parseFingerprint(typed: string): string {
  const hex = typed
    .replace(/^sha-?256( fingerprint)?\s*[:=]/i, "")
    .replace(/[\s:]/g, "")
    .toUpperCase();
  if (!/^[0-9A-F]{64}$/.test(hex))
    throw new InputError(
      "must be a SHA-256 fingerprint: 32 pairs of hexadecimal digits. A failed connection logs the BMC's own.",
    );
  return hex.replace(/..(?!$)/g, "$&:");
}
