/** What the API's routes work on. */
import type { Logger } from "pino";
import { Sources } from "../../config/sources.ts";
import { baseProfile, type Profile } from "../../config/targets.ts";
import type { Fleet } from "../../fleet/fleet.ts";
import { Jobs } from "../../fleet/one-off/jobs.ts";
import { SavedEntries } from "../../fleet/one-off/saved.ts";
import type { PciNames } from "../../inventory/pci-names.ts";

export interface Services {
  readonly fleet: Fleet;
  readonly saved: SavedEntries;
  readonly jobs: Jobs;
  readonly pciNames: PciNames;
  /** For jobs. Nothing in it comes from the configuration, so a job cannot borrow a credential or a proxy. */
  readonly profile: Profile;
}

export function createServices(fleet: Fleet, log: Logger, pciNames: PciNames): Services {
  const now = (): number => fleet.now();
  const profile = baseProfile(new Sources({}));
  const isTarget = (name: string): boolean => fleet.get(name) !== undefined;
  const saved = new SavedEntries({ rules: profile.rules, now, isTarget });
  return { fleet, saved, jobs: new Jobs(saved, log, now), pciNames, profile };
}
