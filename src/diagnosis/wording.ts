/** How a part is named in a sentence. */
import { factOf, type Part, statedBy } from "../machine/part.ts";
import { SENSOR_KINDS } from "../machine/sensors.ts";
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

function isDevice({ kind }: Part): boolean {
  return !["chassis", "component"].includes(kind) && !UNIT_KINDS.has(kind);
}

/** A transceiver lies in a port, and that in an adapter. */
const MOST_OWNERS = 3;

/** The device that a part is a piece of, such as the controller of a cache, or the one device that a sensor watches. */
function ownerOf(part: Part, topology: Topology): Part | undefined {
  let [parent] = topology.parentsOf(part);
  for (let steps = 0; parent?.kind === "component" && steps < MOST_OWNERS; steps++)
    [parent] = topology.parentsOf(parent);
  if (parent && isDevice(parent)) return parent;
  const watched = SENSOR_KINDS.includes(part.kind) ? topology.linked(part, "related_to").filter(isDevice) : [];
  return watched.length === 1 ? watched[0] : undefined;
}

/** The slot of the nearest owner that has one. */
function ownerSlotOf(part: Part, topology: Topology, steps = MOST_OWNERS): string {
  const owner = steps > 0 ? ownerOf(part, topology) : undefined;
  return owner ? slotOf(owner, topology) || ownerSlotOf(owner, topology, steps - 1) : "";
}

export function subjectOf(part: Part, topology: Topology): Subject {
  const { kind, name, resource } = part;
  const slot = slotOf(part, topology) || (kind !== "drive" && kind !== "volume" ? ownerSlotOf(part, topology) : "");
  return {
    kind,
    name,
    resource,
    slot,
    model: factOf(part, "model") || factOf(part, "part_number"),
    serial: statedBy(part, "serial"),
    partNumber: factOf(part, "part_number"),
  };
}

/** The power and the thermal subsystem are components, but that word would tell an operator nothing. */
function named({ kind, name, views: [{ type }] }: Part): string {
  if (kind === "component" && type === "CacheSummary") return "the cache";
  const subsystem = kind === "component" ? /^(Power|Thermal)(Subsystem)?$/.exec(type)?.[1] : undefined;
  return `${subsystem ? `${subsystem.toLowerCase()} subsystem` : nounOf(kind)} "${name}"`;
}

/** As whole words, so that "MZ7LH1T9" does not pass for the id 1, nor "Slot 12" for "Slot 1". */
function mentions(name: string, detail: string): boolean {
  const spaced = (words: string): string =>
    ` ${words
      .toLowerCase()
      .replace(/[^\p{L}\p{N}]+/gu, " ")
      .trim()} `;
  return spaced(name).includes(spaced(detail));
}

/** Such as: Drive "PM9A3" in Bay 3 of system "Node 1". It names as much as a technician needs to find the part. */
export function describe(part: Part, topology: Topology): string {
  const slot = slotOf(part, topology);
  // Each controller numbers its own bays.
  const isBareNumber = part.kind === "drive" && slot !== part.name && statedBy(part, "where") === "";
  const owner = slot === "" || isBareNumber ? ownerOf(part, topology) : undefined;
  const ownerSlot = owner ? ownerSlotOf(part, topology) : "";
  const address = part.kind === "component" ? "" : statedBy(part, "pciAddress");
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
    slot && !mentions(part.name, slot) && `in ${slot}`,
    !slot && part.kind === "drive" && !mentions(part.name, id) && `with id ${id}`,
    !slot && address && `at PCI address ${address}`,
    owner && !mentions(part.name, owner.name) && `of ${named(owner)}`,
    owner && ownerSlot && !mentions(`${part.name} ${owner.name}`, ownerSlot) && `in ${ownerSlot}`,
    isOneOfSeveral && !part.name.includes(home.name) && `of ${named(home)}`,
  ];
  return sentenceStart(words.filter(Boolean).join(" "));
}

export function sentenceStart(words: string): string {
  return words.charAt(0).toUpperCase() + words.slice(1);
}
