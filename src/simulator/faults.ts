import { ACCESS_FAULTS } from "./faults/access.ts";
import { BODY_FAULTS } from "./faults/bodies.ts";
import { CONTENT_FAULTS } from "./faults/content.ts";
import { QUERY_FAULTS } from "./faults/queries.ts";
import { TRANSPORT_FAULTS } from "./faults/transport.ts";
import type { Bmc, Fault, FaultContext } from "./types.ts";

// Faults apply in this order. Those that encode a body come last, so that they combine with any other.
const TABLE = { ...TRANSPORT_FAULTS, ...ACCESS_FAULTS, ...CONTENT_FAULTS, ...QUERY_FAULTS, ...BODY_FAULTS };

export type FaultName = keyof typeof TABLE;

/** What real BMCs get wrong, by name. */
export const FAULTS: Readonly<Record<FaultName, Fault>> = TABLE;

export const FAULT_NAMES = Object.keys(FAULTS) as readonly FaultName[];

export function isFaultName(name: string): name is FaultName {
  return Object.hasOwn(FAULTS, name);
}

export interface ActiveFault {
  readonly fault: Fault;
  readonly memory: FaultContext["memory"];
}

export type FaultMemories = Map<FaultName, FaultContext["memory"]>;

/** The faults that are switched on, in the table's order. Clears the memory of the others. */
export function activeFaults(names: ReadonlySet<FaultName>, memories: FaultMemories): ActiveFault[] {
  for (const name of memories.keys()) if (!names.has(name)) memories.delete(name);
  if (names.size === 0) return [];
  return FAULT_NAMES.filter((name) => names.has(name)).map((name) => {
    const memory = memories.get(name) ?? { count: 0 };
    memories.set(name, memory);
    return { fault: FAULTS[name], memory };
  });
}

export function actsOn(fault: Fault, path: string, bmc: Bmc): boolean {
  const paths = bmc.faultPaths ?? fault.paths;
  // Unlike test(), search() keeps no position between calls when the expression has the g flag.
  return paths === undefined || path.search(paths) >= 0;
}
