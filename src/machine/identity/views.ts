/** Finds the descriptions of hardware in one document. */
import pointer from "json-pointer";
import { dig, isResource, list, type Resource, text, typeOf } from "../../snapshot/json.ts";
import { linkOf } from "../../snapshot/links.ts";
import { intern } from "../../snapshot/memo.ts";
import { lastSegment, MAX_PATH_LENGTH, parentOf } from "../../snapshot/paths.ts";
import { realSerial } from "../../snapshot/placeholders.ts";
import { MAX_DOCUMENT_PARTS } from "../../snapshot/size.ts";
import { type Clue, cluesOf } from "./identity-keys.ts";
import {
  arraySource,
  COMPONENT,
  documentSource,
  isGpuFunction,
  isShadow,
  isSoftware,
  type Source,
  typeByPath,
} from "./kinds.ts";
import { nameOf, whereOf } from "./names.ts";
import { unitOf } from "./units.ts";

/** One place where a service describes a part. It holds what identity needs, so that the document can stay packed. */
export interface View {
  readonly place: string;
  readonly kind: string;
  readonly rank: number;
  readonly spare: boolean;
  /** The schema's name for a document, the property's name for an object inside one. */
  readonly type: string;
  readonly id: string;
  /** "" if the service gives only a generic one, such as "Processor". */
  readonly name: string;
  /** The slot or bay, where the name does not already tell it. */
  readonly where: string;
  readonly serial: string;
  readonly uuid: string;
  /** Undefined if the view states no State. */
  readonly absent: boolean | undefined;
  readonly unit: string;
  /** For a chassis, the one that contains it. For a GPU's PCIe function, its device. Otherwise "". */
  readonly within: string;
  readonly clues: readonly Clue[];
}

export interface Sighting {
  readonly view: View;
  readonly subject: Resource;
}

export function resourceType(path: string, resource: Resource): string {
  return typeOf(resource) || typeByPath(path);
}

function isAbsent(subject: Resource): boolean | undefined {
  const state = text(subject, "Status", "State") || text(subject, "Status") || text(subject, "DetectorState");
  return state === "" ? undefined : state.toLowerCase() === "absent";
}

function withinOf(place: string, type: string, subject: Resource): string {
  if (type === "Chassis") return linkOf(dig(subject, "Links", "ContainedBy")) ?? "";
  if (type !== "PCIeFunction" || !isGpuFunction(subject)) return "";
  return linkOf(dig(subject, "Links", "PCIeDevice")) ?? parentOf(parentOf(place));
}

/** Longer text is no name, model or version, and would swamp a table. */
export const MAX_FACT_LENGTH = 200;
const MAX_PLACE_LENGTH = 2 * MAX_PATH_LENGTH;

export function short(value: string): string {
  return intern(value.slice(0, MAX_FACT_LENGTH));
}

/** For what no two machines share. */
function unique(value: string): string {
  return value.length > MAX_FACT_LENGTH ? short(value) : value;
}

export function sightingOf(place: string, source: Source, type: string, subject: Resource): Sighting {
  const { kind, rank } = source;
  const id = lastSegment(place);
  const serial = unique(realSerial(text(subject, "SerialNumber")));
  const uuid = unique(realSerial(text(subject, "UUID")).toLowerCase());
  const unit = unitOf(subject);
  const view: View = {
    place: intern(place),
    kind,
    rank,
    spare: source.spare === true,
    type: short(type),
    id: short(id),
    name: short(nameOf(kind, subject)),
    where: short(whereOf(subject)),
    serial,
    uuid,
    absent: isAbsent(subject),
    unit: short(unit),
    within: withinOf(place, type, subject),
    clues: cluesOf({ place, kind, type, unit, subject }),
  };
  return { view, subject };
}

function hasHealth(subject: Resource): boolean {
  return dig(subject, "Status", "Health") !== undefined;
}

/** Roll-ups, references to parts described elsewhere, and the power limiter, which AMI calls Critical while it is off. */
const NOT_PARTS = new Set([
  "Status",
  "Links",
  "Members",
  "Actions",
  "Redundancy",
  "RelatedItem",
  "PowerControl",
  "ProcessorSummary",
  "MemorySummary",
  "AggregateHealthStatus",
]);

/** Objects at any depth that have a health of their own. */
function* nestedComponents(path: string, place: string, name: string, value: unknown): Generator<Sighting> {
  if (typeof value !== "object" || value === null || place.length > MAX_PLACE_LENGTH) return;
  if (isResource(value)) {
    if ((linkOf(value) ?? path) !== path && "@odata.type" in value) return;
    if (hasHealth(value)) yield sightingOf(place, COMPONENT, name, value);
  }
  yield* componentsWithin(path, place, name, value);
}

function* componentsWithin(path: string, place: string, name: string, value: object): Generator<Sighting> {
  for (const [key, item] of Object.entries(value)) {
    if (typeof item !== "object" || NOT_PARTS.has(key)) continue;
    yield* nestedComponents(path, `${place}/${pointer.escape(key)}`, Array.isArray(value) ? name : key, item);
  }
}

function* sightingsWithin(path: string, type: string, resource: Resource): Generator<Sighting> {
  for (const [key, value] of Object.entries(resource)) {
    if (typeof value !== "object") continue;
    const place = `${path}#/${pointer.escape(key)}`;
    const source = arraySource(type, key);
    if (!source) {
      if (!NOT_PARTS.has(key)) yield* nestedComponents(path, place, key, value);
      continue;
    }
    for (const [index, item] of list(value).entries()) {
      if (!isResource(item) || Object.keys(item).every((name) => name.startsWith("@"))) continue;
      // Dell lists a backplane among the drives.
      const isEnclosure =
        key === "Devices" && /backplane|enclosure|expander/i.test(text(item, "Name")) && !text(item, "CapacityBytes");
      yield sightingOf(`${place}/${index}`, isEnclosure ? COMPONENT : source, key, item);
      yield* componentsWithin(path, `${place}/${index}`, key, item);
    }
  }
}

/** Stops one past MAX_DOCUMENT_PARTS, so that the caller can tell that there were too many. */
export function sightingsIn(path: string, resource: Resource): Sighting[] {
  const type = resourceType(path, resource);
  if (isShadow(path) || isSoftware(path, type)) return [];
  const source = documentSource(path, type, resource) ?? (hasHealth(resource) ? COMPONENT : undefined);
  const shownType = (source === COMPONENT && type === "Processor" && text(resource, "ProcessorType")) || type;
  const found = source ? [sightingOf(path, source, shownType || "Unknown", resource)] : [];
  for (const sighting of sightingsWithin(path, type, resource)) if (found.push(sighting) > MAX_DOCUMENT_PARTS) break;
  return found;
}
