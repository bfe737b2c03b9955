/** Targets that a scrape has asked for. They last while the scrapes do. */
import { hostOf } from "../collectors/address.ts";
import { originIfValid } from "../config/address.ts";
import type { OnDemand } from "../config/config.ts";
import { type TargetConfig, targetFrom } from "../config/targets.ts";
import { InputError } from "../input/errors.ts";

export interface Refusal {
  readonly status: 400 | 404 | 503;
  readonly problem: string;
}

interface Enrolment {
  readonly name: string;
  readonly auth: string | undefined;
  /** Each auth is taken up once. Two jobs that disagree would otherwise try a wrong password at every scrape. */
  readonly tried: Set<string | undefined>;
  scrapedAt: number;
}

export const UNKNOWN: Refusal = {
  status: 404,
  problem: "There is no such target. Add it to the configuration, or to on_demand.allow.",
};

function configFor(settings: OnDemand | undefined, name: string, auth: string | undefined): TargetConfig | Refusal {
  const origin = originIfValid(name, settings?.profile.protocol);
  // Anyone who can scrape may name the target, and must not get a password sent in the clear.
  if (!settings || !origin || origin.startsWith("http:") || !settings.allows(hostOf(new URL(origin)))) return UNKNOWN;
  const named = auth === undefined ? undefined : settings.auths.get(auth);
  const credentials = auth === undefined ? settings.profile.credentials : named && [named];
  if (!credentials && (auth !== undefined || settings.auths.size > 0))
    return { status: 400, problem: "Add auth=NAME, with a name from the configuration's auths." };
  try {
    return targetFrom({ ...settings.profile, credentials }, name);
  } catch (error) {
    if (error instanceof InputError) return UNKNOWN;
    throw error;
  }
}

export class Enrolments {
  /** By origin, so that a BMC has one session however its address is spelt. */
  readonly #all = new Map<string, Enrolment>();

  /** The name of the target to serve, with its configuration if that is new. */
  scraped(
    settings: OnDemand | undefined,
    address: string,
    auth: string | undefined,
    now: number,
  ): { name: string; config?: TargetConfig } | Refusal {
    const known = this.#all.get(originIfValid(address, settings?.profile.protocol) ?? "");
    if (known?.tried.has(auth)) {
      known.scrapedAt = now;
      return { name: known.name };
    }
    const config = configFor(settings, known?.name ?? address, auth);
    if ("problem" in config) return config;
    if (!known && this.#all.size >= (settings?.maxTargets ?? 0))
      return { status: 503, problem: "There are as many on-demand targets as on_demand.max_targets allows." };
    this.#all.set(config.settings.origin, {
      name: config.name,
      auth,
      tried: new Set([...(known?.tried ?? []), auth]),
      scrapedAt: now,
    });
    return { name: config.name, config };
  }

  /** Drops those that are no longer scraped, and gives their names. */
  expire(idleMs: number, now: number): string[] {
    const idle = [...this.#all].filter(([, { scrapedAt }]) => now - scrapedAt > idleMs);
    for (const [origin] of idle) this.#all.delete(origin);
    return idle.map(([, { name }]) => name);
  }

  /** The targets under new settings. One that is no longer allowed, has another protocol or is now `configured`, is dropped. */
  under(settings: OnDemand | undefined, isConfigured: (name: string) => boolean): TargetConfig[] {
    const configs: TargetConfig[] = [];
    for (const [origin, { name, auth }] of this.#all) {
      const config = configFor(settings, name, auth);
      if ("problem" in config || config.settings.origin !== origin || isConfigured(name)) this.#all.delete(origin);
      else configs.push(config);
    }
    return configs;
  }
}
