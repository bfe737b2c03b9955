/** One light try of each BMC: a login, a few documents that name the machine, and a logout. */
import pLimit from "p-limit";
import type { Scope } from "../../collectors/collector.ts";
import { asCollectError, type CollectError, canceled } from "../../collectors/errors.ts";
import { IpmiClient } from "../../collectors/ipmi/client.ts";
import { identify } from "../../collectors/ipmi/identify.ts";
import { LoginGuard } from "../../collectors/login-guard.ts";
import { scopeOf, type TargetConfig } from "../../config/targets.ts";
import { buildMachine } from "../../machine/builder.ts";
import type { MachineInfo } from "../../machine/machine-identity.ts";
import { foldPath } from "../../snapshot/paths.ts";
import { collectOnce } from "./collect-once.ts";

export type Identity = Pick<MachineInfo, "manufacturer" | "model" | "serial">;

export interface Probed {
  readonly target: TargetConfig;
  readonly result: Identity | CollectError;
}

export interface ProbeOptions {
  readonly signal: AbortSignal;
  /** BMCs that are tried at once. */
  readonly concurrency: number;
  readonly onProbed?: (probed: Probed) => void;
}

/** Of each collection. A GPU server lists its baseboard beside its host. */
const MAX_MEMBERS = 3;
const NAMING_PATH = /^\/redfish\/v1(?:\/(systems|chassis)(\/[^/]+)?)?$/i;

/** The first systems and chassis, and nothing inside them. */
function lightScope(target: TargetConfig): Scope {
  const whole = scopeOf(target);
  const members = new Map<string, Set<string>>();
  function wants(path: string): boolean {
    const [isNaming, collection = "", member] = NAMING_PATH.exec(path) ?? [];
    if (!isNaming || !whole.wants(path)) return false;
    if (member === undefined) return true;
    const chosen = members.get(collection.toLowerCase()) ?? new Set<string>();
    members.set(collection.toLowerCase(), chosen);
    if (chosen.size < MAX_MEMBERS) chosen.add(foldPath(path));
    return chosen.has(foldPath(path));
  }
  return { roots: whole.roots, wants };
}

async function identityOf(target: TargetConfig, guard: LoginGuard, signal: AbortSignal): Promise<Identity> {
  if (signal.aborted) throw canceled();
  const settings = { ...target.settings, concurrency: 1, expand: false, events: false };
  const scope = lightScope(target);
  if (!settings.ipmi) {
    const snapshot = await collectOnce({ ...target, settings }, { signal, scope, guard, onProgress: (): void => {} });
    const { manufacturer, model, serial } = buildMachine(snapshot, target.rules).info;
    return { manufacturer, model, serial };
  }
  const credentials = (): TargetConfig["credentials"] => target.credentials;
  const client = new IpmiClient({ settings, scope, guard, credentials }, settings.ipmi, false);
  const close = (): Promise<void> => client.close();
  signal.addEventListener("abort", close);
  try {
    return await identify(client);
  } finally {
    signal.removeEventListener("abort", close);
    await close();
  }
}

/** In the order of `targets`. Those that share an address take turns, and a password that it rejects is sent once. */
export function probeAll(targets: readonly TargetConfig[], options: ProbeOptions): Promise<Probed[]> {
  const limit = pLimit(options.concurrency);
  const bmcs = new Map<string, { readonly guard: LoginGuard; readonly last: Promise<unknown> }>();
  async function probe(target: TargetConfig, guard: LoginGuard): Promise<Probed> {
    const probed = { target, result: await identityOf(target, guard, options.signal).catch(asCollectError) };
    options.onProbed?.(probed);
    return probed;
  }
  return Promise.all(
    targets.map((target) => {
      const { guard = new LoginGuard(Date.now), last = Promise.resolve() } = bmcs.get(target.settings.origin) ?? {};
      const probed = last.then(() => limit(probe, target, guard));
      bmcs.set(target.settings.origin, { guard, last: probed });
      return probed;
    }),
  );
}
