/**
 * Which findings can explain which. A finding offers keys for all that suffers from its part, and is explained by one
 * that offers any of its own keys. A key is a part's `resource`, or a topic within a part, such as "power in Chassis/1".
 */
import { factsOf, type Part } from "../machine/part.ts";
import { measurementOf } from "../machine/sensors.ts";
import { isModule, type Topology, UNIT_KINDS } from "../machine/topology.ts";
import { areaOf } from "./areas.ts";
import { AREA_SUMMARY, DEVICE_PIECE } from "./health.ts";
import type { Finding } from "./problem.ts";

type Sign = Pick<Finding, "finding" | "severity" | "details">;

/** Far more than any real part has above it. */
const MOST_DEPENDENTS = 256;

function isHome({ kind }: Part): boolean {
  return kind === "chassis" || UNIT_KINDS.has(kind);
}

/** What suffers directly when the part fails. */
function dependentsOf(part: Part, topology: Topology): Part[] {
  const direct = [
    ...topology.holdersOf(part),
    ...topology.linkedFrom(part, "depends_on"),
    ...topology.linked(part, "related_to"),
  ];
  if (part.kind === "memory")
    return [...direct, ...topology.linked(part, "processors").filter(({ kind }) => kind === "gpu")];
  if (!UNIT_KINDS.has(part.kind)) return direct;
  const isBaseboard = part.kind === "system" && topology.hosts.length === 1;
  return [
    ...direct,
    ...topology.chassisOf(part).filter((chassis) => !isModule(chassis)),
    ...(isBaseboard ? topology.hosts : []),
  ];
}

/** The part, and all that suffers from it. One node's fault reaches its enclosure, and not the other nodes in there. */
function affectedBy(part: Part, topology: Topology): Part[] {
  const found = new Set([part]);
  function spread(): void {
    for (const one of found)
      for (const next of dependentsOf(one, topology)) if (found.size < MOST_DEPENDENTS) found.add(next);
  }
  spread();
  if (!topology.hosts.some((host) => found.has(host))) {
    const nearest = [...found]
      .map((one) => (one.kind === "chassis" ? topology.unitsIn(one) : []))
      .find((units) => units.length > 0);
    for (const unit of nearest?.slice(0, MOST_DEPENDENTS) ?? []) found.add(unit);
    spread();
  }
  return [...found];
}

const NETWORK_KINDS = ["network_adapter", "network_port"];
const MEMBER_KINDS = ["power_supply", "circuit", "fan", "pump"];

/** The subsystems and areas that a part belongs to. */
function topicsOf(part: Part): string[] {
  const { kind, name, views } = part;
  const area = areaOf(part);
  return [
    area,
    ["processor", "voltage", "battery"].includes(kind) ? kind : kind === "gpu" ? "processor" : "",
    /batt/i.test(name) ? "battery" : "",
    kind === "sensor" && views[0].unit === "A" ? "power" : "",
    NETWORK_KINDS.includes(kind) || /^(Ethernet|Network)/.test(views[0].type) ? "network" : "",
  ];
}

/** The topic that explains a subsystem which is in no area. One that is not listed is explained by all in its system. */
const SUBSYSTEM_TOPICS = new Map(
  Object.entries({
    processor: "processor",
    voltage: "voltage",
    battery: "battery",
    network: "network",
    intrusion: "intrusion",
    current: "power",
  }),
);

function topicKey(topic: string, { resource }: Part): string {
  return `${topic} in ${resource}`;
}

const ITSELF = "itself: ";

/** Offered by the part alone, and sought by those that name it: in a condition, or as a member. */
function ownKey({ resource }: Part): string {
  return ITSELF + resource;
}

export function isOwnKey(key: string): boolean {
  return key.startsWith(ITSELF);
}

/** A controller that has failed, or a drive that has gone, explains every volume beside it. */
function hurtsAllVolumes(part: Part, { finding }: Sign, affected: readonly Part[]): boolean {
  if (part.kind === "drive") return finding === "vanished";
  return (
    part.kind === "battery" || (part.kind !== "volume" && affected.some(({ kind }) => kind === "storage_controller"))
  );
}

export function keysOffered(part: Part, sign: Sign, topology: Topology): string[] {
  const { finding, severity, details } = sign;
  if (finding === "wear" || (finding === "ecc" && severity === "warning")) return [];
  const affected = affectedBy(part, topology);
  if (details.subsystem !== undefined) return affected.map(({ resource }) => resource);
  const topics = new Set([
    ...affected.filter((one) => !isHome(one)).flatMap(topicsOf),
    finding === "intrusion" ? finding : "",
    MEMBER_KINDS.includes(part.kind) ? `${areaOf(part)} member` : "",
    part.kind === "drive" ? "drive" : "",
    hurtsAllVolumes(part, sign, affected) ? "volumes" : "",
  ]);
  topics.delete("");
  const holders = affected.filter((one) => isHome(one) || one.kind === "storage" || one.kind === "storage_controller");
  return [
    ownKey(part),
    ...affected.map(({ resource }) => resource),
    ...holders.flatMap((holder) => Array.from(topics, (topic) => topicKey(topic, holder))),
  ];
}

/** The keys beside its own `resource` that explain a part's health or summary. */
function furtherKeys(part: Part, { severity }: Sign, topology: Topology): string[] {
  const [parents, home] = [topology.parentsOf(part), topology.homeOf(part) ?? part];
  const inParents = (topic: string): string[] => parents.map((parent) => topicKey(topic, parent));
  const hasMembers = topology.linked(part, "depends_on").length > 0;
  const { type } = part.views[0];
  if (part.kind === "volume") return [...inParents("volumes"), ...(hasMembers ? [] : inParents("drive"))];
  // Controllers warn of their drives and volumes.
  if (part.kind === "storage_controller") return severity === "warning" ? inParents("storage") : [];
  if (part.kind === "redundancy")
    return hasMembers && factsOf(part, "depends_on").every((place) => topology.at(place))
      ? []
      : [topicKey(`${areaOf(part)} member`, home)];
  if (part.kind === "component" && AREA_SUMMARY.test(type)) return [topicKey(areaOf(part), home)];
  if (part.kind === "component" && DEVICE_PIECE.test(type))
    return [...parents, ...topology.linkedFrom(part, "pci_functions")]
      .filter((one) => !isHome(one))
      .map(({ resource }) => resource);
  // A sensor with no unit measures nothing. It repeats the state of the device that it names.
  if (part.kind === "sensor" && measurementOf(part)?.unit === "")
    return topology
      .linked(part, "related_to")
      .filter((one) => !isHome(one))
      .map(({ resource }) => resource);
  return [];
}

/** Only a health and a summary can be effects. */
export function keysSought(part: Part, sign: Sign, topology: Topology): string[] {
  const { finding, details } = sign;
  if (finding !== "health" && finding !== "summary") return [];
  if (details.subsystem === undefined)
    return [part.resource, ...topology.linked(part, "depends_on").map(ownKey), ...furtherKeys(part, sign, topology)];
  const topic = details.hw_area ?? SUBSYSTEM_TOPICS.get(details.subsystem);
  return [topic ? topicKey(topic, part) : part.resource];
}
