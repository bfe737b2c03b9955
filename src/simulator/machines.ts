import { readFileSync } from "node:fs";
import type { Tree } from "./types.ts";

export const MACHINES = ["rack-classic", "gpu-node", "failed-drive", "power8"] as const;

export type MachineName = (typeof MACHINES)[number];

function isMachineName(name: string): name is MachineName {
  return MACHINES.some((machine) => machine === name);
}

/** A fresh copy of one of the invented machines, which the caller may edit. */
export function loadMachine(name: MachineName): Tree {
  if (!isMachineName(name)) throw new Error(`Unknown machine "${name}". Choose from: ${MACHINES.join(", ")}.`);
  // src/simulator and dist/simulator are equally deep.
  return JSON.parse(readFileSync(new URL(`../../testdata/machines/${name}.json`, import.meta.url), "utf8")) as Tree;
}
