/** This process's share of the targets. */
import { hash } from "node:crypto";
import { InputError } from "../input/errors.ts";

export interface Shard {
  /** From 0. */
  readonly index: number;
  readonly count: number;
  /** Where Prometheus reaches each shard, if that is known. */
  readonly addresses: readonly string[] | undefined;
}

export const ONLY_SHARD: Shard = { index: 0, count: 1, addresses: undefined };
export const MAX_SHARDS = 1024;

function addressesOf(given: readonly string[], count: number): string[] {
  const [first = ""] = given;
  const isTemplate = given.length === 1 && first.includes("{shard}");
  const addresses = isTemplate
    ? Array.from({ length: count }, (_, index) => first.replaceAll("{shard}", String(index)))
    : [...given];
  if (addresses.length !== count)
    throw new InputError(`give --shard-address once with {shard} in it, or once for each of the ${count} shards.`);
  const wrong = addresses.find((address) => !/^([\w.-]+|\[[\da-f:.]+\]):\d{1,5}$/i.test(address));
  if (wrong !== undefined) throw new InputError(`--shard-address: "${wrong}" is not HOST:PORT.`);
  return addresses;
}

/** "2/4", or a StatefulSet's pod name in place of the index: "hw-exporter-2/4". */
export function parseShard(typed: string, addresses?: readonly string[]): Shard {
  const [, index, count] = (/^(?:[\w.-]+-)?(\d{1,9})\/(\d{1,9})$/.exec(typed) ?? []).map(Number);
  if (index === undefined || count === undefined || index >= count || count > MAX_SHARDS) {
    throw new InputError(
      `--shard: "${typed}" is not I/N with I from 0 to N-1 and N up to ${MAX_SHARDS}. The two shards of a pair are 0/2 and 1/2.`,
    );
  }
  return { index, count, addresses: addresses && addressesOf(addresses, count) };
}

/** Mixes 32 bits thoroughly. It is MurmurHash3's last step. */
function mix(value: number): number {
  const once = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return (twice ^ (twice >>> 16)) >>> 0;
}

/**
 * Rendezvous hashing: the shard with the highest score for the name, so a new shard takes only its own share.
 * Shards of different releases run together in an upgrade, so the scores must never change.
 */
export function ownerOf(name: string, count: number): number {
  if (count === 1) return 0;
  const seed = Number.parseInt(hash("sha256", name).slice(-8), 16);
  let [owner, best] = [0, -1];
  for (let index = 0; index < count; index++) {
    const score = mix(seed ^ mix(index + 1));
    if (score > best) [owner, best] = [index, score];
  }
  return owner;
}
