/** Finds the objects in one document that describe hardware, as the standard has them. Rules may add more. */
import pointer from "json-pointer";
import { dig, isResource, list, type Resource, text, typeOf } from "../../snapshot/json.ts";
import { linkOf } from "../../snapshot/links.ts";
import { MAX_PATH_LENGTH } from "../../snapshot/paths.ts";
import { MAX_DOCUMENT_PARTS } from "../../snapshot/size.ts";
import { arraySource, COMPONENT, documentSource, isShadow, isSoftware, type Source, typeByPath } from "./kinds.ts";
import { unitOf } from "./units.ts";

export interface Description {
  readonly place: string;
  readonly kind: string;
  /** Among the views of one part, the lowest rank wins. */
  readonly rank: number;
  /** As a copy it only repeats the winner, so it need not be read on every refresh. */
  readonly repeats: boolean;
  /** The schema's name for a document, the property's name for an object inside one. */
  readonly type: string;
  readonly unit: string;
  readonly subject: Resource;
  /** From a rule's `PartName`. */
  readonly name?: string;
}

const MAX_PLACE_LENGTH = 2 * MAX_PATH_LENGTH;

export function resourceType(path: string, resource: Resource): string {
  return typeOf(resource) || typeByPath(path);
}

export function describe(place: string, { kind, rank, repeats }: Source, type: string, subject: Resource): Description {
  return { place, kind, rank, repeats: repeats === true, type, unit: unitOf(subject), subject };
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
]);

/** Objects at any depth that have a health of their own. */
function* nestedComponents(path: string, place: string, name: string, value: unknown): Generator<Description> {
  if (typeof value !== "object" || value === null || place.length > MAX_PLACE_LENGTH) return;
  if (isResource(value)) {
    if ((linkOf(value) ?? path) !== path && "@odata.type" in value) return;
    if (hasHealth(value)) yield describe(place, COMPONENT, name, value);
  }
  yield* componentsWithin(path, place, name, value);
}

function* componentsWithin(path: string, place: string, name: string, value: object): Generator<Description> {
  for (const [key, item] of Object.entries(value)) {
    if (typeof item !== "object" || NOT_PARTS.has(key)) continue;
    yield* nestedComponents(path, `${place}/${pointer.escape(key)}`, Array.isArray(value) ? name : key, item);
  }
}

function* descriptionsWithin(path: string, type: string, resource: Resource): Generator<Description> {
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
      yield describe(`${place}/${index}`, isEnclosure ? COMPONENT : source, key, item);
      yield* componentsWithin(path, `${place}/${index}`, key, item);
    }
  }
}

/** Stops one past MAX_DOCUMENT_PARTS, so that the caller can tell that there were too many. */
export function descriptionsIn(path: string, resource: Resource): Description[] {
  const type = resourceType(path, resource);
  if (isShadow(path) || isSoftware(path, type)) return [];
  const source = documentSource(path, type, resource) ?? (hasHealth(resource) ? COMPONENT : undefined);
  const shownType = (source === COMPONENT && type === "Processor" && text(resource, "ProcessorType")) || type;
  const found = source ? [describe(path, source, shownType || "Unknown", resource)] : [];
  for (const description of descriptionsWithin(path, type, resource))
    if (found.push(description) > MAX_DOCUMENT_PARTS) break;
  return found;
}
