/** How a part is named in a sentence. */
import { factOf, type Part, statedBy } from "../machine/part.ts";
import { slotOf } from "../machine/slots.ts";
import { type Topology, UNIT_KINDS } from "../machine/topology.ts";
import { kindInWords } from "../rules/rule-set.ts";
import type { Subject } from "./problem.ts";

/** What precedes the BMC's own reason for a health. */
export const BMC_SAYS = "The BMC says: ";

const MOST_LISTED = 4;

/** "a", "a and b", or "a, b, c, d and 2 more". */
export function listed(words: readonly string[]): string {
  const all =
    words.length > MOST_LISTED ? [...words.slice(0, MOST_LISTED), `${words.length - MOST_LISTED} more`] : words;
  return all.length > 1 ? `${all.slice(0, -1).join(", ")} and ${all.at(-1)}` : (all[0] ?? "");
}

const NOUNS = new Map(
  Object.entries({
    temperature: "temperature sensor",
    voltage: "voltage sensor",
    manager: "BMC",
    memory: "memory module",
    redundancy: "redundancy group",
  }),
);

export function nounOf(kind: string): string {
  return NOUNS.get(kind) ?? kindInWords(kind);
}

/** The device that a part is a piece of, such as the controller of a cache or the GPU of a port. */
function ownerOf(part: Part, topology: Topology): Part | undefined {
  const [parent] = topology.parentsOf(part);
  const isDevice = parent && !["chassis", "component"].includes(parent.kind) && !UNIT_KINDS.has(parent.kind);
  return isDevice ? parent : undefined;
}

export function subjectOf(part: Part, topology: Topology): Subject {
  const { kind, name, resource } = part;
  const owner = ownerOf(part, topology);
  const slot =
    slotOf(part, topology) || (owner && kind !== "drive" && kind !== "volume" ? slotOf(owner, topology) : "");
  return {
    kind,
    name,
    resource,
    slot,
    model: factOf(part, "model") || factOf(part, "part_number"),
    serial: statedBy(part, "serial"),
  };
}

/** The power and the thermal subsystem are components, but that word would tell an operator nothing. */
function named({ kind, name, views: [{ type }] }: Part): string {
  const subsystem = kind === "component" ? /^(Power|Thermal)(Subsystem)?$/.exec(type)?.[1] : undefined;
  return `${subsystem ? `${subsystem.toLowerCase()} subsystem` : nounOf(kind)} "${name}"`;
}

/** Such as: Drive "PM9A3" in Bay 3 of system "Node 1". It names as much as a technician needs to find the part. */
export function describe(part: Part, topology: Topology): string {
  const slot = slotOf(part, topology);
  const owner = slot === "" ? ownerOf(part, topology) : undefined;
  const home = topology.homeOf(part);
  const isOneOfSeveral =
    home &&
    home !== part &&
    (home.kind === "chassis"
      ? !topology.isOutermost(home) || topology.hosts.length > 1
      : home.kind === "system" && topology.hosts.length > 1);
  const { id } = part.views[0];
  const words = [
    named(part),
    slot && !part.name.includes(slot) && `in ${slot}`,
    !slot && part.kind === "drive" && !part.name.includes(id) && `with id ${id}`,
    owner && !part.name.includes(owner.name) && `of ${named(owner)}`,
    owner &&
      slotOf(owner, topology) &&
      !`${part.name} ${owner.name}`.includes(slotOf(owner, topology)) &&
      `in ${slotOf(owner, topology)}`,
    isOneOfSeveral && !part.name.includes(home.name) && `of ${named(home)}`,
  ];
  return sentenceStart(words.filter(Boolean).join(" "));
}

export function sentenceStart(words: string): string {
  return words.charAt(0).toUpperCase() + words.slice(1);
}
