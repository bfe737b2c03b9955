/** Going on from an earlier snapshot, after a restart or a reload. */
import { isDeepStrictEqual } from "node:util";
import type { TargetConfig } from "../../config/targets.ts";
import { digestOf } from "../../snapshot/document.ts";
import type { Snapshot } from "../../snapshot/snapshot.ts";

export interface Seed {
  readonly snapshot: Snapshot;
  /** How far the target's history had come when this was its snapshot. */
  readonly revision: number;
  /** The BMC that it came from. */
  readonly origin: string;
  /** What discovery was looking for. Under other rules, it has to run again. */
  readonly scope: string;
  readonly discoveredAt: number;
  /** The name of the auth that the BMC accepted last. */
  readonly auth?: string | undefined;
}

export function scopeId({ rules, excludes, settings }: TargetConfig): string {
  return digestOf(JSON.stringify([rules.digest, excludes, settings.maxDocuments])).toString(16);
}

/** A snapshot of another address is of another machine. One from the future would never grow old. */
export function usableSeed(seed: Seed | undefined, config: TargetConfig, now: number): Seed | undefined {
  if (seed?.origin !== config.settings.origin) return undefined;
  const isDated = (seed.snapshot.collectedAt ?? Infinity) <= now;
  return isDated ? seed : { ...seed, snapshot: { ...seed.snapshot, collectedAt: 0 } };
}

/** Whether a running target can go on under the second configuration: only its labels and credentials differ. */
export function crawlsAlike(a: TargetConfig, b: TargetConfig): boolean {
  const essence = (config: TargetConfig): unknown[] => [
    config.settings,
    config.settings.proxy?.reveal(),
    config.intervalMs,
    config.discoveryIntervalMs,
    scopeId(config),
  ];
  return isDeepStrictEqual(essence(a), essence(b));
}
