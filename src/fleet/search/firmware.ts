/** The firmware versions of each model of machine, and the machines that are behind the newest. */

import { compareVersions, type Installed, naturally } from "../../inventory/versions.ts";
import { groupBy } from "../../snapshot/lists.ts";
import type { Steps } from "../../snapshot/pace.ts";
import type { FirmwareComponent, ModelFirmware } from "./types.ts";

export interface MachineFirmware {
  readonly target: string;
  readonly model: string;
  /** As in the part index. */
  readonly firmware: string;
  readonly isSelected: boolean;
}

interface Tally {
  readonly kind: string;
  readonly name: string;
  newest: string;
  readonly targetsByVersion: Map<string, string[]>;
}

function componentOf({ kind, name, newest, targetsByVersion }: Tally): FirmwareComponent {
  const versions = Array.from(targetsByVersion, ([version, targets]) => ({
    version,
    machines: targets.length,
    behind: compareVersions(version, newest) < 0 ? targets : [],
  }));
  return { kind, name, newest, versions: versions.sort((a, b) => compareVersions(b.version, a.version)) };
}

function inOrder(a: Tally, b: Tally): number {
  return (
    Number(b.kind === "firmware") - Number(a.kind === "firmware") ||
    naturally(a.kind, b.kind) ||
    naturally(a.name, b.name)
  );
}

function* comparingModel(model: string, machines: readonly MachineFirmware[]): Steps<ModelFirmware> {
  const tallies = new Map<string, Tally>();
  for (const [firmware, alike] of groupBy(machines, (one) => one.firmware)) {
    const targets = alike.flatMap(({ target, isSelected }) => (isSelected ? target : []));
    for (const [kind, name, version] of JSON.parse(firmware) as Installed[]) {
      const key = `${kind} ${name}`;
      const tally: Tally = tallies.get(key) ?? { kind, name, newest: version, targetsByVersion: new Map() };
      tallies.set(key, tally);
      if (version !== tally.newest && compareVersions(version, tally.newest) > 0) tally.newest = version;
      const known = tally.targetsByVersion.get(version) ?? [];
      for (const target of targets) known.push(target);
      if (known.length > 0) tally.targetsByVersion.set(version, known);
    }
    yield;
  }
  const components = [...tallies.values()]
    .filter((one) => one.targetsByVersion.size > 0)
    .sort(inOrder)
    .map(componentOf);
  const behind = new Set(components.flatMap(({ versions }) => versions.flatMap((one) => one.behind)));
  return { model, machines: machines.filter((one) => one.isSelected).length, behind: behind.size, components };
}

/** The model with the most machines behind comes first. Machines that state no model cannot be compared, and are left out. */
export function* comparingFirmware(machines: readonly MachineFirmware[]): Steps<ModelFirmware[]> {
  const models: ModelFirmware[] = [];
  for (const [model, ofModel] of groupBy(machines, (one) => one.model))
    if (model !== "") models.push(yield* comparingModel(model, ofModel));
  return models
    .filter((one) => one.components.length > 0)
    .sort((a, b) => b.behind - a.behind || naturally(a.model, b.model));
}
